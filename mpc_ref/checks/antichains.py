"""Check that an antichain of vertices or edges is the heaviest. No solver uses any of this code.

The proof is a flow. Any numbers of paths on the edges describe a cover, whose paths start wherever
more are needed than arrive. No antichain outweighs a cover that has the weights as its demands.
"""

from collections import Counter
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

from mpc_ref.checks.covers import edges_named, lower_bound
from mpc_ref.checks.graph import numbered
from mpc_ref.graph.adjacency import Adjacency, Edge
from mpc_ref.intake.amounts import Item, antichain_weights
from mpc_ref.intake.keyed import KeyedGraph
from mpc_ref.validation import faults

FlowFinder: TypeAlias = Callable[[Adjacency, Mapping[Item, int], bool], Mapping[Edge, int]]


def verify_antichain(graph: Any, result: Any, weights: Any, find_flow: FlowFinder) -> None:
    """Raise `CertificateError` unless a result is an antichain, and none is heavier.

    `find_flow` gives the paths on each edge of a minimum cover. It need not be trusted.
    """
    dag, of_edges = KeyedGraph.of_dag(graph), bool(getattr(result, "edges", False))
    weights = getattr(result, "weights", None) if weights is None else weights
    units, scale = antichain_weights(dag, weights, of_edges=of_edges)
    named = list(getattr(result, "antichain", result))
    members = edges_named(dag, named) if of_edges else [(v,) for v in numbered(dag, named)]
    weight = lower_bound(dag, members, units, is_witness=False)
    bound = _size_of_cover(dag, find_flow(dag.graph, units, of_edges), units)
    faults.check_antichain_weight(weight, bound, scale, getattr(result, "width", None))


def _size_of_cover(dag: KeyedGraph, flow: Mapping[Edge, int], demand: Mapping[Item, int]) -> int:
    """Count the paths of the smallest cover that has at least this flow and meets the demands."""
    arriving, leaving = Counter[int](), Counter[int]()
    for u, v in dag.keys:
        paths = max(flow.get((u, v), 0), demand.get((u, v), 0))
        leaving[u] += paths
        arriving[v] += paths
    return sum(
        max(leaving[v], demand.get((v,), 0), arriving[v]) - arriving[v]
        for v in range(len(dag.graph))
    )
