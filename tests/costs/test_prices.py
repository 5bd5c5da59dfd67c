"""The cheapest covers and the best paths against brute force, and `verify` on their prices."""

from collections import Counter
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mpc_fast
import mpc_ref
from mpc_ref import CertificateError, InputError, LimitError, PathCoverError
from tests import oracles

MORE = settings(max_examples=2 * settings.default.max_examples)
AMOUNTS = st.sampled_from([0, 0, 1, 1, 2, 3, 7, Fraction(1, 3), Fraction(5, 2)])
CHECKERS = (mpc_ref, mpc_fast)
DIAMOND = {"a": ["b", "c"], "b": ["d"], "c": ["d"]}


@st.composite
def weighted_graphs(draw, cycles=False):
    """A tiny NetworkX graph, perhaps a multigraph, with an "amount" on each node and edge."""
    order = draw(st.permutations(range(draw(st.integers(0, 5)))))
    graph = draw(st.sampled_from([nx.DiGraph, nx.MultiDiGraph]))()
    graph.add_nodes_from((v, {"amount": draw(AMOUNTS)}) for v in sorted(order))
    pairs = [(u, v) for i, u in enumerate(order) for v in (order if cycles else order[i + 1 :])]
    for u, v in draw(st.lists(st.sampled_from(pairs), max_size=7)) if pairs else ():
        graph.add_edge(u, v, amount=draw(AMOUNTS))
    return graph


def some_vertices(graph):
    return st.none() | st.lists(st.sampled_from(sorted(graph)), min_size=1) if graph else st.none()


def certify(graph, result):
    for package in CHECKERS:
        package.verify(graph, result)


def reject(graph, result, fault=None, **options):
    for package in CHECKERS:
        with pytest.raises(CertificateError, match=fault):
            package.verify(graph, result, **options)


COSTS = {"cost": "amount", "vertex_cost": "amount"}


@MORE
@given(weighted_graphs(), st.booleans(), st.booleans(), st.data())
def test_the_cheapest_path_and_edge_covers_match_brute_force(mpc, graph, edges, end_to_end, data):
    items = list(graph.edges() if edges else graph)
    demand = {item: data.draw(st.integers(0, 2)) for item in items if data.draw(st.booleans())}
    call = mpc.minimum_edge_path_cover if edges else mpc.minimum_path_cover
    cover = call(graph, demand=demand, end_to_end=end_to_end, **COSTS)
    certify(graph, cover)
    starts, ends = oracles.sources_and_sinks(graph) if end_to_end else (graph, graph)
    needs = oracles.requirements(graph, edges, demand)
    assert (cover.width, cover.cost) == oracles.cheapest_cover(graph, needs, starts, ends)


@MORE
@given(weighted_graphs())
def test_the_cheapest_disjoint_cover_matches_brute_force(mpc, graph):
    cover = mpc.minimum_disjoint_path_cover(graph, **COSTS)
    certify(graph, cover)
    needs = oracles.requirements(graph, edges=False)
    least = oracles.cheapest_cover(graph, needs, graph, graph, disjoint=True)
    assert (cover.width, cover.cost) == least


@MORE
@given(weighted_graphs() | weighted_graphs(cycles=True), st.booleans())
def test_the_cheapest_walks_match_brute_force(mpc, graph, edges):
    is_acyclic = nx.is_directed_acyclic_graph(graph)
    edges = edges or not is_acyclic
    cover = mpc.minimum_walk_cover(graph, edges=edges, **COSTS)
    certify(graph, cover)
    needs = oracles.requirements(graph, edges)
    least = oracles.cheapest_cover(graph, needs, *oracles.sources_and_sinks(graph))
    assert (cover.width, cover.cost) == least
    assert (cover.prices is not None) == is_acyclic


@MORE
@given(weighted_graphs(), st.booleans(), st.booleans(), st.integers(0, 6))
def test_the_best_paths_match_brute_force(mpc, graph, edges, disjoint, k):
    best = mpc.best_paths(graph, k, weights="amount", edges=edges, disjoint=disjoint)
    certify(graph, best)
    assert best.curve == oracles.best_curve(graph, edges, graph, graph, disjoint=disjoint)[:k]


@MORE
@given(
    weighted_graphs(cycles=True), st.booleans(), st.fractions(0, 1, max_denominator=8), st.data()
)
def test_the_best_walks_for_a_share_match_brute_force(mpc, graph, edges, share, data):
    starts, ends = data.draw(some_vertices(graph)), data.draw(some_vertices(graph))
    sources, sinks = oracles.sources_and_sinks(graph)
    curve = oracles.best_curve(graph, edges, starts or sources, ends or sinks)
    asked = {"weights": "amount", "edges": edges, "starts": starts, "ends": ends}
    certify(graph, everything := mpc.best_walks(graph, **asked))
    assert everything.curve == curve
    if share * everything.total > everything.covered:
        with pytest.raises(PathCoverError, match="of the weight lies on a walk"):
            mpc.best_walks(graph, share=share, **asked)
    else:
        certify(graph, best := mpc.best_walks(graph, share=share, **asked))
        assert len(best.walks) == sum(point < share * best.total for point in [0, *curve])


@given(weighted_graphs(cycles=True), st.booleans(), st.integers(0, 2), st.data())
def test_the_best_few_walks_or_none_match_brute_force(mpc, graph, edges, k, data):
    starts, ends = data.draw(some_vertices(graph)), data.draw(some_vertices(graph))
    sources, sinks = oracles.sources_and_sinks(graph)
    best = mpc.best_walks(graph, k, weights="amount", edges=edges, starts=starts, ends=ends)
    certify(graph, best)
    assert best.curve == oracles.best_curve(graph, edges, starts or sources, ends or sinks)[:k]


def other_minimum_covers(graph, cover):
    """Yield the covers that differ from this one in one path."""
    for index in range(cover.width):
        for path in oracles.all_paths(graph):
            paths = [*cover.paths[:index], path, *cover.paths[index + 1 :]]
            if set().union(*paths) == set(graph):
                yield paths


@given(weighted_graphs().map(nx.DiGraph), st.data())
def test_other_paths_pass_exactly_if_they_are_as_cheap(graph, data):
    cover = mpc_ref.minimum_path_cover(graph, cost="amount")
    paths = data.draw(st.sampled_from([[], *other_minimum_covers(graph, cover)][bool(graph) :]))
    cost = sum(graph.edges[step]["amount"] for path in paths for step in pairwise(path))
    if cost == cover.cost:
        certify(graph, replace(cover, paths=paths))
    else:
        reject(graph, replace(cover, paths=paths, cost=cost), "not proved the cheapest")
        reject(graph, paths, "costs only", cost="amount")


@MORE
@given(weighted_graphs().filter(len), st.booleans(), st.data())
def test_changed_prices_pass_exactly_if_they_still_prove_the_best_paths(graph, disjoint, data):
    weight = dict(graph.nodes(data="amount"))
    best = mpc_ref.best_paths(
        graph, data.draw(st.integers(1, 3)), weights=weight, disjoint=disjoint
    )
    prices = Counter(best.prices)
    prices[data.draw(st.sampled_from(sorted(graph)))] += data.draw(
        st.sampled_from([-1, 1, Fraction(1, 7), 10**30])
    )
    dearest = max(0, *(sum(prices[v] for v in path) for path in oracles.all_paths(graph)))
    is_proof = (
        all(prices[v] <= weight[v] and (disjoint or prices[v] >= 0) for v in graph)
        and best.total - prices.total() + len(best.paths) * dearest == best.covered
        and (dearest > 0 or not best.paths)
    )
    (certify if is_proof else reject)(graph, replace(best, prices=prices))


@MORE
@given(weighted_graphs().map(nx.DiGraph).filter(len), st.data())
def test_changed_prices_pass_exactly_if_they_still_prove_the_cost(graph, data):
    cover = mpc_ref.minimum_path_cover(graph, cost="amount")
    prices = Counter(cover.prices)
    prices[data.draw(st.sampled_from(sorted(graph)))] += data.draw(
        st.sampled_from([-1, 1, Fraction(1, 7), 10**30])
    )
    profit = max(
        sum(prices[v] for v in path) - nx.path_weight(graph, path, "amount")
        for path in oracles.all_paths(graph)
    )
    is_proof = min(prices.values()) >= 0 and prices.total() - cover.width * profit == cover.cost
    (certify if is_proof else reject)(graph, replace(cover, prices=prices))


STAR = {"hub": list("abcd")}
STAR_WEIGHTS = {"hub": 1, "a": 9, "b": 5, "c": 3, "d": 1}


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"paths": [["hub", "a"], ["b"], ["d"]], "covered": 16}, "not proved the best"),
        ({"paths": [["hub", "a"], ["b"], ["d"]]}, "covered weight as 18, but it is 16"),
        ({"paths": [["hub", "a"], ["b", "c"]]}, "not an edge"),
        ({"paths": [["hub", "a"], ["hub", "b"], ["c"]], "disjoint": True}, "vertex 'hub' .*once"),
        ({"total": 20}, "total weight as 20, but it is 19"),
        ({"k": 2}, "3 paths, but k is 2"),
        ({"k": 4}, "more paths are allowed"),
        ({"k": None, "share": 1}, "a share of 1 is 19"),
        ({"k": None, "share": 0.75}, "do not show that all of them are needed"),
        ({"curve": [10, 18]}, "2 points for 3 paths"),
        ({"curve": [9, 15, 18]}, "first point as 9, but it is 10"),
        ({"curve": [10, 15, 19]}, "last point as 19"),
        ({"curve": [10, 16, 18]}, "allow at most 15"),
        ({"curve": [10, 13, 18]}, "path 3 adds more than path 2"),
        ({"prices": None}, "no prices"),
        ({"prices": {"z": 1}}, "'z', which is not a vertex"),
        ({"prices": {"a": "3"}}, "not a finite number"),
        ({"prices": {"a": -1}}, "'a' is negative"),
        ({"prices": {"d": 2}}, "'d' is more than its weight"),
    ],
)
def test_faults_of_the_best_paths_are_named(change, fault):
    certify(STAR, best := mpc_ref.best_paths(STAR, 3, weights=STAR_WEIGHTS))
    reject(STAR, replace(best, **change), fault)


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"cost": 3}, "cost as 3, but it is 3.5"),
        ({"prices": None}, "no prices"),
        ({"prices": {}}, "at least 0, so it is not proved the cheapest"),
        ({"prices": {("a", "b"): 1}}, "not a vertex"),
        ({"edge_costs": {("a", "c"): 3.5}, "cost": None}, "not proved the cheapest"),
        ({"end_to_end": True}, "which is not a s(ource|ink)"),
    ],
)
def test_faults_of_the_cheapest_cover_are_named(change, fault):
    cost = {("a", "b"): 4, ("a", "c"): 1, ("b", "d"): 2.5, ("c", "d"): 3}
    certify(DIAMOND, cover := mpc_ref.minimum_path_cover(DIAMOND, cost=cost))
    reject(DIAMOND, replace(cover, **change), fault)


def test_given_costs_and_weights_overrule_the_recorded_ones():
    reject(DIAMOND, mpc_ref.minimum_path_cover(DIAMOND), "no prices", cost={("a", "b"): 1})
    reject(DIAMOND, mpc_ref.best_paths(DIAMOND, 1), "covered weight", weights={"a": 2})


def test_the_cost_of_walks_with_cycles_is_recomputed():
    loop = [("s", "a"), ("a", "b"), ("b", "a"), ("b", "t")]
    cover = mpc_ref.minimum_walk_cover(loop, edges=True, cost={("a", "b"): 5})
    assert (cover.cost, cover.prices) == (10, None)
    reject(loop, replace(cover, cost=5), "cost as 5, but it is 10")


@pytest.mark.parametrize("number", [float, Decimal, Fraction])
def test_fractions_are_exact_and_keep_their_type(number):
    weights = {"a": number("0.1"), "b": number("0.2"), "c": number("0.15"), "d": 0}
    certify(DIAMOND, best := mpc_ref.best_paths(DIAMOND, 1, weights=weights))
    assert (best.covered, type(best.covered)) == (number("0.3"), number)
    certify(DIAMOND, cover := mpc_ref.minimum_path_cover(DIAMOND, vertex_cost=weights))
    assert (cover.cost, type(cover.cost)) == (number("0.45"), number)


def test_too_many_digits_are_rounded_with_a_warning():
    with pytest.warns(UserWarning, match="weights .* rounded to 14 decimal places"):
        best = mpc_ref.best_paths(DIAMOND, 1, weights={"b": 1 / 3, "c": 1e-300})
    certify(DIAMOND, best)
    assert best.covered == 2.33333333333333


@pytest.mark.parametrize("value", [-1, float("inf"), float("nan"), Decimal("nan"), "2", None, 1j])
def test_a_bad_cost_is_refused_by_name(value):
    with pytest.raises(InputError, match=r"the cost of \('a', 'b'\) is") as caught:
        mpc_ref.minimum_path_cover(DIAMOND, cost={("a", "b"): value})
    assert caught.value.item == ("a", "b")


@pytest.mark.parametrize(
    ("call", "options", "cause"),
    [
        ("best_paths", {"k": -1}, "k is -1"),
        ("best_paths", {"k": 1.5}, "k is 1.5"),
        ("best_walks", {"share": 95}, "share is 95"),
        ("best_paths", {"k": 1, "share": 0.5}, "both k"),
        ("minimum_path_cover", {"cost": {("a", "d"): 1}}, "not an edge"),
        ("minimum_path_cover", {"cost": {}, "shortest": True}, "cannot be combined"),
        ("minimum_path_cover", {"cost": {}, "method": "k2"}, "cannot find a cheapest"),
        ("minimum_path_cover", {"cost": {}, "sparsify": "dfs"}, "the cheapest cover may need"),
        ("minimum_edge_path_cover", {"cost": "miles"}, "no attributes"),
    ],
)
def test_what_cannot_be_asked(call, options, cause):
    with pytest.raises(PathCoverError, match=cause):
        getattr(mpc_ref, call)(DIAMOND, **options)


def test_costs_too_large_to_add_exactly_are_refused():
    with pytest.raises(LimitError, match=r"total cost .* 2\^50"):
        mpc_ref.minimum_path_cover(DIAMOND, cost={("a", "b"): 2**60})


def test_prices_past_the_range_of_floats_are_checked_exactly():
    """Prices are still a proof after those of the antichain are all raised by the same amount."""
    cover = mpc_ref.minimum_path_cover(DIAMOND, cost={("a", "b"): 1, ("a", "c"): 2})
    for rise in (2**54, 2**70):
        prices = Counter(cover.prices) + Counter(dict.fromkeys(cover.antichain, rise))
        certify(DIAMOND, replace(cover, prices=prices))
        reject(DIAMOND, replace(cover, prices=prices + Counter(b=1)), "not proved the cheapest")


@given(weighted_graphs(), st.booleans(), st.data())
def test_the_cost_of_parallel_edges_is_checked_without_their_keys(graph, by_walks, data):
    graph = nx.MultiDiGraph(graph)
    graph.add_edges_from([(u, v, {"amount": data.draw(AMOUNTS)}) for u, v in graph.edges()])
    if by_walks:
        cover = replace(mpc_ref.minimum_walk_cover(graph, edges=True, **COSTS), keys=None)
    else:
        cover = mpc_ref.minimum_edge_path_cover(graph, **COSTS)
    certify(graph, cover)
    reject(graph, replace(cover, cost=cover.cost + 1), "cost as")


def test_parallel_edges_without_keys_are_taken_heaviest_first():
    graph = nx.MultiDiGraph([("a", "b", {"amount": amount}) for amount in (1, 5, 3)])
    best = mpc_ref.best_paths(graph, 2, weights="amount", edges=True)
    assert (best.keys, best.covered) == ([[1], [2]], 8)
    certify(graph, replace(best, keys=None))
    reject(graph, replace(best, keys=[[1], [0]]), "covered weight as 8, but it is 6")
