"""`Dag`: a validated graph, numbered in topological order."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Self

from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.intake.graphs import number, with_vertices
from mpc_fast.intake.matrices import is_scipy
from mpc_fast.labels.numbered import Labelled, Numbered, Ordered

if TYPE_CHECKING:
    from mpc_fast.typing import GraphLike


class Dag(Labelled):
    """A graph that is validated and put in topological order once, for use in many calls.

    Parameters
    ----------
    graph : graph-like
        A directed acyclic graph, in any of the forms that every call accepts:

        - an iterable of ``(tail, head)`` pairs, or a NumPy array of shape ``(m, 2)``;
        - a mapping from each vertex to its successors;
        - a directed graph of NetworkX, rustworkx or igraph;
        - a square SciPy sparse array or GraphBLAS matrix, whose stored entries are the edges;
        - a data frame of pandas, polars, Arrow or Dask, read by its column names;
        - a `Dag`, or what `read` returns.
    vertices : iterable, optional
        Vertices to add, which need not have an edge. They are listed first.

    Raises
    ------
    CycleError
        If the graph has a cycle.
    PathCoverError
        If `graph` is not in one of these forms.

    Notes
    -----
    It takes O(n + m log m) time for n vertices and m edges. Repeated edges count once, and the
    caller's graph is neither changed nor kept.

    Examples
    --------
    >>> dag = Dag([("b", "c"), ("a", "b")], vertices=["z"])
    >>> dag.vertices, dag.edges()
    (['z', 'b', 'c', 'a'], [('a', 'b'), ('b', 'c')])
    """

    def __init__(self, graph: "GraphLike", *, vertices: Iterable[Any] | None = None) -> None:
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
        """Return the edges.

        Returns
        -------
        list of tuple
            Each edge once, as a ``(tail, head)`` pair.
        """
        graph = self._ordered.graph
        return self._ordered.labels.name_pairs(graph.tails(), graph.heads)

    def __repr__(self) -> str:
        graph = self._ordered.graph
        return f"<Dag with {graph.n:,} vertices and {graph.m:,} edges>"

    @property
    def parallel_edges(self) -> Mapping[tuple[Any, Any], int]:
        """The number of copies of each edge that a multigraph repeats."""
        return self._ordered.parallel

    def as_numbered(self) -> Numbered:
        return self._ordered.numbered()

    def as_ordered(self) -> Ordered:
        return self._ordered


def ordered(graph: Any) -> Ordered:
    """Return any graph numbered in topological order, or raise `CycleError`."""
    return graph.as_ordered() if isinstance(graph, Labelled) else number(graph).ordered()
