"""The transitive reduction: the graph without the edges that longer paths imply.

Cheap exact tests decide most edges. The remaining candidates are decided by searches. If those turn
out to cost too much, the closure is built a part at a time: as rows of bits, or as chain tables.
"""

import numpy as np

from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array, chunks
from mpc_fast.reach import bit_rows, transitive_edges
from mpc_fast.reach.levels import Levels
from mpc_fast.reach.table import ChainTable, fewest_chains, filling_cost, groups_of
from mpc_fast.shrink.shortcuts import are_shortcuts
from mpc_ref.validation import memory

MAX_TABLE_BYTES = 1 << 29  # A larger table is built for one group of chains at a time.
MAX_DEGREE_TO_SEARCH = 32  # With more edges than this for each vertex, a table is always faster.
CHAIN_COVER_COST = 500  # Roughly the nanoseconds for each vertex or edge to find the chains.


def reduction_of(graph: Adjacency) -> Adjacency:
    """Return the transitive reduction of a graph in topological order, without its closure."""
    levels = Levels.of(graph)
    is_candidate = _may_be_transitive(graph, levels)
    is_sparse = graph.m <= MAX_DEGREE_TO_SEARCH * graph.n
    if is_sparse and is_candidate.any():
        is_kept = ~are_shortcuts(graph)
        graph, is_candidate = graph.select(is_kept), is_candidate.compress(is_kept)
    if not is_candidate.any():
        return graph
    table_bytes = min(MAX_TABLE_BYTES, memory.memory_budget() // 4)

    # The searches get as long as the closure would take. The width is not known yet, so the time of
    # the tables is first estimated from a lower bound on it.
    bits_cost = bit_rows.cost(graph, is_candidate, levels.height, table_bytes)
    least_table_cost = filling_cost(graph, levels.least_width(), table_bytes)
    least_table_cost += CHAIN_COVER_COST * (graph.n + graph.m)
    if is_sparse:
        least_cost = min(bits_cost, least_table_cost)
        graph, is_candidate = _reduce_by_searches(graph, is_candidate, levels, least_cost)
    if not is_candidate.any():
        return graph
    if bits_cost <= least_table_cost:
        return graph.select(~bit_rows.find(graph, is_candidate, levels.height))
    chains = fewest_chains(graph)
    table_cost = filling_cost(graph, chains.size, table_bytes)
    if is_sparse and (least_cost := min(bits_cost, table_cost)) > 4 * least_table_cost:
        graph, is_candidate = _reduce_by_searches(graph, is_candidate, levels, least_cost)
    if bits_cost <= table_cost and is_candidate.any():
        return graph.select(~bit_rows.find(graph, is_candidate, levels.height))

    # The tables need columns only for the heads of candidates.
    is_head = np.zeros(graph.n, bool)
    is_head[graph.heads.compress(is_candidate)] = True
    for group in groups_of(chains.keep(is_head.take(chains.values)), graph.n, table_bytes):
        is_transitive = np.zeros(graph.m, bool)
        ChainTable.build(graph, group, is_transitive)
        graph = graph.select(~is_transitive)
    return graph


def _reduce_by_searches(
    graph: Adjacency, is_candidate: Array, levels: Levels, time_budget: float
) -> tuple[Adjacency, Array]:
    """Remove the transitive edges that searches find in time. Also return the candidates left."""
    is_transitive, is_left = transitive_edges.find(
        graph, is_candidate, levels.rising(), time_budget
    )
    return graph.select(~is_transitive), is_left.compress(~is_transitive)


def _may_be_transitive(graph: Adjacency, levels: Levels) -> Array:
    """Mark the edges that pass two necessary conditions for being transitive.

    A path of several edges changes both the height and the depth by at least two. It also begins
    with an edge to an earlier vertex, so the first edge of a sorted row is never transitive.
    """
    is_candidate = np.empty(graph.m, bool)
    for lo, hi in chunks(graph.indptr):
        edges = slice(graph.indptr[lo], graph.indptr[hi])
        height_lost, depth_lost = (
            level[lo:hi].repeat(graph.degrees[lo:hi]) - level.take(graph.heads[edges])
            for level in (levels.height, levels.depth)
        )
        is_candidate[edges] = (height_lost >= 2) & (depth_lost <= -2)
    is_candidate[graph.indptr[:-1].compress(graph.degrees > 0)] = False
    return is_candidate
