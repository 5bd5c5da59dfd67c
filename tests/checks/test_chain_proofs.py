"""The detours of a chain cover: they spare `verify` every search, and cannot mislead it."""

import json
import pickle
from dataclasses import astuple, replace
from itertools import pairwise
from pathlib import Path
from random import Random
from unittest import mock

import networkx as nx
import numpy as np
import pytest

import mpc_fast
import mpc_ref
from asv_bench.benchmarks.families import bubbles, random_dag
from asv_bench.benchmarks.growth import scattered_funnel
from asv_bench.benchmarks.measure import allocated
from mpc_fast.flow import chains
from mpc_ref import CertificateError, ChainCover
from tests.running import run

STORED = Path(__file__).parents[1] / "stored" / "detours"
GRAPH = {"a": ["c"], "b": ["c"], "c": ["d", "e"]}


def edges_of(matrix):
    return list(map(tuple, np.column_stack(matrix.nonzero()).tolist()))


def by_cutting_out_vertices(graph):
    def chains_of_flow(solution, n):
        return chains.chains_of(solution._replace(cover=solution.flow(n)), n)

    with (
        mock.patch("mpc_fast.problems.kinds.chains_of", chains_of_flow),
        mock.patch.object(chains, "SHORT_PATHS", -1),
    ):
        return mpc_fast.minimum_chain_cover(graph)


SOLVERS = [mpc_ref.minimum_chain_cover, mpc_fast.minimum_chain_cover, by_cutting_out_vertices]


@pytest.mark.parametrize("solve", SOLVERS)
@pytest.mark.parametrize("matrix", [scattered_funnel(600), bubbles(100), random_dag(300, 900)])
def test_every_step_is_an_edge_or_has_a_detour_and_needs_no_search(solve, matrix):
    cover = solve(edges := edges_of(matrix))
    steps = {step for walk in (*cover.chains, *cover.detours) for step in pairwise(walk)}
    proved = {(detour[0], detour[-1]) for detour in cover.detours}
    assert set() < proved <= steps <= proved | set(edges)
    with (
        mock.patch("mpc_ref.checks.covers._reaches", None),
        mock.patch("mpc_fast.checks.graph._tour_of_forest", None),
    ):
        mpc_ref.verify(edges, cover)
        mpc_fast.verify(edges, cover)


@pytest.mark.parametrize(
    "detours",
    [
        ["ab"],
        ["ab", "ab"],
        ["acb"],
        ["aab"],
        ["abb"],
        ["abab"],
        ["acb", "cab"],
        ["adb", "dab"],
        ["aab", "aaa"],
        ["acb", "cab", "cba", "bca"],  # Each step of these is an edge or has a detour.
    ],
)
def test_detours_cannot_prove_a_false_step_from_each_other(mpc, detours):
    cover = ChainCover([list("abcd"), ["e"]], list("de"), 2, detours=list(map(list, detours)))
    for graph in (GRAPH, dict(reversed(GRAPH.items()))):  # Either of a and b comes first.
        with pytest.raises(CertificateError, match="does not reach"):
            mpc.verify(graph, cover)


@pytest.mark.parametrize(
    ("detour", "fault"),
    [("bde", "in detour 0, 'd' does not reach 'e'"), ("bze", "not a vertex"), ("", "is empty")],
)
def test_a_false_detour_is_named_even_if_the_chains_are_right(mpc, detour, fault):
    cover = ChainCover([list("acd"), list("be")], list("de"), 2, detours=[list(detour)])
    with pytest.raises(CertificateError, match=fault):
        mpc.verify(GRAPH, cover)


@pytest.mark.parametrize("solve", SOLVERS)
def test_a_mutated_cover_passes_exactly_if_all_that_it_claims_is_true(mpc, solve):
    edges, random = edges_of(scattered_funnel(27)), Random(0)
    closure, cover = nx.transitive_closure_dag(nx.DiGraph(edges)), solve(edges)
    verdicts = set()
    for _ in range(100):
        walks, detours = list(map(list, cover.chains)), list(map(list, cover.detours))
        if random.random() < 0.5:  # Swap two vertices, also at the ends of the detours.
            u, v = random.sample(sorted(closure), 2)
            for walk in (*walks, *detours):
                walk[:] = [{u: v, v: u}.get(x, x) for x in walk]
        else:
            detour = random.choice(detours)
            detour[random.randrange(len(detour))] = random.choice(sorted(closure))
        del detours[: random.randrange(2)]
        is_true = all(closure.has_edge(*step) for w in (*walks, *detours) for step in pairwise(w))
        verdicts.add(is_true)
        mutated = ChainCover(walks, cover.antichain, cover.width, detours=detours)
        if is_true:
            mpc.verify(edges, mutated)
        else:
            with pytest.raises(CertificateError, match="does not reach"):
                mpc.verify(edges, mutated)
    assert verdicts == {False, True}


def test_a_cover_still_has_three_fields(mpc):
    cover = mpc.minimum_chain_cover(GRAPH)
    found, antichain, width = astuple(cover)
    assert cover == ChainCover(found, antichain, width) == replace(cover)
    assert cover.detours
    assert not replace(cover).detours
    assert pickle.loads(pickle.dumps(cover)).detours == cover.detours


def test_the_command_writes_the_detours_and_checks_them():
    graph = STORED / "graph.csv"
    result = json.loads(run("chains", graph, "--to", "json").stdout)
    assert run("verify", graph, "-", stdin=json.dumps(result)).stdout.startswith("valid")
    result["detours"][0][1] = result["detours"][0][0]
    assert "in detour 0" in run("verify", graph, "-", stdin=json.dumps(result)).stderr
    del result["detours"]
    assert run("verify", graph, "-", stdin=json.dumps(result)).stdout.startswith("valid")


def test_stored_covers_keep_their_detours(mpc):
    assert run("verify", STORED / "graph.csv", STORED / "chains.json").stdout.startswith("valid")
    for cover in pickle.loads((STORED / "chains.pickle").read_bytes()):
        assert [detour[1] for detour in cover.detours] == ["c"]
        mpc.verify(GRAPH, cover)


def test_chains_of_a_funnel_take_little_memory_at_the_sizes_that_bitsets_could_solve():
    graph = scattered_funnel(6000)
    mpc_fast.minimum_chain_cover(scattered_funnel(900))  # Loads the modules.
    assert allocated(lambda: mpc_fast.minimum_chain_cover(graph)) < 1000 * 6000


def test_greedy_paths_that_would_not_fit_are_refused(mpc):
    with mock.patch.multiple(
        "mpc_ref.validation.memory", ALWAYS_FITS=0, memory_budget=lambda: 20_000
    ):
        assert len(mpc.greedy_path_cover(edges_of(scattered_funnel(30)))) >= 10
        with pytest.raises(mpc.LimitError, match="the paths have at least"):
            mpc.greedy_path_cover(edges_of(scattered_funnel(300)))
