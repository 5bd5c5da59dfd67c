"""Find transitive edges from the closure as rows of bits, for one block of columns at a time.

The vertices of one height are filled together, so this suits a shallow graph however wide it is.
It takes O(|V| |E| / 64) time, and memory for one block.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mpc_fast import progress
from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array, inverse, offsets_of, run_starts

WORDS = 32  # Each row of a block has so many words of 64 columns.
# Rough costs in nanoseconds for each block: of an edge or a vertex, and of one array step.
ROW_COST, STEP_COST = 35, 4000
STEPS_PER_LEVEL = 8  # Besides one step for each successor of the vertex that has the most.


def cost(graph: Adjacency, is_candidate: Array, height: Array, max_bytes: int) -> float:
    """Estimate the nanoseconds that `find` takes; infinity if a block would not fit."""
    if graph.n * 8 * WORDS > max_bytes:
        return np.inf
    most_successors = np.zeros(int(height.max()), graph.degrees.dtype)
    np.maximum.at(most_successors, height - 1, graph.degrees)
    steps = int(most_successors.sum()) + STEPS_PER_LEVEL * len(most_successors)
    columns = np.count_nonzero(np.bincount(graph.heads.compress(is_candidate)))
    blocks = 3 + columns / (64 * WORDS)  # Sorting the edges takes as long as a few blocks.
    return float(blocks * (ROW_COST * (graph.n + graph.m) + STEP_COST * steps))


def find(graph: Adjacency, is_candidate: Array, height: Array) -> Array:
    """Mark the transitive edges among those that have the same head as a candidate."""
    # Rows rise with the height. Within a level, the vertices that have a j-th successor come first.
    order = np.lexsort((-graph.degrees, height))
    row_of = inverse(order)
    tails, heads = row_of.repeat(graph.degrees), row_of.take(graph.heads)
    levels = _levels(graph, order, height, heads)
    is_column = np.zeros(graph.n, bool)
    is_column[heads.compress(is_candidate)] = True
    columns, column_of = np.flatnonzero(is_column), offsets_of(is_column)
    edges = np.flatnonzero(is_column.take(heads))
    blocks, places = np.divmod(column_of.take(heads.take(edges)), 64 * WORDS)
    by_block = (blocks * graph.n + tails.take(edges)).argsort()
    edges, places = edges.take(by_block), places.take(by_block)

    is_transitive = np.zeros(graph.m, bool)
    for block, (lo, hi) in enumerate(pairwise(offsets_of(np.bincount(blocks)).tolist())):
        progress.report("reducing", lo, len(edges))
        first_row, inside = int(columns[block * 64 * WORDS]), edges[lo:hi]
        is_transitive[inside] = _fill_block(levels, first_row, tails.take(inside), places[lo:hi])
    return is_transitive


class _Level(NamedTuple):
    """The rows lo..hi-1. Entry j of `successors` has the j-th successor of those that have one."""

    lo: int
    hi: int
    successors: list[Array]


def _levels(graph: Adjacency, order: Array, height: Array, heads: Array) -> list[_Level]:
    bounds = [*np.flatnonzero(run_starts(height.take(order))).tolist(), graph.n]
    first_edges, degrees = graph.indptr.take(order), graph.degrees.take(order)
    levels = []
    for lo, hi in pairwise(bounds):
        counts = (-degrees[lo:hi]).searchsorted(-np.arange(degrees[lo])).tolist()
        successors = [
            heads.take(first_edges[lo : lo + count] + j) for j, count in enumerate(counts)
        ]
        levels.append(_Level(lo, hi, successors))
    return levels


def _fill_block(levels: list[_Level], first_row: int, tails: Array, columns: Array) -> Array:
    """Tell which edges into a block's columns are transitive. The edges are sorted by tail.

    No row up to `first_row` reaches a column, so row 0 of the block stands for all of those.
    """
    levels = [level for level in levels if first_row < level.lo <= tails[-1]]
    rows = np.zeros((levels[-1].hi - first_row, WORDS), np.uint64)
    words, places = rows.ravel(), (tails - first_row) * WORDS + (columns >> 6)
    bits = np.uint64(1) << (columns & 63).astype(np.uint64)
    is_transitive = np.empty(len(tails), bool)
    for lo, hi, successors in levels:
        reached = rows[lo - first_row : hi - first_row]
        for heads in successors:
            reached[: len(heads)] |= rows.take(heads - first_row, axis=0, mode="clip")
        # The rows now hold what takes two or more steps to reach. The edges themselves come next.
        edges = slice(*tails.searchsorted((lo, hi)))
        is_transitive[edges] = words.take(places[edges]) & bits[edges]
        np.bitwise_or.at(words, places[edges], bits[edges])
    return is_transitive
