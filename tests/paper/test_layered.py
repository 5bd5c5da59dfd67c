"""The internal state of k3 and k2, since most faults in them still give the right width."""

from itertools import pairwise
from operator import attrgetter

import pytest
from hypothesis import given

import mpc_ref
from docs.tutorial_source.counting import shared_trunk
from mpc_ref.methods.invariants import broken_invariants
from tests.paper.layered_checks import (
    SOLVERS,
    check_counters,
    counting_solver,
    graph_of,
    run_checking_every_step,
)
from tests.strategies import all_dags, larger_dags


@pytest.fixture(params=SOLVERS, scope="module")
def name(request):
    return request.param


@given(graph=larger_dags(36, shuffle=False))
def test_invariants_hold_after_every_vertex(name, graph):
    run_checking_every_step(name, graph)


def test_invariants_hold_on_every_dag_of_four_vertices(name):
    for graph in all_dags(4):
        run_checking_every_step(name, graph)


@pytest.mark.parametrize("parts", [2, 8, 32])
def test_counters_stay_within_their_bounds(name, parts):
    solver = counting_solver(
        name, graph_of(mpc_ref.path_partition(1000, 3000, parts, seed=parts).edges())
    )
    solver.run()
    check_counters(solver)


def test_counters_stay_within_their_bounds_on_a_hard_graph(name):
    solver = counting_solver(name, shared_trunk(12))
    solver.run()
    check_counters(solver)


def test_only_dequeued_nodes_are_lowered(name):
    """If the nodes left in a queue moved down too, a path would end at no antichain vertex."""
    assert len(run_checking_every_step(name, graph_of([(0, 3), (0, 4), (1, 3), (2, 3)])).start) == 3


def test_the_merge_keeps_two_long_paths_linear(name):
    """Without the merge, the steps would read 641,600 nodes above their lowest layers."""
    solver = counting_solver(name, graph_of([*pairwise(range(800)), *pairwise(range(800, 1600))]))
    solver.run()
    assert solver.times_above.total() == 1601


@pytest.mark.parametrize(
    ("name", "field", "index", "value", "invariant"),
    [
        ("ref-k2", "flow.through", 3, 2, "cover"),
        ("ref-k2", "flow.pred", 6, [], "cover"),
        ("ref-k2", "in_neighbours", 6, [2, 4], "cover"),
        ("ref-k2", "flow.pred", 4, [0, 3], "levels"),
        ("ref-k2", "level", 6, 0, "levels"),
        ("ref-k2", "start", 2, 3, "ends"),
        ("ref-k2", "flow.ends", 3, 1, "ends"),
        ("ref-k2", "flow.ends", 4, 0, "layers"),
        ("ref-k3", "path_of", 6, 1, "ids"),
        ("ref-k3", "path_of", 6, 3, "ids"),
        ("ref-k3", "path", 0, [0, 2], "paths"),
        ("ref-k3", "path_of", 0, 2, "paths"),
        ("ref-k2", "back_link", 3, 2, "links"),
        ("ref-k2", "back_link", 5, 3, "links"),
        ("ref-k2", "stored_id", 5, 0, "links"),
    ],
)
def test_a_damaged_state_is_reported(name, field, index, value, invariant):
    """The graph is that of the tutorial."""
    edges = [(0, 2), (0, 4), (0, 5), (1, 3), (1, 5), (2, 3), (2, 6), (3, 5)]
    solver = run_checking_every_step(name, graph_of(edges))
    attrgetter(field)(solver)[index] = value
    assert invariant in broken_invariants(solver)
