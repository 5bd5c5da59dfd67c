"""Among the minimum covers, one of least total length: a minimum-cost flow.

Each unit on v_in -> v_out costs 1. The naive cover is the cheapest of its size, and using a
cheapest residual path keeps a flow the cheapest of its size.
"""

from collections import defaultdict
from collections.abc import Iterator
from heapq import heappop, heappush

from mpc_ref.flow.augment import dinitz
from mpc_ref.flow.flow import Flow, S, T, is_out, vertex
from mpc_ref.graph.adjacency import Adjacency


def shortest_flow(graph: Adjacency, demand: list[int]) -> Flow:
    """The primal-dual method: one search and one maximum flow for each distinct path cost."""
    flow = Flow.naive(graph, demand)
    potential: dict[int, int] = defaultdict(int)  # Keeps every reduced cost at 0 or more.

    def cheapest_arcs(x: int) -> Iterator[int]:
        return (y for y in flow.arcs(x) if reduced_cost(x, y, potential) == 0)

    while T in (distance := dijkstra(flow, potential)):
        for x, length in distance.items():
            potential[x] += length - distance[T]
        dinitz(flow, cheapest_arcs, any_length=True)
    return flow


def reduced_cost(x: int, y: int, potential: dict[int, int]) -> int:
    """Return what a unit on the residual arc x -> y costs, shifted by the potentials."""
    is_within_vertex = x != S and vertex(x) == vertex(y)
    cost = (1 if is_out(x) else -1) if is_within_vertex else 0
    return cost + potential[x] - potential[y]


def dijkstra(flow: Flow, potential: dict[int, int]) -> dict[int, int]:
    """Return the reduced distances from s, as far as t."""
    distance: dict[int, int] = {}
    heap = [(0, S)]
    while heap and T not in distance:
        length, x = heappop(heap)
        if x not in distance:
            distance[x] = length
            for y in flow.arcs(x):
                if y not in distance:
                    heappush(heap, (length + reduced_cost(x, y, potential), y))
    return distance
