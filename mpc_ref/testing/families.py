"""Larger graphs, in families that each defeat one kind of shortcut.

Whether a shortcut fails depends on the order in which a solver meets vertices and edges, so
each graph comes in several numberings and with its successors in several orders.
"""

from collections.abc import Iterator, Sequence
from itertools import count, product
from random import Random

from mpc_ref.testing.cases import edges_of, graph_of, union_of_paths
from mpc_ref.testing.known_width import dag_of_width
from mpc_ref.testing.strategies import Graph, draw_dag


def larger_graphs(random: Random, *, for_edges: bool) -> Iterator[tuple[Graph, bool]]:
    """Yield graphs without end, and with each whether it was shuffled.

    The first four rounds keep or reverse the numbering and the order of successors, since a
    regular order misleads a solver at every step. The largest graphs come next, once each. Later
    rounds shuffle both.
    """
    designed = _designed_graphs(for_edges)
    for reverse_labels, reverse_successors in product([False, True], repeat=2):
        for graph in designed:
            labels = sorted(graph, reverse=reverse_labels)
            yield _renumbered(graph, labels, descending=reverse_successors), False
    for graph in _largest_graphs(for_edges):
        yield graph, False
    for round_number in count():
        for graph in [*_random_graphs(random), *designed]:
            if round_number % 2:
                graph = graph_of(graph, ((v, u) for u, v in edges_of(graph)))
            shuffled = _renumbered(graph, random.sample(range(len(graph)), len(graph)))
            for successors in shuffled.values():
                random.shuffle(successors)
            yield shuffled, True


def _designed_graphs(for_edges: bool) -> list[Graph]:
    fences = []
    for mirrored in (False, True):
        fences += [fence(length, mirrored) for length in (7, 12, 24)]
        fences += [
            fence(14, mirrored, closed_ends=True),
            side_by_side([fence(2, mirrored)] * 20),  # Each copy needs its own augmenting path.
            side_by_side([fence(length, mirrored) for length in range(2, 12)]),  # And its phase.
        ]
    longest_path_is_wrong = union_of_paths([[0, 1, 2], [3, 4, 5], [1, 4]])
    return [
        *(
            hourglass(paths, waist)
            for paths, waist in [(4, 3), (7, 6), (11, 10), (2, 24), (16, 20)]
        ),
        *(map(with_edge_surplus, fences) if for_edges else fences),
        side_by_side([hourglass(2, 1)] * 12),
        side_by_side([longest_path_is_wrong] * 12),
        comb(12),
        staircase(12),
    ]


def _largest_graphs(for_edges: bool) -> Iterator[Graph]:
    """Yield graphs that exceed generous limits: 32 edges ahead, 8 phases, or a count in a byte."""
    yield hourglass(34, 34)
    for mirrored in (False, True):
        fences = side_by_side([fence(length, mirrored) for length in range(2, 24, 2)])
        yield from (with_edge_surplus(g) if for_edges else g for g in (fences, fence(70, mirrored)))
    yield union_of_paths([range(130)])  # A recursive search can still follow it.
    yield union_of_paths([[0, v] for v in range(1, 260)])
    yield hourglass(70, 1)
    yield dag_of_width(300, 30, seed=0)


def _random_graphs(random: Random) -> Iterator[Graph]:
    for size in (16, 24, 36, 56):
        yield draw_dag(random, size, max_width=random.choice([None, 3, 6]))
        yield dag_of_width(size, random.randint(3, size // 3), seed=random.getrandbits(32))
        yield layers(random, size, layer_size=size // random.randint(2, 5))


def hourglass(paths: int, waist: int) -> Graph:
    """Return a graph in which all the paths share `waist` consecutive vertices.

    A solver that looks d edges ahead can take a chain across the waist only by giving it one
    vertex in every d. It runs out of vertices if `paths` exceeds d and `waist` is at least d.
    """
    shared = range(paths, paths + waist)
    return union_of_paths([[v, *shared, paths + waist + v] for v in range(paths)])


def fence(length: int, mirrored: bool, *, closed_ends: bool = False) -> Graph:
    """Return a zigzag between `length` sources and as many sinks, which can all be paired.

    A solver that pairs each source with its other neighbour is left with one augmenting path,
    which passes every vertex. With `mirrored`, the sinks are numbered in the opposite direction.
    With `closed_ends`, there is no vertex of degree 1 from which to deduce the pairs.
    """
    pairs = [(i, j) for i in range(length) for j in (i, i + 1) if j < length]
    if closed_ends:
        pairs += [(1, 0), (length - 1, length - 2)]
    sinks = sorted(range(length, 2 * length), reverse=mirrored)
    return union_of_paths([[i, sinks[j]] for i, j in pairs])


def comb(teeth: int) -> Graph:
    """Return a path with a sink beside each vertex. No layer holds more than two vertices."""
    return union_of_paths([range(teeth), *([v, teeth + v] for v in range(teeth))])


def staircase(length: int) -> Graph:
    """Return sources and sinks of every degree up to `length`, which can be paired in one way."""
    return union_of_paths([[i, length + j] for i in range(length) for j in range(i, length)])


def layers(random: Random, size: int, layer_size: int) -> Graph:
    """Return layers in which each vertex has one to three random successors in the next."""
    edges = [
        (u, (u // layer_size + 1) * layer_size + random.randrange(layer_size))
        for u in range(size)
        for _ in range(random.randint(1, 3))
    ]
    return graph_of(range(size), ((u, v) for u, v in edges if v < size))


def side_by_side(graphs: Sequence[Graph]) -> Graph:
    """Return the graph that has these graphs as its separate parts."""
    union: Graph = {}
    for graph in graphs:
        offset = len(union)
        union.update({offset + u: [offset + v for v in graph[u]] for u in graph})
    return union


def with_edge_surplus(graph: Graph) -> Graph:
    """Add edges so that one path is left over at each source, and one is lacking at each sink.

    A cover of the edges must then pair the old sources and sinks as a cover of the vertices does.
    """
    n, edges = len(graph), edges_of(graph)
    added = []
    for v in graph:
        in_degree = sum(head == v for _, head in edges)
        if not in_degree:
            added += [(-1 - i, v) for i in range(len(graph[v]) + 1)]
        if not graph[v]:
            added += [(v, n + i) for i in range(in_degree + 1)]
    return union_of_paths(edges + added)


def _renumbered(graph: Graph, labels: Sequence[int], *, descending: bool = False) -> Graph:
    """Give each vertex v the number ``labels[v]``, and sort the successors by their new numbers."""
    return {
        labels[u]: sorted((labels[v] for v in graph[u]), reverse=descending)
        for u in sorted(graph, key=labels.__getitem__)
    }
