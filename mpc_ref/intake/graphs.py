"""Number the vertices of any form of graph that a caller may give. Cycles are allowed here."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Set
from typing import Any, NamedTuple

from mpc_ref.errors import PathCoverError
from mpc_ref.graph.adjacency import Adjacency
from mpc_ref.validation import inputs


class Numbered(NamedTuple):
    """Vertex v is labels[v]. `parallel` counts the repeated edges of a multigraph, by label."""

    labels: list[Any]
    graph: Adjacency
    parallel: dict[tuple[Any, Any], int]


def is_networkx(graph: object) -> bool:
    """Recognise a NetworkX graph without importing NetworkX."""
    return hasattr(graph, "is_directed") and hasattr(graph, "adj")


def number(graph: Any, vertices: Iterable[Any] | None = None) -> Numbered:
    """Number the vertices in order of first mention, those of `vertices` first."""
    named, edges, parallel = _take_apart(graph)
    number_of: dict[Any, int] = {}
    successors: list[set[int]] = []

    def add(label: Any) -> int:
        try:
            v = number_of.setdefault(label, len(number_of))
        except TypeError:
            raise PathCoverError(f"{label!r} cannot be a vertex: it is not hashable") from None
        if v == len(successors):
            successors.append(set())
        return v

    for label in (*inputs.in_fixed_order(() if vertices is None else vertices), *named):
        add(label)
    for tail, head in edges:
        successors[add(tail)].add(add(head))
    return Numbered(list(number_of), [sorted(heads) for heads in successors], parallel)


def _take_apart(graph: Any) -> tuple[Iterable[Any], Iterable[Any], dict[Any, int]]:
    """Return the vertices that the graph lists, its edges, and its repeated edges."""
    if is_networkx(graph):
        inputs.check_directed(graph)
        counts = Counter(graph.edges() if graph.is_multigraph() else ())
        return graph, graph.edges(), {edge: count for edge, count in counts.items() if count > 1}
    if hasattr(graph, "vertices") and hasattr(graph, "edges"):  # A Dag of either package.
        return graph.vertices, graph.edges(), getattr(graph, "parallel_edges", {})
    if isinstance(graph, Mapping) and not isinstance(graph, Set):  # NetworkX's edge view is both.
        inputs.check_not_columns(graph)
        return graph, _edges_of_mapping(graph), {}
    inputs.check_edge_list(graph)
    return (), _checked_pairs(graph), {}


def _edges_of_mapping(graph: Mapping[Any, Any]) -> Iterator[tuple[Any, Any]]:
    for tail, heads in graph.items():
        inputs.check_successors(tail, heads)
        for head in inputs.in_fixed_order(heads):
            yield tail, head


def _checked_pairs(edges: Iterable[Any]) -> Iterator[Any]:
    for index, edge in enumerate(inputs.in_fixed_order(edges)):
        inputs.check_pair(edge, index)
        yield edge
