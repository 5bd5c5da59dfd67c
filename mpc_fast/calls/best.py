"""The public calls that cover the most weight with few paths or walks, in the caller's labels."""

from collections.abc import Hashable, Iterable

from mpc_fast.calls.solving import solve
from mpc_fast.intake.attributes import links_of
from mpc_fast.problems.statement import Problem
from mpc_fast.results import Paths
from mpc_fast.typing import GraphLike, Number, VertexNumbers
from mpc_ref.errors import CycleError
from mpc_ref.results import BestPaths, BestWalks
from mpc_ref.validation.routes import for_starts, listed_ends
from mpc_ref.validation.schedules import warn_of_ignored_links


def best_paths(
    graph: GraphLike,
    k: int | None = None,
    *,
    share: Number | None = None,
    weights: VertexNumbers | None = None,
    edges: bool = False,
    disjoint: bool = False,
) -> BestPaths[Paths]:
    """Return at most `k` paths of a DAG that hold the most weight, or the fewest for a share.

    Each vertex or edge counts once, however many paths hold it. With neither `k` nor `share`,
    the result is the fewest paths that hold all the weight.

    Parameters
    ----------
    graph : GraphLike
        A directed acyclic graph, in any form that `Dag` accepts.
    k : int, optional
        The most paths to return. Fewer are returned if fewer hold all the weight.
    share : number, optional
        The share of the total weight, from 0 to 1, that the paths must hold.
    weights : mapping, array or str, optional
        The weight of each vertex or edge, or the name of an attribute or column; 1 where missing. A
        weight is 0 or more, and may be a float, a Decimal or a Fraction.
    edges : bool, default False
        Weigh the edges, and each of their parallel copies, instead of the vertices.
    disjoint : bool, default False
        Let no two paths share a vertex, or with ``edges=True`` an edge.

    Returns
    -------
    BestPaths
        The ``paths``, the weight ``covered`` out of the ``total``, the ``curve`` of the most that
        1, 2, ... paths can hold, and the ``prices`` that prove it.

    Raises
    ------
    CycleError
        If the graph has a cycle. `best_walks` allows cycles.
    LimitError
        If the weights are too large to add exactly.
    PathCoverError
        If a weight, `k` or `share` is not valid, or both `k` and `share` are given.

    Notes
    -----
    This is a minimum-cost flow, which takes at most one shortest-path search for each path:
    O(k |E| log |V|) time in all. With ``k=1`` and durations as weights, it finds the critical path.

    Examples
    --------
    >>> tasks = {"plan": ["build", "buy"], "build": ["test"], "buy": ["test"]}
    >>> best = best_paths(tasks, 1, weights={"build": 5, "buy": 2})
    >>> best.paths, best.covered, best.total
    ([['plan', 'build', 'test']], 7, 9)
    >>> best_paths(tasks, share=0.8).curve
    [3, 4]
    """
    problem = Problem(
        kind="best", weights=weights, edges=bool(edges), k=k, share=share, disjoint=bool(disjoint)
    )
    warn_of_ignored_links(links_of(graph)[0], "best_paths")
    try:
        return solve(graph, problem).cover()
    except CycleError as error:
        raise CycleError(error.cycle, error.place, error.remedy, "best_walks()") from None


def best_walks(
    graph: GraphLike,
    k: int | None = None,
    *,
    share: Number | None = None,
    weights: VertexNumbers | None = None,
    edges: bool = False,
    starts: Iterable[Hashable] | None = None,
    ends: Iterable[Hashable] | None = None,
) -> BestWalks[Paths]:
    """Return at most `k` walks that hold the most weight, or the fewest for a share.

    This is `best_paths` for a graph that may have cycles. Each walk runs from a start to an end.

    Parameters
    ----------
    graph : GraphLike
        A directed graph, in any form that `Dag` accepts. It may have cycles and self-loops.
    k : int, optional
        The most walks to return. Fewer are returned if fewer hold all that walks can reach.
    share : number, optional
        The share of the total weight, from 0 to 1, that the walks must hold.
    weights : mapping, array or str, optional
        The weight of each vertex or edge, or the name of an attribute or column; 1 where missing.
    edges : bool, default False
        Weigh the edges, and each of their parallel copies, instead of the vertices.
    starts, ends : iterable, optional
        The vertices where a walk may start and end, with the defaults of `minimum_walk_cover`.

    Returns
    -------
    BestWalks
        The ``walks``, with ``covered``, ``total``, ``curve`` and ``prices`` as in `best_paths`.

    Raises
    ------
    LimitError
        If the weights are too large to add exactly, or the walks would not fit in memory.
    PathCoverError
        If an argument is not valid, or the walks from the starts to the ends cannot hold `share`.

    Notes
    -----
    One walk can collect a whole strong component, so this is the flow of `best_paths` on the
    condensation. Writing out the walks takes time in proportion to their length.

    Examples
    --------
    >>> machine = {"off": ["idle", "broken"], "idle": ["busy"], "busy": ["idle", "done"]}
    >>> best = best_walks(machine, 1, edges=True)
    >>> best.walks, best.covered, best.total
    ([['off', 'idle', 'busy', 'idle', 'busy', 'done']], 4, 5)
    """
    warn_of_ignored_links(links_of(graph)[0], "best_walks")
    starts, ends = listed_ends(graph, starts, ends)
    graph, weights = for_starts(graph, starts, weights)
    problem = Problem(
        kind="best",
        weights=weights,
        edges=bool(edges),
        starts=starts,
        ends=ends,
        k=k,
        share=share,
        cycles=True,
    )
    return solve(graph, problem).cover()
