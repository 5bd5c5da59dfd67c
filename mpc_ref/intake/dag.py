"""A graph that has passed the door."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from mpc_ref.errors import CycleError
from mpc_ref.graph.adjacency import Adjacency
from mpc_ref.graph.order import short_cycle, topological_order
from mpc_ref.intake.graphs import number


class Ordered(NamedTuple):
    """A graph numbered in topological order, and the way between numbers and labels."""

    graph: Adjacency
    labels: list[Any]
    number_of: dict[Any, int]

    def name(self, vertices: Iterable[int]) -> list[Any]:
        """Return the labels of these vertices."""
        return [self.labels[v] for v in vertices]

    def name_edges(self, graph: Adjacency) -> Iterator[tuple[Any, Any]]:
        """Yield, in labels, the edges of a graph on the same vertices."""
        for u, successors in enumerate(graph):
            for v in successors:
                yield self.labels[u], self.labels[v]


class Dag:
    """A graph that is checked and ordered once, for use in many calls.

    `vertices` adds vertices that may have no edge. Raises `CycleError`.

    >>> dag = Dag([("b", "c"), ("a", "b")], vertices=["z"])
    >>> dag.vertices, list(dag.edges())
    (['z', 'b', 'c', 'a'], [('a', 'b'), ('b', 'c')])
    """

    def __init__(self, graph: Any, *, vertices: Iterable[Any] | None = None) -> None:
        labels, successors, self._parallel = number(graph, vertices)
        order = topological_order(successors)
        if len(order) < len(labels):
            raise CycleError([labels[v] for v in short_cycle(successors)])
        number_of = {labels[v]: place for place, v in enumerate(order)}
        renumbered = [sorted(number_of[labels[w]] for w in successors[v]) for v in order]
        self._vertices = labels
        self._ordered = Ordered(renumbered, list(number_of), number_of)

    @property
    def vertices(self) -> list[Any]:
        """The vertices, in order of first mention."""
        return list(self._vertices)

    def edges(self) -> list[tuple[Any, Any]]:
        """Return each edge once, as a (tail, head) pair."""
        return list(self._ordered.name_edges(self._ordered.graph))

    @property
    def parallel_edges(self) -> dict[tuple[Any, Any], int]:
        """The copies of each repeated edge of a multigraph."""
        return self._parallel

    def as_ordered(self) -> Ordered:
        """Return the graph as the solvers see it."""
        return self._ordered

    def __repr__(self) -> str:
        edges = sum(map(len, self._ordered.graph))
        return f"<Dag with {len(self._vertices):,} vertices and {edges:,} edges>"


def as_dag(graph: Any) -> Dag:
    """Let a graph through the door, unless it is through already."""
    return graph if isinstance(graph, Dag) else Dag(graph)


def ordered(graph: Any) -> Ordered:
    """Return any graph as the solvers see it."""
    return as_dag(graph).as_ordered()
