"""The test kit accepts right solvers, and explains the wrong ones with small graphs."""

import itertools
import pickle
import subprocess
import sys
from decimal import Decimal
from unittest import mock

import networkx as nx
import numpy as np
import pytest
from hypothesis import Phase, find, given, settings
from hypothesis import strategies as st

import mpc_fast
import mpc_ref
import mpc_ref.shrink
from mpc_ref.testing import (
    assert_maximum_antichain,
    assert_minimum_path_cover,
    check_solver,
    dags,
    digraphs,
)
from tests import oracles
from tests.strategies import larger_dags, with_demands

BOWTIE = {"a": ["c"], "b": ["c"], "c": ["d", "e"]}


def right(graph):
    return mpc_ref.minimum_path_cover(graph).paths


def keeps_paths_disjoint(graph):
    return mpc_ref.minimum_disjoint_path_cover(graph).paths


def is_only_greedy(graph):
    return mpc_ref.greedy_path_cover(graph)


def drops_isolated_vertices(graph):
    return right([(u, v) for u in graph for v in graph[u]])


def skips_along_the_closure(graph):
    return mpc_ref.minimum_chain_cover(graph).chains


def failure_of(solve, **options):
    with pytest.raises(AssertionError) as caught:
        check_solver(solve, **options)
    assert str(caught.value.graph) in str(caught.value)
    return caught.value


def test_a_right_solver_is_accepted(mpc):
    check_solver(mpc.minimum_path_cover, max_examples=100)


@pytest.mark.parametrize(
    ("solve", "most_vertices", "message"),
    [
        (keeps_paths_disjoint, 5, "has 3 paths, but this one has only 2"),
        (is_only_greedy, 4, "has 3 paths, but this one has only 2"),
        (drops_isolated_vertices, 1, "vertex 0 is on no path"),
        (skips_along_the_closure, 5, "which is not an edge"),
    ],
)
def test_a_wrong_solver_is_caught_on_a_small_graph(solve, most_vertices, message):
    error = failure_of(solve)
    assert message in str(error)
    assert len(error.graph) <= most_vertices
    with pytest.raises(AssertionError, match=message):
        assert_minimum_path_cover(error.graph, solve(error.graph))
    assert pickle.loads(pickle.dumps(error)).graph == error.graph


def test_a_fault_that_only_random_graphs_show_is_reduced():
    def fails_above_ten_vertices(graph):
        return right(graph)[len(graph) > 10 :]

    check_solver(fails_above_ten_vertices, max_examples=0)
    assert failure_of(fails_above_ten_vertices).graph == {v: [] for v in range(11)}


def test_a_solver_may_destroy_its_input_and_yield_arrays():
    def solve(graph):
        paths = right(graph)
        for successors in graph.values():
            successors.clear()
        graph.clear()
        yield from map(np.array, paths)

    check_solver(solve, max_examples=0)


def test_an_answer_is_judged_on_the_graph_before_the_solver_changed_it():
    def solve(graph):
        for v in range(1, len(graph)):
            graph[v - 1].append(v)
        return [list(graph)] if graph else []

    assert failure_of(solve).graph == {0: [], 1: []}


@pytest.mark.parametrize("exception", [KeyError(7), SystemExit(1), AssertionError("mine")])
def test_a_solvers_exception_is_reported_as_the_cause(exception):
    def solve(graph):
        yield from right(graph)
        if any(graph.values()):
            raise exception

    error = failure_of(solve)
    assert (error.graph, error.__cause__) == ({0: [1], 1: []}, exception)
    assert f"the solver raised {exception!r}" in str(error)


def test_an_interrupt_says_which_graph_was_being_solved():
    with pytest.raises(KeyboardInterrupt, match=r"working on the graph \{\}"):
        check_solver(mock.Mock(side_effect=KeyboardInterrupt))


def test_a_solver_that_fails_only_once_is_reported():
    calls = itertools.count()
    assert "is None" in str(failure_of(lambda graph: None if next(calls) == 9 else right(graph)))


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (None, "the answer is None, not a list of paths"),
        (2, "the answer is 2, not a list of paths"),
        (np.array(2), "not a list of paths"),
        ({0: ["a"]}, "not a list of paths"),
        (["a", "c", "d"], "path 0 is 'a', not a list of vertices"),
        ([{"a"}], "path 0 is {'a'}, not a list of vertices"),
        ([["a"], []], "path 1 is empty"),
        ([["a", "z"]], "path 0 holds 'z', which is not a vertex"),
        (([["a", "c"]], ["a"]), r"path 0 holds \['a', 'c'\], which is not a vertex"),
        ([["d", "c", "a"]], "path 0 steps from 'd' to 'c', which is not an edge"),
        ([["a", "c", "d"], ["b"]], "vertex 'e' is on no path"),
        ([["a", "c", "d"], ["b"], ["e"]], r"3 paths, but this one has only 2: \[\['"),
        ([itertools.repeat("a")], "steps from 'a' to 'a'"),
        (itertools.repeat(["a"]), "more paths than the graph has vertices"),
    ],
)
def test_a_wrong_cover_is_explained(answer, message):
    with pytest.raises(AssertionError, match=message):
        assert_minimum_path_cover(BOWTIE, answer)


@pytest.mark.parametrize(
    "form", [dict, nx.DiGraph, mpc_fast.Dag, lambda g: iter(nx.DiGraph(g).edges)]
)
def test_the_assertions_take_a_graph_in_any_form(form):
    assert_minimum_path_cover(form(BOWTIE), {("a", "c", "e"), ("b", "c", "d")})
    assert_maximum_antichain(form(BOWTIE), {"d", "e"})


@pytest.mark.parametrize(
    ("answer", "weights", "message"),
    [
        (None, None, "not a collection of vertices"),
        (["a", "z"], None, "holds 'z', which is not a vertex"),
        (["a", "a"], None, "holds 'a' twice"),
        (["e", "a"], None, r"'a' reaches 'e', along the path \['a', 'c', 'e'\]"),
        (["c"], None, "has size 1, but this one has size 2"),
        (["a", "b"], {"c": 3}, r"has weight 2, but this one has weight 3: \['c'\]"),
    ],
)
def test_a_wrong_antichain_is_explained(answer, weights, message):
    with pytest.raises(AssertionError, match=message):
        assert_maximum_antichain(BOWTIE, answer, weights=weights)


def test_weights_may_be_fractions_or_an_attribute():
    graph = nx.DiGraph({"a": ["b", "c"]})
    nx.set_node_attributes(graph, {"a": Decimal("0.3"), "b": 0.1, "c": 0.2}, "size")
    assert_maximum_antichain(graph, ["a"], weights="size")
    assert_maximum_antichain(graph, ["b", "c"], weights="size")
    with pytest.raises(AssertionError, match=r"weight 0\.2, but this one has weight 0\.3"):
        assert_maximum_antichain(graph, ["c"], weights="size")


@given(problem=with_demands(dags(7).filter(len)), data=st.data())
def test_the_antichain_assertion_agrees_with_brute_force(problem, data):
    graph, weights = problem
    members = data.draw(st.sets(st.sampled_from(list(graph))))
    closure = oracles.closure(graph)
    is_antichain = closure.isdisjoint(itertools.product(members, members))
    best = oracles.heaviest_antichain(weights, closure)
    assert_maximum_antichain(
        graph, mpc_fast.maximum_antichain(graph, weights=weights), weights=weights
    )
    if not is_antichain or sum(weights[v] for v in members) < best:
        with pytest.raises(AssertionError):
            assert_maximum_antichain(graph, members, weights=weights)


def test_only_the_auto_method_uses_the_shrinking_rules():
    with mock.patch.object(mpc_ref.shrink, "RULES", [mock.Mock(side_effect=RuntimeError)]):
        with pytest.raises(RuntimeError):
            mpc_ref.minimum_path_cover(BOWTIE)
        assert_minimum_path_cover(BOWTIE, mpc_ref.minimum_path_cover(BOWTIE, method="matching"))
        assert_maximum_antichain(BOWTIE, mpc_ref.maximum_antichain(BOWTIE))
        assert mpc_ref.width(BOWTIE) == mpc_ref.minimum_chain_cover(BOWTIE).width == 2
        assert mpc_ref.ReachabilityIndex(BOWTIE).reaches("a", "e")


@pytest.mark.parametrize(("max_vertices", "max_width"), [(0, None), (9, 0), (9, 1), (30, 3)])
@given(data=st.data())
def test_dags_keep_their_limits(max_vertices, max_width, data):
    graph = data.draw(dags(max_vertices, max_width=max_width))
    assert list(graph) == list(range(len(graph)))
    assert nx.is_directed_acyclic_graph(nx.DiGraph(graph))
    assert len(nx.DiGraph(graph)) == len(graph) <= max_vertices
    assert max_width is None or oracles.width(graph) <= max_width


@pytest.mark.parametrize("max_width", [None, 2])
def test_dags_include_those_whose_paths_must_share_a_vertex(max_width):
    def needs_a_shared_vertex(graph):
        return len(keeps_paths_disjoint(graph)) > len(right(graph))

    unshrunk = settings(phases=[Phase.generate], max_examples=300)
    graph = find(dags(max_width=max_width), needs_a_shared_vertex, settings=unshrunk)
    assert len(graph) - oracles.matching_size(oracles.edges_of(graph)) > oracles.width(graph)


@pytest.mark.parametrize("graphs", [dags(), larger_dags(16)], ids=["kit", "larger"])
def test_dags_shrink_by_vertices_and_edges(graphs):
    def has_a_fork(graph):
        return any(len(successors) > 1 for successors in graph.values())

    assert find(graphs, has_a_fork) == {0: [1, 2], 1: [], 2: []}


def test_digraphs_have_cycles_and_shrink():
    def has_a_longer_cycle(graph):
        return len(mpc_ref.condensation(graph).members) < len(graph)

    assert find(digraphs(), lambda graph: any(v in graph[v] for v in graph)) == {0: [0]}
    cycle = find(digraphs(), has_a_longer_cycle)
    assert all(len(successors) == 1 for successors in cycle.values())


@pytest.mark.parametrize(
    "call",
    [
        lambda: dags(-1),
        lambda: dags(1001),
        lambda: dags(max_width=1.5),
        lambda: digraphs("8"),
        lambda: check_solver(right, max_examples=-1),
    ],
)
def test_a_bad_limit_is_refused(call):
    with pytest.raises(ValueError, match=r"max_\w+ is .* but must be a whole number"):
        call()


def test_only_the_kit_needs_hypothesis():
    program = (
        "import sys; sys.modules['hypothesis'] = None; from mpc_ref import *;"
        "print(width([(1, 2)])); import mpc_ref.testing"
    )
    run = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert run.stdout == "1\n"
    assert run.stderr.endswith("install it with: pip install 'pathcover[testing]'\n")
