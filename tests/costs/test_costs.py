"""mpc_fast's cheapest covers beside OR-Tools, its minimum-cost flow, and the forms of costs.

tests/costs/test_prices.py compares both packages with brute force on tiny graphs.
"""

from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow
from scipy.sparse import coo_array, csr_array

import mpc_fast
import mpc_ref
from asv_bench.benchmarks import field
from mpc_fast.costs import primal_dual
from mpc_fast.costs.min_cost import Transshipment, cheapest_flow
from mpc_fast.methods.plugins import FLOW_SOLVERS
from mpc_ref import InputError, LimitError, PathCoverError
from tests import corpus, oracles
from tests.forcing import COST_SCALING, FLOW_ROUTES, MIRRORING, changed, check_inputs_that_take
from tests.strategies import larger_dags

FEWER = settings(max_examples=settings.default.max_examples // 2)
SEEDS = st.integers(0, 2**32 - 1)
HIGHEST_COSTS = st.sampled_from([0, 1, 3, 999, 10**9])  # The low ones give zeros and ties.
FORK = {"a": ["b", "c"]}


def least_cost(arcs, supply):
    """OR-Tools' least cost of shipping every supply, over (tail, head, capacity, cost) arcs."""
    number_of, solver = {node: i for i, node in enumerate(supply)}, SimpleMinCostFlow()
    for tail, head, capacity, cost in arcs:
        solver.add_arc_with_capacity_and_unit_cost(number_of[tail], number_of[head], capacity, cost)
    for node, amount in supply.items():
        solver.set_node_supply(number_of[node], amount)
    assert solver.solve_max_flow_with_min_cost() == solver.OPTIMAL
    is_shipped = solver.maximum_flow() == sum(max(amount, 0) for amount in supply.values())
    return solver.optimal_cost() if is_shipped else None


def least_cost_of_paths(graph, count, demand, cost, *, ends=None, disjoint=False):
    """The least cost of `count` paths. Demands and costs are by vertex and by (tail, head)."""
    starts, ends = ends or (graph, graph)
    supply = {(v, side): 0 for v in graph for side in ("in", "out")}
    supply |= {"source": count, "sink": -count}
    arcs = [("source", (v, "in"), count, 0) for v in starts]
    arcs += [((v, "out"), "sink", count, 0) for v in ends]
    parts = [(v, (v, "in"), (v, "out")) for v in graph]
    parts += [((u, v), (u, "out"), (v, "in")) for u, v in oracles.edges_of(graph)]
    for item, tail, head in parts:
        supply[tail] -= demand.get(item, 0)
        supply[head] += demand.get(item, 0)
        arcs.append((tail, head, 0 if disjoint and item in graph else 10**4, cost[item]))
    return least_cost(arcs, supply) + sum(demand[item] * cost[item] for item in demand)


def random_numbers(items, highest, rng):
    return {item: int(rng.integers(highest + 1)) for item in items}


@pytest.mark.parametrize("kind", ["auto", "ortools", "lemon", "edges", "disjoint", "walks"])
@FEWER
@given(larger_dags(40), HIGHEST_COSTS, st.booleans(), SEEDS)
def test_the_least_cost_is_that_of_ortools(kind, graph, highest, option, seed):
    rng, edges = np.random.default_rng(seed), list(oracles.edges_of(graph))
    costs = {
        "cost": random_numbers(edges, highest, rng),
        "vertex_cost": random_numbers(graph, highest * int(rng.integers(2)), rng),
    }
    ends = oracles.sources_and_sinks(graph) if option or kind == "walks" else None
    if kind == "disjoint":
        demand, ends = dict.fromkeys(graph, 1), None
        cover = mpc_fast.minimum_disjoint_path_cover(graph, **costs)
    elif kind == "walks":
        demand = dict.fromkeys(edges if option else graph, 1)
        cover = mpc_fast.minimum_walk_cover(graph, edges=option, **costs)
    elif kind == "edges":
        demand = random_numbers(edges, 2, rng)
        cover = mpc_fast.minimum_edge_path_cover(graph, demand=demand, end_to_end=option, **costs)
    else:
        demand = random_numbers(graph, 2, rng)
        cover = mpc_fast.minimum_path_cover(
            graph, method=kind, demand=demand, end_to_end=option, **costs
        )
    mpc_ref.verify(graph, cover)
    cost = costs["cost"] | costs["vertex_cost"]
    assert cover.cost == least_cost_of_paths(
        graph, cover.width, demand, cost, ends=ends, disjoint=kind == "disjoint"
    )


@given(st.integers(1, 12), HIGHEST_COSTS, st.booleans(), SEEDS)
def test_walks_with_cycles_or_subpaths_cost_as_much_as_the_references(n, highest, cycles, seed):
    rng, graph = np.random.default_rng(seed), nx.MultiDiGraph()
    graph.add_nodes_from((v, {"time": int(rng.integers(highest + 1))}) for v in range(n))
    for u, v in rng.integers(n, size=(2 * n, 2)).tolist():
        if cycles or (u < v and not graph.has_edge(u, v)):
            graph.add_edge(u, v, time=int(rng.integers(highest + 1)))
    subpaths = [] if cycles else [[v] for v in rng.integers(n, size=3).tolist()]
    for subpath in subpaths * 3:
        subpath += list(graph[subpath[-1]])[:1]
    asked = {"edges": cycles or seed % 2, "subpaths": subpaths}
    ours, reference = (
        package.minimum_walk_cover(graph, cost="time", vertex_cost="time", **asked)
        for package in (mpc_fast, mpc_ref)
    )
    mpc_ref.verify(graph, ours)
    assert (ours.width, ours.cost) == (reference.width, reference.cost)


def assert_proved_cheapest(problem, flow):
    tails, heads, cost, supply = problem
    left = supply.copy()
    np.add.at(left, heads, flow.units)
    np.subtract.at(left, tails, flow.units)
    reduced_cost = cost + flow.potential[heads] - flow.potential[tails]
    assert (flow.units >= 0).all()
    assert (np.minimum(supply, 0) <= left).all()
    assert (left <= 0).all()
    assert (reduced_cost >= 0).all()
    assert not reduced_cost[flow.units > 0].any()
    assert (flow.potential >= 0).all()
    assert not flow.potential[left < 0].any()


@pytest.mark.parametrize("solver", ["phases", "cost scaling", "ortools", "lemon"])
@given(st.integers(2, 40), st.sampled_from([1, 2, 8]), HIGHEST_COSTS, SEEDS)
def test_the_flow_on_any_network_is_proved_cheapest(solver, n, density, highest, seed):
    rng = np.random.default_rng(seed)
    ring = np.arange(n)  # It lets every supply reach every deficit.
    tails = np.r_[ring, rng.integers(n, size=density * n - n)]
    heads = np.r_[np.roll(ring, 1), rng.integers(n, size=density * n - n)]
    supply = rng.integers(-5, 6, n)
    supply[0] -= max(supply.sum(), 0)
    problem = Transshipment(tails, heads, rng.integers(highest + 1, size=len(tails)), supply)
    with changed(COST_SCALING if solver == "cost scaling" else {}):
        flow = cheapest_flow(problem, FLOW_SOLVERS.get(solver, primal_dual.primal_dual))
    assert_proved_cheapest(problem, flow)


def random_network(random):
    """A ring and random arcs. Free arcs and spare deficits give a flow many equal choices."""
    n = random.randint(4, 30)
    arcs = [(v, (v + 1) % n) for v in range(n)]
    arcs += [random.sample(range(n), 2) for _ in range(random.choice([n // 2, n, 3 * n]))]
    costs = random.choice([[0, 0, 1], [0, 0, 0, 1, 5, 40], [0] * 500 + [*range(999)]])
    supply = [random.choice([-9, -2, -1, -1, 0, 1, 2, 6]) for _ in range(n)]
    supply[0] -= max(sum(supply), 0)
    return arcs, random.choices(costs, k=len(arcs)), supply


@pytest.mark.parametrize("name", FLOW_ROUTES)
def test_a_route_of_the_cheapest_flow_is_right_on_many_networks(name):
    def check(arcs, costs, supply):
        problem = Transshipment(*np.array(arcs).T, np.array(costs), np.array(supply))
        assert_proved_cheapest(problem, cheapest_flow(problem))

    networks = corpus.examples(random_network, "networks")
    check_inputs_that_take(FLOW_ROUTES[name], networks, check, 200 * corpus.SCALE)


def test_flow_from_one_deficit_to_another_is_taken_back():
    """Cost scaling leaves such flow on only 1% of small networks, so here it is put in."""
    for arcs, _, supply in corpus.examples(random_network, "networks", 100):
        supply = np.array(supply)
        problem = Transshipment(*np.array(arcs).T, np.zeros(len(arcs), int), supply)
        with_spare_units = np.where(supply == -1, 2, supply)
        with_spare_units[supply.argmin()] -= max(with_spare_units.sum(), 0)
        problem = problem._replace(supply=np.minimum(supply, with_spare_units))
        flow = cheapest_flow(problem._replace(supply=with_spare_units))
        with changed(MIRRORING), corpus.shown_on_failure(problem):
            primal_dual._take_back_spare_units(problem, *flow)
            assert_proved_cheapest(problem, flow)


@pytest.mark.parametrize("supply", [[1, 0, -1], [2, -1, -1], [1, 0, 0]])
def test_supply_that_reaches_no_deficit_is_refused(supply):
    cycle = Transshipment(*map(np.array, ([0, 1], [1, 0], [1, 1], supply)))
    with pytest.raises(ValueError, match="cannot reach a deficit"):
        cheapest_flow(cycle)


def test_a_graph_that_stalls_the_phases_is_solved_by_cost_scaling(monkeypatch):
    graph = field.workflow(12, jobs=900).astype(np.int64)
    graph.data[:] = np.random.default_rng(0).integers(1, 1000, graph.nnz)
    calls, scale = [], primal_dual._by_cost_scaling
    monkeypatch.setattr(primal_dual, "_by_cost_scaling", lambda *a: calls.append(a) or scale(*a))
    cover = mpc_fast.minimum_path_cover(graph, cost=graph)
    assert calls
    mpc_fast.verify(graph, cover)
    assert cover.cost == mpc_fast.minimum_path_cover(graph, cost=graph, method="lemon").cost


@pytest.mark.parametrize("end_to_end", [False, True])
@pytest.mark.parametrize(
    "make",
    [
        lambda: field.band(3000),
        lambda: field.history(3000),
        lambda: field.pangenome(300),
        lambda: field.workflow(12, jobs=300),
    ],
)
def test_many_ties_on_a_larger_graph_are_proved(make, end_to_end):
    graph = make().astype(np.int64)
    graph.data[:] = np.random.default_rng(0).integers(3, size=graph.nnz) + 1
    mpc_fast.verify(graph, mpc_fast.minimum_path_cover(graph, cost=graph, end_to_end=end_to_end))
    mpc_fast.verify(graph, mpc_fast.minimum_path_cover(graph, shortest=True, end_to_end=end_to_end))


def test_every_form_of_edge_costs_gives_the_same_cover(tmp_path):
    rows = [(3, 1, 5), (3, 2, 1), (1, 0, 2), (2, 0, 7)]
    frame = pd.DataFrame(rows, columns=["source", "target", "miles"])
    frame.to_csv(tmp_path / "roads.csv", index=False)
    pairs = [row[:2] for row in rows]
    matrix = coo_array((frame.miles, (frame.source, frame.target)), shape=(4, 4))
    for graph, cost in [
        (pairs, {row[:2]: row[2] for row in rows}),
        (pairs, matrix),
        (pairs, matrix.toarray()),
        (matrix, matrix),
        (frame, "miles"),
        (nx.from_pandas_edgelist(frame, edge_attr=True, create_using=nx.DiGraph), "miles"),
        (mpc_fast.read(tmp_path / "roads.csv"), "miles"),
    ]:
        cover = mpc_fast.minimum_path_cover(graph, cost=cost)
        assert sorted(list(map(int, path)) for path in cover.paths) == [[1, 0], [3, 2]]
        assert cover.cost == 3


def test_a_repeated_row_costs_its_least_and_weighs_its_most():
    frame = pd.DataFrame({"source": ["a", "a"], "target": ["b", "b"], "miles": [4, 9]})
    assert mpc_fast.minimum_path_cover(frame, cost="miles").cost == 4
    assert mpc_fast.best_paths(frame, 1, weights="miles", edges=True).covered == 9


def test_extra_steps_take_the_cheapest_parallel_edge():
    graph = nx.MultiDiGraph([("b", "a")] * 4)
    graph.add_edges_from([("a", "b", "slow", {"time": 9}), ("a", "b", "fast", {"time": 2})])
    cover = mpc_fast.minimum_walk_cover(graph, edges=True, starts=["a"], ends=["a"], cost="time")
    assert sorted(cover.keys[0][::2]) == ["fast", "fast", "fast", "slow"]
    assert cover.cost == 15


@pytest.mark.parametrize(
    ("small", "large", "total"),
    [
        (0.1, 0.2, 0.3),
        (np.float32(0.1), np.float32(0.2), 0.3),
        (Decimal("0.1"), Decimal("0.25"), Decimal("0.35")),
        (Fraction(1, 3), 1, Fraction(4, 3)),
    ],
)
def test_fractions_are_added_exactly_and_keep_their_type(small, large, total):
    cover = mpc_fast.minimum_path_cover(FORK, vertex_cost={"a": small, "b": large})
    assert (cover.cost, type(cover.cost)) == (total, type(total))
    weights = {"a": 1.5 * float(total), "b": float(total), "c": float(total)}
    assert mpc_fast.maximum_antichain(FORK, weights=weights) == ["b", "c"]


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_a_long_array_of_decimals_is_scaled_exactly(dtype):
    chain, cents = list(pairwise(range(1000))), np.arange(1000)
    cover = mpc_fast.minimum_path_cover(chain, vertex_cost=(cents / 100).astype(dtype))
    assert cover.cost == 4995
    assert cover.vertex_costs[7] == Fraction(7, 100)


def test_a_long_array_with_too_many_digits_is_rounded_with_a_warning():
    chain, costs = list(pairwise(range(1000))), np.random.default_rng(0).random(1000)
    with pytest.warns(UserWarning, match="rounded to 12 decimal places"):
        cover = mpc_fast.minimum_path_cover(chain, vertex_cost=costs)
    assert cover.cost == pytest.approx(costs.sum(), abs=1e-9)
    mpc_fast.verify(chain, cover)


@pytest.mark.parametrize("bad", [-1.0, np.inf, np.nan])
@pytest.mark.parametrize("n", [3, 1000])
def test_a_bad_cost_in_an_array_or_a_matrix_is_named(bad, n):
    costs = np.ones(n)
    costs[1] = bad
    chain = csr_array((costs[:-1], (np.arange(n - 1), np.arange(1, n))), shape=(n, n))
    with pytest.raises(InputError, match=rf"the cost of \(1, 2\) is {bad}"):
        mpc_fast.minimum_path_cover(chain, cost=chain)
    with pytest.raises(InputError, match=f"the cost of 1 is {bad}"):
        mpc_fast.minimum_path_cover(chain, vertex_cost=costs)


def test_costs_that_do_not_fit_the_graph_are_refused():
    with pytest.raises(InputError, match=r"\(1, 0\), which is not an edge"):
        mpc_fast.minimum_path_cover([(0, 1)], cost=csr_array([[0, 1], [1, 0]]))
    with pytest.raises(PathCoverError, match="vertices that are numbers"):
        mpc_fast.minimum_path_cover(FORK, cost=np.ones((3, 3)))
    with pytest.raises(PathCoverError, match="not as an object of type list"):
        mpc_fast.minimum_path_cover(FORK, cost=[1, 2])


def test_the_largest_costs_are_exact_and_larger_ones_are_refused():
    costs = {("a", "b"): 2**49, ("a", "c"): 2**49 - 1}
    cover = mpc_fast.minimum_path_cover(FORK, cost=costs)
    assert cover.cost == 2**49 - 1
    mpc_ref.verify(FORK, cover)
    many = mpc_fast.minimum_edge_path_cover(FORK, cost=costs, demand={("a", "b"): 2**15})
    assert many.cost == 2**64 + 2**49 - 1
    with pytest.raises(LimitError, match="scale the costs down"):
        mpc_fast.minimum_path_cover(FORK, cost=dict.fromkeys(costs, 2**62))
