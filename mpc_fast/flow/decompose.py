"""From a flow to its paths (Section 2.4)."""

import numpy as np

from mpc_fast.flow.flow import Flow, Solution
from mpc_fast.flow.trim import trim
from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array, Runs, chunks, index_type, offsets_of, ranges
from mpc_fast.graph.traverse import follow_apart
from mpc_ref.errors.memory import check_paths_fit

_BYTES_A_VISIT = 24
BLOCK = 1 << 18  # Slots that are walked together; their arrays stay in cache.
SLOTS_A_PATH = 32  # A block has at least so many, or the paths' pieces would be too short.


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
    """Split a flow into paths, sorted by first vertex. O(total path length + |E|).

    Each vertex has one slot for each path through it. Its in-edges fill the slots in order,
    its out-edges empty them in order, and one compiled walk follows the paths slot by slot,
    through one block of the order after another.
    """
    through, starts, ends = flow.loads(demand)
    check_paths_fit(int(through.sum(dtype=float)), _BYTES_A_VISIT)
    dtype = index_type(int(through.sum()))
    support, units = flow.support, flow.units.astype(dtype, copy=False)
    slot_of, jumps = offsets_of(through, dtype), _jumps(support, units, starts, ends)
    pieces, owners, count = [], [], 0
    entries, entering = np.zeros((2, 0), dtype)  # The slots where begun paths go on, and which.
    for lo, hi in chunks(slot_of, max(BLOCK, SLOTS_A_PATH * int(starts.sum()))):
        first, size = slot_of[lo], slot_of[hi] - slot_of[lo]
        edges = slice(support.indptr[lo], support.indptr[hi])
        enders, starters = (lo + np.flatnonzero(each[lo:hi]) for each in (ends, starts))
        # A path that ends stays where it is.
        places = support.indptr.take(enders + 1) - edges.start
        next_of = np.insert(jumps[edges], places, 0).repeat(
            np.insert(units[edges], places, ends.take(enders))
        )
        next_of += np.arange(size, dtype=dtype)
        new = ranges(slot_of.take(starters), starts.take(starters))
        entries = np.concatenate([entries, new], dtype=dtype)
        entering = np.concatenate([entering, count + np.arange(len(new))], dtype=dtype)
        count, is_here = count + len(new), entries < first + size
        slots = follow_apart(next_of, entries[is_here] - first)
        vertex_of = np.arange(lo, hi, dtype=support.heads.dtype).repeat(through[lo:hi])
        pieces.append(Runs(vertex_of.take(slots.values), slots.offsets))
        owners.append(entering[is_here])
        exits = next_of.take(slots.values.take(slots.offsets[1:] - 1))
        entries = np.concatenate([entries[~is_here], first + exits[exits >= size]])
        entering = np.concatenate([entering[~is_here], owners[-1][exits >= size]])
    return pieces[0] if len(pieces) == 1 else _assembled(pieces, owners, count)


def _jumps(support: Adjacency, units: Array, starts: Array, ends: Array) -> Array:
    """Return how many slots ahead each edge leads.

    Edges, in row order or in column order, take up all slots but those of ends or of starts.
    """
    dtype = units.dtype
    _, edge_of = support.transpose_with(np.arange(support.m, dtype=support.heads.dtype))
    jumps = np.empty(support.m, dtype)
    jumps[edge_of] = offsets_of(units.take(edge_of), dtype)[:-1]
    jumps += starts.cumsum(dtype=dtype).take(support.heads)
    jumps -= offsets_of(units, dtype)[:-1]
    jumps -= offsets_of(ends, dtype)[:-1].repeat(support.degrees)
    return jumps


def _assembled(pieces: list[Runs], owners: list[Array], count: int) -> Runs:
    """Join the pieces that each block has of the paths."""
    lengths = np.zeros(count, np.int64)
    for piece, paths in zip(pieces, owners, strict=True):
        lengths[paths] += piece.lengths
    offsets = offsets_of(lengths)
    values, filled = np.empty(offsets[-1], pieces[0].values.dtype), offsets[:-1].copy()
    for piece, paths in zip(pieces, owners, strict=True):
        values[ranges(filled[paths], piece.lengths)] = piece.values
        filled[paths] += piece.lengths
    return Runs(values, offsets)
