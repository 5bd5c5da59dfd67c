"""Orient the segments of a GFA graph so that few links join a kept strand to a dropped one.

Node 2i is segment i forward, and node 2i + 1 is it reversed. A link joins two *sides* of segments.
A side is numbered as the node that leaves through it, so the link u -> v joins sides u and v ^ 1.

Dropping the fewest links is NP-hard, as a maximum cut is. It is not quite the aim either: one cut
through an inverted region drops fewer links than the inversion has, but turns the rest of the
chromosome around. So a *dead end*, a side that loses all its links, has a cost as well.

No choice here depends on which strand of a segment the file calls forward.
"""

from operator import itemgetter
from typing import NamedTuple

import numpy as np

from mpc_fast.graph import csgraph
from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array, run_starts

_LINK_COST, _DEAD_END_COST = 16, 160
_KEEP_BONUS, _REPAIR_BONUS = 1, 4  # These are small, so that they only break ties.
_MAX_REPAIRS, _MAX_SINGLE_TURNS = 4, 10  # These count rounds.
_MIN_SAFE_SHARE = 0.1  # If fewer groups than this have a safe merge, others merge as well.


class _Constraints(NamedTuple):
    """Each asks that two groups be turned alike, or else oppositely, and has a cost if broken."""

    firsts: Array
    seconds: Array
    is_opposite: Array
    costs: Array

    def pick(self, which: Array) -> "_Constraints":
        return _Constraints(*(column[which] for column in self))

    def moved(self, node_of: Array) -> "_Constraints":
        """Restate them for larger groups. Group g is node node_of[g] of their doubled graph."""
        firsts, seconds = node_of[self.firsts], node_of[self.seconds]
        is_opposite = self.is_opposite ^ ((firsts ^ seconds) & 1).astype(bool)
        return _Constraints(firsts >> 1, seconds >> 1, is_opposite, self.costs)


def first_connected_nodes(n: int, tails: Array, heads: Array) -> Array:
    """Return the first node of each node's component, in the doubled graph of n segments."""
    doubled = Adjacency.from_edges(2 * n, np.r_[tails, heads ^ 1], np.r_[heads, tails ^ 1])
    count, component_of = csgraph.connected_components(doubled.matrix(), connection="weak")
    first_node_of = np.full(count, 2 * n)
    np.minimum.at(first_node_of, component_of, np.arange(2 * n))
    return first_node_of[component_of]


def first_listings(tails: Array, heads: Array) -> Array:
    """Return the index of each link that repeats neither an earlier one nor its mirror image."""
    low, high = np.minimum(tails, heads ^ 1), np.maximum(tails, heads ^ 1)
    keys = low.astype(np.int64) << 32 | high
    order = keys.argsort(kind="stable")
    return np.sort(order[run_starts(keys[order])])


def orient(n: int, tails: Array, heads: Array, fixed: Array) -> Array:
    """Mark the segments to reverse, given distinct links and nodes that must be kept.

    `fixed` has at most one node of a segment. In a component that has none, either direction may
    be returned.
    """
    sides = np.array([tails, heads ^ 1])
    degree_of = np.bincount(sides.ravel(), minlength=2 * n)
    # The fixed segments form group 0, and each other segment begins as a group of its own.
    node_of = 2 * np.arange(1, n + 1)
    node_of[fixed >> 1] = fixed & 1
    plain_costs = np.full(len(tails), _LINK_COST)
    links = _Constraints(tails >> 1, heads >> 1, (tails ^ heads) & 1 == 1, plain_costs)
    links = links.moved(node_of)
    # A side's only link carries the cost of a dead end. If dead ends remain even so, links may
    # have been given up for nothing, so we try equal costs too.
    attempts = []
    for costs in (plain_costs + _DEAD_END_COST * (degree_of[sides] == 1).sum(axis=0), plain_costs):
        links = links._replace(costs=costs)
        is_turned = _with_single_turns(links, sides, _repaired(links, sides, _solve(n + 1, links)))
        is_dropped = _is_broken(links, is_turned)
        dropped_sides, counts = np.unique(sides[:, is_dropped], return_counts=True)
        dead_ends = np.count_nonzero(counts == degree_of[dropped_sides])
        attempts.append((_cost(is_dropped, int(dead_ends)), is_turned))
        if not dead_ends:
            break
    _, is_turned = min(attempts, key=itemgetter(0))
    return _turns_of(node_of, is_turned ^ is_turned[0])


def _cost(is_dropped: Array, dead_ends: int) -> int:
    return _LINK_COST * int(is_dropped.sum()) + _DEAD_END_COST * dead_ends


def _turns_of(node_of: Array, is_group_turned: Array) -> Array:
    """Tell which parts of some groups are turned, given which of the groups are."""
    return is_group_turned[node_of >> 1] ^ (node_of & 1).astype(bool)


def _solve(n: int, constraints: _Constraints) -> Array:
    """Turn some of n groups so that the broken constraints cost little.

    As in Borůvka's algorithm, groups merge along their heaviest constraints, round after round.
    """
    levels = []
    while len(between := np.flatnonzero(constraints.firsts != constraints.seconds)):
        constraints = _summed(n, constraints.pick(between))
        n, node_of = _merged(n, constraints.pick(_chosen(n, constraints)))
        levels.append(node_of)
        constraints = constraints.moved(node_of)
    is_turned = np.zeros(n, bool)
    for node_of in reversed(levels):
        is_turned = _turns_of(node_of, is_turned)
    return is_turned


def _summed(n: int, constraints: _Constraints) -> _Constraints:
    """Make one constraint of those between the same two groups. In a tie the first one wins.

    Groups that are close in the file come first, since an inversion's links tend to reach far.
    """
    firsts, seconds, is_opposite, costs = constraints
    keys = np.abs(firsts - seconds).astype(np.int64) * n + np.minimum(firsts, seconds)
    order = keys.argsort(kind="stable")
    starts = np.flatnonzero(run_starts(keys[order]))
    sums = np.add.reduceat(np.where(is_opposite, -costs, costs)[order], starts)
    first = order[starts]
    is_opposite = np.where(sums == 0, is_opposite[first], sums < 0)
    return _Constraints(firsts[first], seconds[first], is_opposite, np.abs(sums))


def _chosen(n: int, constraints: _Constraints) -> Array:
    """Return the constraints to merge along: a forest, with the heaviest of some of the groups.

    One that has at least half of its group's total cost is safe: some optimum satisfies it.
    """
    m, costs = len(constraints.costs), constraints.costs
    ranks = costs * m + np.arange(m - 1, -1, -1)
    best_rank_of, total_of = np.full(n, -1), np.zeros(n, np.int64)
    for groups in (constraints.firsts, constraints.seconds):
        np.maximum.at(best_rank_of, groups, ranks)
        np.add.at(total_of, groups, costs)
    groups = np.flatnonzero(best_rank_of >= 0)
    heaviest = m - 1 - best_rank_of[groups] % m
    shares = (2 * costs[heaviest] + 1) / (total_of[groups] + 1)
    if np.count_nonzero(is_safe := shares >= 1) >= _MIN_SAFE_SHARE * len(groups):
        return heaviest[is_safe]
    return heaviest[shares >= np.quantile(shares, 1 - 2 * _MIN_SAFE_SHARE)]


def _merged(n: int, satisfied: _Constraints) -> tuple[int, Array]:
    """Merge groups along constraints that agree. Return how many are left, and `node_of`."""
    heads = 2 * satisfied.seconds + satisfied.is_opposite
    roots = first_connected_nodes(n, 2 * satisfied.firsts, heads)[::2]
    number_of = np.cumsum(roots >> 1 == np.arange(n)) - 1
    return int(number_of[-1]) + 1, 2 * number_of[roots >> 1] + (roots & 1)


def _repaired(links: _Constraints, sides: Array, is_turned: Array) -> Array:
    """Choose again near the dropped links, preferring one link of each dead end.

    An inversion drops two links whichever way its far neighbour is turned. Only the dead end that
    the wrong way leaves tells the two apart.
    """
    is_dropped = _is_broken(links, is_turned)
    is_contested = np.zeros(2 * len(is_turned), bool)
    is_contested[sides[:, is_dropped]] = True
    is_near = is_contested[sides[0]] | is_contested[sides[1]]
    near, near_sides = links.pick(is_near), sides[:, is_near]
    # Only these sides have all their links in `near`. We number them from 1, and the others 0.
    side_numbers = np.where(is_contested, is_contested.cumsum(), 0)[near_sides]
    bonuses, attempts = np.zeros_like(near.costs), []
    if not len(_links_of_dead_ends(side_numbers, is_dropped[is_near], bonuses)):
        return is_turned
    n, node_of = _merged(len(is_turned), links.pick(~is_near))
    for _ in range(_MAX_REPAIRS + 1):
        is_dropped = _is_broken(near, is_turned)
        wanted = _links_of_dead_ends(side_numbers, is_dropped, bonuses)
        attempts.append((_cost(is_dropped, len(wanted)), is_turned))
        if not len(wanted):
            break
        bonuses[wanted] += _REPAIR_BONUS
        costs = near.costs + bonuses + _KEEP_BONUS * ~is_dropped
        is_turned = _turns_of(node_of, _solve(n, near._replace(costs=costs).moved(node_of)))
    return min(attempts, key=itemgetter(0))[1]


def _with_single_turns(links: _Constraints, sides: Array, is_turned: Array) -> Array:
    """Turn each segment that would then drop fewer links, and have no more dead ends."""
    is_between = links.firsts != links.seconds
    links, sides, size = links.pick(is_between), sides[:, is_between], 2 * len(is_turned) - 2
    degrees = np.bincount(sides.ravel(), minlength=size).reshape(-1, 2)
    for _ in range(_MAX_SINGLE_TURNS):
        dropped_sides = sides[:, _is_broken(links, is_turned)].ravel()
        dropped = np.bincount(dropped_sides, minlength=size).reshape(-1, 2)
        segments = np.unique(dropped_sides >> 1)
        dropped, kept = dropped[segments], degrees[segments] - dropped[segments]
        drops_fewer = kept.sum(axis=1) < dropped.sum(axis=1)
        adds_dead_end = (dropped == 0).sum(axis=1) > (kept == 0).sum(axis=1)
        is_better = np.zeros(len(is_turned), bool)
        is_better[1 + segments[drops_fewer & ~adds_dead_end]] = True  # Never the fixed group, 0.
        if not (is_better[links.firsts] | is_better[links.seconds]).any():
            break
        neighbours = links.pick(is_better[links.firsts] & is_better[links.seconds])
        is_better[np.maximum(neighbours.firsts, neighbours.seconds)] = False
        is_turned = is_turned ^ is_better
    return is_turned


def _is_broken(constraints: _Constraints, is_turned: Array) -> Array:
    return is_turned[constraints.firsts] ^ is_turned[constraints.seconds] ^ constraints.is_opposite


def _links_of_dead_ends(sides: Array, is_dropped: Array, bonuses: Array) -> Array:
    """Return the least preferred link of each side, other than 0, whose links are all dropped."""
    order = bonuses.argsort(kind="stable")
    numbers, first_places = np.unique(sides[:, order].T, return_index=True)
    return order[first_places[(numbers > 0) & ~np.isin(numbers, sides[:, ~is_dropped])] >> 1]
