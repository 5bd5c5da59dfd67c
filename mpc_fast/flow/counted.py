"""Decompose a flow into few distinct paths, each with the number of times that it is taken.

Every path empties an edge, a start or an end, so their number is bounded by the size of the graph,
however large the flow is. Finding the fewest is NP-hard, and two heuristics share the work.

- *Widest paths* takes, again and again, the path whose least flow is greatest. Each round finds one
  in every weak component at once, so a batch of graphs needs only as many rounds as its hardest.
- A round costs a pass over the component, which is too much if that is large and wide. Such a
  component gets *one sweep*, which gives more paths, in time proportional to their length.
"""

from array import array
from heapq import heapify, heappop, heapreplace
from operator import itemgetter
from typing import NamedTuple, TypeAlias

import numpy as np

from mpc_fast.flow.flow import Flow
from mpc_fast.graph import csgraph
from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array, Runs, flat, offsets_of, sum_by
from mpc_fast.graph.traverse import follow
from mpc_ref.validation.memory import check_counted_paths_fit

# A component gets widest paths while its edges times its rounds, past and foreseen, are at most
# MAX_WORK, which takes about a second. It also does while it is narrow: while it has at most
# MAX_EDGES_PER_STEP edges for each vertex of its widest path.
MAX_WORK, MAX_EDGES_PER_STEP = 6_000_000, 12
_FLOAT_EXPONENTS = 960  # Of the 1,023 powers of two that a float holds; the rest is room for sums.
_BYTES_PER_VISIT = 40

# Some units of flow that have come the same way: their number, and the vertices so far.
Bundle: TypeAlias = "tuple[int, array[int]]"


class CountedPaths(NamedTuple):
    """Distinct paths, of which path i is taken counts[i] times."""

    paths: Runs
    counts: Array


class _Remainder(NamedTuple):
    """The flow that no path has taken yet, on a graph in topological order.

    `starts` and `ends` count the paths that start and end at each vertex. Vertex v is vertex
    names[v] of the whole graph, and lies in the weak component component_of[v].
    """

    graph: Adjacency
    units: Array
    starts: Array
    ends: Array
    names: Array
    component_of: Array

    def within(self, is_kept: Array) -> "_Remainder":
        """Return the marked components, without the vertices and edges that have no flow."""
        is_used = (self.units > 0) & is_kept.repeat(self.graph.degrees)
        rows = self.graph.select(is_used)
        is_kept = is_kept & ((rows.degrees > 0) | (self.ends > 0))
        heads = offsets_of(is_kept, rows.heads.dtype).take(rows.heads)
        graph = Adjacency.from_degrees(rows.degrees.compress(is_kept), heads)
        of_vertices = (values.compress(is_kept) for values in self[2:])
        return _Remainder(graph, self.units.compress(is_used), *of_vertices)

    def with_components(self) -> "_Remainder":
        """Number the weak components anew, since an emptied edge may have split one."""
        _, component_of = csgraph.connected_components(self.graph.matrix(), connection="weak")
        return self._replace(component_of=component_of)


def counted_paths(flow: Flow, demand: Array) -> CountedPaths:
    """Split a flow into distinct paths, sorted by first vertex and then by falling count."""
    n, (_, starts, ends) = flow.support.n, flow.loads(demand.astype(np.int64))
    names = np.arange(n, dtype=flow.support.heads.dtype)
    left = _Remainder(flow.support, flow.units.astype(np.int64), starts, ends, names, names)
    left = left.within(np.ones(n, bool))
    found, length, rounds = [CountedPaths(Runs.join([]), starts[:0])], 0, 0
    while left.graph.n:
        left, rounds = left.with_components(), rounds + 1
        paths = _widest_paths(left)
        counts = _take(left, paths)
        found.append(CountedPaths(paths.mapped(left.names), counts))
        check_counted_paths_fit(length := length + len(paths.values), _BYTES_PER_VISIT)
        is_wide = _is_too_wide(left, paths, counts, rounds).take(left.component_of)
        if is_wide.any():
            found.append(_swept(left.within(is_wide)))
        left = left.within(~is_wide)
    paths = Runs.join([each.paths for each in found])
    counts = np.concatenate([each.counts for each in found])
    order = np.lexsort((-counts, paths.firsts))
    return CountedPaths(paths.pick(order), counts.take(order))


def _is_too_wide(left: _Remainder, paths: Runs, counts: Array, rounds: int) -> Array:
    """Mark the components for which more rounds would cost too much, given their last paths."""
    edges = sum_by(left.component_of, left.graph.degrees, paths.size)
    # No later path is wider than this one, so at least this many rounds remain.
    remaining = sum_by(left.component_of, left.starts, paths.size) / counts
    return (edges * (rounds + remaining) > MAX_WORK) & (edges > MAX_EDGES_PER_STEP * paths.lengths)


def _widest_paths(left: _Remainder) -> Runs:
    """Return a widest path of each component, in the order of the components.

    One run of Dijkstra's algorithm finds them all. An edge with f units has the length f^-p, with
    p as large as floats allow, so that the narrowest edge of a path outweighs all the others.
    Only flows that are nearly equal can be confused, which does no harm.
    """
    graph, component_of = left.graph, left.component_of
    value = sum_by(component_of, left.starts, int(component_of.max()) + 1)
    power = (_FLOAT_EXPONENTS / np.log2(value + 1.0)).take(component_of)
    firsts, lasts = np.flatnonzero(left.starts), np.flatnonzero(left.ends)
    lengths = np.concatenate(
        [
            left.units ** -power.repeat(graph.degrees),
            left.starts.take(firsts) ** -power.take(firsts),
        ]
    )
    rooted = Adjacency.from_degrees(
        np.append(graph.degrees, len(firsts)), np.concatenate([graph.heads, firsts])
    )
    distance, before = csgraph.dijkstra(
        rooted.matrix(lengths), indices=graph.n, return_predecessors=True
    )
    total = distance.take(lasts) + left.ends.take(lasts) ** -power.take(lasts)
    owners, least = component_of.take(lasts), np.full(len(value), np.inf)
    np.minimum.at(least, owners, total)
    best, last_of = np.flatnonzero(total == least.take(owners)), np.zeros(len(value), np.intp)
    np.maximum.at(last_of, owners.take(best), lasts.take(best))
    before = np.where(before[:-1] == graph.n, np.arange(graph.n), before[:-1])
    backwards = follow(before, last_of[::-1])
    return Runs(backwards.values[::-1], backwards.offsets[-1] - backwards.offsets[::-1])


def _take(left: _Remainder, paths: Runs) -> Array:
    """Subtract as many copies as possible of paths that share no vertex, and return how many."""
    edges, firsts, lasts = left.graph.edges_along(paths), paths.firsts, paths.lasts
    leaving = left.ends.take(paths.values)
    leaving[paths.steps()] = left.units.take(edges)
    counts = np.minimum(np.minimum.reduceat(leaving, paths.offsets[:-1]), left.starts.take(firsts))
    left.units[edges] -= counts.repeat(paths.lengths - 1)
    left.starts[firsts] -= counts
    left.ends[lasts] -= counts
    return counts


def _swept(left: _Remainder) -> CountedPaths:
    """Decompose a flow in one pass, in which each vertex hands its bundles on to its edges."""
    indptr, heads, units = map(flat, (left.graph.indptr, left.graph.heads, left.units))
    finished = left.graph.n  # Stands for the head of the edge that ends a path.
    arriving_at: dict[int, list[Bundle]] = {finished: []}
    vertices = zip(left.names.tolist(), left.starts.tolist(), left.ends.tolist(), strict=True)
    length = 0
    for v, (name, starts, ends) in enumerate(vertices):
        bundles = arriving_at.pop(v, [])
        if starts:
            bundles.append((starts, array("q")))
        for _, path in bundles:
            path.append(name)
        exits = [(-units[e], heads[e]) for e in range(indptr[v], indptr[v + 1])]
        if ends:
            exits.append((-ends, finished))
        length += len(bundles) + _hand_on(bundles, exits, arriving_at)
        check_counted_paths_fit(length, _BYTES_PER_VISIT)
    counts = np.array([count for count, _ in arriving_at[finished]], np.int64)
    paths = [path for _, path in arriving_at[finished]]
    values = np.frombuffer(b"".join(paths), np.int64).astype(left.names.dtype)
    return CountedPaths(Runs(values, offsets_of(np.fromiter(map(len, paths), np.int64))), counts)


def _hand_on(
    bundles: list[Bundle], exits: list[tuple[int, int]], arriving_at: dict[int, list[Bundle]]
) -> int:
    """Share bundles among the exits of a vertex, and return how many vertices had to be copied.

    An exit is the negative of its room, and its head. The largest bundle goes first, to the exit
    with the most room, and is split only if that is too little. The small bundles that splits
    leave then fill the gaps at later vertices, so splits become rare.
    """
    if len(exits) == 1:
        arriving_at.setdefault(exits[0][1], []).extend(bundles)
        return 0
    copied = 0
    heapify(exits)
    bundles.sort(key=itemgetter(0), reverse=True)
    for count, path in bundles:
        while count > -exits[0][0]:
            minus_room, head = heappop(exits)
            arriving_at.setdefault(head, []).append((-minus_room, path[:]))
            count, copied = count + minus_room, copied + len(path)
        minus_room, head = exits[0]
        heapreplace(exits, (minus_room + count, head))
        arriving_at.setdefault(head, []).append((count, path))
    return copied
