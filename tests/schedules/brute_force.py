"""Small projects for hypothesis, and their answers by trying everything."""

from fractions import Fraction
from itertools import pairwise, permutations

from hypothesis import strategies as st

DURATIONS = [
    st.integers(0, 3),  # Many zeros and ties.
    st.sampled_from([0, 4, 6, 10]),  # Their common divisor rounds the bounds up.
    st.integers(1, 20),
    st.fractions(0, 3, max_denominator=6),
    st.integers(0, 3).map(lambda k: k * 2**54 + k % 2),  # No float holds their sums.
]


@st.composite
def projects(draw, graphs):
    """A graph, and a duration for each task and a lag for some edges, as keyword arguments."""
    graph, numbers = draw(graphs), draw(st.sampled_from(DURATIONS))
    edges = [(u, v) for u in graph for v in graph[u]] if draw(st.booleans()) else []
    lags = {edge: draw(numbers) * draw(st.sampled_from([-1, 0, 1])) for edge in edges}
    return graph, {"durations": {v: draw(numbers) for v in graph}, "lags": lags}


def all_paths(graph):
    paths = [[v] for v in graph]
    for path in paths:
        paths += [[*path, v] for v in graph[path[-1]]]
    return paths


def times_by_paths(graph, durations, lags):
    """Return the earliest starts, the latest starts and the critical length."""
    earliest, remaining = dict.fromkeys(graph, Fraction(0)), dict(durations)
    for path in all_paths(graph):
        steps = pairwise(path)
        wait = sum(durations[u] + lags.get((u, v), 0) for u, v in steps)
        earliest[path[-1]] = max(earliest[path[-1]], wait)
        remaining[path[0]] = max(remaining[path[0]], wait + durations[path[-1]])
    length = max(remaining.values(), default=0)
    return earliest, {v: length - remaining[v] for v in graph}, length


def best_length(graph, durations, lags, workers):
    """Return the optimum. Some order of the tasks, each put as early as it fits, attains it."""
    before = {v: [u for u in graph if v in graph[u]] for v in graph}
    lengths = []
    for order in permutations(graph):
        if any(u not in order[:i] for i, v in enumerate(order) for u in before[v]):
            continue
        end = {}
        for v in order:
            release = max([0, *(end[u] + lags.get((u, v), 0) for u in before[v])])
            busy = [(end[u] - durations[u], end[u]) for u in end]
            choices = sorted({release, *(time for time in end.values() if time > release)})
            start = next(t for t in choices if _fits(busy, t, t + durations[v], workers))
            end[v] = start + durations[v]
        lengths.append(max(end.values(), default=0))
    return min(lengths)


def _fits(busy, start, end, workers):
    moments = [time for time in (start, *(begin for begin, _ in busy)) if start <= time < end]
    return all(sum(begin <= time < stop for begin, stop in busy) < workers for time in moments)


def assert_valid(plan, graph, durations, lags):
    """Check a plan by its definition, without `verify`."""
    end = {v: plan.start[v] + durations[v] for v in graph}
    assert plan.length == max(end.values(), default=0)
    assert {plan.worker[v] for v in graph if durations[v]} == set(range(plan.workers))
    for u in graph:
        assert plan.start[u] >= 0
        assert all(plan.start[v] >= end[u] + lags.get((u, v), 0) for v in graph[u])
        others = [v for v in graph if v != u and durations[v] and plan.worker[v] == plan.worker[u]]
        assert all(end[u] <= plan.start[v] or end[v] <= plan.start[u] for v in others)
