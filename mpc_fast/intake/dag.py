"""A graph that has passed the door."""

from collections.abc import Iterable, Mapping
from typing import Any, Self

from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.intake.graphs import number, with_vertices
from mpc_fast.intake.matrices import is_scipy
from mpc_fast.intake.numbered import Labelled, Numbered, Ordered


class Dag(Labelled):
    """A graph that is checked and ordered once, for use in many calls.

    `vertices` adds vertices that may have no edge. Raises `CycleError`.

    >>> dag = Dag([("b", "c"), ("a", "b")], vertices=["z"])
    >>> dag.vertices, dag.edges()
    (['z', 'b', 'c', 'a'], [('a', 'b'), ('b', 'c')])
    """

    def __init__(self, graph: Any, *, vertices: Iterable[Any] | None = None) -> None:
        dag = (
            ordered(graph) if vertices is None else with_vertices(number(graph), vertices).ordered()
        )
        if is_scipy(graph) and dag.order is None:  # The caller may change the matrix later.
            dag = dag.with_edges(Adjacency(dag.graph.indptr.copy(), dag.graph.heads.copy()))
        self._ordered = dag

    @classmethod
    def of_ordered(cls, checked: Ordered) -> Self:
        """Wrap a graph that is known to be in order."""
        dag = cls.__new__(cls)
        vars(dag).update(_ordered=checked)
        return dag

    @property
    def vertices(self) -> list[Any]:
        """The vertices: in order of first mention, or ascending if they came from an array."""
        return self._ordered.labels.name(self._ordered.listing())

    def edges(self) -> list[tuple[Any, Any]]:
        """Return each edge once, as a (tail, head) pair."""
        graph = self._ordered.graph
        return self._ordered.labels.name_pairs(graph.tails(), graph.heads)

    def __repr__(self) -> str:
        graph = self._ordered.graph
        return f"<Dag with {graph.n:,} vertices and {graph.m:,} edges>"

    @property
    def parallel_edges(self) -> Mapping[tuple[Any, Any], int]:
        """The copies of each repeated edge, which the reference reads too."""
        return self._ordered.parallel

    def as_numbered(self) -> Numbered:
        return self._ordered.numbered()

    def as_ordered(self) -> Ordered:
        return self._ordered


def ordered(graph: Any) -> Ordered:
    """Return any graph as the solvers see it."""
    return graph.as_ordered() if isinstance(graph, Labelled) else number(graph).ordered()
