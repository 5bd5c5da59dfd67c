"""Covers that list each distinct path once, with a count."""

import pickle
from collections import Counter
from dataclasses import fields, replace
from itertools import pairwise
from pathlib import Path
from random import Random

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mpc_fast
import mpc_ref
from mpc_fast.flow import counted
from mpc_ref.validation import memory
from tests import corpus
from tests.strategies import dags

HUGE = 10**12
amounts = st.integers(0, 3) | st.integers(0, HUGE)
READS = {("a", "b"): 900, ("b", "c"): 600, ("b", "d"): 300}


def edges_of(graph):
    return [(u, v) for u in graph for v in graph[u]]


def visits(cover):
    """Count the paths at each vertex or edge, without the library's checker."""
    found = Counter()
    for path, count in zip(cover.paths, cover.counts, strict=True):
        found.update(dict.fromkeys(pairwise(path) if cover.kind == "edges" else path, count))
    return found


def check(graph, cover, demand):
    found = visits(cover)
    assert all(found[item] >= wanted for item, wanted in demand.items())
    assert sum(cover.counts) == cover.width == sum(demand[item] for item in cover.antichain)
    assert len(set(map(tuple, cover.paths))) == len(cover.paths)
    assert len(cover.paths) <= 2 * len(graph) + len(edges_of(graph))
    mpc_ref.verify(graph, cover)
    mpc_fast.verify(graph, cover)


def planted_flow(random, graph, paths):
    """Return the sum of some random paths from sources to sinks, each with a random count."""
    flow = dict.fromkeys(edges_of(graph), 0)
    sources = sorted({u for u, _ in flow} - {v for _, v in flow})
    for _ in range(paths if sources else 0):
        v, count = random.choice(sources), random.randint(1, HUGE)
        while graph[v]:
            u, v = v, random.choice(graph[v])
            flow[u, v] += count
    return flow


@pytest.fixture
def always_sweep(monkeypatch):
    monkeypatch.setattr(counted, "MAX_WORK", 0)
    monkeypatch.setattr(counted, "MAX_EDGES_PER_STEP", 0)


@pytest.mark.parametrize("by_edge", [False, True])
@given(graph=dags(), data=st.data(), end_to_end=st.booleans(), has_costs=st.booleans())
def test_counted_paths_meet_every_demand(by_edge, graph, data, end_to_end, has_costs):
    demand = {item: data.draw(amounts) for item in (edges_of(graph) if by_edge else graph)}
    options = {"demand": demand, "end_to_end": end_to_end, "counts": True}
    if has_costs:
        options["cost"] = {edge: data.draw(st.integers(0, 9)) for edge in edges_of(graph)}
        options["vertex_cost"] = {v: data.draw(st.integers(0, 9)) for v in graph}
    name = "minimum_edge_path_cover" if by_edge else "minimum_path_cover"
    plain, fast = (getattr(package, name)(graph, **options) for package in (mpc_ref, mpc_fast))
    check(graph, plain, demand)
    check(graph, fast, demand)
    assert (plain.width, plain.cost) == (fast.width, fast.cost)


@given(graph=dags(), seed=st.integers(0, 999), paths=st.integers(0, 6))
def test_a_flow_is_decomposed_exactly(mpc, graph, seed, paths):
    flow = planted_flow(Random(seed), graph, paths)
    cover = mpc.minimum_edge_path_cover(graph, demand=flow, counts=True)
    check(graph, cover, flow)
    assert visits(cover) == Counter(flow)


@pytest.mark.parametrize("size", corpus.DEMANDS)
def test_the_sweep_meets_demands_of_every_size(always_sweep, size):
    for graph, demand in corpus.problems(size, 8 * corpus.SCALE):
        if sum(demand.values()) <= 2**62:
            check(graph, mpc_fast.minimum_path_cover(graph, demand=demand, counts=True), demand)


@pytest.mark.parametrize("is_swept", [False, True])
def test_a_long_chain_of_bubbles_needs_few_paths(request, is_swept):
    """Splitting a path at each bubble would give 500 paths."""
    if is_swept:
        request.getfixturevalue("always_sweep")
    random, flow = Random(0), {}
    for v in range(0, 1000, 2):
        share = random.randint(1, HUGE - 1)
        flow |= {(v, v + 1): share, (v + 1, v + 2): share, (v, v + 2): HUGE - share}
    cover = mpc_fast.minimum_edge_path_cover(list(flow), demand=flow, counts=True)
    assert visits(cover) == flow
    assert len(cover.paths) <= (120 if is_swept else 41)


def test_the_widest_path_is_taken_first(mpc):
    """Following the fullest edge, s -> a, would give the flow 6 at most, and one more path."""
    flow = {"sa": 11, "ab": 6, "ac": 5, "bm": 6, "cm": 5, "sm": 9, "mx": 9, "xt": 9}
    flow |= {"my": 6, "yt": 6, "mt": 5}
    demand = {tuple(edge): units for edge, units in flow.items()}
    cover = mpc.minimum_edge_path_cover(list(demand), demand=demand, counts=True)
    assert (list(map("".join, cover.paths)), cover.counts) == (
        ["smxt", "sabmyt", "sacmt"],
        [9, 6, 5],
    )


@pytest.mark.parametrize(
    "options",
    [
        *({"method": name, "initial": "greedy"} for name in ("auto", "dfs", "bfs", "blocking")),
        *({"method": name} for name in ("dfs", "bfs", "blocking")),
        {"sparsify": ["dfs", "greedy"]},
        {"shortest": True},
    ],
    ids=str,
)
def test_counts_go_with_the_other_options(mpc, options):
    random = Random(1)
    for graph in corpus.graphs(4, most=15):
        demand = {v: random.randint(0, HUGE) for v in graph}
        check(graph, mpc.minimum_path_cover(graph, demand=demand, counts=True, **options), demand)


@pytest.mark.parametrize("method", ["auto", "k2", "k3", "divide", "matching"])
def test_without_demands_every_count_is_one(mpc, method):
    assert mpc.minimum_path_cover(list(READS), method=method, counts=True).counts == [1, 1]
    assert mpc.minimum_path_cover([], method=method, counts=True).counts == []


def test_parallel_edges_add_up_and_each_is_paid_for(mpc):
    graph = nx.MultiDiGraph()
    graph.add_edges_from([(1, 2, {"reads": HUGE, "toll": 1}), (1, 2, {"reads": 5, "toll": 4})])
    cover = mpc.minimum_edge_path_cover(graph, demand="reads", counts=True)
    assert (cover.paths, cover.counts) == ([[1, 2]], [HUGE + 5])
    cover = mpc.minimum_edge_path_cover(graph, cost="toll", counts=True)
    assert (cover.counts, cover.cost) == ([2], 5)
    mpc.verify(graph, cover)


@pytest.mark.parametrize("by_edge", [False, True])
def test_a_batch_meets_the_demands_of_each_graph(by_edge):
    random, graphs = Random(2), [{}, *corpus.graphs(30, most=12)]
    demands = [
        {x: random.choice([0, 1, random.randint(0, HUGE)]) for x in (edges_of(g) if by_edge else g)}
        for g in graphs
    ]
    covers = mpc_fast.minimum_path_covers(graphs, edges=by_edge, demand=demands, counts=True)
    for graph, cover, demand in zip(graphs, covers, demands, strict=True):
        check(graph, cover, demand)


@pytest.mark.parametrize("each", [2**29, 2**61])
def test_the_demands_of_a_batch_may_add_up_past_the_limits_of_one_graph(each):
    graphs, demands = [[(1, 2)]] * 9, [{1: each}] * 9
    covers = mpc_fast.minimum_path_covers(graphs, demand=demands, counts=True)
    assert [cover.width for cover in covers] == [each] * 9


def test_a_batch_names_the_graph_with_a_bad_demand():
    with pytest.raises(mpc_fast.InputError, match="graph 1: the demand of 1 is -1"):
        mpc_fast.minimum_path_covers([[(1, 2)]] * 2, demand=[None, {1: -1}], counts=True)
    with pytest.raises(mpc_fast.PathCoverError, match="demands of each of the 2 graphs"):
        mpc_fast.minimum_path_covers([[(1, 2)]] * 2, demand={1: 5, 2: 5})


def test_too_many_paths_are_refused_with_the_way_out(mpc):
    with pytest.raises(mpc.LimitError, match="counts=True"):
        mpc.minimum_path_cover([(1, 2)], demand={1: HUGE})
    with pytest.raises(mpc.LimitError, match="counts=True"):
        mpc.minimum_edge_path_cover([(1, 2)], demand={(1, 2): HUGE})


def test_distinct_paths_that_do_not_fit_are_refused(monkeypatch):
    monkeypatch.setattr(memory, "memory_budget", lambda: 2 << 20)
    edges = [*pairwise(range(500)), *((499, leaf) for leaf in range(500, 7000))]
    with pytest.raises(mpc_fast.LimitError, match="the distinct paths have at least"):
        mpc_fast.minimum_path_cover(edges, demand={0: 2}, end_to_end=True, counts=True)


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"counts": [599, 301]}, "is on 599 paths, but its demand is 600"),
        ({"counts": [601, 300], "width": 901}, "not proved minimum"),
        ({"width": 2}, "900 paths, but gives its width as 2"),
        ({"counts": [900]}, "2 paths, but 1 count"),
        ({"counts": [900, 0]}, "count of path 1 is 0"),
        ({"counts": [600.5, 299.5]}, "count of path 0 is 600.5"),
        ({"counts": ["600", 300]}, "count of path 0"),
        ({"counts": [2**64 + 600, 300]}, "the counts add up to"),
        ({"counts": 900}, "must be a list"),
        ({"counts": None}, "is on 2 paths"),
        ({"cost": 2}, "cost"),
    ],
)
def test_verify_finds_wrong_counts(mpc, change, fault):
    cover = mpc.minimum_edge_path_cover(list(READS), demand=READS, cost=READS, counts=True)
    with pytest.raises(mpc.CertificateError, match=fault):
        mpc.verify(list(READS), replace(cover, **change))


def test_a_cover_without_counts_keeps_its_fields(mpc):
    plain, with_counts = (
        mpc.minimum_edge_path_cover(list(READS), demand=READS, counts=counts)
        for counts in (False, True)
    )
    assert plain.counts is None
    assert "counts" not in {each.name for each in fields(plain)}
    assert isinstance(with_counts, mpc.EdgePathCover)
    assert "width=900" in repr(with_counts)
    assert "counts=[600, 300]" in repr(with_counts)


def test_stored_covers_with_counts_still_load(mpc):
    stored = Path(__file__).parents[1] / "stored" / "counts.pickle"
    covers = pickle.loads(stored.read_bytes())
    assert [sum(cover.counts) for cover in covers] == [900] * 4
    for cover in covers:
        mpc.verify(list(READS), cover)
