"""The public calls that cover a DAG, in the caller's labels."""

from collections.abc import Callable, Container, Iterable
from functools import partial
from typing import Any, NamedTuple

from mpc_ref.calls.pricing import Pricing, pricing_of
from mpc_ref.flow.chains import chains_of
from mpc_ref.flow.counted import PathCounts, counted_paths, merged
from mpc_ref.flow.decompose import decompose
from mpc_ref.flow.flow import Flow
from mpc_ref.flow.greedy import greedy_paths
from mpc_ref.flow.minimum import minimum_flow
from mpc_ref.graph.adjacency import Adjacency, Edge, Path
from mpc_ref.graph.order import default_starts_and_ends
from mpc_ref.graph.traverse import WalkExtender
from mpc_ref.intake.amounts import edge_demands, given_edge_demands, vertex_demands
from mpc_ref.intake.dag import ordered
from mpc_ref.intake.keyed import KeyedGraph
from mpc_ref.methods.matching import maximum_matching
from mpc_ref.problems.cheapest import Hub, cheapest_counted_paths, cheapest_walks
from mpc_ref.problems.edges import counted_edge_cover, minimum_edge_cover
from mpc_ref.problems.paths import METHODS, solve
from mpc_ref.problems.states import States
from mpc_ref.results import (
    ChainCover,
    CountedEdgePathCover,
    CountedPathCover,
    DisjointPathCover,
    EdgePathCover,
    PathCover,
)
from mpc_ref.typing import GraphLike, Initial, Method, NumberMapping, Sparsifier
from mpc_ref.validation.memory import check_paths_fit
from mpc_ref.validation.options import check_options


def minimum_path_cover(
    graph: GraphLike,
    *,
    method: Method = "auto",
    initial: Initial | None = None,
    sparsify: Sparsifier | Iterable[Sparsifier] = (),
    demand: NumberMapping | None = None,
    shortest: bool = False,
    end_to_end: bool = False,
    cost: NumberMapping | None = None,
    vertex_cost: NumberMapping | None = None,
    counts: bool = False,
) -> PathCover[list[list[Any]]]:
    """Cover every vertex of a DAG with the fewest paths, and prove it with an antichain.

    Parameters
    ----------
    graph : GraphLike
        A directed acyclic graph, in any form that `Dag` accepts.
    method : {"auto", "dfs", "bfs", "blocking", "k3", "k2", "divide", "matching"}, default "auto"
        The algorithm. Only "auto" shrinks the graph first; each other name runs exactly that
        algorithm.
    initial : {"naive", "greedy"}, optional
        The cover from which "auto", "dfs", "bfs" or "blocking" starts.
    sparsify : {"dfs", "greedy"} or iterable of them, optional
        The sparsifiers that first remove some transitive edges.
    demand : mapping or str, optional
        The fewest paths that must visit each vertex, or the name of the node attribute that
        holds it. It is 1 where missing, and 0 makes a vertex optional.
    shortest : bool, default False
        Among the minimum covers, return one of least total length. This is a `vertex_cost` of 1.
    end_to_end : bool, default False
        Make each path run from a source to a sink. The number of paths does not change.
    cost : mapping or str, optional
        The cost of each ``(tail, head)``, or the name of an edge attribute; 0 where missing.
        Among the minimum covers, one of least total cost is returned.
    vertex_cost : mapping or str, optional
        The cost of each visit to a vertex, or the name of a node attribute; 0 where missing.
    counts : bool, default False
        List each distinct path once, and in ``counts`` how often it is taken. The graph's size then
        bounds the number of paths, however large the demands. They are few, if not the fewest.

    Returns
    -------
    PathCover
        The ``paths``, their number ``width``, and the ``antichain`` that proves it least. With
        costs, also the total ``cost`` and the ``prices`` that prove it least.

    Raises
    ------
    CycleError
        If the graph has a cycle.
    LimitError
        If the paths would not fit in memory, or the costs are too large to add exactly.
    PathCoverError
        If a demand or a cost is not valid, or the options cannot be combined.

    Notes
    -----
    For a graph of width k, "k2" takes O(k^2 |V| + |E|) time and "k3" O(k^3 |V| + |E|). Writing
    out the paths takes time in proportion to their total length. Costs add a minimum-cost flow,
    which takes at most one run of Dijkstra's algorithm for each unit of demand.

    References
    ----------
    M. Cáceres, B. Mumey, S. Toivonen and A. I. Tomescu, "Practical Minimum Path Cover", SEA 2024,
    https://doi.org/10.4230/LIPIcs.SEA.2024.3

    Examples
    --------
    >>> cover = minimum_path_cover([("a", "c"), ("b", "c"), ("c", "d"), ("c", "e")])
    >>> cover.width, cover.antichain
    (2, ['a', 'b'])
    >>> miles = {("a", "b"): 5, ("a", "c"): 2}
    >>> cheapest = minimum_path_cover({"a": ["b", "c"]}, cost=miles)
    >>> cheapest.paths, cheapest.cost
    ([['a', 'c'], ['b']], 2)
    """
    has_cost = cost is not None or vertex_cost is not None
    sparsifiers = check_options(
        METHODS, method, initial, sparsify, demand is not None, shortest, has_cost
    )
    dag = KeyedGraph.of_dag(graph)
    demands = vertex_demands(dag, demand)
    pricing = pricing_of(dag, cost, vertex_cost, shortest)
    cover, antichain = solve(dag.graph, demands, method, initial, sparsifiers)
    recorded = {label: d for label, d in zip(dag.labels, demands, strict=True) if d != 1}
    fields: dict[str, Any] = {"demand": recorded, "end_to_end": bool(end_to_end)}
    finish = _Finisher(dag, pricing, partial(States, vertex_demand=demands), end_to_end=end_to_end)
    if counts:
        found = counted_paths(cover) if isinstance(cover, Flow) else merged((p, 1) for p in cover)
        return CountedPathCover(antichain=dag.name(antichain), **fields, **finish.counted(found))
    paths = decompose(cover) if isinstance(cover, Flow) else cover
    return PathCover(antichain=dag.name(antichain), **fields, **finish.listed(paths))


def minimum_chain_cover(graph: GraphLike) -> ChainCover[list[list[Any]]]:
    """Split the vertices of a DAG into the fewest chains, in which each vertex reaches the next.

    Parameters
    ----------
    graph : GraphLike
        A directed acyclic graph, in any form that `Dag` accepts.

    Returns
    -------
    ChainCover
        The ``chains``, their number ``width``, the ``antichain`` that proves it least, and the
        ``detours`` that prove each step.

    Raises
    ------
    CycleError
        If the graph has a cycle.

    Notes
    -----
    There are as many chains as a minimum path cover has paths. They hold each vertex once, so
    they take O(|V|) space even where the paths would not fit in memory. The time is that of
    `width`.

    Examples
    --------
    >>> cover = minimum_chain_cover([("a", "c"), ("b", "c"), ("c", "d"), ("c", "e")])
    >>> sorted(map(len, cover.chains))
    [2, 3]
    """
    dag = ordered(graph)
    flow = minimum_flow(dag.graph, [1] * len(dag.graph))
    chains, detours = ([dag.name(each) for each in part] for part in chains_of(flow))
    return ChainCover(chains, dag.name(flow.antichain()), len(chains), detours=detours)


def minimum_disjoint_path_cover(
    graph: GraphLike, *, cost: NumberMapping | None = None, vertex_cost: NumberMapping | None = None
) -> DisjointPathCover[list[list[Any]]]:
    """Split the vertices of a DAG into the fewest paths that share no vertex.

    Parameters
    ----------
    graph : GraphLike
        A directed acyclic graph, in any form that `Dag` accepts.
    cost : mapping or str, optional
        The cost of each ``(tail, head)``, or the name of an edge attribute; 0 where missing.
        Among the minimum covers, one of least total cost is returned.
    vertex_cost : mapping or str, optional
        The cost of each vertex. Each is visited once, so this only adds to the total.

    Returns
    -------
    DisjointPathCover
        The ``paths``, and the ``witness`` that proves their number least. Its ``width`` counts
        the paths, and can exceed the width of the graph. With costs, also ``cost`` and ``prices``.

    Raises
    ------
    CycleError
        If the graph has a cycle.
    PathCoverError
        If a cost is not valid.

    Notes
    -----
    The paths come from a maximum matching of tails to heads, in O(|E| sqrt(|V|)) time. Costs add
    a minimum-cost flow.

    Examples
    --------
    >>> minimum_disjoint_path_cover([("a", "c"), ("b", "c"), ("c", "d"), ("c", "e")]).width
    3
    >>> minimum_disjoint_path_cover({"a": ["b", "c"]}, cost={("a", "b"): 5}).paths
    [['a', 'c'], ['b']]
    """
    dag = KeyedGraph.of_dag(graph)
    pricing = pricing_of(dag, cost, vertex_cost, shortest=False)
    flow = maximum_matching(dag.graph)
    fields = _Finisher(dag, pricing, States).listed(decompose(flow), disjoint=True)
    return DisjointPathCover(witness=dag.name(flow.witness()), **fields)


def minimum_edge_path_cover(
    graph: GraphLike,
    *,
    demand: NumberMapping | None = None,
    end_to_end: bool = False,
    cost: NumberMapping | None = None,
    vertex_cost: NumberMapping | None = None,
    counts: bool = False,
) -> EdgePathCover[list[list[Any]]]:
    """Cover every edge of a DAG with the fewest paths, and prove it with an antichain of edges.

    Parameters
    ----------
    graph : GraphLike
        A directed acyclic graph, in any form that `Dag` accepts.
    demand : mapping or str, optional
        The fewest paths that must take each ``(tail, head)``, or the name of an edge attribute.
        Where missing it is 1, or in a multigraph the number of parallel edges.
    end_to_end : bool, default False
        Make each path run from a source to a sink. The number of paths does not change.
    cost : mapping or str, optional
        The cost of each ``(tail, head)``, or the name of an edge attribute; 0 where missing.
        Among the minimum covers, one of least total cost is returned.
    vertex_cost : mapping or str, optional
        The cost of each visit to a vertex, or the name of a node attribute; 0 where missing.
    counts : bool, default False
        List each distinct path once, and in ``counts`` how often it is taken. The graph's size then
        bounds the number of paths, however large the demands. A flow is decomposed exactly.

    Returns
    -------
    EdgePathCover
        The ``paths``, their number ``width``, and the ``antichain`` of edges that proves it
        least. With costs, also ``cost`` and ``prices``.

    Raises
    ------
    CycleError
        If the graph has a cycle.
    LimitError
        If the paths would not fit in memory, or the costs are too large to add exactly.
    PathCoverError
        If a demand or a cost is not valid.

    Notes
    -----
    A new vertex in the middle of each edge makes this a cover of vertices, so it costs as much
    as `width` does on |V| + |E| vertices. An isolated vertex needs no path.

    Examples
    --------
    >>> sorted(minimum_edge_path_cover([("a", "b"), ("b", "c"), ("a", "c")]).paths)
    [['a', 'b', 'c'], ['a', 'c']]
    >>> reads = {("a", "b"): 900, ("b", "c"): 600, ("b", "d"): 300}
    >>> cover = minimum_edge_path_cover(list(reads), demand=reads, counts=True)
    >>> cover.paths, cover.counts
    ([['a', 'b', 'c'], ['a', 'b', 'd']], [600, 300])
    """
    dag = KeyedGraph.of_dag(graph)
    given = given_edge_demands(dag, demand)
    demands = edge_demands(dag, given)
    pricing = pricing_of(dag, cost, vertex_cost, shortest=False)
    recorded = {dag.name_item(edge): units for edge, units in given.items()}
    fields: dict[str, Any] = {"demand": recorded, "end_to_end": bool(end_to_end)}
    each_once = demands.keys() - given.keys()
    finish = _Finisher(dag, pricing, partial(States, edge_demand=demands), each_once, end_to_end)
    if counts:
        found, antichain = counted_edge_cover(dag.graph, demands)
        named = [dag.name_item(edge) for edge in antichain]
        return CountedEdgePathCover(antichain=named, **fields, **finish.counted(found))
    paths, antichain = minimum_edge_cover(dag.graph, demands)
    named = [dag.name_item(edge) for edge in antichain]
    return EdgePathCover(antichain=named, **fields, **finish.listed(paths))


def greedy_path_cover(graph: GraphLike) -> list[list[Any]]:
    """Cover a DAG with paths that each hold the most vertices not yet covered.

    Parameters
    ----------
    graph : GraphLike
        A directed acyclic graph, in any form that `Dag` accepts.

    Returns
    -------
    list of list
        The paths, in the order in which they were chosen. There may be more than are needed.

    Raises
    ------
    CycleError
        If the graph has a cycle.
    LimitError
        If the paths would not fit in memory.

    Notes
    -----
    This is the greedy cover of Section 2.2. A graph of width k gets O(k log |V|) paths, and each
    takes at most one pass over the graph.

    Examples
    --------
    >>> greedy_path_cover({"a": ["b"], "b": ["c"], "d": []})
    [['a', 'b', 'c'], ['d']]
    """
    dag = ordered(graph)
    paths, length = [], 0
    for path, _ in greedy_paths(dag.graph, [1] * len(dag.graph)):
        length += len(path)
        check_paths_fit(length, bytes_each=20, is_exact=False)
        paths.append(dag.name(path))
    return paths


class _Finisher(NamedTuple):
    """Applies the options to a minimum cover, and gives its paths, width and costs in labels.

    With costs, the cover is replaced by the cheapest of its size that meets the states' demands.
    """

    dag: KeyedGraph
    pricing: Pricing | None
    states_of: Callable[[Adjacency], States]
    each_once: Container[Edge] = ()
    end_to_end: bool = False

    def listed(self, paths: list[Path], *, disjoint: bool = False) -> dict[str, Any]:
        """Return the fields of a cover that lists every copy of a path."""
        graph, priced = self.dag.graph, {}
        if pricing := self.pricing:
            states, hub = self.states_of(graph), Hub(len(paths), *self._starts_and_ends())
            paths, prices = cheapest_walks(states, pricing.costs, [hub], disjoint=disjoint)
            priced = pricing.result_fields(paths, prices, self.each_once)
        elif self.end_to_end:
            paths = list(map(WalkExtender(graph, *self._starts_and_ends()).end_to_end, paths))
        return {"paths": list(map(self.dag.name, paths)), "width": len(paths), **priced}

    def counted(self, found: PathCounts) -> dict[str, Any]:
        """Return the fields of a cover that lists each distinct path once."""
        graph, width, prices = self.dag.graph, sum(found.values()), None
        if pricing := self.pricing:
            hub = Hub(width, *self._starts_and_ends())
            found, prices = cheapest_counted_paths(self.states_of(graph), pricing.costs, hub)
        elif self.end_to_end:
            extend = WalkExtender(graph, *self._starts_and_ends()).end_to_end
            found = merged((extend(list(path)), count) for path, count in found.items())
        paths = sorted(map(list, found), key=lambda path: (path[0], -found[tuple(path)]))
        counts = [found[tuple(path)] for path in paths]
        priced = pricing.result_fields(paths, prices, self.each_once, counts) if pricing else {}
        named = list(map(self.dag.name, paths))
        return {"paths": named, "counts": counts, "width": width, **priced}

    def _starts_and_ends(self) -> tuple[list[int], list[int]]:
        anywhere = list(range(len(self.dag.graph)))
        return default_starts_and_ends(self.dag.graph) if self.end_to_end else (anywhere, anywhere)
