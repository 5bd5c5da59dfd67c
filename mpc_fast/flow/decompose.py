"""Decompose a flow into its paths (Section 2.4)."""

from typing import NamedTuple

import numpy as np

from mpc_fast.flow.flow import Flow, Solution
from mpc_fast.flow.trim import trim
from mpc_fast.graph import csgraph
from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array, Runs, chunks, index_type, is_ascending, offsets_of, ranges
from mpc_fast.graph.order import strong_components
from mpc_fast.graph.traverse import follow_apart
from mpc_ref.validation.memory import check_paths_fit, check_walks_fit

_BYTES_PER_VISIT = 24
BLOCK = 1 << 18  # Slots that are walked together; their arrays stay in cache.
SLOTS_PER_PATH = 32  # A block has at least so many, or the paths' pieces would be too short.
GROUPS = 12  # The pieces are put in order for one group of paths at a time, to save memory.


def check_demand_fits(demand: Array) -> None:
    """Refuse, before any solving, demands whose paths could not be written out."""
    check_paths_fit(int(demand.sum()), _BYTES_PER_VISIT)


def paths_of(solution: Solution, demand: Array) -> Runs:
    """Return the paths of a solution, sorted by first vertex."""
    if isinstance(solution.cover, Flow):
        return decompose(trim(solution.cover, demand), demand)
    paths = solution.cover
    order = paths.firsts.argsort(kind="stable")
    return paths if is_ascending(order) else paths.pick(order)


def decompose(flow: Flow, demand: Array, parts: Array | None = None) -> Runs:
    """Split a flow into paths, sorted by first vertex. O(total path length + |E|).

    Each vertex has one slot for each path through it. Its in-edges fill the slots in order,
    its out-edges empty them in order, and one compiled walk follows the paths slot by slot,
    through one block of the order after another. If the flow has cycles, `parts` gives where
    each strong component begins in the order, and then n.
    """
    values, blocks, count = _walk_blocks(flow, demand, parts)
    if len(blocks) == 1:
        return Runs(values, blocks[0].offsets)
    return _sort_by_path(values, blocks, count)


class _Block(NamedTuple):
    """The paths that cross a block, in ascending order, and where the piece of each begins."""

    paths: Array
    offsets: Array


def _walk_blocks(flow: Flow, demand: Array, parts: Array | None) -> tuple[Array, list[_Block], int]:
    """Return the vertices of the paths block by block, the blocks, and the number of paths."""
    slot_of, slot_offsets, starts, ends = _slots(flow, demand, has_cycles=parts is not None)
    dtype = slot_of.dtype
    support, units = flow.support, flow.units.astype(dtype, copy=False)
    values, blocks, count = np.empty(slot_of[-1], support.heads.dtype), [], 0
    # For each unfinished path: the slot at which it continues, and its number.
    entries, entering = np.zeros((2, 0), dtype)
    nowhere, most = np.iinfo(dtype).max, max(BLOCK, SLOTS_PER_PATH * int(starts.sum()))
    for span in chunks(slot_of if parts is None else slot_of.take(parts), most):
        lo, hi = span if parts is None else parts.take(span)
        first, size = slot_of[lo], slot_of[hi] - slot_of[lo]
        edges = slice(support.indptr[lo], support.indptr[hi])
        enders, starters = (lo + np.flatnonzero(each[lo:hi]) for each in (ends, starts))
        places = support.indptr.take(enders + 1) - edges.start
        next_of = np.insert(slot_offsets[edges], places, 0).repeat(
            np.insert(units[edges], places, ends.take(enders))
        )
        next_of += np.arange(size, dtype=dtype)
        next_of[ranges(slot_of.take(enders + 1) - ends.take(enders) - first, ends.take(enders))] = (
            nowhere
        )
        new = ranges(slot_of.take(starters), starts.take(starters))
        entries = np.concatenate([entries, new], dtype=dtype)
        entering = np.concatenate([entering, count + np.arange(len(new))], dtype=dtype)
        count, is_here = count + len(new), entries < first + size
        vertex_of = np.arange(lo, hi, dtype=values.dtype).repeat(np.diff(slot_of[lo : hi + 1]))
        slots = follow_apart(next_of, entries[is_here] - first)
        if len(slots.values) < size:
            _splice_cycles(next_of, vertex_of, slots.values)
            slots = follow_apart(next_of, entries[is_here] - first)
        vertex_of.take(slots.values, out=values[first : first + size], mode="clip")
        blocks.append(_Block(entering[is_here], slots.offsets))
        exits = next_of.take(slots.values.take(slots.offsets[1:] - 1))
        entries[is_here] = np.where(exits == nowhere, nowhere, first + exits)
        entries, entering = entries[entries != nowhere], entering[entries != nowhere]
    return values, blocks, count


def _slots(flow: Flow, demand: Array, *, has_cycles: bool) -> tuple[Array, ...]:
    """Return each vertex's first slot, `_slot_offsets`, and each vertex's starts and ends."""
    through, starts, ends = flow.loads(demand)
    if has_cycles:
        check_walks_fit(int(through.sum(dtype=float)), 3 * _BYTES_PER_VISIT)
    else:
        check_paths_fit(int(through.sum(dtype=float)), _BYTES_PER_VISIT)
    dtype = index_type(int(through.sum()))
    slot_offsets = _slot_offsets(flow.support, flow.units.astype(dtype, copy=False), starts, ends)
    return offsets_of(through, dtype), slot_offsets, starts, ends


def _slot_offsets(support: Adjacency, units: Array, starts: Array, ends: Array) -> Array:
    """Return, for each edge, its first slot at its head minus its first slot at its tail.

    Out-edges use all of a vertex's slots except those of the paths that end there, and in-edges
    use all except those of the paths that start there.
    """
    dtype = units.dtype
    _, edge_of = support.transpose_with(np.arange(support.m, dtype=support.heads.dtype))
    slot_offsets = np.empty(support.m, dtype)
    slot_offsets[edge_of] = offsets_of(units.take(edge_of), dtype)[:-1]
    slot_offsets += starts.cumsum(dtype=dtype).take(support.heads)
    slot_offsets -= offsets_of(units, dtype)[:-1]
    slot_offsets -= offsets_of(ends, dtype)[:-1].repeat(support.degrees)
    return slot_offsets


def _splice_cycles(next_of: Array, vertex_of: Array, walked: Array) -> None:
    """Splice the cycles of slots into the paths, as Hierholzer's algorithm does.

    Two slots of one vertex join their cycles by swapping their next slots. A spanning forest
    of such swaps, in which all the paths count as one cycle, joins everything.
    """
    is_left = np.ones(len(next_of), bool)
    is_left[walked] = False
    left, cycle_of = np.flatnonzero(is_left), np.zeros(len(next_of), np.int64)
    cycle_of[left] = np.arange(len(left))
    count, cycles = strong_components(
        Adjacency.from_degrees(np.ones(len(left), bool), cycle_of.take(next_of.take(left)))
    )
    cycle_of[left] = 1 + cycles
    slots = np.flatnonzero((vertex_of[1:] == vertex_of[:-1]) & (cycle_of[1:] != cycle_of[:-1]))
    ends = cycle_of.take(slots), cycle_of.take(slots + 1)
    touching = Adjacency.from_edges(count + 1, *ends)
    slot_at = np.empty(touching.m)
    slot_at[touching.find(*ends)] = slots + 1
    swaps = (
        np.sort(csgraph.minimum_spanning_tree(touching.matrix(slot_at)).data).astype(np.intp) - 1
    )
    # A run of swaps between neighbours is a rotation.
    is_first = np.diff(swaps, prepend=-2) > 1
    firsts = next_of.take(swaps[is_first])
    next_of[swaps] = next_of.take(swaps + 1)
    next_of[swaps[np.roll(is_first, -1)] + 1] = firsts


def _sort_by_path(values: Array, blocks: list[_Block], count: int) -> Runs:
    """Rearrange the vertices from block by block to path by path, in place.

    The pieces of the first paths lie at the front of each block. They are copied out, the rest
    moves to the back of the array, and the finished paths take the space that this frees.
    """
    lengths = np.zeros(count, np.int64)
    for block in blocks:
        lengths[block.paths] += np.diff(block.offsets)
    offsets = offsets_of(lengths)
    for lo, hi in chunks(offsets, max(len(values) // GROUPS, BLOCK)):
        group = np.empty(offsets[hi] - offsets[lo], values.dtype)
        unfilled_end = offsets[lo + 1 : hi + 1] - offsets[lo]
        end = free_end = len(values)
        for block in reversed(blocks):
            a, b = block.paths.searchsorted((lo, hi))
            first, rest = end - (block.offsets[-1] - block.offsets[[a, b]])
            paths, sizes = block.paths[a:b] - lo, np.diff(block.offsets[a : b + 1])
            unfilled_end[paths] -= sizes
            group[ranges(unfilled_end.take(paths), sizes)] = values[first:rest]
            values[free_end - (end - rest) : free_end] = values[rest:end]
            end, free_end = first, free_end - (end - rest)
        values[offsets[lo] : offsets[hi]] = group
    return Runs(values, offsets)
