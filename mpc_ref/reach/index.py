"""The public reachability index, which translates the caller's labels for a `ChainTable`."""

from collections.abc import Iterable
from typing import Any

from mpc_ref.errors import PathCoverError
from mpc_ref.intake.dag import ordered
from mpc_ref.reach.table import ChainTable
from mpc_ref.typing import GraphLike
from mpc_ref.validation.faults import counted
from mpc_ref.validation.inputs import check_same_length


class ReachabilityIndex:
    """An index that tells whether one vertex of a DAG has a path to another.

    Every vertex reaches itself.

    Parameters
    ----------
    graph : GraphLike
        A directed acyclic graph, in any form that `Dag` accepts.

    Raises
    ------
    CycleError
        If the graph has a cycle.
    LimitError
        If the index would not fit in memory.

    See Also
    --------
    transitive_closure : Lists every pair of vertices that a path joins.

    Notes
    -----
    For each vertex and each chain of a minimum chain cover, the index stores the first vertex of
    the chain that it reaches. That takes O(k n) space for n vertices and width k, and answers a
    query in constant time.

    Examples
    --------
    >>> index = ReachabilityIndex([("a", "b"), ("b", "c"), ("a", "d")])
    >>> index
    <ReachabilityIndex of 4 vertices, stored as a chain table of 2 chains>
    >>> index.reaches("a", "c"), index.reaches("d", "c")
    (True, False)
    """

    def __init__(self, graph: GraphLike) -> None:
        dag = ordered(graph)
        self._number_of = dag.number_of
        self._table = ChainTable(dag.graph)

    def __repr__(self) -> str:
        n, k = len(self._number_of), len(self._table.chains)
        vertices, chains = counted(n, "vertex"), counted(k, "chain")
        return f"<ReachabilityIndex of {vertices}, stored as a chain table of {chains}>"

    def reaches(self, u: Any, v: Any) -> bool:
        """Tell whether there is a path from `u` to `v`.

        Parameters
        ----------
        u, v : hashable
            Two vertices of the graph.

        Returns
        -------
        bool
            True if `u` has a path to `v`, or is `v`.

        Raises
        ------
        PathCoverError
            If either is not a vertex of the graph.

        Examples
        --------
        >>> index = ReachabilityIndex([("a", "b"), ("b", "c")])
        >>> index.reaches("a", "c"), index.reaches("c", "a")
        (True, False)
        """
        for label in (u, v):
            if label not in self._number_of:
                raise PathCoverError(f"{label!r} is not a vertex of the graph")
        return self._table.reaches(self._number_of[u], self._number_of[v])

    def reaches_many(self, tails: Iterable[Any], heads: Iterable[Any]) -> list[bool]:
        """Answer many queries at once.

        Parameters
        ----------
        tails, heads : iterable
            Two equally long sequences of vertices.

        Returns
        -------
        list of bool
            Entry i tells whether ``tails[i]`` reaches ``heads[i]``.

        Raises
        ------
        PathCoverError
            If the lengths differ, or an entry is not a vertex of the graph.

        Examples
        --------
        >>> index = ReachabilityIndex([("a", "b"), ("b", "c")])
        >>> index.reaches_many(["a", "c", "c"], ["c", "a", "c"])
        [True, False, True]
        """
        tails, heads = list(tails), list(heads)
        check_same_length(len(tails), len(heads))
        return list(map(self.reaches, tails, heads))
