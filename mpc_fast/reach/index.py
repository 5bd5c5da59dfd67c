"""Reachability queries in the caller's labels."""

from collections.abc import Iterable
from dataclasses import fields
from numbers import Real
from os import PathLike
from typing import Any, Self

import numpy as np

from mpc_fast.graph.arrays import Array
from mpc_fast.intake.dag import ordered
from mpc_fast.labels import Labels, is_integers
from mpc_fast.reach import storage
from mpc_fast.reach.forms import DESCRIPTION_OF, Form, build_form
from mpc_fast.typing import GraphLike
from mpc_ref.errors import PathCoverError
from mpc_ref.validation.inputs import check_same_length


class ReachabilityIndex:
    """An index that tells whether one vertex of a DAG has a path to another.

    Every vertex reaches itself.

    Parameters
    ----------
    graph : graph-like
        A directed acyclic graph, in any form that `Dag` accepts.
    memory : float, optional
        The most bytes to spend on storing the transitive closure. The default is 1,000 bytes for
        each vertex, or 128 MB if that is more.

    Raises
    ------
    CycleError
        If the graph has a cycle.
    PathCoverError
        If `memory` is not a number, or is negative.

    See Also
    --------
    transitive_closure : Lists every pair of vertices that a path joins.

    Notes
    -----
    The index takes the first of these forms that fits in `memory`, and its repr says which.

    - A chain table takes O(k n) space for n vertices and width k, and answers in constant time.
    - Intervals suit wide, shallow graphs, and answer by one binary search.
    - A sketch is used otherwise, even if it exceeds `memory`. It holds the graph and 250 to 900
      bytes for each vertex. Those decide most queries in constant time, and the rest need a
      search. With a sketch, `reaches_many` is far faster than a loop over `reaches`.

    Examples
    --------
    >>> index = ReachabilityIndex([("a", "b"), ("b", "c"), ("a", "d")])
    >>> index
    <ReachabilityIndex of 4 vertices, stored as a chain table in 44 bytes>
    >>> index.reaches("a", "c"), index.reaches("d", "c")
    (True, False)
    """

    def __init__(self, graph: GraphLike, *, memory: float | None = None) -> None:
        if memory is not None and not (isinstance(memory, Real) and memory >= 0):
            raise PathCoverError(f"memory must be a number of bytes, 0 or more, not {memory!r}")
        dag = ordered(graph)
        form = build_form(dag.graph, memory)
        self._labels, labels = dag.labels, dag.labels.all()
        if dag.labels.values is not None and _are_zero_to_n(labels):
            # If the form uses the labels as its numbers, a query needs no translation.
            form, self._labels = form.renumbered(labels.argsort()), Labels(len(labels))
        self._form: Form = form

    def __repr__(self) -> str:
        form, n = self._form, self._labels.n
        size = sum(getattr(form, field.name).nbytes for field in fields(form))
        return (
            f"<ReachabilityIndex of {n:,} {'vertex' if n == 1 else 'vertices'}, "
            f"stored as {DESCRIPTION_OF[type(form)]} in {size:,} bytes>"
        )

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
        tail, head = self._labels.find_one(u), self._labels.find_one(v)
        if tail < 0 or head < 0:
            raise _unknown_vertex_error(u if tail < 0 else v)
        return self._form.reaches_one(tail, head)

    def reaches_many(self, tails: Iterable[Any], heads: Iterable[Any]) -> Array:
        """Answer many queries at once.

        Parameters
        ----------
        tails, heads : iterable or array
            Two equally long sequences of vertices.

        Returns
        -------
        numpy.ndarray of bool
            Entry i tells whether ``tails[i]`` reaches ``heads[i]``.

        Raises
        ------
        PathCoverError
            If the lengths differ, or an entry is not a vertex of the graph.

        Examples
        --------
        >>> index = ReachabilityIndex([("a", "b"), ("b", "c")])
        >>> index.reaches_many(["a", "c", "c"], ["c", "a", "c"]).tolist()
        [True, False, True]
        """
        tails, heads = self._vertices(tails), self._vertices(heads)
        check_same_length(len(tails), len(heads))
        return self._form.reaches(tails, heads)

    def save(self, path: str | PathLike[str]) -> None:
        """Write the index to a file, in NumPy's .npz format and without pickle.

        Parameters
        ----------
        path : str or path-like
            The file to write. If writing fails, an existing file is left as it was.

        Raises
        ------
        PathCoverError
            If a vertex is not text, bytes, a number, None, or a tuple or frozenset of those.

        Examples
        --------
        >>> from tempfile import TemporaryDirectory
        >>> with TemporaryDirectory() as folder:
        ...     ReachabilityIndex([("a", "b")]).save(f"{folder}/index.npz")
        """
        storage.save(path, self._labels, self._form)

    @classmethod
    def load(cls, path: str | PathLike[str]) -> Self:
        """Read an index that `save` wrote, in this or an earlier version of pathcover.

        Parameters
        ----------
        path : str or path-like
            The file to read.

        Returns
        -------
        ReachabilityIndex
            An index that gives the same answers as the one that was saved.

        Raises
        ------
        FormatError
            If the file is damaged, is not an index, or has a newer format.
        LimitError
            If the index would not fit in memory.

        Examples
        --------
        >>> from tempfile import TemporaryDirectory
        >>> with TemporaryDirectory() as folder:
        ...     ReachabilityIndex([("a", "b")]).save(f"{folder}/index.npz")
        ...     index = ReachabilityIndex.load(f"{folder}/index.npz")
        >>> index.reaches("a", "b")
        True
        """
        index = cls.__new__(cls)
        index._labels, index._form = storage.load(path)  # noqa: SLF001
        return index

    def _vertices(self, given: Iterable[Any]) -> Array:
        """Translate the caller's labels to the numbers that the form uses."""
        labels: Any = np.asarray(given) if hasattr(given, "__array__") else list(given)
        if isinstance(labels, np.ndarray) and labels.ndim != 1:
            raise PathCoverError(f"give vertices in a flat array, not one of shape {labels.shape}")
        are_own_numbers = self._labels.values is None and getattr(labels, "dtype", "") in (
            "i4",
            "i8",
        )
        # Read as unsigned, a negative number is huge, so one comparison checks both bounds.
        if are_own_numbers and labels.view(f"u{labels.itemsize}").max(initial=0) < self._labels.n:
            return labels
        vertices = self._labels.find(labels)
        if vertices.min(initial=0) < 0:
            label = labels[vertices.argmin()]
            raise _unknown_vertex_error(label.item() if isinstance(label, np.generic) else label)
        return vertices


def _are_zero_to_n(labels: Array) -> bool:
    """Tell whether distinct labels are 0..n-1."""
    return is_integers(labels) and bool(((labels >= 0) & (labels < len(labels))).all())


def _unknown_vertex_error(label: object) -> PathCoverError:
    return PathCoverError(f"{label!r} is not a vertex of the graph")
