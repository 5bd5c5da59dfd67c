"""The calls that give a graph. NetworkX comes back as NetworkX, anything else as a `Dag`."""

from collections.abc import Callable
from typing import Any

from mpc_ref.graph.adjacency import Adjacency
from mpc_ref.graph.order import strong_components
from mpc_ref.intake.dag import Dag, as_dag, ordered
from mpc_ref.intake.graphs import is_networkx, number
from mpc_ref.methods.sparsify import sparsify_by_dfs, sparsify_greedily
from mpc_ref.reach.table import ChainTable
from mpc_ref.results import Condensation


def dfs_sparsify(graph: Any) -> Any:
    """Drop the transitive edges that one depth-first search exposes (Algorithm 3)."""
    return _with_edges(graph, sparsify_by_dfs)


def greedy_sparsify(graph: Any) -> Any:
    """Drop the transitive edges that the greedy paths expose (Algorithm 4)."""
    return _with_edges(graph, lambda g: sparsify_greedily(g, [1] * len(g))[0])


def transitive_closure(graph: Any) -> Any:
    """Add an edge wherever there is a path. Raises `LimitError` if that cannot fit."""
    return _with_edges(graph, lambda g: ChainTable(g).closure())


def transitive_reduction(graph: Any) -> Any:
    """Drop every edge that a longer path makes needless, without building the closure.

    >>> transitive_reduction([("a", "b"), ("b", "c"), ("a", "c")]).edges()
    [('a', 'b'), ('b', 'c')]
    """
    return _with_edges(graph, lambda g: ChainTable(g).reduction)


def condensation(graph: Any) -> Condensation[Dag]:
    """Merge the vertices of each cycle into one, named after its first member.

    >>> merged = condensation([("a", "b"), ("b", "a"), ("b", "c")])
    >>> merged.dag.edges(), merged.members
    ([('a', 'c')], {'a': ['a', 'b'], 'c': ['c']})
    """
    labels, successors, _ = number(graph)
    components = strong_components(successors)
    first_of = {v: component[0] for component in components for v in component}
    edges = ((first_of[u], first_of[v]) for u in range(len(labels)) for v in successors[u])
    members = {labels[component[0]]: [labels[v] for v in component] for component in components}
    dag = Dag(((labels[u], labels[v]) for u, v in edges if u != v), vertices=members)
    return Condensation(dag, members)


def _with_edges(graph: Any, change: Callable[[Adjacency], Adjacency]) -> Any:
    """Return a graph like this one, with the edges that `change` makes of its own."""
    checked = as_dag(graph)
    dag = ordered(checked)
    edges = dag.name_edges(change(dag.graph))
    if not is_networkx(graph):
        return Dag(edges, vertices=checked.vertices)
    wanted = dict.fromkeys(edges)
    copy = graph.copy()
    copy.remove_edges_from(edge for edge in graph.edges() if edge not in wanted)
    copy.add_edges_from(edge for edge in wanted if not graph.has_edge(*edge))
    return copy
