"""The ways in which a failing input is made smaller.

All of them keep the order of the vertices and of each vertex's successors, since a fault may
depend on it.
"""

from collections.abc import Iterator, Sequence, Set

from mpc_ref import CycleError, Dag
from mpc_ref.testing.cases import edges_of
from mpc_ref.testing.series import Case


def _without_a_component(case: Case) -> Iterator[Case]:
    part_of = {v: {v} for v in case.graph}
    for u, v in edges_of(case.graph):
        if v not in part_of[u]:
            part = part_of[u] | part_of[v]
            part_of.update(dict.fromkeys(part, part))
    for v, part in part_of.items():
        if v == min(part) and len(part) > 1:
            yield _without(case, part)


def _without_a_vertex(case: Case) -> Iterator[Case]:
    for v in case.graph:
        yield _without(case, {v})


def _with_a_vertex_bypassed(case: Case) -> Iterator[Case]:
    """Make u -> v -> w into u -> w, which shortens the paths through v."""
    heads = {v for _, v in edges_of(case.graph)}
    for v, successors in case.graph.items():
        if v in heads and successors:
            yield _without(case, {v}, successors)


def _with_a_zigzag_shortened(case: Case) -> Iterator[Case]:
    """Make a -> v <- u -> b into a -> b, which shortens the augmenting paths through u and v."""
    for u, v in edges_of(case.graph):
        smaller = _without(case, {u, v}, case.graph[u])
        try:
            Dag(smaller.graph)
        except CycleError:
            continue
        yield smaller


def _without_an_edge(case: Case) -> Iterator[Case]:
    for u, v in edges_of(case.graph):
        yield Case({**case.graph, u: [w for w in case.graph[u] if w != v]}, case.weights)


def _with_a_lower_weight(case: Case) -> Iterator[Case]:
    weights = case.weights or {}
    for v, weight in weights.items():
        # Taking off a half, a quarter and so on finds a threshold in few steps.
        lower = [0, 1, *(weight - (weight >> shift) for shift in range(1, weight.bit_length()))]
        for new_weight in dict.fromkeys(lower):
            if new_weight < weight:
                yield Case(case.graph, {**weights, v: new_weight})


def _without(case: Case, removed: Set[int], new_heads: Sequence[int] = ()) -> Case:
    """Remove vertices and renumber the rest. An edge into one of them leads to `new_heads`."""
    label_of = {v: label for label, v in enumerate(v for v in case.graph if v not in removed)}
    graph = {}
    for u, label in label_of.items():
        heads = (w for v in case.graph[u] for w in (new_heads if v in removed else [v]))
        graph[label] = [label_of[w] for w in dict.fromkeys(heads) if w in label_of]
    if case.weights is None:
        return Case(graph)
    return Case(graph, {label: case.weights[v] for v, label in label_of.items()})


# Each of these yields every input that one step of its kind can make.
REDUCTIONS = [
    _without_a_component,
    _without_a_vertex,
    _with_a_vertex_bypassed,
    _with_a_zigzag_shortened,
    _without_an_edge,
    _with_a_lower_weight,
]
