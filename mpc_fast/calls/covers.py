"""The calls that cover a graph, in the caller's labels."""

from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from typing import Any

from mpc_fast.calls.solving import solve
from mpc_fast.flow.greedy import greedy_cover
from mpc_fast.graph.arrays import ones
from mpc_fast.intake.dag import ordered
from mpc_fast.problems.statement import Problem
from mpc_fast.results import Paths
from mpc_ref.errors import PathCoverError
from mpc_ref.results import ChainCover, DisjointPathCover, EdgePathCover, PathCover, WalkCover


def minimum_path_cover(
    graph: Any,
    *,
    method: str = "auto",
    initial: str | None = None,
    sparsify: str | Iterable[str] = (),
    demand: Any = None,
    shortest: bool = False,
    executor: Executor | None = None,
    end_to_end: bool = False,
) -> PathCover[Paths]:
    """Cover every vertex with the fewest paths, and prove it with an antichain.

    :param graph: Pairs, a mapping to successors, a graph of NetworkX, rustworkx or igraph, a
        SciPy or GraphBLAS matrix, an (m, 2) array, a data frame, a `Dag`, or what `read` gives.
        A cycle raises `CycleError`.
    :param method: "auto", or one of "dfs", "bfs", "blocking", "k3", "k2", "divide",
        "matching", "ortools" and "lemon".
    :param initial: "naive" or "greedy": the cover that a flow method starts from.
    :param sparsify: "dfs", "greedy" or both: drop transitive edges first.
    :param demand: The fewest paths that must pass through each vertex, 1 where missing.
    :param shortest: Among the minimum covers, find one of least total length.
    :param executor: Runs the halves of method "divide".
    :param end_to_end: Make each path run from a source to a sink. There are as many.

    >>> cover = minimum_path_cover([("a", "c"), ("b", "c"), ("c", "d"), ("c", "e")])
    >>> cover.width, [path[1] for path in cover.paths], cover.antichain
    (2, ['c', 'c'], ['a', 'b'])
    """
    problem = Problem("paths", method, initial, sparsify, shortest, demand, end_to_end)
    if executor is not None and method != "divide":
        raise PathCoverError(
            f"method {method} does not use an executor; choose method divide, "
            f"or give many graphs to minimum_path_covers"
        )
    return solve(graph, problem, executor).cover()


def width(graph: Any) -> int:
    """Return the size of a minimum path cover, without building its paths.

    >>> width({"a": ["b", "c"], "d": []})
    3
    """
    return solve(graph, Problem("antichain")).width


def maximum_antichain(graph: Any, *, weights: Any = None) -> list[Any]:
    """Return the most vertices, or the heaviest, of which none reaches another.

    `weights` maps vertices to whole numbers, 1 where missing; or is an array, or the name of
    an attribute or a column. The answer is exact up to a total of 2^62, and leaves out
    vertices of weight 0.

    >>> maximum_antichain({"a": ["b", "c"]}), maximum_antichain({"a": ["b", "c"]}, weights={"a": 3})
    (['b', 'c'], ['a'])
    """
    return solve(graph, Problem("antichain", demand=weights)).proof()


def minimum_chain_cover(graph: Any) -> ChainCover[Paths]:
    """Split the vertices into the fewest chains, in which each vertex reaches the next.

    There are as many as in a minimum path cover, but they hold each vertex only once.
    """
    return solve(graph, Problem("chains")).cover()


def minimum_disjoint_path_cover(graph: Any) -> DisjointPathCover[Paths]:
    """Split the vertices into the fewest paths that share no vertex.

    >>> minimum_disjoint_path_cover([("a", "c"), ("b", "c"), ("c", "d"), ("c", "e")]).width
    3
    """
    return solve(graph, Problem("disjoint")).cover()


def minimum_edge_path_cover(
    graph: Any, *, demand: Mapping[Any, Any] | str | None = None, end_to_end: bool = False
) -> EdgePathCover[Paths]:
    """Cover every edge with the fewest paths, and prove it with an antichain of edges.

    `demand` maps (tail, head) to the fewest paths that must use that edge: where missing 1,
    or in a MultiDiGraph the number of its copies. An isolated vertex needs no path. `end_to_end`
    makes each path run from a source to a sink.

    >>> minimum_edge_path_cover([("a", "b"), ("b", "c"), ("a", "c")]).width
    2
    """
    return solve(graph, Problem("edges", demand=demand, end_to_end=end_to_end)).cover()


def minimum_walk_cover(
    graph: Any,
    *,
    edges: bool = False,
    starts: Iterable[Any] | None = None,
    ends: Iterable[Any] | None = None,
    subpaths: Iterable[Iterable[Any]] = (),
    shortest: bool = False,
) -> WalkCover[Paths]:
    """Cover a graph that may have cycles with the fewest walks, each from a start to an end.

    :param edges: Cover every edge, and every parallel copy of it, instead of every vertex.
    :param starts: By default, the vertices of the strong components that nothing enters.
    :param ends: By default, those of the strong components that nothing leaves.
    :param subpaths: Lists of vertices, each of which some walk must hold consecutively.
    :param shortest: Also make the total length least. With cycles that is NP-hard, and is
        refused, unless exactly the edges are required.

    >>> minimum_walk_cover([("a", "b"), ("b", "c"), ("c", "b"), ("b", "d")]).walks
    [['a', 'b', 'c', 'b', 'd']]
    """
    asked: dict[str, Any] = {"starts": starts, "ends": ends, "subpaths": subpaths}
    return solve(graph, Problem("walks", shortest=shortest, edges=bool(edges), **asked)).cover()


def greedy_path_cover(graph: Any) -> list[list[Any]]:
    """Return paths that each cover the most vertices not yet covered; they may be too many."""
    dag = ordered(graph)
    paths, _ = greedy_cover(dag.graph, ones(dag.graph.n))
    return list(Paths(dag.labels.take(paths.values), paths.offsets))
