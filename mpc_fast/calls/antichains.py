"""The public calls that find antichains, and build no paths."""

from typing import Any, overload

from mpc_fast.calls.priced import unusual_weights
from mpc_fast.calls.solving import solve
from mpc_fast.graph.arrays import Array
from mpc_fast.intake.antichain_weights import antichain_weights
from mpc_fast.intake.dag import ordered
from mpc_fast.problems.statement import Problem
from mpc_fast.typing import EdgeNumbers, GraphLike, VertexNumbers
from mpc_ref.results import AntichainLattice, EdgeAntichain
from mpc_ref.validation.amounts import Number


@overload
def width(graph: GraphLike, *, edges: bool = ..., weights: None = ...) -> int: ...


@overload
def width(
    graph: GraphLike, *, edges: bool = ..., weights: VertexNumbers | EdgeNumbers
) -> Number: ...


def width(
    graph: GraphLike, *, edges: bool = False, weights: VertexNumbers | EdgeNumbers | None = None
) -> Number:
    """Return the width of a DAG: the fewest paths that together visit every vertex.

    Parameters
    ----------
    graph : GraphLike
        A directed acyclic graph, in any form that `Dag` accepts.
    edges : bool, default False
        Count the fewest paths that take every edge, and each of its parallel copies.
    weights : mapping, array or str, optional
        The weight of each vertex or edge, as for `maximum_antichain`.

    Returns
    -------
    int
        The width. By Dilworth's theorem it is also the size of the largest antichain. With
        `weights`, it is the weight of the heaviest antichain, and has the type of the weights.

    Raises
    ------
    CycleError
        If the graph has a cycle.

    Notes
    -----
    This solves the flow of `minimum_path_cover` but builds no paths, so it needs only
    O(|V| + |E|) memory, however long or many the paths would be.

    Examples
    --------
    >>> width({"a": ["b", "c"], "d": []})
    3
    >>> width([("a", "b"), ("b", "c"), ("a", "c")], edges=True)
    2
    """
    return solve(graph, Problem(kind="antichain", edges=bool(edges), weights=weights)).width


def maximum_antichain(
    graph: GraphLike, *, weights: VertexNumbers | EdgeNumbers | None = None, edges: bool = False
) -> list[Any]:
    """Return the most vertices, or the heaviest set of them, of which none reaches another.

    Parameters
    ----------
    graph : GraphLike
        A directed acyclic graph, in any form that `Dag` accepts.
    weights : mapping, array or str, optional
        The weight of each vertex or edge, or the name of an attribute or column; 1 where missing.
        A weight is 0 or more, and may be a float, a Decimal or a Fraction.
    edges : bool, default False
        Return edges, of which no path holds two. Parallel edges are one member, which weighs
        as much as they do together. In `weights`, ``(tail, head)`` stands for them all, and
        ``(tail, head, key)`` for one of them.

    Returns
    -------
    list
        The vertices of the antichain, or with ``edges=True`` an `EdgeAntichain`, which is a list
        of ``(tail, head)`` pairs. Members of weight 0 are left out.

    Raises
    ------
    CycleError
        If the graph has a cycle.
    LimitError
        If the weights add up to more than 2^62, or those of edges to more than 2^61.
    PathCoverError
        If a weight is negative or not a finite number.

    Notes
    -----
    The antichain is the cut of the flow that `width` solves, with the weights as demands. No
    paths are built, so the weights may be billions. Fractions are scaled to whole numbers, with a
    warning if that needs rounding.

    Examples
    --------
    >>> maximum_antichain({"a": ["b", "c"]})
    ['b', 'c']
    >>> maximum_antichain({"a": ["b", "c"]}, weights={"a": 2.5})
    ['a']
    >>> sizes = {("a", "b"): 10**9, ("b", "c"): 10**6, ("a", "c"): 10**3}
    >>> maximum_antichain(list(sizes), weights=sizes, edges=True)
    [('a', 'b'), ('a', 'c')]
    """
    solved = solve(graph, Problem(kind="antichain", edges=bool(edges), weights=weights))
    if not edges:
        return solved.proof()
    recorded = unusual_weights(solved.given, solved.instance.demand, solved.scale, by_edge=True)
    return EdgeAntichain(solved.proof(), solved.width, recorded)


def antichain_lattice(
    graph: GraphLike, *, weights: VertexNumbers | None = None
) -> AntichainLattice:
    """Describe all the maximum antichains: the two extremes, and the vertices in some or in all.

    Parameters
    ----------
    graph : GraphLike
        A directed acyclic graph, in any form that `Dag` accepts.
    weights : mapping, array or str, optional
        The weight of each vertex, as for `maximum_antichain`.

    Returns
    -------
    AntichainLattice
        The ``weight`` of a maximum antichain, the ``earliest`` and the ``latest`` one, and the
        vertices that are ``in_some`` and ``in_every`` one. Vertices of weight 0 are left out.

    Raises
    ------
    CycleError
        If the graph has a cycle.
    LimitError
        If the weights add up to more than 2^62.
    PathCoverError
        If a weight is negative or not a finite number.

    Notes
    -----
    There may be exponentially many maximum antichains, but they are the cuts that no residual arc
    of one minimum flow crosses. So this adds one search for strong components, in O(|V| + |E|)
    time, to the flow of `maximum_antichain`.

    References
    ----------
    J.-C. Picard and M. Queyranne, "On the structure of all minimum cuts in a network and
    applications", Mathematical Programming Study 13, 1980.

    Examples
    --------
    >>> lattice = antichain_lattice({"fetch": ["build", "lint"], "build": ["test"]})
    >>> lattice.weight, sorted(lattice.earliest), sorted(lattice.latest)
    (2, ['build', 'lint'], ['lint', 'test'])
    >>> sorted(lattice.in_some), lattice.in_every
    (['build', 'lint', 'test'], ['lint'])
    """
    from mpc_fast.auto.lattice import heaviest_antichains  # `width` may do without the routes.

    dag = ordered(graph)
    units, scale = antichain_weights(graph, dag, weights)
    lattice = heaviest_antichains(dag.graph, units)

    def named(vertices: Array) -> list[Any]:
        """Return the labels in the order in which the caller lists them."""
        if dag.order is not None:
            vertices = vertices.take(dag.order.take(vertices).argsort())
        return dag.labels.name(vertices)

    weight = scale.amount(int(units.take(lattice.earliest).sum()))
    return AntichainLattice(weight, *map(named, (*lattice, lattice.in_every)))
