"""mpc_fast's best paths and walks, beside OR-Tools and the reference on larger graphs.

tests/costs/test_prices.py compares both packages with brute force on tiny graphs.
"""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mpc_fast
import mpc_ref
from asv_bench.benchmarks import field
from mpc_fast import progress
from tests import oracles
from tests.costs.test_costs import FEWER, HIGHEST_COSTS, SEEDS, least_cost, random_numbers
from tests.strategies import larger_dags


def most_weight(graph, k, weights, *, disjoint=False):
    """OR-Tools' most weight on k paths. The weights are by vertex or by (tail, head)."""
    supply = {(v, side): 0 for v in graph for side in ("in", "out")} | {"source": k, "sink": -k}
    arcs = [("source", "sink", k, 0)]
    arcs += [("source", (v, "in"), k, 0) for v in graph]
    arcs += [((v, "out"), "sink", k, 0) for v in graph]
    parts = [(v, (v, "in"), (v, "out")) for v in graph]
    parts += [((u, v), (u, "out"), (v, "in")) for u, v in oracles.edges_of(graph)]
    for item, tail, head in parts:
        if item in weights:
            arcs.append((tail, head, 1, -weights[item]))
        if item not in weights or not disjoint:
            arcs.append((tail, head, k, 0))
    return -least_cost(arcs, supply)


@pytest.mark.parametrize("disjoint", [False, True])
@pytest.mark.parametrize("edges", [False, True])
@FEWER
@given(larger_dags(40), HIGHEST_COSTS, st.integers(0, 30), SEEDS)
def test_the_best_paths_hold_as_much_as_ortools_finds(edges, disjoint, graph, highest, k, seed):
    items = oracles.edges_of(graph) if edges else graph
    weights = random_numbers(items, highest, np.random.default_rng(seed))
    best = mpc_fast.best_paths(graph, k, weights=weights, edges=edges, disjoint=disjoint)
    mpc_ref.verify(graph, best)
    curve, fewer = [0, *best.curve], len(best.curve) // 2
    assert curve[-1] == most_weight(graph, k, weights, disjoint=disjoint)
    assert curve[fewer] == most_weight(graph, fewer, weights, disjoint=disjoint)


@pytest.mark.parametrize("is_tangled", [False, True])
@pytest.mark.parametrize(("k", "highest"), [(1, 999), (3, 2), (9, 999), (99, 2)])
def test_nested_bubbles_keep_their_best_paths_when_they_are_merged(is_tangled, k, highest):
    matrix = field.pangenome(100, is_tangled=is_tangled)
    graph = nx.to_dict_of_lists(nx.from_scipy_sparse_array(matrix, create_using=nx.DiGraph))
    weights = random_numbers(graph, highest, np.random.default_rng(k))
    best = mpc_fast.best_paths(graph, k, weights=weights)
    mpc_fast.verify(graph, best)
    assert best.covered == most_weight(graph, k, weights)


@given(st.integers(1, 25), HIGHEST_COSTS, st.booleans(), SEEDS)
def test_the_best_walks_have_the_curve_of_the_reference(n, highest, edges, seed):
    rng, graph = np.random.default_rng(seed), nx.MultiDiGraph()
    graph.add_nodes_from((v, {"size": int(rng.integers(highest + 1))}) for v in range(n))
    for u, v in rng.integers(n, size=(3 * n // 2, 2)).tolist():
        graph.add_edge(u, v, size=int(rng.integers(highest + 1)))
    starts, ends = (rng.integers(n, size=n).tolist() if seed >> bit & 1 else None for bit in (0, 1))
    asked = {"weights": "size", "edges": edges, "starts": starts, "ends": ends}
    best = mpc_fast.best_walks(graph, 6, **asked)
    mpc_ref.verify(graph, best)
    assert best.curve == mpc_ref.best_walks(graph, 6, **asked).curve


@FEWER
@given(larger_dags())
def test_a_budget_above_the_width_gives_a_minimum_cover(graph):
    best = mpc_fast.best_paths(graph, 10**30)
    assert (len(best.paths), best.covered) == (mpc_fast.width(graph), len(graph))


@pytest.mark.parametrize(("share", "paths"), [(0, 0), (0.01, 1), (0.5, 49), (0.951, 95), (1, 99)])
def test_a_share_takes_no_more_of_many_equal_paths_than_it_needs(share, paths):
    star = {0: list(range(1, 100))}
    best = mpc_fast.best_paths(star, share=share)
    assert best.curve == list(range(2, paths + 2))
    mpc_ref.verify(star, best)


def test_the_best_two_paths_need_not_include_the_best_one():
    graph = {"a": ["b", "d"], "c": ["b"]}
    weights = {"a": 3, "b": 3, "c": 2, "d": 2}
    assert mpc_fast.best_paths(graph, 1, weights=weights).paths == [["a", "b"]]
    best = mpc_fast.best_paths(graph, 2, weights=weights)
    assert (sorted(best.paths), best.curve) == ([["a", "d"], ["c", "b"]], [6, 10])


def test_progress_counts_the_paths():
    board = progress.Board(progress.Status(""))
    token = progress.board.set(board)
    try:
        mpc_fast.best_paths({0: [1, 2, 3, 4]}, 3, weights={1: 2, 2: 3, 3: 4})
    finally:
        progress.board.reset(token)
    assert board.status == progress.Status("finding paths", 2, 3)


def test_four_haplotypes_of_a_real_pangenome_by_length(public_data):
    graph = mpc_fast.read(public_data / "data" / "DRB1-3123.gfa")
    best = mpc_fast.best_walks(graph, 4, weights="length")
    mpc_ref.verify(graph, best)
    assert best.total == 21_997
    assert len(best.walks) == 4


@pytest.mark.parametrize("package", [mpc_ref, mpc_fast])
def test_a_cycle_leads_to_best_walks(package):
    with pytest.raises(package.CycleError, match=r"go through it with best_walks\(\)") as caught:
        package.best_paths([(1, 2), (2, 1)], 1)
    assert sorted(caught.value.cycle) == [1, 2]


def test_an_attribute_of_the_other_kind_of_item_is_named_as_such():
    graph = nx.DiGraph([(1, 2, {"miles": 3})])
    graph.nodes[1]["toll"] = 2
    for call, options, message in [
        (mpc_fast.best_paths, {"weights": "miles"}, r"not the vertices; .* with edges=True"),
        (mpc_fast.best_walks, {"weights": "toll", "edges": True}, "leave out edges=True"),
        (mpc_fast.minimum_path_cover, {"cost": "toll"}, "not the edges; give it as vertex_cost"),
        (mpc_fast.minimum_path_cover, {"vertex_cost": "miles"}, "give it as cost"),
        (mpc_fast.best_paths, {"weights": "mile"}, "check its spelling"),
    ]:
        with pytest.raises(mpc_fast.PathCoverError, match=message):
            call(graph, **options)


def test_a_masked_amount_is_missing():
    graph = [(0, 1), (0, 2)]
    weights = np.ma.array([2, 5, 900], mask=[False, False, True])
    best = mpc_fast.best_paths(graph, 1, weights=weights)
    assert (list(best.paths), best.covered, best.total) == ([[0, 1]], 7, 8)
    cost = np.ma.masked_less([[-1, 4, -1], [-1, -1, -1], [-1, -1, -1]], 0)
    assert mpc_fast.minimum_edge_path_cover(graph, cost=cost).cost == 4


@pytest.mark.parametrize("weights", [3, {1, 2}, len])
def test_weights_of_no_usable_type_are_refused_by_that_type(weights):
    with pytest.raises(mpc_fast.PathCoverError, match=f"of type {type(weights).__name__}$"):
        mpc_fast.best_paths([(1, 2)], 1, weights=weights)


@pytest.mark.parametrize("length", [3, 3000])
def test_a_masked_weight_counts_as_1_in_an_antichain(length):
    """Vertex 0 is in every heaviest antichain, and its hidden weight of 0 would leave it out."""
    graph = {0: []} | {v: [v + 1] for v in range(1, length)}
    weights = np.ma.masked_equal(np.arange(length + 1), 0)
    assert mpc_fast.maximum_antichain(graph, weights=weights) == [0, length]
