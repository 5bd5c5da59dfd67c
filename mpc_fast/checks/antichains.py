"""Check that an antichain of vertices or edges is the heaviest. No solver uses any of this code.

The proof is a flow. Any numbers of paths on the edges describe a cover, whose paths start wherever
more are needed than arrive. No antichain outweighs a cover that has the weights as its demands.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from mpc_fast.checks.covers import bound_of_antichain, bound_of_edge_antichain
from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array
from mpc_fast.intake.antichain_weights import antichain_weights
from mpc_fast.intake.dag import ordered
from mpc_ref.validation import faults


def verify_antichain(
    graph: Any, result: Any, weights: Any, find_flow: Callable[[Adjacency, Array, bool], Array]
) -> None:
    """Raise `CertificateError` unless a result is an antichain, and none is heavier.

    `find_flow` gives the paths on each edge of a minimum cover. It need not be trusted.
    """
    dag, of_edges = ordered(graph), bool(getattr(result, "edges", False))
    weights = getattr(result, "weights", None) if weights is None else weights
    units, scale = antichain_weights(graph, dag, weights, of_edges=of_edges)
    members = list(getattr(result, "antichain", result))
    weight = (bound_of_edge_antichain if of_edges else bound_of_antichain)(dag, members, units)
    bound = _size_of_cover(dag.graph, find_flow(dag.graph, units, of_edges), units, of_edges)
    faults.check_antichain_weight(weight, bound, scale, getattr(result, "width", None))


def _size_of_cover(graph: Adjacency, flow: Array, demand: Array, of_edges: bool) -> int:
    """Count the paths of the smallest cover that has at least this flow and meets the demands."""
    flow = np.maximum(flow, demand if of_edges else 0)
    exact_type = np.int64 if flow.sum(dtype=float) < 2**61 else object
    arriving, leaving = np.zeros((2, graph.n), exact_type)
    np.add.at(arriving, graph.heads, flow.astype(exact_type))
    np.add.at(leaving, graph.tails(), flow.astype(exact_type))
    needed = leaving if of_edges else np.maximum(leaving, demand.astype(exact_type))
    return int(np.maximum(needed - arriving, 0).sum())
