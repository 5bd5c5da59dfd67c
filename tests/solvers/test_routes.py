"""Each route of method="auto", forced onto graphs that are too small to choose it."""

from itertools import pairwise
from math import ceil
from unittest import mock

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mpc_fast
import mpc_ref
from asv_bench.benchmarks import families, field
from mpc_fast import progress
from mpc_fast.auto import choice
from mpc_fast.flow import chains, greedy
from mpc_fast.graph import arrays, longest_paths
from mpc_fast.graph.adjacency import Adjacency
from mpc_ref import testing
from tests import corpus
from tests.forcing import (
    BY_DINITZ,
    GLOBAL_RELABELLING,
    LIGHT,
    MATCHING_PHASE,
    NO_DINITZ,
    ROUTES,
    changed,
    check_inputs_that_take,
    forced,
    recorded,
    watched,
)
from tests.strategies import larger_dags

GRAPHS_PER_ROUTE = 200 * corpus.SCALE


def check_cover(graph, demand):
    """The antichain proves the cover, so the reference's checker is enough."""
    is_plain = set(demand.values()) == {1}
    cover = mpc_fast.minimum_path_cover(graph, demand=None if is_plain else demand)
    mpc_ref.verify(graph, cover, demand=demand)


def check_antichain(graph, weights):
    antichain = mpc_fast.maximum_antichain(graph, weights=weights)
    testing.assert_maximum_antichain(graph, antichain, weights=weights)


def check_for(route, demands):
    """Return the check of a cover where its paths can be written out and the route gives them."""
    return check_cover if demands in LIGHT and route.gives_paths else check_antichain


@pytest.mark.parametrize("name", ROUTES)
def test_a_route_is_right_on_many_graphs_with_each_class_of_demands(name):
    route, graphs = ROUTES[name], set()
    for index, demands in enumerate(route.takes):
        share = ceil((GRAPHS_PER_ROUTE - len(graphs)) / (len(route.takes) - index))
        problems = corpus.problems(demands, **route.inputs or {})
        new = (problem for problem in problems if repr(problem[0]) not in graphs)
        graphs |= check_inputs_that_take(route, new, check_for(route, demands), share)
    assert len(graphs) >= GRAPHS_PER_ROUTE


@pytest.mark.parametrize("name", [name for name, route in ROUTES.items() if route.declines])
def test_a_route_declines_the_demands_that_it_cannot_meet(name):
    route = ROUTES[name]
    with watched(route) as was_taken:
        for demands in route.declines:
            for problem in corpus.problems(demands, 10, **route.inputs or {}):
                with corpus.shown_on_failure(problem):
                    check_for(route, demands)(*problem)
                    assert not was_taken()


@pytest.mark.parametrize("name", ROUTES)
def test_a_total_over_the_limit_is_refused_before_any_route(name):
    with watched(ROUTES[name]) as was_taken:
        for graph, weights in corpus.problems("over 2^62", 5):
            with pytest.raises(mpc_ref.LimitError, match=r"2\^62"):
                mpc_fast.maximum_antichain(graph, weights=weights)
        assert not was_taken()


@pytest.mark.parametrize("name", ["bitset matching", "chain matching", "push-relabel"])
def test_a_route_gives_the_same_antichain_with_a_cover_and_without(name):
    with forced(name):
        for graph in corpus.graphs(40):
            antichain = mpc_fast.minimum_path_cover(graph).antichain
            assert set(mpc_fast.maximum_antichain(graph)) == set(antichain)


@pytest.mark.parametrize("route", ["bitset matching", "chain matching", "push-relabel"])
def test_a_route_passes_the_test_kit(route):
    with forced(route):
        testing.check_solver(
            lambda graph: mpc_fast.minimum_path_cover(graph).paths, max_examples=30
        )


@pytest.mark.parametrize("weight", [2**20, 2**31, 2**50])
def test_weights_past_32_bits_are_exact_on_a_graph_of_middle_size(weight):
    graph = families.layered(4, 300, 2)
    weights = np.random.default_rng(0).integers(1, 4, graph.shape[0])
    heaviest = weights[mpc_fast.maximum_antichain(graph, weights=weights)].sum()
    assert weights[mpc_fast.maximum_antichain(graph, weights=weights * weight)].sum() == heaviest


def test_a_deep_graph_is_not_given_to_dinitz_whole():
    """Dinitz cannot be stopped, and takes a phase for each length of augmenting path."""
    graph = field.circuit(8000, 6)
    demand = np.random.default_rng(0).integers(1, 9, graph.shape[0])
    with recorded(BY_DINITZ) as calls:
        mpc_fast.verify(graph, mpc_fast.minimum_path_cover(graph, demand=demand))
    assert not calls


def test_the_phases_of_a_weighted_graph_do_not_grow_with_its_depth():
    def phases(gates):
        graph = field.circuit(gates, 12)
        weights = np.random.default_rng(0).integers(1, 1000, gates)
        with recorded(GLOBAL_RELABELLING) as searches, changed(NO_DINITZ):
            mpc_fast.maximum_antichain(graph, weights=weights)
        return len(searches)

    assert 0 < phases(60_000) < 2 * phases(6000)


def test_the_matching_gives_up_where_all_chains_must_pass_one_long_path():
    graph = families.in_series(*[families.layered(1, 2000, 0), families.grid(1, 500)] * 2)
    with recorded(MATCHING_PHASE) as phases:
        assert mpc_fast.width(graph) == 2000
    assert 0 < len(phases) <= 25


@given(graph=larger_dags(150))
def test_two_threads_give_the_answer_of_one(graph):
    cover = mpc_fast.minimum_path_cover(graph)
    with mock.patch.object(arrays, "LONG_SORT", 2):
        assert mpc_fast.minimum_path_cover(graph) == cover


@pytest.mark.parametrize("route", ["core", "reordered core", "mirrored"])
def test_a_route_finds_disjoint_paths(route):
    with forced(route):
        for graph in corpus.graphs(60, most=100):
            mpc_ref.verify(graph, mpc_fast.minimum_disjoint_path_cover(graph))


def test_chains_come_from_the_flow_without_its_paths():
    with forced("push-relabel"), mock.patch.multiple(chains, SHORT_PATHS=-1, decompose=None):
        for graph in corpus.graphs(60, most=100):
            mpc_ref.verify(graph, mpc_fast.minimum_chain_cover(graph))


@given(graph=larger_dags(150), block=st.sampled_from([1, 7, 40, longest_paths.BLOCK]))
def test_both_forms_of_the_greedy_program_take_best_paths(graph, block):
    longest = max(map(len, mpc_ref.greedy_path_cover(graph)))
    for form in (
        longest_paths.gains_by_dijkstra,
        lambda dag: longest_paths.gains_by_ranges(dag, longest_paths._independent_ranges(dag)),
    ):
        with (
            mock.patch.object(greedy, "best_gains", form),
            mock.patch.object(longest_paths, "BLOCK", block),
        ):
            paths = mpc_fast.greedy_path_cover(graph)
        assert len(paths[0]) == longest
        assert set().union(*paths) == set(graph)
        assert all(v in graph[u] for path in paths for u, v in pairwise(path))


SHAPES = {
    "bubbles": lambda: families.bubbles(20_000),
    "wide bubbles": lambda: families.bubbles(3000, alleles=40, haplotypes=60),
    "trips": lambda: families.trips(5000),
    "dense": lambda: families.layered(40, 100, 30),
    "dense and deep": lambda: families.layered(300, 25, 60),
    "grid": lambda: families.grid(150, 200),
    "tree": lambda: families.tree(30_000),
    "layered": lambda: families.layered(300, 50, 2),
    "components": lambda: families.components(8000),
    "hubs": lambda: families.hubs(20_000, 5),
    "burst": lambda: families.in_series(families.bubbles(5000), families.layered(3, 500, 2)),
    "pangenome": lambda: field.pangenome(1500, is_tangled=True),
    "history": lambda: field.history(20_000),
    "workflow": lambda: field.workflow(40, 300),
    "subsets": lambda: field.subsets(11),
    "two paths": lambda: families.two_paths(80_000),
    "circuit": lambda: field.circuit(10_000, 20),
    "trips in depth-first order": lambda: families.depth_first(families.trips(9000)),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_shapes_large_enough_to_choose_their_own_route(shape):
    graph = SHAPES[shape]()
    for form in (graph, families.shuffled(graph)):
        mpc_fast.verify(form, mpc_fast.minimum_path_cover(form))
    demand = np.random.default_rng(0).integers(4, size=graph.shape[0])
    cover = mpc_fast.minimum_path_cover(graph, demand=demand)
    mpc_fast.verify(graph, cover)
    assert demand[mpc_fast.maximum_antichain(graph, weights=demand)].sum() == cover.width
    for call in (mpc_fast.minimum_chain_cover, mpc_fast.minimum_disjoint_path_cover):
        mpc_fast.verify(graph, call(graph))


def test_a_large_excess_crosses_many_narrow_paths_at_once():
    """Two heavy vertices, with a thousand light pairs between them that no rule removes."""
    light = np.arange(1, 1001)
    tails = np.r_[0 * light, light, light, light + 1000]
    heads = np.r_[light, light + 1000, np.roll(light, 1) + 1000, 0 * light + 2001]
    weights = np.r_[10**6, [1] * 2000, 10**6]
    with recorded(GLOBAL_RELABELLING) as searches, forced("push-relabel"):
        graph = families.from_edges(2002, tails, heads)
        assert weights[mpc_fast.maximum_antichain(graph, weights=weights)].sum() == 10**6
    assert len(searches) < 10


def test_the_bar_of_a_shortest_cover_only_goes_forwards():
    seen = []

    class Watched(progress.Board):
        def __setattr__(self, name, value):
            seen.extend([value] * (name == "status"))
            super().__setattr__(name, value)

    token = progress.board.set(Watched(progress.Status("solving")))
    mpc_fast.minimum_path_cover(field.history(5000, 30), shortest=True)
    progress.board.reset(token)
    steps = [(status.stage != "solving", status.done) for status in seen]
    assert steps == sorted(steps)
    assert steps[-1] > (True, 600)


def test_each_route_is_logged_with_its_reason(caplog):
    with caplog.at_level("INFO", "mpc_fast"):
        mpc_fast.width({"a": ["b"]})
        mpc_fast.maximum_antichain(families.layered(4, 300, 2), weights=np.arange(1200))
    small, weighted = caplog.messages
    assert small == "route bitsets, on 2 vertices and 1 edges: the graph is small"
    assert weighted.startswith("route dinitz, on 1200 vertices")


def test_choosing_a_route_runs_none():
    graph = Adjacency.from_edges(1200, *families.layered(4, 300, 2).nonzero())
    task = choice.Task(graph, np.ones(graph.n, np.int32), needs_cover=True)
    assert choice.choose(task) == choice.choose(task)
    assert task.matching is None
    assert not task.tried


@pytest.mark.parametrize("most", [1, 999])
def test_the_phases_do_not_grow_with_a_funnel_whose_entries_are_scattered(most):
    """The shortest ways through it are the entries, each of which can carry little."""
    graph = families.funnel(8000, 8000)
    weights = np.random.default_rng(0).integers(1, most + 1, graph.shape[0])
    with recorded(GLOBAL_RELABELLING) as searches:
        antichain = mpc_fast.maximum_antichain(graph, weights=weights)
    assert weights[antichain].sum() == max(weights[:8000].sum(), weights[-8000:].sum())
    assert len(searches) < 40
