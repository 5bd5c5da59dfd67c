"""`schedule` against brute force, its bad input, and `verify` on schedules with planted faults."""

import dataclasses
import pickle
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mpc_fast
import mpc_ref
from asv_bench.benchmarks import families, field
from mpc_fast.schedules import plans, times
from mpc_ref import CertificateError, CycleError, PathCoverError
from tests.corpus import SCALE
from tests.schedules.brute_force import assert_valid, best_length, projects, times_by_paths
from tests.strategies import dags, larger_dags

GRAPH = {"fetch": ["compile", "docs", "lint"], "compile": ["test"]}
MINUTES = {"fetch": 1, "compile": 6, "docs": 4, "lint": 2, "test": 3}


def verified(graph, plan):
    mpc_ref.verify(graph, plan)
    mpc_fast.verify(graph, plan)
    return plan


@given(projects(dags(7)))
def test_the_times_are_those_of_the_longest_paths(mpc, project):
    graph, given = project
    plan = verified(graph, mpc.schedule(graph, **given))
    earliest, latest, length = times_by_paths(graph, **given)
    assert (plan.earliest, plan.latest, plan.critical_length) == (earliest, latest, length)
    assert plan.slack == {v: latest[v] - earliest[v] for v in graph}
    assert plan.start == earliest
    assert_valid(plan, graph, **given)


@settings(max_examples=100 * SCALE)
@given(projects(dags(6)), st.integers(1, 3))
def test_the_optimum_lies_between_the_bound_and_the_plan(project, workers):
    graph, given = project
    optimum = best_length(graph, **given, workers=workers)
    for mpc in (mpc_ref, mpc_fast):
        plan = verified(graph, mpc.schedule(graph, **given, workers=workers))
        assert_valid(plan, graph, **given)
        assert plan.workers <= workers
        assert plan.lower_bound <= optimum <= plan.length
        assert plan.lower_bound * workers >= sum(given["durations"].values())


@given(projects(dags(6)))
def test_fewer_workers_than_the_bound_cannot_keep_up(mpc, project):
    graph, given = project
    plan = verified(graph, mpc.schedule(graph, **given, workers="fewest"))
    assert_valid(plan, graph, **given)
    assert plan.length == plan.critical_length
    assert plan.min_workers <= plan.workers
    if plan.min_workers > 1:
        assert best_length(graph, **given, workers=plan.min_workers - 1) > plan.length


@pytest.mark.parametrize("is_justified", [True, False])
@settings(max_examples=20 * SCALE)
@given(projects(larger_dags(40)).filter(lambda p: max(p[1]["durations"].values()) < 99), st.data())
def test_larger_plans_are_valid(is_justified, project, data):
    (graph, given), workers = project, data.draw(st.sampled_from([2, 3, "fewest"]))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(plans, "MAX_JUSTIFIED_TASKS", 100 * is_justified)
        mpc = data.draw(st.sampled_from([mpc_ref, mpc_fast])) if is_justified else mpc_fast
        assert_valid(verified(graph, mpc.schedule(graph, **given, workers=workers)), graph, **given)


@pytest.mark.parametrize("largest", [9, 2**49], ids=["small", "past-floats"])
@pytest.mark.parametrize(
    "matrix",
    [field.band(600, span=5), field.circuit(600, wires=9), families.random_dag(600, 900)],
    ids=["deep", "circuit", "wide"],
)
def test_the_passes_in_blocks_are_exact(monkeypatch, matrix, largest):
    monkeypatch.setattr(times, "BLOCK", 128)
    monkeypatch.setattr(times, "FEW_EDGES", 0)
    rng, dag = np.random.default_rng(0), mpc_fast.Dag(families.shuffled(matrix))
    durations = dict(zip(dag.vertices, rng.integers(largest, size=600).tolist(), strict=True))
    lags = {edge: int(rng.integers(-largest, largest // 2)) for edge in dag.edges()}
    ref, fast = (mpc.schedule(dag, durations=durations, lags=lags) for mpc in (mpc_ref, mpc_fast))
    assert (fast.earliest, fast.latest, fast.workers) == (ref.earliest, ref.latest, ref.workers)
    verified(dag, fast)


def test_one_huge_wait_for_many_tasks_does_not_overflow():
    graph = {0: range(1, 1500), **{v: [v + 2] for v in range(1, 1498)}}
    plan = mpc_fast.schedule(graph, durations={0: 2**59 + 1})
    assert verified(graph, plan).length == 2**59 + 751


def test_without_durations_the_earliest_start_is_the_layer(mpc):
    plan = mpc.schedule(GRAPH)
    assert plan.earliest == {"fetch": 0, "compile": 1, "docs": 1, "lint": 1, "test": 2}
    assert plan.critical_path == ["fetch", "compile", "test"]


@pytest.mark.parametrize(
    ("durations", "workers", "length"),
    [([3, 3, 2, 2, 2], 2, 6), ([10, 10, 11], 2, 20), ([10, 10, 10], 2, 20), ([5, 1], 9, 5)],
)
def test_plans_and_bounds_beat_the_plain_rules(mpc, durations, workers, length):
    graph = {v: [] for v in range(len(durations))}
    plan = verified(
        graph, mpc.schedule(graph, durations=dict(enumerate(durations)), workers=workers)
    )
    assert plan.lower_bound == length <= plan.length <= length + 1


@pytest.mark.parametrize("kind", [float, Decimal, Fraction])
def test_times_are_exact_and_of_the_durations_type(mpc, kind):
    durations, lags = {1: kind("0.1"), 2: kind("0.2")}, {(2, 3): kind("-0.05")}
    plan = mpc.schedule([(1, 2), (2, 3)], durations=durations, lags=lags)
    assert (plan.earliest[3], plan.length) == (kind("0.25"), kind("1.25"))
    assert type(plan.length) is type(plan.start[3]) is kind
    verified([(1, 2), (2, 3)], pickle.loads(pickle.dumps(plan)))


def test_rounded_durations_still_verify(mpc):
    durations = dict(zip(MINUTES, np.random.default_rng(0).random(5).tolist(), strict=True))
    with pytest.warns(UserWarning, match="durations have too many digits"):
        plan = mpc.schedule(GRAPH, durations=durations, workers=1)
    assert verified(GRAPH, plan).length == pytest.approx(sum(durations.values()))


def test_attributes_and_the_longest_of_parallel_lags(mpc):
    graph = nx.MultiDiGraph([("a", "b", {"wait": -1}), ("a", "b", {"wait": 2})])
    nx.set_node_attributes(graph, {"a": 3, "b": 4}, "days")
    assert verified(graph, mpc.schedule(graph, durations="days", lags="wait")).length == 9


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"durations": {"docs": -1}}, "duration of 'docs' is -1"),
        ({"durations": {"docs": float("inf")}}, "duration of 'docs' is inf"),
        ({"durations": {"docs": float("nan")}}, "duration of 'docs' is nan"),
        ({"durations": {"dox": 1}}, "'dox'"),
        ({"lags": {("fetch", "docs"): float("-inf")}}, r"lag of \('fetch', 'docs'\) is -inf"),
        ({"lags": {("docs", "fetch"): 1}}, "edge"),
        ({"workers": 0}, "number of workers is 0"),
        ({"workers": 1.5}, "number of workers is 1.5"),
        ({"workers": "many"}, "'fewest'"),
    ],
)
def test_bad_input_is_named(mpc, options, words):
    with pytest.raises(PathCoverError, match=words):
        mpc.schedule(GRAPH, **options)


def test_a_cycle_is_refused(mpc):
    with pytest.raises(CycleError):
        mpc.schedule([(1, 2), (2, 1)])


@pytest.mark.parametrize(
    ("workers", "changes", "words"),
    [
        (2, {"earliest": {"docs": 2}}, "earliest start of 'docs'"),
        (2, {"latest": {"docs": 5}}, "latest start of 'docs'"),
        (2, {"slack": {"docs": 0}}, "slack of 'docs'"),
        (2, {"start": {"test": 6.5}}, "starts 'test' at 6.5"),
        (2, {"start": {"fetch": -1}}, "starts 'fetch' at -1"),
        (2, {"start": {"lint": 4}}, "at the same time"),
        (2, {"start": {"extra": 4}}, "'extra'"),
        (2, {"start": {"lint": None}}, "finite number"),
        (2, {"worker": {"lint": 2}}, "'lint' needs one"),
        (2, {"worker": {"lint": None}}, "'lint' needs one"),
        (2, {"durations": {"docs": 5}}, "latest start"),
        (2, {"length": 9}, "its length as 9"),
        (2, {"critical_length": 11}, "its critical_length as 11"),
        (2, {"critical_path": ["fetch", "docs"]}, "critical_path"),
        (2, {"critical_path": ["compile", "fetch", "test"]}, "critical_path"),
        (2, {"worker_limit": 1}, "may use only 1"),
        (2, {"lower_bound": 11}, "lower_bound"),
        (1, {"lower_bound": 17}, "lower_bound"),
        (1, {"worker_limit": 2}, "lower_bound"),
        (1, {"margins": (20, 20)}, "lower_bound"),
        (1, {"min_workers": 1}, "must end with the critical path"),
        ("fewest", {"min_workers": 3}, "min_workers"),
    ],
)
def test_verify_finds_each_fault(mpc, workers, changes, words):
    plan = mpc.schedule(GRAPH, durations=MINUTES, workers=workers)
    for name, value in changes.items():
        changed = {**getattr(plan, name), **value} if isinstance(value, dict) else value
        plan = dataclasses.replace(plan, **{name: changed})
    with pytest.raises(CertificateError, match=words):
        mpc.verify(GRAPH, plan)


def test_verify_takes_other_durations_and_lags_and_any_valid_plan(mpc):
    plan = mpc.schedule(GRAPH, durations=MINUTES)
    mpc.verify(GRAPH, dataclasses.replace(plan, start={**plan.start, "docs": Fraction(4, 3)}))
    for other in ({"durations": {**MINUTES, "test": 4}}, {"lags": {("fetch", "docs"): 1}}):
        with pytest.raises(CertificateError):
            mpc.verify(GRAPH, plan, **other)
    with pytest.raises(CertificateError, match="no entry for the task 'new'"):
        mpc.verify({**GRAPH, "new": []}, plan)


def test_stored_schedules_still_verify():
    stored = Path(__file__).parents[1] / "stored" / "schedules" / "objects.pickle"
    plans, sheet = pickle.loads(stored.read_bytes())
    assert [verified(GRAPH, plan).length for plan in plans] == [16, 10, 16, 10]
    assert mpc_fast.schedule(sheet, durations="Duration", lag_units={"week": 5}).length == 20


@pytest.mark.parametrize(
    ("name", "workers"),
    [("sarek-dirt02", 2), ("rnaseq-dirt02", 4), ("montage-chameleon-2mass-05d", 123)],
)
def test_public_workflows_need_far_fewer_workers_than_their_width(public_data, name, workers):
    if not (path := public_data / "workflows" / f"{name}-001.json").exists():
        pytest.skip(f"{path} is missing")
    graph = mpc_fast.read(path)
    plan = mpc_fast.schedule(graph, durations="runtimeInSeconds", workers="fewest")
    assert verified(graph, plan).workers <= workers
