"""Among the covers with a given number of walks, one of least total cost.

As in the paper's reduction, each state becomes an in-node and an out-node, and its demand is a
lower bound on the flow between them. A *hub* is one more such pair, which leads to the starts
and is entered from the ends. Exactly one unit passes through it for each walk, so the flow is a
circulation, and an Euler tour of it falls into the walks.
"""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from mpc_ref.flow.counted import PathCounts, merged, widest_paths
from mpc_ref.flow.flow import S, T, node_in, node_out
from mpc_ref.flow.min_cost import Arc, CostNetwork
from mpc_ref.graph.adjacency import Edge, Path
from mpc_ref.problems.states import States
from mpc_ref.validation.memory import check_paths_fit


class Costs(NamedTuple):
    """What a walk pays, in whole units, for each visit to a vertex and each step along an edge."""

    of_vertex: list[int]
    of_edge: Mapping[Edge, int]

    def of_step(self, tail: int, head: int) -> int:
        """Return the cost of taking an edge and visiting its head."""
        return self.of_edge[tail, head] + self.of_vertex[head]

    def of_walk(self, walk: Path) -> int:
        """Return the cost of a whole walk."""
        return self.of_vertex[walk[0]] + sum(self.of_step(u, v) for u, v in pairwise(walk))


@dataclass
class Hub:
    """Exactly `walks` walks must lead from these starts to these ends."""

    walks: int
    starts: Iterable[int]
    ends: Iterable[int]


class Cheapest(NamedTuple):
    """The walks, and the price of each required vertex (v,) or edge (u, v).

    The prices prove the cost least, as `PricedCover` explains, if there is only one hub.
    """

    walks: list[Path]
    prices: dict[tuple[int, ...], int]


def cheapest_walks(
    states: States, costs: Costs, hubs: list[Hub], *, disjoint: bool = False
) -> Cheapest:
    """Return the cheapest walks that meet the demands; if `disjoint`, that meet them exactly.

    Where the states have cycles, the demands must connect all the flow to the hubs.
    """
    steps, prices = _cheapest_circulation(states, costs, hubs, disjoint=disjoint)
    return Cheapest(sorted(_decompose(states, len(hubs), steps)), prices)


def cheapest_counted_paths(
    states: States, costs: Costs, hub: Hub
) -> tuple[PathCounts, dict[tuple[int, ...], int]]:
    """Return the cheapest paths that meet the demands of a DAG, and the prices that prove it."""
    steps, prices = _cheapest_circulation(states, costs, [hub])
    at_hub = len(states.graph)
    units = {(S if x == at_hub else x, T if y == at_hub else y): f for (x, y), f in steps.items()}
    return merged((states.walk_of(path), count) for path, count in widest_paths(units)), prices


def _cheapest_circulation(
    states: States, costs: Costs, hubs: list[Hub], *, disjoint: bool = False
) -> tuple[dict[Edge, int], dict[tuple[int, ...], int]]:
    """Return how many of the cheapest walks take each step, and the prices."""
    network, steps = _circulation_network(states, costs, hubs, disjoint)
    network.send_all_excess()
    return {step: arc.flow for step, arc in steps.items()}, _prices(states, network.potential)


def _circulation_network(
    states: States, costs: Costs, hubs: list[Hub], disjoint: bool
) -> tuple[CostNetwork, dict[Edge, Arc]]:
    """Return the network, and its arc for each step. The hubs are numbered after the states."""
    state_count = len(states.graph)
    network = CostNetwork(2 * (state_count + len(hubs)))
    steps: dict[Edge, Arc] = {}

    def add_step(x: int, y: int, cost: int) -> None:
        steps[x, y] = network.add_arc(node_out(x), node_in(y), cost)

    for x, heads in enumerate(states.graph):
        network.require(node_in(x), node_out(x), states.demand[x])
        if not disjoint:  # More walks may pass through than the state demands.
            network.add_arc(node_in(x), node_out(x))
        for y in heads:
            u, v = states.vertex_of[x], states.vertex_of[y]
            add_step(x, y, costs.of_step(u, v) if states.moves_on(x, y) else 0)
    for number, hub in enumerate(hubs, state_count):
        network.require(node_in(number), node_out(number), hub.walks)
        for start in hub.starts:
            add_step(number, start, costs.of_vertex[start])
        for end in hub.ends:
            add_step(end, number, 0)
    return network, steps


def _decompose(states: States, hub_count: int, steps: dict[Edge, int]) -> list[Path]:
    """Split the flow into walks of the graph, by cutting an Euler tour from each hub."""
    check_paths_fit(sum(steps.values()), bytes_each=20)
    state_count = len(states.graph)
    flow_from: list[Counter[int]] = [Counter() for _ in range(state_count + hub_count)]
    for (x, y), units in steps.items():
        if units:
            flow_from[x][y] = units
    walks: list[Path] = []
    for hub in range(state_count, state_count + hub_count):
        tour = _euler_tour(flow_from, hub)
        walks += map(states.walk_of, _split_at(hub, tour))
    return walks


def _prices(states: States, potential: list[int]) -> dict[tuple[int, ...], int]:
    """Price each required state at the fall in potential from its in-node to its out-node."""
    return {
        tuple(states.sequence(x)): potential[node_in(x)] - potential[node_out(x)]
        for x, demand in enumerate(states.demand)
        if demand
    }


def _euler_tour(flow_from: list[Counter[int]], root: int) -> Path:
    """Hierholzer's algorithm: a closed walk that uses up all the flow connected to the root."""
    stack, finished = [root], []
    while stack:
        if unused := flow_from[stack[-1]]:
            head, units = unused.popitem()
            if units > 1:
                unused[head] = units - 1
            stack.append(head)
        else:
            finished.append(stack.pop())
    return finished[::-1]


def _split_at(hub: int, tour: Path) -> list[Path]:
    """Return the parts of a closed walk between its visits to the hub, where it starts."""
    visits = [place for place, x in enumerate(tour) if x == hub]
    return [tour[leaves + 1 : returns] for leaves, returns in pairwise(visits)]
