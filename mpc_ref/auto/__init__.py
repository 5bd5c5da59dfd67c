"""method="auto": shrink the graph, take a few greedy paths, then blocking flows, and expand."""

from collections import Counter

from mpc_ref.flow.augment import dinitz
from mpc_ref.flow.flow import Flow
from mpc_ref.flow.greedy import greedy_paths
from mpc_ref.graph.adjacency import Adjacency, transpose
from mpc_ref.shrink import shrink

WORTHWHILE = 0.1  # The share of the uncovered vertices that a greedy path must cover.


def minimum_flow(graph: Adjacency, demand: list[int]) -> Flow:
    """Return a minimum flow that meets the demands."""
    kernel, left, undos = shrink(graph, demand)
    flow = first_cover(kernel, left)
    dinitz(flow, any_length=True)
    units = Counter({(u, w): count for u, out in enumerate(flow.out) for w, count in out.items()})
    for undo in reversed(undos):
        undo(units)
    return Flow.of_units(graph, demand, units)


def first_cover(graph: Adjacency, demand: list[int]) -> Flow:
    """Take greedy paths while they pay for their pass over the graph; O(log |V|) of them.

    A narrow graph gets its whole greedy cover, and a wide one little more than the naive.
    """
    flow = Flow(transpose(graph), demand)
    uncovered = {v for v in range(len(graph)) if demand[v]}
    for path, copies in greedy_paths(graph, demand):
        flow.add_path(path, copies)
        covered = {v for v in path if v in uncovered and flow.thru[v] >= demand[v]}
        if len(covered) < WORTHWHILE * len(uncovered):
            break
        uncovered -= covered
    flow.complete()
    return flow
