"""Walks, against a search through all walks that shares no code with either package."""

from collections import Counter
from dataclasses import replace
from heapq import heappop, heappush
from itertools import combinations, count, pairwise
from math import inf
from unittest import mock

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mpc_fast
import mpc_ref
from mpc_fast.flow import decompose
from mpc_fast.problems.walks import overlaps
from mpc_ref import CertificateError, LimitError, PathCoverError
from tests import corpus
from tests.strategies import larger_dags, with_demands

MORE = settings(max_examples=8 * settings.default.max_examples)


def brute_force(graph, edges, starts, ends, subpaths):
    """Return the fewest walks and then the fewest steps, by Dijkstra over what is still unmet."""
    wanted = Counter(list(graph.edges()) if edges else ((v,) for v in graph))
    wanted |= Counter(set(map(tuple, subpaths)))
    needs, memory = list(wanted), max(map(len, wanted), default=1)
    parts = nx.condensation(nx.DiGraph(graph))
    part_of = parts.graph["mapping"]
    starts = [v for v in graph if not parts.in_degree(part_of[v])] if starts is None else starts
    ends = [v for v in graph if not parts.out_degree(part_of[v])] if ends is None else ends
    heap, seen = [(0, 0, (), tuple(wanted.values()))], set()
    while heap:
        walks, steps, recent, unmet = heappop(heap)
        if not recent and not any(unmet):
            return walks, steps
        if (recent, unmet) not in seen:
            seen.add((recent, unmet))
            if recent and recent[-1] in ends:
                heappush(heap, (walks, steps, (), unmet))
            for v in graph.successors(recent[-1]) if recent else starts:
                tail = (*recent, v)[-memory:]
                left = (k - (k and tail[-len(x) :] == x) for x, k in zip(needs, unmet, strict=True))
                heappush(heap, (walks + (not recent), steps + bool(recent), tail, tuple(left)))
    return inf, inf


@st.composite
def problems(draw, most=5):
    random = draw(st.randoms(use_true_random=True))
    n, backward = random.randint(1, most), random.choice([0, 0.15, 0.5])
    graph = nx.empty_graph(n, random.choice([nx.DiGraph, nx.MultiDiGraph]))
    for _ in range(random.randint(0, 2 * n - 2)):
        u, v = sorted(random.choices(range(n), k=2), reverse=random.random() < backward)
        if u != v or backward:
            graph.add_edge(u, v)
    subpaths = [[random.randrange(n)] for _ in range(random.choice([0, 2, most - 1]))]
    for path in subpaths:
        while len(path) < most - 1 and graph[path[-1]] and random.random() < 0.9:
            path.append(random.choice(list(graph[path[-1]])))
    asked = {"edges": random.random() < 0.5, "subpaths": subpaths}
    for name in ("starts", "ends"):
        asked[name] = random.sample(range(n), (n + 1) // 2) if random.random() < 0.2 else None
    return graph, asked


def check(graph, cover):
    mpc_ref.verify(graph, cover)
    mpc_fast.verify(graph, cover)


@MORE
@given(problems())
def test_the_count_and_the_least_length_are_those_of_brute_force(mpc, problem):
    graph, asked = problem
    fewest, least = brute_force(graph, **asked)
    if fewest == inf:
        with pytest.raises(PathCoverError, match="no walk can visit"):
            mpc.minimum_walk_cover(graph, **asked)
        return
    check(graph, cover := mpc.minimum_walk_cover(graph, **asked))
    assert cover.width == fewest
    assert (cover.keys is not None) == graph.is_multigraph()
    is_flow = nx.is_directed_acyclic_graph(graph) and not (graph.is_multigraph() and asked["edges"])
    try:
        cover = mpc.minimum_walk_cover(graph, **asked, shortest=True)
    except PathCoverError:
        assert not is_flow
        assert asked["subpaths"] or not asked["edges"]
    else:
        check(graph, cover)
        assert (cover.width, sum(map(len, cover.walks)) - cover.width) == (fewest, least)


@MORE
@given(problems(30), st.sampled_from([1, 9, decompose.BLOCK]))
def test_larger_covers_are_proved(problem, block):
    graph, asked = problem
    asked |= {"starts": None, "ends": None}
    with mock.patch.multiple(decompose, BLOCK=block, SLOTS_PER_PATH=0):
        check(graph, cover := mpc_fast.minimum_walk_cover(graph, **asked))
    assert cover.width == mpc_ref.minimum_walk_cover(graph, **asked).width


def one_walk_holds(graph, *pair):
    """Tell whether one of two vertices, edges or subpaths holds, overlaps or reaches the other."""
    both = [[x] if isinstance(x, int) else list(x) for x in pair]
    return any(
        any(a[i : i + len(b)] == b[: len(a) - i] for i in range(len(a)))
        or nx.has_path(graph, a[-1], b[0])
        for a, b in (both, both[::-1])
    )


@MORE
@given(problems(), st.randoms(use_true_random=True))
def test_a_proof_is_accepted_exactly_if_no_walk_holds_two_members(mpc, problem, random):
    graph, asked = problem
    graph, asked = nx.DiGraph(graph), asked | {"starts": None, "ends": None}
    cover = mpc.minimum_walk_cover(graph, **asked)
    pool = [*(graph.edges if asked["edges"] else graph), *asked["subpaths"]]
    for pair in random.sample(pairs := list(combinations(pool, 2)), min(len(pairs), 4)):
        claim = replace(cover, antichain=list(pair), width=-1)
        fault = "can hold both" if one_walk_holds(graph, *pair) else "the cover has"
        with pytest.raises(CertificateError, match=fault):
            mpc.verify(graph, claim)


def random_subpaths(random):
    """A DAG whose order is not that of its labels, and short subpaths, which often overlap."""
    graph = nx.DiGraph(corpus.random_graph(random, most=10))
    subpaths = [[random.choice(list(graph))] for _ in range(8)]
    for path in subpaths * 3:
        if successors := list(graph[path[-1]]):
            path.append(random.choice(successors))
    return graph, subpaths, [random.sample(subpaths, random.randint(2, 3)) for _ in range(6)]


def test_overlapping_subpaths_are_no_proof_in_whichever_order_they_sort(mpc):
    for graph, subpaths, proofs in corpus.examples(random_subpaths, "subpaths", 80):
        cover = mpc.minimum_walk_cover(graph, subpaths=subpaths)
        for proof in proofs:
            is_false = any(one_walk_holds(graph, *pair) for pair in combinations(proof, 2))
            fault = "can hold both" if is_false else "the cover has"
            with (
                corpus.shown_on_failure((graph.edges, proof)),
                pytest.raises(CertificateError, match=fault),
            ):
                mpc.verify(graph, replace(cover, antichain=proof, width=-1))


LOOP = nx.MultiDiGraph([("s", "a"), ("a", "b"), ("b", "a"), ("b", "t"), ("b", "t")])


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"walks": [list("sabt"), list("sbt")], "keys": None}, "not an edge"),
        ({"walks": [list("sabt"), list("ababt")], "keys": None}, "starts at 'a'"),
        ({"walks": [list("sabt"), list("saba")], "keys": None}, "ends at 'a'"),
        ({"walks": [list("sababt")], "keys": None}, "on 1 path, but its demand is 2"),
        ({"walks": [list("sababt")] * 2, "keys": [[0] * 5] * 2}, "demand is 2"),
        ({"walks": [list("sababt")] * 2, "keys": [[0] * 5, [1] * 5]}, "keys of walk 1"),
        ({"keys": [[0]] * 2}, "keys of walk 0"),
        ({"subpaths": [list("abababababa")]}, "no walk holds the subpath"),
        ({"antichain": [("b", "t", 0), ("b", "t", 7)]}, "not required"),
        ({"antichain": [("b", "t", 0), list("sab")]}, "not required"),
        ({"antichain": [("a", "b", 0), ("b", "a", 0)]}, "can hold both"),
        ({"antichain": [("b", "t", 0)]}, "only that 1 is needed"),
    ],
)
def test_verify_names_the_fault(mpc, change, fault):
    with pytest.raises(CertificateError, match=fault):
        mpc.verify(LOOP, replace(mpc.minimum_walk_cover(LOOP, edges=True), **change))


@pytest.mark.parametrize(
    ("asked", "cause"),
    [
        (
            {"subpaths": [list("sb")]},
            r"\['s', 'b'\] is not in the graph: 's' -> 'b' is not an edge",
        ),
        ({"subpaths": [list("sx")]}, "'x' is not a vertex"),
        ({"subpaths": ["sa"]}, "give a list"),
        ({"starts": "s"}, "give a list"),
        ({"ends": ["x"]}, "the end 'x' is not a vertex"),
        ({"starts": ["a"]}, "visit 's': no start reaches it"),
        ({"ends": ["a"]}, "visit 't': it reaches no end"),
        ({"shortest": True}, "NP-hard"),
    ],
)
def test_what_cannot_be_asked(mpc, asked, cause):
    with pytest.raises(PathCoverError, match=cause):
        mpc.minimum_walk_cover(LOOP, **asked)


def test_walks_too_long_to_hold_are_refused(mpc, monkeypatch):
    monkeypatch.setattr(mpc_ref.validation.memory, "memory_budget", lambda: 1 << 20)
    lap = [*pairwise(range(400)), *(edge for v in range(400, 800) for edge in ((399, v), (v, 0)))]
    with pytest.raises(LimitError, match="the walks have"):
        mpc.minimum_walk_cover(lap)


def test_prefixes_with_one_hash_stay_apart():
    real, calls = overlaps._Hashes.of, count()

    def of(hashes, starts, lengths):
        return real(hashes, starts, lengths) * bool(next(calls))

    with mock.patch.object(overlaps._Hashes, "of", of):
        check(LOOP, mpc_fast.minimum_walk_cover(LOOP, subpaths=[list("sabt"), list("sababt")]))
    assert next(calls) > 2


def test_long_subpaths_that_differ_only_in_the_order_of_their_loops():
    turns = np.array([v.bit_count() % 2 for v in range(4096)])  # Thue and Morse's sequence.
    subpaths = [np.r_[3, np.column_stack([x, 0 * x + 2]).ravel(), 4] for x in (turns, 1 - turns)]
    graph = [(3, 0), (3, 1), (0, 2), (1, 2), (2, 0), (2, 1), (2, 4)]
    check(graph, cover := mpc_fast.minimum_walk_cover(graph, subpaths=subpaths))
    assert cover.width == 2


@given(st.lists(problems(8), max_size=5), st.booleans())
def test_a_batch_gives_each_graph_its_walks(many, edges):
    graphs, subpaths = [graph for graph, _ in many], [asked["subpaths"] for _, asked in many]
    covers = mpc_fast.minimum_walk_covers(graphs, edges=edges, subpaths=subpaths)
    for graph, cover, own in zip(graphs, covers, subpaths, strict=True):
        check(graph, cover)
        assert cover.subpaths == own


@given(st.lists(problems(8), max_size=3))
def test_a_batch_gives_each_graph_its_shortest_walks(many):
    graphs = [graph for graph, _ in many]
    covers = mpc_fast.minimum_walk_covers(graphs, edges=True, shortest=True)
    for graph, cover in zip(graphs, covers, strict=True):
        check(graph, cover)
        alone = mpc_ref.minimum_walk_cover(graph, edges=True, shortest=True)
        assert sum(map(len, cover.walks)) == alone.cost


@given(with_demands(larger_dags(40), st.sampled_from([0, 1, 1, 3])), st.booleans())
def test_paths_run_end_to_end(problem, shortest):
    graph, demand = problem
    entered, lengths = {v for heads in graph.values() for v in heads}, set()
    for mpc in (mpc_ref, mpc_fast):
        paths = mpc.minimum_path_cover(graph, demand=demand, shortest=shortest, end_to_end=True)
        for cover in (paths, mpc.minimum_edge_path_cover(graph, end_to_end=True)):
            check(graph, cover)
            assert not any(path[0] in entered or graph[path[-1]] for path in cover.paths)
        lengths.add(sum(map(len, paths.paths)))
    assert len(lengths) == 1 or not shortest
