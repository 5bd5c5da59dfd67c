"""The public call that covers any directed graph with walks, in the caller's labels."""

from collections.abc import Hashable, Iterable
from itertools import cycle, pairwise
from typing import Any

from mpc_ref.calls.pricing import Pricing, pricing_of
from mpc_ref.graph.adjacency import Path
from mpc_ref.graph.order import default_starts_and_ends
from mpc_ref.graph.traverse import WalkExtender
from mpc_ref.intake.keyed import KeyedGraph
from mpc_ref.problems.walks import cover_by_walks
from mpc_ref.results import WalkCover
from mpc_ref.typing import GraphLike, NumberMapping, Subpaths
from mpc_ref.validation import routes
from mpc_ref.validation.options import check_one_objective


def minimum_walk_cover(
    graph: GraphLike,
    *,
    edges: bool = False,
    starts: Iterable[Hashable] | None = None,
    ends: Iterable[Hashable] | None = None,
    subpaths: Subpaths = (),
    shortest: bool = False,
    cost: NumberMapping | None = None,
    vertex_cost: NumberMapping | None = None,
) -> WalkCover[list[list[Any]]]:
    """Cover a graph that may have cycles with the fewest walks, each from a start to an end.

    Parameters
    ----------
    graph : GraphLike
        A directed graph, in any form that `Dag` accepts. It may have cycles and self-loops.
    edges : bool, default False
        Cover every edge, and each of its parallel copies, instead of every vertex.
    starts : iterable, optional
        The vertices where a walk may start. By default, those of the strong components that no
        edge enters.
    ends : iterable, optional
        The vertices where a walk may end. By default, those of the strong components that no
        edge leaves.
    subpaths : iterable of list, optional
        Lists of vertices, each of which some walk must hold consecutively.
    shortest : bool, default False
        Among the minimum covers, return one of least total length.
    cost : mapping or str, optional
        The cost of each ``(tail, head)`` or ``(tail, head, key)``, or the name of an edge
        attribute; 0 where missing. Among the minimum covers, one of least cost is returned.
    vertex_cost : mapping or str, optional
        The cost of each visit to a vertex, or the name of a node attribute; 0 where missing.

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
    The strong components are covered by paths, in the time that `width` takes on a graph as
    large as the input. Each required vertex or edge on a cycle then takes a breadth-first search.

    Examples
    --------
    >>> minimum_walk_cover([("a", "b"), ("b", "c"), ("c", "b"), ("b", "d")]).walks
    [['a', 'b', 'c', 'b', 'd']]
    """
    check_one_objective(shortest, has_cost=cost is not None or vertex_cost is not None)
    starts, ends = routes.listed_ends(graph, starts, ends)
    graph, cost, vertex_cost = routes.for_starts(graph, starts, cost, vertex_cost)
    named_subpaths = routes.listed_subpaths(subpaths)
    given = KeyedGraph.of_any(graph)
    extender = extender_between(given, starts, ends)
    required = [given.find_subpath(subpath) for subpath in named_subpaths]
    pricing = pricing_of(given, cost, vertex_cost, shortest)

    on_edge_or_subpath = {v for part in (*given.keys, *required) for v in part}
    for v in sorted(on_edge_or_subpath) if edges else range(len(given.labels)):
        if v not in extender.before or v not in extender.after:
            raise routes.unvisitable_vertex(given.labels[v], is_reached=v in extender.before)

    copies = {edge: len(keys) for edge, keys in given.keys.items()} if edges else None
    costs = pricing.costs if pricing else None
    walks, antichain, prices = cover_by_walks(given.graph, copies, required, extender, costs)
    return WalkCover(
        [given.name(walk) for walk in walks],
        _named_antichain(given, antichain, edges),
        len(walks),
        _keys_along(given, walks, pricing, edges) if given.is_multigraph else None,
        edges,
        starts,
        ends,
        named_subpaths,
        **(pricing.result_fields(walks, prices, copies or ()) if pricing else {}),
    )


def extender_between(
    given: KeyedGraph, starts: list[Any] | None, ends: list[Any] | None
) -> WalkExtender:
    """Return a `WalkExtender` for these starts and ends. None stands for the default ones."""
    default_starts, default_ends = default_starts_and_ends(given.graph)
    return WalkExtender(
        given.graph,
        default_starts if starts is None else given.find_ends(starts, "start"),
        default_ends if ends is None else given.find_ends(ends, "end"),
    )


def _keys_along(
    given: KeyedGraph, walks: list[Path], pricing: Pricing | None, edges: bool
) -> list[list[Any]]:
    """Choose a parallel edge for each step: by cost if there are costs, else each in turn."""
    keys_to_take = {
        edge: pricing.keys_to_take(edge, each_once=edges) if pricing else cycle(keys)
        for edge, keys in given.keys.items()
    }
    return [[next(keys_to_take[step]) for step in pairwise(walk)] for walk in walks]


def _named_antichain(given: KeyedGraph, members: list[Path], edges: bool) -> list[Any]:
    """Name each member as a vertex, an edge or a subpath. A repeated edge takes its next key."""
    unused_keys = {edge: iter(keys) for edge, keys in given.keys.items()}
    antichain = []
    for member in members:
        if edges and len(member) == 2:
            key = next(unused_keys[member[0], member[1]])
            antichain.append(given.name_item((*member, key)))
        elif not edges and len(member) == 1:
            antichain.append(given.labels[member[0]])
        else:
            antichain.append(given.name(member))
    return antichain
