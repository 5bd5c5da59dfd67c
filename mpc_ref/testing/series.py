"""The inputs that `check_solver` tries, in the order in which it tries them.

They come from seeded generators and not through hypothesis, so that they depend neither on its
version nor on the caller's settings, and an erratic solver is reported like any other.
"""

from collections.abc import Iterator
from itertools import islice
from random import Random
from typing import NamedTuple, TypeAlias

from mpc_ref.testing.answers import Kind
from mpc_ref.testing.cases import MAX_EXHAUSTIVE_VERTICES, edges_of, fixed_cases
from mpc_ref.testing.families import fence, hourglass, larger_graphs
from mpc_ref.testing.strategies import Graph, draw_dag

Weights: TypeAlias = dict[int, int]

MAX_SMALL_VERTICES = 12
# Each graph draws all its weights from one of these lists.
WEIGHT_CHOICES = [[0, 1], [0, 0, 0, 1, 2], [0, 1, 2, 3], [1, 2, 3], [1, 1, 1, 7], list(range(10))]
MAX_WEIGHT_BITS = 57  # The total then stays below 2**62, so 64-bit integers are enough.
MAX_DEMAND_BITS = 8  # Each unit of demand adds a path to the answer.


class Case(NamedTuple):
    """One input of a solver."""

    graph: Graph
    weights: Weights | None = None


def small_cases(count: int, weighted: bool) -> Iterator[Case]:
    """Yield the fixed graphs, and then `count` random ones of the kinds that `dags` gives."""
    random = Random(0)
    for graph in fixed_cases():
        yield Case(graph, dict.fromkeys(graph, 1) if weighted else None)
        if weighted:
            yield Case(graph, _draw_weights(random, graph))
    for _ in range(count):
        size = random.randint(MAX_EXHAUSTIVE_VERTICES + 1, MAX_SMALL_VERTICES)
        graph = draw_dag(random, size, max_width=random.choice([None, None, 2, 3]))
        yield Case(graph, _draw_weights(random, graph) if weighted else None)


def larger_cases(count: int, kind: Kind, weighted: bool) -> Iterator[Case]:
    """Yield `count` graphs of the hard families, smallest first."""
    random, weight_random = Random(0), Random(1)
    cases = []
    for graph, is_shuffled in islice(larger_graphs(random, for_edges=kind == "edges"), count):
        if not weighted:
            cases.append(Case(graph))
        elif is_shuffled:
            cases.append(Case(graph, _draw_weights(weight_random, graph)))
        else:  # Unequal weights would undo what the order of the vertices is meant to cause.
            cases.append(Case(graph, dict.fromkeys(graph, 1)))
    yield from sorted(cases, key=lambda case: (len(case.graph), len(edges_of(case.graph))))


def heavier_cases(kind: Kind) -> Iterator[Case]:
    """Yield small graphs whose weights double from round to round.

    The answers depend on the lowest bits of the weights as well as on the highest, so that
    both rounding and overflow change them.
    """
    random = Random(0)
    for bits in range(4, 1 + (MAX_DEMAND_BITS if kind == "paths" else MAX_WEIGHT_BITS)):
        large = 2**bits
        for first, second in [(large, large + 1), (large + 1, large), (3, large), (large, 3)]:
            yield Case({0: [1], 1: []}, {0: first, 1: second})
        for graph in (hourglass(2, 2), fence(3, bits % 2 == 0), draw_dag(random, 7, None)):
            choices = [0, 1, large // 2, large, large]
            yield Case(graph, {v: random.choice(choices) + random.randrange(3) for v in graph})


def _draw_weights(random: Random, graph: Graph) -> Weights:
    choices = random.choice(WEIGHT_CHOICES)
    return {v: random.choice(choices) for v in graph}
