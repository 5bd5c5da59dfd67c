"""Graphs for hypothesis. Labels are in no topological order, and none needs rejecting."""

from itertools import combinations, pairwise
from random import Random

from hypothesis import strategies as st


@st.composite
def dags(draw, most=9):
    """A small graph, edge by edge, as a mapping to successors; it shrinks well."""
    order = draw(st.permutations(range(draw(st.integers(0, most)))))
    return {
        v: [w for w in order[order.index(v) + 1 :] if draw(st.booleans())] for v in sorted(order)
    }


@st.composite
def larger_dags(draw, most=60, shuffle=True):
    """Sparse, dense or deep graphs, with enough vertices to enter every loop of a solver."""
    random = Random(draw(st.integers(0, 2**32)))
    n = random.randint(most // 4, most)
    span, degree = random.choice([3, 8, n, n]), random.choice([0.7, 1.5, 3, 12])
    edges = {(u, u + random.randint(1, span)) for u in random.choices(range(n), k=int(degree * n))}
    parts = [[] for _ in range(random.choice([0, 0, 2, 5]))]
    for v in range(n if parts else 0):
        random.choice(parts).append(v)
    edges.update(edge for part in parts for edge in pairwise(part))
    name = random.sample(range(n), n) if shuffle else range(n)
    graph = {v: [] for v in range(n)}
    for u, v in sorted(edges):
        if v < n:
            graph[name[u]].append(name[v])
    return graph


def any_dags():
    return dags() | larger_dags()


@st.composite
def with_demands(draw, graphs, values=None):
    graph = draw(graphs)
    values = st.integers(0, 3) if values is None else values
    return graph, {v: draw(values) for v in graph}


def all_dags(n):
    """Every graph on n vertices whose edges point forward."""
    pairs = list(combinations(range(n), 2))
    for mask in range(1 << len(pairs)):
        graph = {v: [] for v in range(n)}
        for bit, (u, v) in enumerate(pairs):
            if mask >> bit & 1:
                graph[u].append(v)
        yield graph
