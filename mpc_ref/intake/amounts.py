"""Check the demands, weights and costs that come with a graph, and index them by vertex numbers.

Each is given as a mapping, or as the name of an attribute of the graph. The results are keyed by
*items*: a vertex is (v,), a pair of vertices is (u, v), and one parallel edge is (u, v, key).
"""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple, TypeAlias

from mpc_ref.errors import PathCoverError
from mpc_ref.graph.adjacency import Edge
from mpc_ref.intake.graphs import is_networkx
from mpc_ref.intake.keyed import KeyedGraph
from mpc_ref.validation import inputs
from mpc_ref.validation.amounts import MAX_TOTAL_UNITS, Number, Scale, entries_of, scaled
from mpc_ref.validation.schedules import checked_lag, size_of, unit_limit

Item: TypeAlias = tuple[Any, ...]


class Amounts(NamedTuple):
    """The whole units of the weight or cost of every item, and the scale that they share."""

    units: dict[Item, int]
    scale: Scale

    def total_of(self, items: Iterable[Item]) -> Number:
        """Add up the amounts of some items, in the caller's number type."""
        return self.scale.amount(sum(self.units[item] for item in items))


def vertex_demands(graph: KeyedGraph, given: Any) -> list[int]:
    """Return the demand of each vertex, 1 where none is given."""
    demand = [1] * len(graph.labels)
    for (v,), (label, value) in _by_vertex(graph, given, "demand").items():
        demand[v] = inputs.whole_number(value, "demand", label)
    inputs.check_total(sum(demand), "demand")
    return demand


def given_edge_demands(graph: KeyedGraph, given: Any) -> dict[Edge, int]:
    """Return the demands that are given for edges. Parallel edges add up their attributes."""
    if isinstance(given, str):
        totals: Counter[Any] = Counter()
        values = _attribute(graph, given, of_edges=True)
        for edge, demand in inputs.checked_attribute(values, given):
            totals[edge[:2]] += demand
        given = totals
    demands = {}
    for edge, value in _entries(graph, given, "demand", of_edges=True):
        copies = graph.find_copies(edge)
        if not copies or len(edge) != 2:
            raise inputs.unknown_item("demand", edge, is_edge=True)
        demands[copies[0][:2]] = inputs.whole_number(value, "demand", edge)
    return demands


def edge_demands(graph: KeyedGraph, given: Mapping[Edge, int]) -> dict[Edge, int]:
    """Return the demand of every edge: where none is given, its number of parallel copies."""
    demand = {edge: given.get(edge, len(keys)) for edge, keys in graph.keys.items()}
    inputs.check_total(sum(demand.values()), "demand")
    return demand


def weights_of(
    graph: KeyedGraph, given: Any, *, of_edges: bool = False, limit: int = MAX_TOTAL_UNITS
) -> Amounts:
    """Return the weight of each vertex or of each parallel edge, 1 where none is given."""
    items = _edge_items(graph) if of_edges else _vertex_items(graph)
    entries = (_by_edge if of_edges else _by_vertex)(graph, given, "weight")
    units, scale = scaled(entries.values(), "weight", ones=len(items) - len(entries), limit=limit)
    ones = dict.fromkeys(items, scale.denominator)
    return Amounts(ones | dict(zip(entries, units, strict=True)), scale)


def antichain_weights(graph: KeyedGraph, given: Any, *, of_edges: bool = False) -> Amounts:
    """Return the weight of each vertex, or of each pair (u, v) with all its parallel edges.

    The entries for a pair add up. A parallel edge that no entry stands for weighs 1.
    """
    if not of_edges:
        return weights_of(graph, given, limit=inputs.MAX_TOTAL_DEMAND)
    entries = _entries(graph, given, "weight", of_edges=True)
    without_entry, pairs = set(_edge_items(graph)), []
    for edge, _ in entries:
        if not (copies := graph.find_copies(edge)):
            raise inputs.unknown_item("weight", edge, is_edge=True)
        without_entry.difference_update(copies)
        pairs.append(copies[0][:2])
    limit = inputs.MAX_TOTAL_EDGE_WEIGHT
    units, scale = scaled(entries, "weight", ones=len(without_entry), limit=limit)
    totals: dict[Item, int] = dict.fromkeys(graph.keys, 0)
    for pair, amount in zip(pairs, units, strict=True):
        totals[pair] += amount
    for u, v, _ in without_entry:
        totals[u, v] += scale.denominator
    return Amounts(totals, scale)


def costs_of(graph: KeyedGraph, cost: Any, vertex_cost: Any, shortest: bool) -> Amounts:
    """Return the cost of each vertex and of each parallel edge, 0 where none is given."""
    if shortest:
        vertex_cost = dict.fromkeys(graph.labels, 1)
    entries = _by_edge(graph, cost, "cost") | _by_vertex(graph, vertex_cost, "cost")
    units, scale = scaled(entries.values(), "cost")
    zeros = dict.fromkeys([*_vertex_items(graph), *_edge_items(graph)], 0)
    return Amounts(zeros | dict(zip(entries, units, strict=True)), scale)


def durations_and_lags(graph: KeyedGraph, durations: Any, lags: Any) -> Amounts:
    """Return each vertex's duration, 1 where none is given, and the lags that are given."""
    entries, signs = _by_vertex(graph, durations, "duration"), {}
    missing = len(graph.labels) - len(entries)
    for item, (edge, lag) in _by_edge(graph, lags, "lag").items():
        signs[item] = -1 if checked_lag(lag, edge) < 0 else 1
        entries[item] = edge, size_of(lag)
    limit = unit_limit(value for _, value in entries.values())
    units, scale = scaled(entries.values(), "duration", ones=missing, limit=limit)
    signed = {item: each * signs.get(item, 1) for item, each in zip(entries, units, strict=True)}
    return Amounts(dict.fromkeys(_vertex_items(graph), scale.denominator) | signed, scale)


def _vertex_items(graph: KeyedGraph) -> list[Item]:
    return [(v,) for v in range(len(graph.labels))]


def _edge_items(graph: KeyedGraph) -> list[Item]:
    return [(*edge, key) for edge, keys in graph.keys.items() for key in keys]


def _by_vertex(graph: KeyedGraph, given: Any, what: str) -> dict[Item, tuple[Any, Any]]:
    """Map each vertex that has an entry to that entry, a (label, value) pair."""
    entries: dict[Item, tuple[Any, Any]] = {}
    for label, value in _entries(graph, given, what, of_edges=False):
        if (v := graph.find(label)) < 0:
            raise inputs.unknown_item(what, label, is_edge=False)
        entries[(v,)] = label, value
    return entries


def _by_edge(graph: KeyedGraph, given: Any, what: str) -> dict[Item, tuple[Any, Any]]:
    """Map each parallel edge to its own entry, or else to that of its pair, if there is one."""
    entries: dict[Item, tuple[Any, Any]] = {}
    for edge, value in _entries(graph, given, what, of_edges=True):
        if not (copies := graph.find_copies(edge)):
            raise inputs.unknown_item(what, edge, is_edge=True)
        for copy in copies:
            if len(edge) == 3 or copy not in entries:
                entries[copy] = edge, value
    return entries


def _entries(graph: KeyedGraph, given: Any, what: str, *, of_edges: bool) -> list[tuple[Any, Any]]:
    """Return the (vertex or edge, value) pairs of a mapping or of a named attribute."""
    if given is None:
        return []
    if isinstance(given, str):
        return inputs.present_values(_attribute(graph, given, of_edges=of_edges), given)
    if not hasattr(given, "items"):
        raise PathCoverError(f"give each {what} in a mapping, not a {type(given).__name__}")
    return list(entries_of(given))


def _attribute(graph: KeyedGraph, name: str, *, of_edges: bool) -> list[tuple[Any, Any]] | None:
    """Return each vertex or edge with its attribute; None unless the graph is from NetworkX."""
    original = graph.original
    if not is_networkx(original):
        return None
    if not of_edges:
        return list(original.nodes(data=name))
    if original.is_multigraph():
        return [((u, v, key), value) for u, v, key, value in original.edges(keys=True, data=name)]
    return [((u, v), value) for u, v, value in original.edges(data=name)]
