"""The public calls that cover the most weight with few paths or walks, in the caller's labels."""

from collections.abc import Hashable, Iterable
from itertools import cycle, pairwise
from typing import Any

from mpc_ref.calls.walks import extender_between
from mpc_ref.errors import CycleError
from mpc_ref.graph.adjacency import Path
from mpc_ref.graph.traverse import WalkExtender
from mpc_ref.intake.amounts import Item, weights_of
from mpc_ref.intake.keyed import KeyedGraph
from mpc_ref.problems.best import BestFlow
from mpc_ref.results import BestPaths, BestWalks
from mpc_ref.typing import GraphLike, Number, NumberMapping
from mpc_ref.validation.options import checked_budget, share_out_of_reach
from mpc_ref.validation.routes import for_starts, listed_ends


def best_paths(
    graph: GraphLike,
    k: int | None = None,
    *,
    share: Number | None = None,
    weights: NumberMapping | None = None,
    edges: bool = False,
    disjoint: bool = False,
) -> BestPaths[list[list[Any]]]:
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
    weights : mapping or str, optional
        The weight of each vertex or edge, or the name of an attribute; 1 where missing. A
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
    This is a minimum-cost flow, which takes one run of Dijkstra's algorithm for each path:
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
    checked_budget(k, share)
    try:
        dag = KeyedGraph.of_dag(graph)
    except CycleError as error:
        raise CycleError(error.cycle, error.place, error.remedy, "best_walks()") from None
    anywhere = list(range(len(dag.labels)))
    extender = WalkExtender(dag.graph, anywhere, anywhere)
    paths, fields = _solve(dag, extender, k, share, weights, edges, disjoint)
    return BestPaths(paths, disjoint=bool(disjoint), **fields)


def best_walks(
    graph: GraphLike,
    k: int | None = None,
    *,
    share: Number | None = None,
    weights: NumberMapping | None = None,
    edges: bool = False,
    starts: Iterable[Hashable] | None = None,
    ends: Iterable[Hashable] | None = None,
) -> BestWalks[list[list[Any]]]:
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
    weights : mapping or str, optional
        The weight of each vertex or edge, or the name of an attribute; 1 where missing.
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
    condensation. Each weight on a cycle then takes at most one breadth-first search.

    Examples
    --------
    >>> machine = {"off": ["idle", "broken"], "idle": ["busy"], "busy": ["idle", "done"]}
    >>> best = best_walks(machine, 1, edges=True)
    >>> best.walks, best.covered, best.total
    ([['off', 'idle', 'busy', 'idle', 'busy', 'done']], 4, 5)
    """
    checked_budget(k, share)
    starts, ends = listed_ends(graph, starts, ends)
    graph, weights = for_starts(graph, starts, weights)
    given = KeyedGraph.of_any(graph)
    extender = extender_between(given, starts, ends)
    walks, fields = _solve(given, extender, k, share, weights, edges, disjoint=False)
    return BestWalks(walks, starts=starts, ends=ends, **fields)


def _solve(
    given: KeyedGraph,
    extender: WalkExtender,
    k: int | None,
    share: Number | None,
    weights: NumberMapping | None,
    edges: bool,
    disjoint: bool,
) -> tuple[list[list[Any]], dict[str, Any]]:
    """Add paths until the budget or the goal is reached. Return them, and the result's fields."""
    most_paths, exact_share = checked_budget(k, share)
    units, scale = weights_of(given, weights, of_edges=edges)
    total = sum(units.values())
    usable = extender.before.keys() & extender.after.keys()
    reachable = sum(weight for item, weight in units.items() if usable.issuperset(item[:2]))
    goal = reachable if exact_share is None else exact_share * total
    if goal > reachable:
        raise share_out_of_reach(share, reachable, total)

    flow = BestFlow(given.graph, units, extender.starts, extender.ends, disjoint=disjoint)
    while flow.covered < goal and len(flow.curve) != most_paths:
        flow.add_path()
    walks = flow.walks()

    def named(amounts: dict[Item, int], default: int) -> dict[Any, Any]:
        return {given.name_item(x): scale.exact(n) for x, n in amounts.items() if n != default}

    return [given.name(walk) for walk in walks], {
        "covered": scale.amount(flow.covered),
        "total": scale.amount(total),
        "curve": [scale.amount(point) for point in flow.curve],
        "prices": named(flow.prices(), 0),
        "keys": _heaviest_keys(given, walks, units) if edges and given.is_multigraph else None,
        "k": most_paths,
        "share": share,
        "weights": None if weights is None else named(units, scale.denominator),
        "edges": bool(edges),
    }


def _heaviest_keys(given: KeyedGraph, walks: list[Path], units: dict[Item, int]) -> list[list[Any]]:
    """Let the steps between two vertices take their parallel edges in turn, heaviest first."""
    keys_to_take = {
        (u, v): cycle(sorted(keys, key=lambda key: -units[u, v, key]))
        for (u, v), keys in given.keys.items()
    }
    return [[next(keys_to_take[step]) for step in pairwise(walk)] for walk in walks]
