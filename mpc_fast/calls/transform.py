"""The public calls that add or remove edges, or merge vertices."""

from itertools import compress
from typing import Any

import numpy as np
from scipy import sparse

from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array, Runs, offsets_of, ones
from mpc_fast.graph.order import strong_components
from mpc_fast.intake.attributes import links_of
from mpc_fast.intake.dag import Dag, ordered
from mpc_fast.intake.graphs import number
from mpc_fast.intake.libraries import is_networkx
from mpc_fast.intake.matrices import is_graphblas, is_scipy
from mpc_fast.labels.numbered import Numbered, Ordered
from mpc_fast.methods.sparsify import sparsify_by_dfs, sparsify_greedily
from mpc_fast.reach.closure import closure_of
from mpc_fast.reach.reduction import reduction_of
from mpc_fast.results import Paths
from mpc_fast.typing import GraphLike
from mpc_ref.results import Condensation
from mpc_ref.validation.schedules import warn_of_ignored_links


def dfs_sparsify(graph: GraphLike) -> Any:
    """Remove the transitive edges that one depth-first search reveals.

    Parameters
    ----------
    graph : GraphLike
        A directed acyclic graph, in any form that `Dag` accepts.

    Returns
    -------
    graph
        A graph with the same vertices and the same reachability.
        It is a NetworkX, SciPy or GraphBLAS graph if one was given, and otherwise a `Dag`.
        NetworkX attributes are kept.

    Raises
    ------
    CycleError
        If the graph has a cycle.

    Notes
    -----
    This is Algorithm 3 of the paper, and takes O(|V| + |E|) time. Some transitive edges may stay;
    `transitive_reduction` removes them all.

    Examples
    --------
    >>> dfs_sparsify([("a", "b"), ("b", "c"), ("a", "c")]).edges()
    [('a', 'b'), ('b', 'c')]
    """
    dag = ordered(graph)
    return _in_callers_form(graph, dag, sparsify_by_dfs(dag.graph))


def greedy_sparsify(graph: GraphLike) -> Any:
    """Remove the transitive edges that the paths of the greedy cover reveal.

    Parameters
    ----------
    graph : GraphLike
        A directed acyclic graph, in any form that `Dag` accepts.

    Returns
    -------
    graph
        A graph with the same vertices and the same reachability.
        It is a NetworkX, SciPy or GraphBLAS graph if one was given, and otherwise a `Dag`.
        NetworkX attributes are kept.

    Raises
    ------
    CycleError
        If the graph has a cycle.

    Notes
    -----
    This is Algorithm 4 of the paper. For a graph of width k, it takes O(k log |V|) passes over the
    graph, one for each greedy path. Some transitive edges may stay.

    Examples
    --------
    >>> greedy_sparsify([("a", "b"), ("b", "c"), ("a", "c")]).edges()
    [('a', 'b'), ('b', 'c')]
    """
    dag = ordered(graph)
    return _in_callers_form(graph, dag, sparsify_greedily(dag.graph, ones(dag.graph.n))[0])


def transitive_closure(graph: GraphLike) -> Any:
    """Return the transitive closure: the graph with an edge wherever there is a path.

    Parameters
    ----------
    graph : GraphLike
        A directed acyclic graph, in any form that `Dag` accepts.

    Returns
    -------
    graph
        The closure.
        It is a NetworkX, SciPy or GraphBLAS graph if one was given, and otherwise a `Dag`.
        NetworkX attributes are kept.

    Raises
    ------
    CycleError
        If the graph has a cycle.
    LimitError
        If the closure would not fit in memory.

    Notes
    -----
    The closure can have O(|V|^2) edges, and its size dominates the cost. To ask whether one
    vertex reaches another, `ReachabilityIndex` needs far less memory.

    Examples
    --------
    >>> transitive_closure([("a", "b"), ("b", "c")]).edges()
    [('a', 'b'), ('a', 'c'), ('b', 'c')]
    """
    dag = ordered(graph)
    bytes_each = 400 if is_networkx(graph) else 24 if is_graphblas(graph) else 10
    return _in_callers_form(graph, dag, closure_of(dag.graph, bytes_each))


def transitive_reduction(graph: GraphLike) -> Any:
    """Return the transitive reduction: the graph without the edges that longer paths imply.

    Parameters
    ----------
    graph : GraphLike
        A directed acyclic graph, in any form that `Dag` accepts.

    Returns
    -------
    graph
        The graph with the fewest edges that has the same reachability.
        It is a NetworkX, SciPy or GraphBLAS graph if one was given, and otherwise a `Dag`.
        NetworkX attributes are kept.

    Raises
    ------
    CycleError
        If the graph has a cycle.

    Notes
    -----
    The whole closure is never held. The time is at most O(|V| |E|), and much less on narrow graphs
    and on graphs whose edges are short.

    Examples
    --------
    >>> transitive_reduction([("a", "b"), ("b", "c"), ("a", "c")]).edges()
    [('a', 'b'), ('b', 'c')]
    """
    dag = ordered(graph)
    return _in_callers_form(graph, dag, reduction_of(dag.graph))


def redundant_edges(graph: GraphLike) -> list[tuple[Any, Any]]:
    """Return the edges that longer paths imply, which the transitive reduction removes.

    Parameters
    ----------
    graph : GraphLike
        A directed acyclic graph, in any form that `Dag` accepts.

    Returns
    -------
    list of tuple
        Each redundant ``(tail, head)`` once, in the order in which the graph lists its vertices.
        All of them can be removed together without changing what reaches what.

    Raises
    ------
    CycleError
        If the graph has a cycle.

    Notes
    -----
    This costs as much as `transitive_reduction`. Parallel edges count as one edge.

    Examples
    --------
    >>> redundant_edges([("a", "b"), ("b", "c"), ("a", "c")])
    [('a', 'c')]
    """
    warn_of_ignored_links(links_of(graph)[0], "redundant_edges")
    dag = ordered(graph)
    reduction = reduction_of(dag.graph)
    is_redundant = np.ones(dag.graph.m, bool)
    is_redundant[dag.graph.find(reduction.tails(), reduction.heads)] = False
    redundant = dag.with_edges(dag.graph.select(is_redundant)).numbered()
    return redundant.labels.name_pairs(redundant.graph.tails(), redundant.graph.heads)


def condensation(graph: GraphLike) -> Condensation[Dag]:
    """Merge each strong component into one vertex, which turns any graph into a DAG.

    Parameters
    ----------
    graph : GraphLike
        A directed graph, in any form that `Dag` accepts. It may have cycles and self-loops.

    Returns
    -------
    Condensation
        The merged graph ``dag``, and the ``members`` of each of its vertices. A component is named
        after its first member.

    Raises
    ------
    PathCoverError
        If the argument is not a directed graph.

    Notes
    -----
    A strong component is a largest set of vertices that all reach each other. Finding them takes
    O(|V| + |E|) time.

    Examples
    --------
    >>> merged = condensation([("a", "b"), ("b", "a"), ("b", "c")])
    >>> merged.dag.edges(), merged.members
    ([('a', 'c')], {'a': ['a', 'b'], 'c': ['c']})
    """
    numbered = number(graph)
    merged, component_of = condense(numbered)
    members = Runs(component_of.argsort(kind="stable"), offsets_of(np.bincount(component_of)))
    lists = Paths(numbered.labels.take(members.values), members.offsets)
    names = merged.labels.all().tolist()
    return Condensation(Dag.of_ordered(merged.ordered()), dict(zip(names, lists, strict=True)))


def condense(numbered: Numbered) -> tuple[Numbered, Array]:
    """Return the graph of the strong components, and the one that each vertex is in."""
    graph = numbered.graph
    count, component_of = strong_components(graph)
    first_of = np.empty(count, np.intp)
    first_of[component_of[::-1]] = np.arange(graph.n)[::-1]
    firsts = np.sort(first_of)
    component_of = firsts.searchsorted(first_of).astype(graph.heads.dtype)[component_of]
    tails, heads = component_of.repeat(graph.degrees), component_of[graph.heads]
    is_outer = tails != heads
    edges = Adjacency.from_edges(count, tails[is_outer], heads[is_outer])
    return Numbered(numbered.labels.pick(firsts), edges), component_of


def _in_callers_form(graph: Any, dag: Ordered, edges: Adjacency) -> Any:
    """Return a graph of the caller's kind, on the same vertices, with these edges."""
    if is_networkx(graph):
        return _as_networkx(graph, dag, edges)
    if not (is_scipy(graph) or is_graphblas(graph)):
        return Dag.of_ordered(dag.with_edges(edges))
    rows = dag.with_edges(edges).numbered().graph
    if rows is dag.graph:  # These arrays may be the caller's own.
        rows = Adjacency(rows.indptr.copy(), rows.heads.copy())
    if is_scipy(graph):
        kind = sparse.csr_matrix if isinstance(graph, sparse.spmatrix) else sparse.csr_array
        matrix = kind(rows.matrix(np.ones(rows.m, graph.dtype)))
        is_blocked = graph.format == "bsr"  # Larger blocks would be filled with stored zeros.
        return matrix.tobsr(blocksize=(1, 1)) if is_blocked else matrix.asformat(graph.format)
    import graphblas

    return graphblas.Matrix.from_csr(rows.indptr, rows.heads, True, nrows=rows.n, ncols=rows.n)


def _as_networkx(graph: Any, dag: Ordered, edges: Adjacency) -> Any:
    """Copy the nodes and the kept edges with their attributes, and add the new edges."""
    result = graph.__class__()
    result.graph.update(graph.graph)
    result.add_nodes_from(graph.nodes(data=True))
    old = list(graph.edges(data=True, **({"keys": True} if graph.is_multigraph() else {})))
    places = edges.find(*(dag.labels.find([edge[end] for edge in old]) for end in (0, 1)))
    result.add_edges_from(compress(old, (places >= 0).tolist()))
    is_new = np.ones(edges.m, bool)
    is_new[places[places >= 0]] = False
    result.add_edges_from(dag.labels.name_pairs(edges.tails()[is_new], edges.heads[is_new]))
    return result
