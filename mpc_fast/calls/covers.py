"""The public calls that cover a graph, in the caller's labels."""

from collections.abc import Hashable, Iterable
from concurrent.futures import Executor
from typing import Any

from mpc_fast.calls.solving import solve
from mpc_fast.flow.greedy import greedy_cover
from mpc_fast.graph.arrays import ones
from mpc_fast.intake.dag import ordered
from mpc_fast.problems.statement import Problem
from mpc_fast.results import Paths
from mpc_fast.typing import (
    EdgeNumbers,
    GraphLike,
    Initial,
    Method,
    NumberMapping,
    Sparsifier,
    Subpaths,
    VertexNumbers,
)
from mpc_ref.errors import PathCoverError
from mpc_ref.results import ChainCover, DisjointPathCover, EdgePathCover, PathCover, WalkCover
from mpc_ref.validation.routes import for_starts, listed_ends


def minimum_path_cover(
    graph: GraphLike,
    *,
    method: Method = "auto",
    initial: Initial | None = None,
    sparsify: Sparsifier | Iterable[Sparsifier] = (),
    demand: VertexNumbers | None = None,
    shortest: bool = False,
    executor: Executor | None = None,
    end_to_end: bool = False,
    cost: EdgeNumbers | None = None,
    vertex_cost: VertexNumbers | None = None,
    counts: bool = False,
) -> PathCover[Paths]:
    """Cover every vertex of a DAG with the fewest paths, and prove it with an antichain.

    Parameters
    ----------
    graph : GraphLike
        A directed acyclic graph, in any form that `Dag` accepts.
    method : str, default "auto"
        The algorithm. "auto" chooses one to suit the graph. "dfs", "bfs", "blocking", "k3", "k2",
        "divide" and "matching" run exactly that algorithm. "ortools" and "lemon" use the flow
        solvers of those libraries, which are optional extras.
    initial : {"naive", "greedy"}, optional
        The cover from which a flow method starts.
    sparsify : {"dfs", "greedy"} or iterable of them, optional
        The sparsifiers that first remove some transitive edges.
    demand : mapping, array or str, optional
        The fewest paths that must visit each vertex, or the name of the attribute or column
        that holds it. It is 1 where missing, and 0 makes a vertex optional.
    shortest : bool, default False
        Among the minimum covers, return one of least total length. This is a `vertex_cost` of 1.
    executor : concurrent.futures.Executor, optional
        Solves the parts of method "divide" in parallel. It does not change the result.
    end_to_end : bool, default False
        Make each path run from a source to a sink. The number of paths does not change.
    cost : mapping, sparse matrix or str, optional
        The cost of each ``(tail, head)``, or the name of an attribute or column; 0 where missing.
        Among the minimum covers, one of least total cost is returned.
    vertex_cost : mapping, array or str, optional
        The cost of each visit to a vertex, or the name of an attribute or column; 0 where missing.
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

    See Also
    --------
    width : Returns only the number of paths.
    minimum_path_covers : Covers many graphs at once.
    minimum_walk_cover : Allows cycles.

    Notes
    -----
    Every method is exact. "auto" solves a maximum flow, and on most graphs its time grows about
    linearly with the number of edges. For a graph of width k, "k2" is guaranteed to take
    O(k^2 |V| + |E|) time and "k3" O(k^3 |V| + |E|). Costs add a minimum-cost flow.

    The paths are held in two flat arrays, ``paths.vertices`` and ``paths.offsets``, and become
    lists only when they are read.

    References
    ----------
    M. Cáceres, B. Mumey, S. Toivonen and A. I. Tomescu, "Practical Minimum Path Cover", SEA 2024,
    https://doi.org/10.4230/LIPIcs.SEA.2024.3

    Examples
    --------
    >>> cover = minimum_path_cover([("a", "c"), ("b", "c"), ("c", "d"), ("c", "e")])
    >>> cover.width, len(cover.antichain), [path[1] for path in cover.paths]
    (2, 2, ['c', 'c'])
    >>> miles = {("a", "b"): 5, ("a", "c"): 2}
    >>> cheapest = minimum_path_cover({"a": ["b", "c"]}, cost=miles)
    >>> sorted(cheapest.paths), cheapest.cost
    ([['a', 'c'], ['b']], 2)
    """
    problem = Problem(
        method=method,
        initial=initial,
        sparsify=sparsify,
        shortest=shortest,
        executor=executor,
        demand=demand,
        end_to_end=end_to_end,
        cost=cost,
        vertex_cost=vertex_cost,
        counts=counts,
    )
    if executor is not None and method != "divide":
        raise PathCoverError(
            f"method {method} does not use an executor; choose method divide, "
            f"or give many graphs to minimum_path_covers"
        )
    return solve(graph, problem).cover()


def minimum_chain_cover(graph: GraphLike) -> ChainCover[Paths]:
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
    they take O(|V|) space even where the paths would not fit in memory. The time is about
    that of `width`.

    Examples
    --------
    >>> cover = minimum_chain_cover([("a", "c"), ("b", "c"), ("c", "d"), ("c", "e")])
    >>> sorted(map(len, cover.chains))
    [2, 3]
    """
    return solve(graph, Problem(kind="chains")).cover()


def minimum_disjoint_path_cover(
    graph: GraphLike, *, cost: EdgeNumbers | None = None, vertex_cost: VertexNumbers | None = None
) -> DisjointPathCover[Paths]:
    """Split the vertices of a DAG into the fewest paths that share no vertex.

    Parameters
    ----------
    graph : GraphLike
        A directed acyclic graph, in any form that `Dag` accepts.
    cost : mapping, sparse matrix or str, optional
        The cost of each ``(tail, head)``, or the name of an attribute or column; 0 where missing.
        Among the minimum covers, one of least total cost is returned.
    vertex_cost : mapping, array or str, optional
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
    The paths come from a maximum matching of tails to heads. It is solved as the flow of
    `minimum_path_cover` with room for one path at each vertex, in about the same time. Costs add
    a minimum-cost flow.

    Examples
    --------
    >>> minimum_disjoint_path_cover([("a", "c"), ("b", "c"), ("c", "d"), ("c", "e")]).width
    3
    >>> sorted(minimum_disjoint_path_cover({"a": ["b", "c"]}, cost={("a", "b"): 5}).paths)
    [['a', 'c'], ['b']]
    """
    return solve(graph, Problem(kind="disjoint", cost=cost, vertex_cost=vertex_cost)).cover()


def minimum_edge_path_cover(
    graph: GraphLike,
    *,
    demand: NumberMapping | None = None,
    end_to_end: bool = False,
    cost: EdgeNumbers | None = None,
    vertex_cost: VertexNumbers | None = None,
    counts: bool = False,
) -> EdgePathCover[Paths]:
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
    cost : mapping, sparse matrix or str, optional
        The cost of each ``(tail, head)``, or the name of an attribute or column; 0 where missing.
        Among the minimum covers, one of least total cost is returned.
    vertex_cost : mapping, array or str, optional
        The cost of each visit to a vertex, or the name of an attribute or column; 0 where missing.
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
    This is solved as a cover of vertices, in a graph with at most twice as many, so it takes about
    as long as `minimum_path_cover`. An isolated vertex needs no path.

    Examples
    --------
    >>> sorted(minimum_edge_path_cover([("a", "b"), ("b", "c"), ("a", "c")]).paths)
    [['a', 'b', 'c'], ['a', 'c']]
    >>> reads = {("a", "b"): 900, ("b", "c"): 600, ("b", "d"): 300}
    >>> cover = minimum_edge_path_cover(list(reads), demand=reads, counts=True)
    >>> cover.paths, cover.counts
    ([['a', 'b', 'c'], ['a', 'b', 'd']], [600, 300])
    """
    problem = Problem(
        kind="edges",
        demand=demand,
        end_to_end=end_to_end,
        cost=cost,
        vertex_cost=vertex_cost,
        counts=counts,
    )
    return solve(graph, problem).cover()


def minimum_walk_cover(
    graph: GraphLike,
    *,
    edges: bool = False,
    starts: Iterable[Hashable] | None = None,
    ends: Iterable[Hashable] | None = None,
    subpaths: Subpaths = (),
    shortest: bool = False,
    cost: EdgeNumbers | None = None,
    vertex_cost: VertexNumbers | None = None,
) -> WalkCover[Paths]:
    """Cover a graph that may have cycles with the fewest walks, each from a start to an end.

    Parameters
    ----------
    graph : GraphLike
        A directed graph, in any form that `Dag` accepts. It may have cycles and self-loops.
    edges : bool, default False
        Cover every edge, and each of its parallel copies, instead of every vertex.
    starts : iterable, optional
        The vertices where a walk may start. By default, the starts that the graph's file names,
        or else the vertices of the strong components that no edge enters.
    ends : iterable, optional
        The vertices where a walk may end. By default, those of the strong components that no
        edge leaves.
    subpaths : iterable of list, optional
        Lists of vertices, each of which some walk must hold consecutively.
    shortest : bool, default False
        Among the minimum covers, return one of least total length.
    cost : mapping, sparse matrix or str, optional
        The cost of each ``(tail, head)`` or ``(tail, head, key)``, or the name of an edge
        attribute; 0 where missing. Among the minimum covers, one of least cost is returned.
    vertex_cost : mapping, array or str, optional
        The cost of each visit to a vertex, or the name of an attribute or column; 0 where missing.

    Returns
    -------
    WalkCover
        The ``walks``, their number ``width``, and the ``antichain`` that proves it least. In a
        multigraph, ``keys`` names the edge of each step. With costs, also ``cost``, and
        ``prices`` unless there are cycles or subpaths.

    Raises
    ------
    InputError
        If a start, an end or a subpath is not in the graph, or if something that is required
        lies on no walk from a start to an end.
    LimitError
        If the walks would not fit in memory.
    PathCoverError
        If the shortest or cheapest walks are asked for in a graph with cycles, unless exactly
        its edges are required. That problem is NP-hard.

    Notes
    -----
    The strong components are covered by paths, in the time that `minimum_path_cover` takes on a
    graph as large as the input. Writing out the walks takes time in proportion to their length.

    Examples
    --------
    >>> minimum_walk_cover([("a", "b"), ("b", "c"), ("c", "b"), ("b", "d")]).walks
    [['a', 'b', 'c', 'b', 'd']]
    """
    starts, ends = listed_ends(graph, starts, ends)
    graph, cost, vertex_cost = for_starts(graph, starts, cost, vertex_cost)
    problem = Problem(
        kind="walks",
        shortest=shortest,
        edges=bool(edges),
        starts=starts,
        ends=ends,
        subpaths=subpaths,
        cost=cost,
        vertex_cost=vertex_cost,
    )
    return solve(graph, problem).cover()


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
    This is the greedy cover of the paper's Section 2.2. A graph of width k gets O(k log |V|)
    paths, and each takes at most one pass over the graph.

    Examples
    --------
    >>> greedy_path_cover({"a": ["b"], "b": ["c"], "d": []})
    [['a', 'b', 'c'], ['d']]
    """
    dag = ordered(graph)
    paths, _ = greedy_cover(dag.graph, ones(dag.graph.n))
    return list(Paths(dag.labels.take(paths.values), paths.offsets))
