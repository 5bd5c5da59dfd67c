"""`verify` must reject every false cover, and name the fault."""

import re
import sys
from dataclasses import replace
from itertools import pairwise
from traceback import walk_stack
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import mpc_fast
import mpc_ref
from mpc_fast.graph import csgraph
from mpc_ref import CertificateError
from mpc_ref.results import ChainCover, DisjointPathCover, EdgePathCover, PathCover
from tests import oracles
from tests.strategies import any_dags

GRAPH = {"a": ["c"], "b": ["c"], "c": ["d", "e"]}
PATHS = PathCover([list("acd"), list("bce")], list("ab"), 2)
CHAINS = ChainCover([list("acd"), list("be")], list("de"), 2)
DISJOINT = DisjointPathCover([list("acd"), ["b"], ["e"]], list("abde"), 3)
EDGES = EdgePathCover([list("acd"), list("bce")], [("a", "c"), ("b", "c")], 2)


@pytest.mark.parametrize(
    ("cover", "change", "fault"),
    [
        (PATHS, {"paths": [list("acd"), list("be")]}, "path 1 uses 'b' -> 'e'"),
        (PATHS, {"paths": [list("acd"), list("bc")]}, "vertex 'e' is not covered"),
        (PATHS, {"paths": [list("acd"), list("bcz")]}, "'z', which is not a vertex"),
        (PATHS, {"paths": [list("acd"), ["b", ["c"]]]}, "not a vertex"),
        (PATHS, {"paths": [list("acd"), list("bce"), []]}, "path 2 is empty"),
        (PATHS, {"antichain": list("ae")}, "'a' and 'e', but the first reaches"),
        (PATHS, {"antichain": list("aa")}, "'a' more than once"),
        (PATHS, {"antichain": ["a"]}, "only that 1 is needed"),
        (PATHS, {"width": 1}, "width as 1"),
        (PATHS, {"demand": {"c": 3}}, "'c' is on 2 paths, but its demand is 3"),
        (PATHS, {"demand": {"a": 0}}, "not proved minimum"),
        (CHAINS, {"chains": [list("abcd"), ["e"]]}, "'a' does not reach 'b'"),
        (CHAINS, {"chains": [list("acd"), list("eb")]}, "'e' does not reach 'b'"),
        (CHAINS, {"chains": [list("acd"), list("bce")]}, "'c' is covered more than once"),
        (DISJOINT, {"paths": [list("acd"), list("bc"), ["e"]]}, "more than once"),
        (DISJOINT, {"witness": list("abd")}, "only that 2 are needed"),
        (EDGES, {"paths": [list("acd"), list("bc")]}, r"edge \('c', 'e'\) is not covered"),
        (EDGES, {"antichain": [("a", "c"), ("c", "e")]}, "the first reaches the second"),
        (EDGES, {"antichain": [("a", "c"), ("b", "e")]}, "not an edge"),
        (EDGES, {"antichain": [("a", "c"), "b"]}, "not an edge"),
        (EDGES, {"antichain": [("a", "c")] * 2}, "more than once"),
    ],
)
def test_faults_are_named(mpc, cover, change, fault):
    mpc.verify(GRAPH, cover)
    with pytest.raises(CertificateError, match=fault):
        mpc.verify(GRAPH, replace(cover, **change))


def test_any_object_with_the_fields_will_do(mpc):
    mpc.verify(GRAPH, SimpleNamespace(paths=PATHS.paths, antichain=PATHS.antichain))
    with pytest.raises(CertificateError, match=r"no \.paths"):
        mpc.verify(GRAPH, 2)


@given(graph=any_dags().filter(len), data=st.data())
def test_a_changed_proof_passes_only_if_it_is_still_an_antichain(mpc, graph, data):
    cover, below = mpc_ref.minimum_path_cover(graph), oracles.closure(graph)
    *others, new = proof = [*cover.antichain[1:], data.draw(st.sampled_from(sorted(graph)))]
    is_valid = all(v != new and not {(v, new), (new, v)} & below for v in others)
    assert passes(mpc, graph, replace(cover, antichain=proof)) == is_valid


@given(graph=any_dags().filter(len), data=st.data())
def test_chains_that_swap_ends_pass_only_if_they_are_still_chains(mpc, graph, data):
    cover = mpc_ref.minimum_chain_cover(graph)
    chains = data.draw(st.permutations(cover.chains))
    chains[0][-1], chains[-1][-1] = chains[-1][-1], chains[0][-1]
    is_valid = oracles.closure(graph).issuperset(link for c in chains for link in pairwise(c))
    assert passes(mpc, graph, replace(cover, chains=chains)) == is_valid


def passes(mpc, graph, cover):
    try:
        mpc.verify(graph, cover)
    except CertificateError:
        return False
    return True


@pytest.mark.parametrize(
    ("paths", "options", "fault"),
    [
        ([list("acd"), ["b"], ["e"]], {}, "cover the graph, but the minimum is 2 paths, not 3"),
        ([list("acd"), list("be")], {}, "path 1 uses 'b' -> 'e'"),
        ([list("acd")], {}, "'b' is not covered"),
        (["acd", "bce"], {}, "path 0 is 'acd', not a list of vertices"),
        (PATHS.paths, {"demand": {"c": 3}}, "its demand is 3"),
        (PATHS.paths, {"vertex_cost": {"c": 0.5, "e": 0}, "demand": {"e": 0}}, "costs only 0.5"),
    ],
)
def test_a_plain_list_of_paths_is_checked_too(mpc, paths, options, fault):
    mpc.verify(iter(oracles.edges_of(GRAPH)), map(tuple, PATHS.paths))
    with pytest.raises(CertificateError, match=fault):
        mpc.verify(GRAPH, paths, **options)


def functions_run_by(call):
    """Return the library's functions that a call runs, other than to validate its input."""
    found = set()

    def record(frame, event, _):
        if event == "call" and frame.f_code.co_name != "<module>":
            callers = [caller.f_globals["__name__"] for caller, _ in walk_stack(frame)]
            if callers[0].startswith("mpc_") and not any(".intake." in name for name in callers):
                found.add((callers[0], frame.f_code.co_qualname))

    sys.setprofile(record)
    try:
        call()
    finally:
        sys.setprofile(None)
    return found


def test_verify_runs_no_algorithm_that_a_solver_runs(mpc):
    loop, cost, results = {**GRAPH, "d": ["c", "f"]}, {("a", "c"): 2}, []

    def solve():
        for call in ("path", "disjoint_path", "edge_path", "walk"):
            results.append((GRAPH, getattr(mpc, f"minimum_{call}_cover")(GRAPH, cost=cost)))
        results.append((GRAPH, mpc.minimum_chain_cover(GRAPH)))
        results.append((GRAPH, mpc.best_paths(GRAPH, 1)))
        results.append((loop, mpc.best_walks(loop, 1, edges=True)))
        results.append((loop, mpc.minimum_walk_cover(loop, subpaths=[list("acd")])))

    by_solvers = functions_run_by(solve)
    by_verify = functions_run_by(lambda: [mpc.verify(*result) for result in results])
    assert any(module.endswith("checks.prices") for module, _ in by_verify)
    not_algorithms = r"mpc_\w+(\.(graph\.(adjacency|arrays|csgraph)|results|validation\..*))?"
    assert not {x for x in by_solvers & by_verify if not re.fullmatch(not_algorithms, x[0])}


def test_the_check_does_not_rely_on_how_scipy_numbers_components(monkeypatch):
    loop = {"d": ["c", "f"], **GRAPH}
    best, real = mpc_ref.best_walks(loop, 1), csgraph.connected_components

    def numbered_the_other_way(*arguments, **options):
        count, component_of = real(*arguments, **options)
        return count, count - 1 - component_of

    monkeypatch.setattr(csgraph, "connected_components", numbered_the_other_way)
    mpc_fast.verify(loop, best)
