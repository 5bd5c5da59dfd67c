"""The parts of a maximum flow, on networks with tighter capacities than covers usually give."""

import networkx as nx
import numpy as np
import pytest

from mpc_fast.flow import augment, ends, forest
from mpc_fast.flow.arc_network import ArcNetwork
from mpc_fast.flow.push_relabel import push_relabel
from mpc_fast.graph.adjacency import Adjacency
from tests import corpus
from tests.forcing import MIRRORING, changed


def random_network(random):
    """Arcs of unlimited capacity, the units that can be taken back on each, and the excess."""
    n = random.randint(3, 12)
    arcs = {tuple(sorted(random.sample(range(n), 2))) for _ in range(2 * n)}
    return sorted(arcs), random.choices([0, 1, 2], k=len(arcs)), random.choices(range(-4, 5), k=n)


def most_that_can_move(arcs, units, excess):
    graph = nx.empty_graph(["source", "sink"], nx.DiGraph)
    graph.add_edges_from(arcs)
    graph.add_edges_from((v, u, {"capacity": x}) for (u, v), x in zip(arcs, units, strict=True))
    for v, amount in enumerate(excess):
        graph.add_edge(*(("source", v) if amount > 0 else (v, "sink")), capacity=abs(amount))
    return nx.maximum_flow_value(graph, "source", "sink")


@pytest.mark.parametrize(
    "solve", [augment.ford_fulkerson, augment.edmonds_karp, augment.dinitz, push_relabel]
)
def test_a_solver_moves_as_much_as_networkx(solve):
    for example in corpus.examples(random_network, "tight networks", 60):
        arcs, units, excess = map(np.array, example)
        network = ArcNetwork(*arcs.T, units, excess)
        with corpus.shown_on_failure(example):
            solve(network)
            moved = excess.clip(0).sum() - network.excess.clip(0).sum()
            assert moved == most_that_can_move(*example)


def random_forest(random):
    """Each node but 0 leads to an earlier one, by an arc that has its own number."""
    n = random.choice([6, 20, 400])
    next_of = [0, *(random.randrange(max(v - random.choice([2, n]), 0), v) for v in range(1, n))]
    return next_of, [0, 1, *random.choices([0, 0, 1, 3], k=n - 2)], random.choices(range(4), k=n)


def test_a_forest_carries_what_pushes_along_one_arc_at_a_time_would():
    for example in corpus.examples(random_forest, "forests", 100):
        next_of, held, capacity = map(np.array, example)
        arcs, amounts = forest.carry(np.flatnonzero(held), held, next_of, np.asarray, capacity)
        carried, expected = np.zeros((2, len(held)), int)
        carried[arcs] = amounts
        for v in range(len(held) - 1, 0, -1):
            expected[v] = min(held[v], capacity[v])
            held[next_of[v]] += expected[v]
        with corpus.shown_on_failure(example):
            assert carried.tolist() == expected.tolist()


def random_ring(random):
    """A ring with chords, and detours of one vertex that become parallel edges when skipped."""
    n = random.randint(10, 60)
    edges = {(v, (v + step) % n) for v in range(n) for step in (1, random.randint(1, 3))}
    detours = random.choices(sorted(edges), k=n)
    edges |= {edge for w, (u, v) in enumerate(detours, n) for edge in ((u, w), (w, v))}
    held = random.choices([0, 0, 0, 1, 5], k=2 * n)
    return sorted(edges), held, random.sample(held, k=2 * n)


def test_transport_brings_each_vertex_what_it_wants():
    no_ends = ends.EndGroups(*np.zeros((3, 0), int))
    for example in corpus.examples(random_ring, "rings", 40):
        edges, held, wanted = map(np.array, example)
        graph = Adjacency.from_edges(len(held), *edges.T)
        with changed(MIRRORING), corpus.shown_on_failure(example):
            units = ends.transport(graph, held, wanted, no_ends)
            np.add.at(held, graph.heads, units)
            np.subtract.at(held, graph.tails(), units)
            assert units.min() >= 0
            assert held.tolist() == wanted.tolist()
