"""The public calls that find antichains, and build no paths."""

from typing import Any, overload

from mpc_ref.flow.lattice import lattice_of
from mpc_ref.flow.minimum import minimum_flow
from mpc_ref.intake.amounts import antichain_weights
from mpc_ref.intake.keyed import KeyedGraph
from mpc_ref.problems.antichains import heaviest_antichain
from mpc_ref.results import AntichainLattice, EdgeAntichain
from mpc_ref.typing import GraphLike, NumberMapping
from mpc_ref.validation.amounts import Number


@overload
def width(graph: GraphLike, *, edges: bool = ..., weights: None = ...) -> int: ...


@overload
def width(graph: GraphLike, *, edges: bool = ..., weights: NumberMapping) -> Number: ...


def width(graph: GraphLike, *, edges: bool = False, weights: NumberMapping | None = None) -> Number:
    """Return the width of a DAG: the fewest paths that together visit every vertex.

    Parameters
    ----------
    graph : GraphLike
        A directed acyclic graph, in any form that `Dag` accepts.
    edges : bool, default False
        Count the fewest paths that take every edge, and each of its parallel copies.
    weights : mapping or str, optional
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
    This runs the paper's plain minimum flow (Section 2.1) on the graph as it is given, with none
    of the shrinking rules of ``method="auto"``, so it can serve as an oracle for them. Each
    blocking flow takes one pass over the graph besides its paths, and removes at least one path.

    Examples
    --------
    >>> width({"a": ["b", "c"], "d": []})
    3
    >>> width([("a", "b"), ("b", "c"), ("a", "c")], edges=True)
    2
    """
    dag = KeyedGraph.of_dag(graph)
    amounts = antichain_weights(dag, weights, of_edges=edges)
    return amounts.total_of(heaviest_antichain(dag.graph, amounts.units, edges))


def maximum_antichain(
    graph: GraphLike, *, weights: NumberMapping | None = None, edges: bool = False
) -> list[Any]:
    """Return the most vertices, or the heaviest set of them, of which none reaches another.

    Parameters
    ----------
    graph : GraphLike
        A directed acyclic graph, in any form that `Dag` accepts.
    weights : mapping or str, optional
        The weight of each vertex or edge, or the name of an attribute; 1 where missing.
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
    dag = KeyedGraph.of_dag(graph)
    amounts = antichain_weights(dag, weights, of_edges=edges)
    members = heaviest_antichain(dag.graph, amounts.units, edges)
    named = [dag.name_item(member) for member in members]
    if not edges:
        return named
    recorded = {
        dag.name_item(edge): amounts.scale.exact(units)
        for edge, units in amounts.units.items()
        if units != len(dag.keys[edge]) * amounts.scale.denominator
    }
    return EdgeAntichain(named, amounts.total_of(members), recorded)


def antichain_lattice(
    graph: GraphLike, *, weights: NumberMapping | None = None
) -> AntichainLattice:
    """Describe all the maximum antichains: the two extremes, and the vertices in some or in all.

    Parameters
    ----------
    graph : GraphLike
        A directed acyclic graph, in any form that `Dag` accepts.
    weights : mapping or str, optional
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
    dag = KeyedGraph.of_dag(graph)
    amounts = antichain_weights(dag, weights)
    lattice = lattice_of(minimum_flow(dag.graph, list(amounts.units.values())))
    weight = amounts.total_of((v,) for v in lattice.earliest)
    return AntichainLattice(weight, *map(dag.name, lattice))
