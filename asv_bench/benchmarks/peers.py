"""What a user could write in our place. Each takes a CSR matrix and gives the bare width."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_flow


def _network(graph: csr_array, weights: np.ndarray | None = None) -> tuple[np.ndarray, ...]:
    """Return the arcs: v_out is v, v_in is n + v, and the source and sink are 2n and 2n + 1."""
    n = graph.shape[0]
    weights = np.ones(n, np.int32) if weights is None else weights
    outs = np.arange(n, dtype=np.int32)
    source, sink = np.full(n, 2 * n, np.int32), np.full(n, 2 * n + 1, np.int32)
    tails = np.concatenate([source, n + outs, n + outs, outs.repeat(np.diff(graph.indptr))])
    heads = np.concatenate([outs, sink, outs, n + graph.indices], dtype=np.int32)
    capacities = np.full(len(tails), weights.sum(), weights.dtype)
    capacities[:n] = capacities[n : 2 * n] = weights
    return tails, heads, capacities


def scipy_width(graph: csr_array) -> int:
    """The width is n less the maximum flow."""
    n = graph.shape[0]
    tails, heads, capacities = _network(graph)
    network = csr_array((capacities, (tails, heads)), shape=(2 * n + 2, 2 * n + 2))
    return int(n - maximum_flow(network, 2 * n, 2 * n + 1).flow_value)


def ortools_width(graph: csr_array, weights: np.ndarray | None = None) -> int:
    """The same network, in OR-Tools; with weights, the heaviest antichain's."""
    from ortools.graph.python import max_flow

    n, solver = graph.shape[0], max_flow.SimpleMaxFlow()
    solver.add_arcs_with_capacity(*_network(graph, weights))
    solver.solve(2 * n, 2 * n + 1)
    return int((n if weights is None else weights.sum()) - solver.optimal_flow())


def networkx_width(graph: csr_array) -> int:
    """The width is n less a maximum matching in the transitive closure."""
    import networkx as nx

    n = graph.shape[0]
    closure = nx.transitive_closure_dag(nx.from_scipy_sparse_array(graph, create_using=nx.DiGraph))
    bipartite = nx.empty_graph(2 * n)
    bipartite.add_edges_from((u, n + v) for u, v in closure.edges)
    return int(n - len(nx.bipartite.hopcroft_karp_matching(bipartite, range(n))) // 2)
