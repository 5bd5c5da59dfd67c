"""Each rule alone, and all together, keeps the width and gives a flow and an antichain back."""

from contextlib import nullcontext
from unittest import mock

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import mpc_fast
import mpc_fast.intake.dag
import mpc_fast.shrink
import mpc_ref
import mpc_ref.shrink
from tests.forcing import always_shrinking
from tests.strategies import with_demands


@st.composite
def sparse_dags(draw):
    """Small graphs that are rich in runs, bubbles, leaves and shortcuts."""
    n, random = draw(st.integers(1, 40)), draw(st.randoms(use_true_random=True))
    graph = {v: set() for v in range(n)}
    anchors = sorted(random.sample(range(n), (n + 2) // 3))
    for v in range(n):
        before, after = [a for a in anchors if a < v], [a for a in anchors if a > v]
        if before and random.random() < 0.8:
            graph[before[-1]].add(v)
        if after and random.random() < 0.7:
            graph[v].add(after[0])
        if v + 1 < n and random.random() < 0.3:
            graph[v].add(random.randrange(v + 1, min(v + 6, n)))
    return {v: sorted(heads) for v, heads in graph.items()}


@pytest.mark.parametrize("chosen", [*range(5), None], ids=str)
def test_rules_keep_the_width(mpc, chosen):
    rules = mpc.shrink.RULES
    rules = rules if chosen is None else [rules[chosen % len(rules)]]
    values = st.sampled_from([0, 0, 1, 1, 1, 2, 5])

    @settings(max_examples=3 * settings.default.max_examples)
    @given(with_demands(sparse_dags(), values))
    def solve(problem):
        graph, demand = problem
        cover = mpc.minimum_path_cover(graph, demand=demand)
        mpc_ref.verify(graph, cover)
        assert cover.width == mpc_ref.minimum_path_cover(graph, demand=demand, method="dfs").width

    with (
        always_shrinking() if mpc is mpc_fast else nullcontext(),
        mock.patch.object(mpc.shrink, "RULES", rules),
    ):
        solve()


def test_bubbles_shrink_to_almost_nothing():
    edges = [e for v in range(0, 3000, 3) for w in (1, 2) for e in ((v, v + w), (v + w, v + 3))]
    edges += [(v, v + 6) for v in range(0, 2990, 3)]
    graph = mpc_fast.intake.dag.ordered(edges).graph
    assert mpc_fast.shrink.shrink(graph, mpc_fast.graph.arrays.ones(graph.n)).graph.m < 5
    kernel, demand, _ = mpc_ref.shrink.shrink(mpc_ref.intake.dag.ordered(edges).graph, [1] * 3001)
    assert (sum(map(len, kernel)), sum(demand)) == (0, 2)


@settings(max_examples=10 * settings.default.max_examples)
@given(sparse_dags())
@example({0: [2], 1: [3, 4], 2: [3, 4], 3: [], 4: []})
def test_only_transitive_edges_are_taken_for_shortcuts(graph):
    rows = mpc_fast.intake.dag.ordered(graph).graph
    is_shortcut = mpc_fast.shrink.shortcuts.are_shortcuts(rows)
    dropped = zip(rows.tails()[is_shortcut].tolist(), rows.heads[is_shortcut].tolist(), strict=True)
    assert not set(dropped) & set(mpc_ref.transitive_reduction(graph).edges())
