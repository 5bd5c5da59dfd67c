"""From a flow to its paths (Section 2.4)."""

import numpy as np

from mpc_fast.flow.flow import Flow, Solution
from mpc_fast.flow.trim import trim
from mpc_fast.graph.arrays import Array, Runs, index_type, offsets_of, ranges
from mpc_fast.graph.traverse import follow
from mpc_ref.errors.memory import check_paths_fit

_BYTES_A_VISIT = 48


def check_demand_fits(demand: Array) -> None:
    """Refuse, before any solving, demands whose paths could not be written out."""
    check_paths_fit(int(demand.sum()), _BYTES_A_VISIT)


def paths_of(solution: Solution, demand: Array) -> Runs:
    """Return the paths of a solution, sorted by first vertex."""
    if isinstance(solution.cover, Flow):
        return decompose(trim(solution.cover, demand), demand)
    paths = solution.cover
    order = paths.values[paths.offsets[:-1]].argsort(kind="stable")
    return paths.pick(order)


def decompose(flow: Flow, demand: Array) -> Runs:
    """Split a flow into paths. O(total path length + |E|).

    Each vertex has one slot for each path through it. Its in-edges fill the slots in order,
    its out-edges empty them in order, and one compiled walk follows the paths slot by slot.
    """
    through, starts, ends = flow.loads(demand)
    check_paths_fit(int(through.sum(dtype=float)), _BYTES_A_VISIT)
    dtype = index_type(int(through.sum()))
    slot_of = offsets_of(through, dtype)
    support, units = flow.support, flow.units.astype(dtype, copy=False)
    columns, edge_of = support.transpose_with(np.arange(support.m, dtype=support.heads.dtype))
    # Edges, in row order or in column order, take up all slots but those of ends or of starts.
    leaves = offsets_of(units, dtype)[:-1] + offsets_of(ends, dtype)[:-1].repeat(support.degrees)
    jumps = np.empty(support.m, dtype)
    starts_so_far = starts.cumsum(dtype=dtype).repeat(columns.degrees)
    jumps[edge_of] = offsets_of(units.take(edge_of), dtype)[:-1] + starts_so_far
    jumps -= leaves

    next_of = np.arange(slot_of[-1], dtype=dtype)
    goes_on = np.ones(len(next_of), bool)
    enders = np.flatnonzero(ends)
    goes_on[ranges(slot_of[enders + 1] - ends[enders], ends[enders])] = False
    next_of[goes_on] += jumps.repeat(units)
    starters = np.flatnonzero(starts)
    slots = follow(next_of, ranges(slot_of[starters], starts[starters]))
    vertex_of = np.arange(support.n, dtype=support.heads.dtype).repeat(through)
    return Runs(vertex_of.take(slots.values), slots.offsets)
