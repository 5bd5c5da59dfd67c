"""The public call that checks a solver written in Python."""

from collections.abc import Callable
from typing import Any

from mpc_ref.testing.answers import Kind, show
from mpc_ref.testing.search import Search


def check_solver(
    solve: Callable[..., Any],
    *,
    max_examples: int = 300,
    kind: Kind = "paths",
    weighted: bool = False,
    max_vertices: int | None = None,
    max_weight: int | None = None,
) -> None:
    """Assert that a function gives right answers, on hard cases and on random graphs.

    Parameters
    ----------
    solve : callable
        It is called with a dict that maps each of the vertices 0 to n - 1 to the list of its
        successors. The numbers are not in topological order. The dict is a copy, which it may
        change. It returns lists, tuples, arrays or generators, or a result like those of `mpc_ref`.
        An ``antichain``, a ``witness`` or a ``width`` that comes with a cover is checked too.
    max_examples : int, default 300
        After the small fixed cases, this many random graphs of up to 12 vertices are tried, and
        then as many larger graphs from families that mislead solvers.
    kind : {"paths", "chains", "disjoint", "edges", "antichain", "width"}, default "paths"
        What `solve` returns: a minimum cover by paths, by chains or by disjoint paths, the fewest
        paths through every edge, a maximum antichain, or the width.
    weighted : bool, default False
        Call ``solve(graph, weights)``, where `weights` maps every vertex to a whole number, perhaps
        0. For paths these are demands. An antichain must be the heaviest, and the width is its
        weight. The other kinds have no weights.
    max_vertices : int, optional
        Leave out the graphs that have more vertices. The largest has 300.
    max_weight : int, optional
        Lower all greater weights to this. Otherwise weights go up to about 2**57, with a total
        below 2**62, and demands go up to about 2**8.

    Raises
    ------
    AssertionError
        If the solver gives a wrong answer or raises an exception. The smallest failing graph
        that was found is in the message and in the attribute ``graph``. Its weights, or None,
        are in the attribute ``weights``.
    ValueError
        If the kind is unknown or has no weights, or if a limit is not a whole number.

    Notes
    -----
    The fixed cases include every DAG of up to four vertices, the empty one too. A failing graph
    is reduced, for at most 10 seconds, until the solver is right without any one of its vertices
    or edges. The same graphs are tried on every run, except that a solver which becomes slow as
    the graphs or the weights grow is not given the largest. A logged warning then says so.

    Examples
    --------
    >>> import mpc_ref
    >>> check_solver(lambda graph: mpc_ref.minimum_path_cover(graph).paths, max_examples=20)
    >>> check_solver(lambda graph: [[v] for v in graph])
    Traceback (most recent call last):
    AssertionError: the cover has 2 paths, but this one has only 1: [[0, 1]]
      answer: [[0], [1]]
      graph:  {0: [1], 1: []}
    """
    __tracebackhide__ = True  # pytest then reports the caller's line.
    if not callable(solve):
        raise TypeError(f"solve is {show(solve)}, but must be a function that takes a graph")
    search = Search(solve, max_examples, kind, weighted, max_vertices, max_weight)
    if failure := search.smallest_failure():
        graph, weights = failure.case
        weights_line = "" if weights is None else f"\n  weights: {weights}"
        error = AssertionError(f"{failure.description}\n  graph:  {graph}{weights_line}")
        vars(error).update(graph=graph, weights=weights)
        raise error from failure.exception
