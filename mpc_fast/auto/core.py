"""The last route, which suits any graph: push-relabel, on a sparse core if the graph is dense.

A *core* is a subgraph with all the vertices and a few edges of each. A cover of the core covers
the graph, and its cut proves it minimum unless an edge of the graph crosses the cut. Such edges
are added, and the core is solved again. Covers mostly use edges that are short in the topological
order, and these come first in a sorted row, so most of a dense graph is never read.
"""

from itertools import count

import numpy as np

from mpc_fast import progress
from mpc_fast.flow.flow import Cut, Flow
from mpc_fast.flow.pairing import pair_up
from mpc_fast.flow.push_relabel import minimize
from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array, chunks, inverse, offsets_of, ranges
from mpc_fast.graph.order import levels_of

MIN_DEGREE_FOR_CORE = 12  # With fewer edges a vertex, a core saves less than a failed one wastes.
# The first core has so many out-edges of each vertex, and as many in-edges, chosen from among so
# many edges at the front of every row. In an order by levels, a larger core does better.
FIRST_CORE, FIRST_CORE_BY_LEVELS = (5, 12), (8, 24)
MAX_NEW_SOURCE_SHARE = 0.15  # The order is poor if more vertices lose all in-edges in the core.
FAILED_CORES_BUDGET = 0.25  # When failed cores add up to this share of the graph, one is doubled.
MAX_CORE_SHARE = 1 / 3  # A core that grows this large is replaced by the graph itself.
FIRST_SCAN_LENGTH = 128  # A first, cheap check of the cut reads about this far into each row.


def is_dense(graph: Adjacency) -> bool:
    """Tell whether a core would be much smaller: the graph is dense, or a part of it is."""
    if graph.m > MIN_DEGREE_FOR_CORE * graph.n:
        return True
    _, front = FIRST_CORE
    return graph.m > 3 * graph.n and bool(2 * np.minimum(graph.degrees, front).sum() < graph.m)


def solve_by_core(
    graph: Adjacency, demand: Array, start: Flow | None = None, *, disjoint: bool = False
) -> tuple[Flow, Cut]:
    """Return a minimum flow and its cut. A sparse graph is its own core."""
    core = nearest_edges(graph, *FIRST_CORE) if is_dense(graph) else graph
    if start is not None:
        if core is not graph:
            core = core.union(start.support.tails(), start.support.heads)
        return _grow(core, graph, start.spread_over(core, demand.dtype), demand, disjoint)
    if core is graph or (order := _better_order(graph, core)) is None:
        return _grow(core, graph, pair_up(core, demand, demand), demand, disjoint)

    graph, demand, place_of = graph.renumbered(order), demand.take(order), inverse(order)
    core = nearest_edges(graph, *FIRST_CORE_BY_LEVELS)
    flow, cut = _grow(core, graph, pair_up(core, demand, demand), demand, disjoint)
    tails, heads = order.take(flow.support.tails()), order.take(flow.support.heads)
    return Flow.from_steps(graph.n, tails, heads, flow.units), Cut(
        *(side[place_of] for side in cut)
    )


def _better_order(graph: Adjacency, core: Adjacency) -> Array | None:
    """Return the order by levels if the short edges all lead to the same few vertices.

    That happens in a depth-first order, and core after core would then fail.
    """
    most = MAX_NEW_SOURCE_SHARE * graph.n
    core_sources = np.count_nonzero(core.in_degrees == 0)
    if core_sources <= most or core_sources - np.count_nonzero(graph.in_degrees == 0) <= most:
        return None
    if (levels := levels_of(graph)) is None:
        return None
    last_of_each = np.maximum.reduceat(levels.values, levels.offsets[:-1])
    is_by_levels_already = (last_of_each < levels.offsets[1:]).all()
    return None if is_by_levels_already else levels.values


def _grow(
    core: Adjacency, graph: Adjacency, units: Array, demand: Array, disjoint: bool
) -> tuple[Flow, Cut]:
    """Solve the core from these units, and enlarge it until no edge crosses its cut."""
    failed_edges = 0
    for attempt in count(1):
        # Each attempt has less to repair, so it gets a smaller part of the progress bar.
        end = 1 if core is graph else 1 - 0.4**attempt
        with progress.part(1 - 0.4 ** (attempt - 1), end):
            units, cut = minimize(core, units, demand, disjoint=disjoint)
        flow = Flow.on(core, units)
        if core is graph:
            break
        quota = min(attempt, 8)
        tails, heads = crossing_edges(graph, cut, quota, FIRST_SCAN_LENGTH << 2 * quota)
        if not len(tails):
            tails, heads = crossing_edges(graph, cut, quota, graph.n)
        if not len(tails):
            break
        core, failed_edges = core.union(tails, heads), failed_edges + core.m
        if failed_edges > FAILED_CORES_BUDGET * graph.m and core.m <= MAX_CORE_SHARE * graph.m:
            core, failed_edges = core.union(*random_edges(graph, core.m // core.n + 1)), 0
        if core.m > MAX_CORE_SHARE * graph.m:
            core = graph
        units = flow.spread_over(core, demand.dtype)
    return flow, cut


def random_edges(graph: Adjacency, each: int) -> tuple[Array, Array]:
    """Return up to `each` random out-edges of every vertex."""
    tails = np.arange(graph.n).repeat(np.minimum(graph.degrees, each))
    picks = np.random.default_rng(each).integers(graph.degrees[tails])
    return tails, graph.heads[graph.indptr[tails] + picks]


def nearest_edges(graph: Adjacency, kept_per_vertex: int, front_length: int) -> Adjacency:
    """Return the subgraph of each vertex's shortest edges, out and in."""
    counts = np.minimum(graph.degrees, front_length)
    front = Adjacency.from_degrees(counts, graph.heads.take(ranges(graph.indptr[:-1], counts)))
    is_kept = np.zeros(front.m, bool)
    is_kept[ranges(front.indptr[:-1], np.minimum(counts, kept_per_vertex))] = True
    columns, edge_of = front.transpose_with(np.arange(front.m, dtype=front.heads.dtype))
    counts = np.minimum(columns.degrees, kept_per_vertex)
    is_kept[edge_of.take(ranges(columns.indptr[1:] - counts, counts))] = True
    return front.select(is_kept)


def crossing_edges(graph: Adjacency, cut: Cut, quota: int, scan_length: int) -> tuple[Array, Array]:
    """Return a sample of the edges that cross the cut, among the first `scan_length` of each row.

    Adding them all would make the core of a transitive closure dense. The sample has the
    shortest crossing edge at each tail and at each head, and `quota` random ones at each
    tail, so that the tails of one layer do not all choose the same few heads.
    """
    # An edge crosses the cut if its head can reach a deficit and its tail cannot.
    # In a narrow graph, few such tails come before the last such head.
    last_head = int(np.flatnonzero(cut.in_reaches_deficit).max(initial=0))
    rows = np.flatnonzero(~cut.out_reaches_deficit[:last_head])
    firsts = graph.indptr.take(rows)
    counts = np.minimum(graph.first_edge_to(rows, last_head + 1) - firsts, scan_length)
    offsets = offsets_of(counts)
    nearest_tail = np.full(graph.n, -1)
    tails, heads = [], []
    rng = np.random.default_rng(quota)
    for lo, hi in chunks(offsets):
        scanned = graph.heads.take(ranges(firsts[lo:hi], counts[lo:hi]))
        places = np.flatnonzero(cut.in_reaches_deficit.take(scanned))
        crossing = scanned.take(places)
        bounds = places.searchsorted(offsets[lo : hi + 1] - offsets[lo])
        found = np.diff(bounds)
        nearest_tail[crossing] = rows[lo:hi].repeat(found)
        hit = np.flatnonzero(found)
        picks = rng.integers(found[hit], size=(1 + quota, len(hit)))
        picks[0] = 0
        tails.append(np.tile(rows[lo:hi][hit], 1 + quota))
        heads.append(crossing[bounds[hit] + picks].ravel())
    reached = np.flatnonzero(nearest_tail >= 0)
    return np.concatenate([*tails, nearest_tail[reached]]), np.concatenate([*heads, reached])
