"""Numbered streams of random graphs, demands and timetables, the same in every run.

Hypothesis spends most of its examples on near copies of one graph, which suits shrinking but not
a search for rare faults. Here each example has a generator of its own, seeded by its name and
number, so it depends neither on the other examples nor on which tests run.
"""

import os
from contextlib import contextmanager
from itertools import combinations, count, islice, pairwise, product
from math import inf
from random import Random, randrange

IS_THOROUGH = os.environ.get("HYPOTHESIS_PROFILE") == "thorough"
SCALE = 25 if IS_THOROUGH else 1  # Every count of random examples is multiplied by this.
SEED = int(os.environ.get("CORPUS_SEED", randrange(10**9) if IS_THOROUGH else 0))


# Each shape returns edges between numbers below about n, from the lower number to the higher.


def scattered(random, n):
    """Edges of bounded length. Short ones make a deep graph, and long ones a shallow graph."""
    span, degree = random.choice([3, 8, n]), random.choice([1, 1.5, 2, 3])
    tails = (random.randrange(n) for _ in range(int(degree * n)))
    return [(u, v) for u in tails if (v := u + random.randint(1, span)) < n]


def dense(random, n):
    share, span = random.uniform(0.2, 0.8), random.choice([n // 3, n])
    return [
        (u, v) for u, v in combinations(range(n), 2) if v - u < span and random.random() < share
    ]


def _layers(random, n, widths):
    layers = [range(0)]
    while (first := layers[-1].stop) < n:
        layers.append(range(first, first + random.choice(widths)))
    return layers[1:]


def layered(random, n):
    layers, degree = _layers(random, n, [random.randint(2, n // 2)]), random.randint(2, 4)
    return [(u, v) for a, b in pairwise(layers) for u in a for v in random.choices(b, k=degree)]


def hourglasses(random, n):
    """Wide layers between waists of one or two vertices, which many paths must share."""
    layers = _layers(random, n, [1, 1, 2, 5, 8])
    pairs = (pair for a, b in pairwise(layers) for pair in product(a, b))
    return [pair for pair in pairs if random.random() < 0.85]


def bubbles(random, n):
    """A few haplotypes that each take one vertex of every site, or skip the site."""
    sites = _layers(random, n, [1, 1, 2, 2, 3])
    walks = (
        [random.choice(site) for site in sites if random.random() < 0.9]
        for _ in range(random.randint(2, 6))
    )
    return [edge for walk in walks for edge in pairwise(walk)]


def braids(random, n):
    """A few paths with short edges between them, along which greedy paths go astray."""
    width = random.randint(2, 5)
    path_of = [random.randrange(width) for _ in range(n)]
    paths = ([v for v in range(n) if path_of[v] == path] for path in range(width))
    crossings = [(u, u + random.randint(1, 3)) for u in random.sample(range(n), n // 3)]
    return [edge for path in paths for edge in pairwise(path)] + crossings


def trees(random, n):
    """A tree that leads to one vertex, and another that leads away from it."""
    root = random.randrange(n)
    inwards = [(v, random.randint(v + 1, root)) for v in range(root)]
    return inwards + [(random.randrange(root, v), v) for v in range(root + 1, n)]


def grids(random, n):
    columns = random.randint(2, 7)
    edges = [(v, v + 1) for v in range(n - 1) if (v + 1) % columns]
    edges += [(v, v + columns) for v in range(n - columns)]
    return [edge for edge in edges if random.random() < 0.85]


def intervals(random, n):
    """A transitive graph: each interval has an edge to all that start after its end."""
    return [(u, v) for u in range(n) for v in range(u + random.randint(1, n // 2), n)]


def series_parallel(random, n):
    """Grown by putting a new vertex into an edge or beside it, so that shrinking undoes it."""
    edges = [(0.0, 1.0)]
    for _ in range(n):
        u, w = edges[index := random.randrange(len(edges))]
        v = random.uniform(u, w)
        edges[index : index + random.randint(0, 1)] = (u, v), (v, w)
    return edges


SHAPES = (
    *(scattered, dense, layered, hourglasses, bubbles),
    *(braids, trees, grids, intervals, series_parallel),
)


def random_graph(random, shapes=SHAPES, most=40):
    """Return a graph on 0, 1, ... Half are mirrored, and half are not labelled in order."""
    edges = set(random.choice(shapes)(random, random.randint(max(most // 4, 4), most)))
    vertices = sorted({v for edge in edges for v in edge} | {0})
    if random.random() < 0.5:
        edges, vertices = {(v, u) for u, v in edges}, vertices[::-1]
    if random.random() < 0.5:
        random.shuffle(vertices)
    label_of = {v: label for label, v in enumerate(vertices)}
    graph = {label: [] for label in label_of.values()}
    for u, v in sorted(edges):
        graph[label_of[u]].append(label_of[v])
    return graph


def _drawn_from(*values):
    """Each of the first two values is sure to occur, so that no class includes another."""

    def draw(random, n):
        demands = [*values[:2], *random.choices(values, k=n)][:n]
        random.shuffle(demands)
        return demands

    return draw


def _adding_up_to(limit, sign):
    """Demands whose total is just past a limit, on the side that the sign gives."""

    def draw(random, n):
        total = limit + sign * random.choice([1, 2, random.randrange(1, limit // 8)])
        # Equal shares leave the answer to the last digits. A few large ones strain single arcs.
        shares = random.choice([[1], [0, 1, 2, 3, 50], [0] * n + [1]])
        shares = [1, *random.choices(shares, k=n - 1)]
        unit = (total - 3 * n) // sum(shares)
        demands = [share * unit + random.randrange(3) for share in shares]
        demands[0] += total - sum(demands)
        random.shuffle(demands)
        return demands

    return draw


# Counts change from 32 to 64 bits at 2^30, floats are exact up to 2^53, and 2^62 is the limit.
DEMANDS = {
    "ones": _drawn_from(1),
    "zeros and ones": _drawn_from(0, 1, 1),
    "small": _drawn_from(0, 2, 1, 1, 3, 7),
    **{
        f"{side} 2^{bits}": _adding_up_to(2**bits, sign)
        for bits in (30, 31, 53, 62)
        for side, sign in (("under", -1), ("over", 1))
    },
}


def examples(draw, name, number=None):
    """Yield `draw(random)` for a number of generators, times `SCALE`, or without end."""
    numbers = islice(count(), number and number * SCALE)
    return (draw(Random(f"{SEED} {name} {each}")) for each in numbers)


@contextmanager
def shown_on_failure(example):
    try:
        yield
    except Exception as error:
        error.add_note(f"With CORPUS_SEED={SEED}, the example was {example!r}")
        raise


def graphs(number, shapes=SHAPES, most=40):
    return examples(lambda random: random_graph(random, shapes, most), "graphs", number)


def problems(demands, number=None, shapes=SHAPES, most=40):
    """Yield graphs with demands of one class. Each class has its own graphs."""

    def draw(random):
        graph = random_graph(random, shapes, most)
        return graph, dict(enumerate(DEMANDS[demands](random, len(graph))))

    return examples(draw, demands, number)


def timetables(number=None, most=8, places=3, may_limit_wait=True):
    """Yield trips and rules. Small numbers make ties and trips of no length common.

    Travel times are independent, so they break the triangle inequality, and some are missing.
    """

    def draw(random):
        size, names = random.randint(most // 4, most), range(random.randint(2, places))
        starts = [random.randint(0, most + 1) for _ in range(size)]
        trips = [
            (f"t{i}", start, start + random.choice([0, 0, 1, 2, 4]), *random.choices(names, k=2))
            for i, start in enumerate(starts)
        ]
        minutes = random.choice([[0, 1, 1, 2, 3, 7, inf, None], range(1, most), [1, 5, None, None]])
        travel = {pair: random.choice(minutes) for pair in product(names, names)}
        return trips, {
            "turnaround": random.choice([0, 0, 1]),
            "max_wait": random.choice([None, random.randint(0, most)]) if may_limit_wait else None,
            "travel": {pair: each for pair, each in travel.items() if each is not None},
        }

    return examples(draw, "timetables", number)
