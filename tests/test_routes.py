"""Each route of auto, forced onto graphs that are too small to choose it."""

from contextlib import contextmanager
from itertools import pairwise
from unittest import mock

import pytest
from hypothesis import given
from hypothesis import strategies as st

import mpc_fast
import mpc_ref
from asv_bench.benchmarks import families
from mpc_fast.auto import core, narrow, pieces, unary, windows
from mpc_fast.flow import chains, gains, greedy, trim
from mpc_fast.graph import arrays
from tests.strategies import larger_dags, with_demands

ROUTES = {
    "core": (
        core,
        {"DENSE": 0, "NEAREST": 1, "FRONT": 2, "GLANCE": 1, "PATIENCE": 2},
        "crossing_edges",
    ),
    "narrow": (narrow, {"looks_narrow": lambda *_: True}, "solve_narrow"),
    "unary": (unary, {"SMALLEST": 0, "WORTHWHILE": -1}, "solve_merged"),
    "pieces": (pieces, {"SMALLEST": 1}, "solve_pieces"),
    "trim": (trim, {"TOLERATED": -1}, "_way_back"),
}


@contextmanager
def forced(route):
    module, constants, entry = ROUTES[route]
    spy = mock.Mock(wraps=getattr(module, entry))
    with mock.patch.multiple(module, **constants, **{entry: spy}):
        yield
    assert spy.called


@pytest.mark.parametrize("route", ROUTES)
def test_route_is_certified(route):
    values = st.sampled_from([1, 1, 1, 0] if route == "narrow" else [1, 1, 0, 2, 7])

    @given(problem=with_demands(larger_dags(150), values), is_plain=st.booleans())
    def solve(problem, is_plain):
        graph, demand = problem
        cover = mpc_fast.minimum_path_cover(graph, demand=None if is_plain else demand)
        mpc_ref.verify(graph, cover)

    with forced(route):
        solve()


def test_a_greedy_path_too_many_is_rerouted_locally():
    outcomes = []

    def reroute(*arguments):
        paths = windows.reroute(*arguments)
        outcomes.extend([paths] if len(arguments[-1]) else [])
        return paths

    small = mock.patch.multiple(windows, TRIES=((3, 4), (1, 20)), MARGIN=6, COST=0)
    with forced("narrow"), small, mock.patch.object(narrow, "reroute", reroute):
        for sites in range(20, 200, 2):
            graph = families.bubbles(sites, alleles=5, haplotypes=6)
            mpc_fast.verify(graph, mpc_fast.minimum_path_cover(graph))
    assert {outcome is None for outcome in outcomes} == {False, True}


@given(graph=larger_dags(150))
def test_two_threads_give_the_answer_of_one(graph):
    cover = mpc_fast.minimum_path_cover(graph)
    with mock.patch.object(arrays, "LONG_SORT", 2):
        assert mpc_fast.minimum_path_cover(graph) == cover


def test_the_core_route_finds_disjoint_paths():
    @given(graph=larger_dags(150))
    def solve(graph):
        mpc_ref.verify(graph, mpc_fast.minimum_disjoint_path_cover(graph))

    with forced("core"):
        solve()


@given(graph=larger_dags(150))
def test_chains_come_from_the_flow_without_its_paths(graph):
    with mock.patch.multiple(chains, SHORT=-1, decompose=None):
        mpc_ref.verify(graph, mpc_fast.minimum_chain_cover(graph))


@given(graph=larger_dags(150), block=st.sampled_from([1, 7, 40, gains.BLOCK]))
def test_both_forms_of_the_greedy_program_take_best_paths(graph, block):
    longest = max(map(len, mpc_ref.greedy_path_cover(graph)))
    for form in (
        gains.gains_by_dijkstra,
        lambda dag: gains.gains_by_ranges(dag, gains._independent_ranges(dag)),
    ):
        with (
            mock.patch.object(greedy, "best_gains", form),
            mock.patch.object(gains, "BLOCK", block),
        ):
            paths = mpc_fast.greedy_path_cover(graph)
        assert len(paths[0]) == longest
        assert set().union(*paths) == set(graph)
        assert all(v in graph[u] for path in paths for u, v in pairwise(path))


@given(
    problem=with_demands(larger_dags(150), st.sampled_from([1, 1, 0])), stride=st.integers(1, 40)
)
def test_a_path_walked_in_strides_is_the_same_path(problem, stride):
    graph, demand = problem
    with mock.patch.object(narrow, "looks_narrow", lambda _, demand: demand.any()):
        whole = mpc_fast.minimum_path_cover(graph, demand=demand)
        with mock.patch.object(greedy, "STRIDE", stride):
            assert mpc_fast.minimum_path_cover(graph, demand=demand) == whole


SHAPES = {
    "bubbles": lambda: families.bubbles(20_000),
    "wide bubbles": lambda: families.bubbles(3000, alleles=40, haplotypes=60),
    "trips": lambda: families.trips(5000),
    "dense": lambda: families.layered(40, 100, 30),
    "dense and deep": lambda: families.layered(1500, 25, 60),
    "grid": lambda: families.grid(150, 200),
    "tree": lambda: families.tree(30_000),
    "layered": lambda: families.layered(300, 50, 2),
    "components": lambda: families.components(8000),
    "hubs": lambda: families.hubs(20_000, 5),
    "burst": lambda: families.in_series(families.bubbles(5000), families.layered(3, 500, 2)),
    "two paths": lambda: families.two_paths(80_000),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_shapes_large_enough_to_choose_their_own_route(shape):
    graph = SHAPES[shape]()
    for form in (graph, families.shuffled(graph)):
        mpc_fast.verify(form, mpc_fast.minimum_path_cover(form))
    for call in (mpc_fast.minimum_chain_cover, mpc_fast.minimum_disjoint_path_cover):
        mpc_fast.verify(graph, call(graph))
