"""The primal-dual method for minimum-cost flow, which turns to cost scaling where it stalls.

`primal_dual_state` defines active nodes and reduced costs. Each phase runs Dijkstra's algorithm
backwards from all the deficits, and adds the distances to the potentials. Every active node then
has a path of reduced cost 0 to its nearest deficit, and each deficit is filled by its nearest
active nodes. On most graphs a few dozen phases ship everything.

Where many units must travel far, such a phase ships only a few of them. Then every arc whose
reduced cost is within *epsilon* may be used too, by a maximum flow. An arc that is so used gets
a discount, which makes its reduced cost 0. When all is shipped, the discounts are withdrawn, the
flow on those arcs is taken back, and that flow is shipped again with a smaller epsilon. The last
epsilon is 0, so the result is exact.

The primal-dual method is Ford and Fulkerson's, and cost scaling follows Goldberg and Tarjan.
"""

import numpy as np

from mpc_fast import progress
from mpc_fast.costs.primal_dual_state import Residual
from mpc_fast.costs.transshipment import CheapestFlow, Transshipment
from mpc_fast.flow.arc_network import maximum_flow
from mpc_fast.graph.arrays import Array, sum_by

# A phase has stalled if it ships less than this share of the supply, and leaves many units.
STALLED_SHARE, MANY_UNITS = 0.1, 200
GOOD_SHARE = 0.4  # A phase that ships this share needs no maximum flow, and no change of direction.
FEW_UNITS = 8  # Up to this many are shipped one at a time, or left for the next epsilon.
EPSILON_FACTOR = 8  # Each epsilon is the one before divided by this.
STAGE = "lowering the cost"


def primal_dual(problem: Transshipment) -> CheapestFlow:
    """Ship all the supply at least cost. Raises ValueError if some of it reaches no deficit."""
    residual = Residual(problem)
    total = residual.unshipped()
    while left := residual.unshipped():
        progress.report_decay(STAGE, left, total)
        residual.ship_to_nearest(residual.update_potentials())
        if _has_stalled(residual, left, STALLED_SHARE) or (
            _is_slow(residual, left) and residual.has_many_ties()
        ):
            residual.ship_within(0)
        if _has_stalled(residual, left, STALLED_SHARE):
            return _by_cost_scaling(problem, residual, total)
    return CheapestFlow(residual.units.astype(np.int64), residual.potential)


def _by_cost_scaling(problem: Transshipment, residual: Residual, total: int) -> CheapestFlow:
    """Ship the rest within epsilon of the least cost, then shrink epsilon to 0."""
    residual.add_spare_node(np.flatnonzero(problem.supply < 0))
    positive_costs = problem.cost.compress(problem.cost > 0)
    epsilon = int(positive_costs.sum(dtype=float) / (2 * len(positive_costs) + 1)) + 1
    while (left := residual.unshipped()) > FEW_UNITS:
        progress.report_decay(STAGE, left, total)
        residual.update_potentials()
        residual.ship_within(epsilon)
        if _has_stalled(residual, left, STALLED_SHARE):
            epsilon *= 2
    while epsilon:
        epsilon = epsilon // EPSILON_FACTOR if epsilon >= 2 * EPSILON_FACTOR else 0
        residual.withdraw_discounts(above=epsilon)
        while (left := residual.unshipped()) > (FEW_UNITS if epsilon else 0):
            residual.ship_to_nearest(residual.update_potentials())
            if _is_slow(residual, left):
                residual.ship_within(epsilon)
            # Active nodes that share one nearest deficit take a phase each. A search from the
            # active nodes reaches many deficits at once.
            if _has_stalled(residual, left, GOOD_SHARE):
                residual.reverse()
    if residual.is_reversed:
        residual.reverse()
    units = residual.units[: len(problem.cost)].astype(np.int64)
    potential = (residual.potential[:-1] - residual.potential[-1]).clip(0)
    _take_back_spare_units(problem, units, potential)
    return CheapestFlow(units, potential)


def _take_back_spare_units(problem: Transshipment, units: Array, potential: Array) -> None:
    """Remove the flow that the spare node sent through one deficit and on to another.

    Such flow costs nothing, so it runs only between nodes of potential 0.
    """
    tails, heads, _, supply = problem
    size = len(supply)
    overdrawn = sum_by(tails, units, size) - sum_by(heads, units, size) - supply.clip(0)
    if overdrawn.max() > 0:  # It is negative where a deficit has been filled.
        arcs = np.flatnonzero((units > 0) & (potential.take(tails) == 0))
        with progress.muted():
            units[arcs], _ = maximum_flow(
                heads[arcs], tails[arcs], units[arcs], overdrawn, deficits_move=False
            )


def _is_slow(residual: Residual, left_before: int) -> bool:
    return residual.unshipped() > max(FEW_UNITS, (1 - GOOD_SHARE) * left_before)


def _has_stalled(residual: Residual, left_before: int, share: float) -> bool:
    return residual.unshipped() > max(MANY_UNITS, (1 - share) * left_before)
