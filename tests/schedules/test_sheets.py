"""Lags and link types in task sheets, and `pathcover schedule`."""

import io
import json
from fractions import Fraction
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mpc_fast
import mpc_ref
from mpc_fast import FormatError
from tests.running import parse, run

STORED = Path(__file__).parents[1] / "stored" / "schedules"
HEADER = "ID,Name,Duration,Predecessors\n"
ROOM = (
    HEADER
    + '1,Strip,2 days,\n2,Plaster,3 days,1\n3,Rewire,6 days,1\n4,Paint,2 days,"2FS+7 days,3"\n'
)
SLAB = HEADER + '1,Pour,1 day,\n2,Strip,1 day,1\n3,Load,2 days,"2,1FS+28 days"\n'
TRENCH = HEADER + "1,Dig,10 days,\n2,Lay,9 days,1SS+4 days\n3,Test,2 days,2\n"
TIMED = ("-", "--weight-column", "Duration")


def planned(text, durations="Duration", **options):
    (graph,), _ = parse(text)
    plan = mpc_fast.schedule(graph, durations=durations, **options)
    mpc_fast.verify(graph, plan)
    return plan


@pytest.mark.parametrize(("text", "length"), [(ROOM, 14), (SLAB, 31), (TRENCH, 15)])
def test_lags_and_link_types_set_the_critical_length(text, length):
    result = run("schedule", *TIMED, "--to", "json", stdin=text)
    assert json.loads(result.stdout)["critical_length"] == length
    assert f"takes {length} days" in result.stderr
    frame = pd.read_csv(io.StringIO(text))
    mpc_fast.verify(frame, plan := mpc_fast.schedule(frame, durations="Duration"))
    assert plan.length == planned(text).length == length


@given(st.data())
def test_each_type_of_link_joins_the_events_that_it_names(data):
    durations = data.draw(st.lists(st.integers(0, 5), min_size=2, max_size=5))
    link = st.tuples(st.sampled_from(["FS", "SS", "FF", "SF"]), st.integers(-4, 4))
    in_cells, in_columns, start = ["id;duration;predecessors"], ["id;duration;needs;type;lag"], []
    in_rows = ["predecessor;successor;type;lag"]
    for v, duration in enumerate(durations):
        tails = data.draw(st.lists(st.integers(0, v - 1), max_size=3)) if v else []
        links = [(u, *data.draw(link)) for u in tails]
        in_cells.append(f"t{v};{duration};" + ",".join(f"t{u} {k}{lag:+}" for u, k, lag in links))
        listed = [",".join(f"{'t' * (not i)}{each[i]}" for each in links) for i in range(3)]
        in_columns.append(";".join([f"t{v}", str(duration), *listed]))
        in_rows += [f"t{u};t{v};{kind};{lag}" for u, kind, lag in links] or [f"t{v};;;"]
        allowed = [
            start[u] + durations[u] * (kind[0] == "F") + lag - duration * (kind[1] == "F")
            for u, kind, lag in links
        ]
        start.append(max([0, *allowed]))
    for rows in (in_cells, in_columns):
        assert list(planned("\n".join(rows)).earliest.values()) == start
    by_task = {f"t{v}": duration for v, duration in enumerate(durations)}
    assert planned("\n".join(in_rows), by_task).earliest == dict(zip(by_task, start, strict=True))


@pytest.mark.parametrize(
    ("duration", "cell", "units", "start"),
    [
        ("4 days", "1FS-1.5d", None, 2.5),
        ("4 days", "1-FS=P2D", None, 6),
        ("4 days", "1+2d", None, 6),
        ("4 days", "1FS+3", None, 7),
        ("4 days", "1SS+25%", None, 1),
        ("4 Tage", "1FS+1 Tag", None, 5),
        ("4 hrs", "1FS+20 mins", None, Fraction(13, 3)),
        ("4 days", "1FS+2 wks", {"weeks": 5}, 14),
        ("4 days", "1FS+120 mins", {"hour": 0.125}, 4.25),
    ],
)
def test_lags_are_converted_to_the_durations_unit(duration, cell, units, start):
    text = f"{HEADER}1,a,{duration},\n2,b,{duration},{cell}\n"
    assert planned(text, lag_units=units).earliest["2"] == start


@pytest.mark.parametrize(
    ("text", "durations", "length"),
    [
        ("task,hours,needs,Lag (min)\na,1,,\nb,1,a,30\n", "hours", 2.5),
        ("task,d,dep1,lag1,dep2,lag2\na,1,,,,\nb,1,,,,\nc,1,a,2,b,5\n", "d", 7),
        ("predecessor,successor,lag\na,b,2\nb,c,\n", {"a": 3}, 7),
        ("digraph { a -> b [lag=2]; b -> c }", {"a": 3}, 7),
        (
            '[{"id": 1, "d": 4}, {"id": 2, "d": 4, "deps": [{"id": 1, "t": "SS", "lag": 1}]}]',
            "d",
            5,
        ),
        ("id,outline level,d,needs\n1,1,,\n2,2,3,\n3,2,5,\n4,1,1,1FS+2\n", "d", 8),
        ("id,outline level,d,needs\n1,1,4,\n2,1,,1SS+1\n3,2,2,\n4,2,6,\n", "d", 7),
    ],
)
def test_lags_in_columns_attributes_and_summary_rows(text, durations, length):
    assert planned(text, durations).length == length


def test_reversing_a_sheet_keeps_its_length():
    assert "takes 15 days" in run("schedule", *TIMED, "--reverse", stdin=TRENCH).stderr
    refused = run("schedule", *TIMED, "--reverse", stdin=TRENCH.replace("4 days", "40%"))
    assert (refused.exit_code, "reversed link" in refused.stderr) == (1, True)


def test_a_table_of_edges_has_link_types():
    text = "source,target,type,size\na,b,FS,5\nb,c,SS,7\n"
    (graph,), _ = parse(text)
    assert graph.attribute_items("size", of_edges=True) == [(("a", "b"), 5), (("a", "c"), None)]
    frame = pd.DataFrame({"source": ["a"], "target": ["b"], "type": ["FF"]})
    assert mpc_fast.schedule(frame, durations={"a": 5, "b": 2}).start == {"a": 0, "b": 3}
    for flags in ([], ["--columns", "1,2"]):
        assert "takes 2 steps" in run("schedule", "-", *flags, stdin=text).stderr
    assert run("schedule", "-", "--relation", "SS", stdin=text).exit_code == 1
    assert run("width", "-", "--columns", "1,2", stdin=text).stdout == "1\n"


@pytest.mark.parametrize("header", ["task,needs", "target,source"])
@pytest.mark.parametrize("usual", ["FS", "SS"])
def test_a_mistyped_link_type_is_named(header, usual):
    text = f"{header},type\nb,a,{usual}\nc,b,Strat to Start\nd,c,{usual}\n"
    assert ":3: type is 'Strat to Start'" in run("schedule", "-", stdin=text).stderr


@pytest.mark.parametrize(("link", "length"), [("FS 2", 11), ("SS 3", 7), ("FF", 5)])
def test_primaveras_details_replace_its_bare_lists(link, length):
    header = "Activity ID,Duration,Predecessors,Successors,Predecessor Details"
    assert planned(f"{header}\nA10,5,,A20,\nA20,4,A10,,A10: {link}\n").length == length


def test_durations_in_several_units_are_converted_or_asked_for(tmp_path):
    text = HEADER + "1,a,2 wks,\n2,b,1 day?,1FS+1 wk\n3,c,3d,2\n4,d,0 hrs,3\n5,e,,4\n"
    assert "--lag-unit week=N" in run("schedule", *TIMED, stdin=text).stderr
    assert planned(text, lag_units={"week": 5}).length == 20
    frame = pd.read_csv(io.StringIO(text))
    plan = mpc_fast.schedule(frame, durations="Duration", lag_units={"week": 7})
    mpc_fast.verify(frame, plan, durations="Duration")
    assert plan.length == 26
    assert planned(HEADER + "1,a,2 hrs,\n2,b,30 mins,1\n").length == 2.5
    with pytest.raises(mpc_fast.PathCoverError, match="in row 2 and 3 hrs in row 3"):
        planned("task,Duration,needs\na,2 hrs,\na,3 hrs,\nb,30 mins,a\n")
    stored, text = tmp_path / "plan.json", text.replace("FS+1 wk", "")
    result = run("schedule", *TIMED, "--lag-unit", "week=5", "-o", stored, stdin=text)
    assert "takes 15 days" in result.stderr
    assert run("verify", "-", stored, stdin=text).stdout.startswith("valid")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (HEADER + "1,a,2,\n2,b,2,1FS+1d\n", "taken to be days"),
        ("id,wbs,Duration,needs\na,1,,\nb,1.1,2,\nc,2,2,aSS+1\n", "taken to be that of 'b'"),
    ],
)
def test_an_assumption_gives_a_warning(text, words):
    with pytest.warns(UserWarning, match=words):
        planned(text)


@pytest.mark.parametrize("lag", ["+1 wk", "+4 hrs", "+2 edays"])
def test_a_unit_that_needs_a_calendar_is_asked_for(lag):
    text = f"{HEADER}1,a,2 days,\n2,b,1 day,1FS{lag}\n"
    with pytest.raises(FormatError, match=r"say how long one .* lag_units="):
        planned(text)
    refused = run("schedule", *TIMED, stdin=text)
    assert refused.exit_code == 1
    answer = refused.stderr.split()[-1].replace("N", "3")
    assert run("schedule", *TIMED, "--lag-unit", answer, stdin=text).exit_code == 0
    assert run("width", "-", stdin=text).stdout == "1\n"


def test_a_lag_that_is_no_amount_stops_only_a_schedule():
    text = "task,Duration,needs,lag\na,1,,\nb,1,a,until dry\n"
    with pytest.raises(FormatError, match="a -> b is 'until dry'"):
        planned(text)
    assert run("width", "-", stdin=text).stdout == "1\n"


def test_what_ignores_lags_says_so():
    for text, word in ((ROOM, "lag"), (TRENCH, "SS")):
        warning = run("best", *TIMED, "-k", 1, stdin=text).stderr.splitlines()[0]
        assert word in warning
        assert "pathcover schedule" in warning
    assert " 0 redundant" in run("redundant", "-", stdin=SLAB).stderr
    (graph,), _ = parse(SLAB)
    for call in (mpc_fast.best_paths, mpc_fast.redundant_edges, mpc_ref.schedule):
        with pytest.warns(UserWarning, match=r"lag of 1 link; mpc_fast\.schedule"):
            call(graph)
    with pytest.warns(UserWarning, match=r"mpc_ref\.verify ignores"):
        mpc_ref.verify(graph, mpc_ref.schedule(graph.edges()))


@pytest.mark.filterwarnings("error")
def test_a_schedule_does_not_warn_of_the_lead_that_it_honours():
    text = HEADER + "1,a,4 days,\n2,b,4 days,1FS-1 day\n"
    assert "warning" not in run("schedule", *TIMED, stdin=text).stderr
    assert mpc_fast.schedule(pd.read_csv(io.StringIO(text)), durations="Duration").length == 7


@pytest.mark.parametrize(
    ("durations", "workers", "words"),
    [
        ("3 3 2", "fewest", "takes 3 with 3 workers, as long as the critical path; no fewer can"),
        ("3 3 2", "2", "takes 5 with 2 workers, which is optimal; the critical path takes 3"),
        ("3 3 2", "8", "3 workers, as long as the critical path, so more workers would not help"),
        ("7 7 7 7 7 8", "2", "takes 22 with 2 workers, which is optimal"),
        ("7 7 7 7 8", "2", "takes 21 with 2 workers, at most 16.7% longer than the best plan"),
    ],
)
def test_the_summary_compares_the_plan_with_its_bound(durations, workers, words):
    text = "task,Duration,needs\n" + "".join(
        f"t{i},{d},\n" for i, d in enumerate(durations.split())
    )
    assert words in run("schedule", *TIMED, "--workers", workers, stdin=text).stderr


@pytest.mark.parametrize(
    ("flags", "text", "status", "words"),
    [
        (["--workers", "0"], ROOM, 2, "number of workers is 0"),
        (["--lag-unit", "week"], ROOM, 2, "week=5"),
        ([], HEADER + "1,a,-2,\n2,b,1,1\n", 1, "duration of '1' is -2"),
        ([], HEADER + "1,a,inf,\n2,b,1,1\n", 1, "'inf'"),
        ([], HEADER + "1,a,1,2SS\n2,b,1,1SS\n", 1, "cycle"),
    ],
)
def test_bad_input_is_named(flags, text, status, words):
    result = run("schedule", *TIMED, *flags, stdin=text)
    assert (result.exit_code, words in result.stderr) == (status, True)


@pytest.mark.parametrize("flags", [[], ["--workers", 1], ["--workers", "fewest"]])
def test_verify_checks_json_against_the_sheet_as_it_is_now(tmp_path, flags):
    stored, text = tmp_path / "plan.json", ROOM.replace("7 days", "5 hrs")
    run("schedule", *TIMED, *flags, "--lag-unit", "hour=1/3", "-o", stored, stdin=text)
    assert run("verify", "-", stored, stdin=text).stdout.startswith("valid")
    for old, new in (("5 hrs", "6 hrs"), ("6 days", "5 days"), ("2FS", "2SS")):
        assert "invalid" in run("verify", "-", stored, stdin=text.replace(old, new)).stderr


def test_json_records_the_duration_of_tasks_that_have_none(tmp_path):
    stored, text = tmp_path / "plan.json", ROOM.replace("3 days", "")
    result = run("schedule", *TIMED, "--default-weight", "0.5", "-o", stored, stdin=text)
    assert "takes 11.5 days" in result.stderr
    assert run("verify", "-", stored, stdin=text).stdout.startswith("valid")


def test_stored_json_still_verifies():
    result = run("verify", STORED / "sheet.csv", STORED / "plan.json", "--to", "json")
    assert json.loads(result.stdout)["valid"]


def test_the_curve_ends_at_the_fewest_workers():
    text = "task,Duration,needs\na,4,\nb,2,\nc,2,\nd,4,\n"
    curve = run("schedule", *TIMED, "--curve", "-", "--to", "csv", stdin=text).stdout
    assert curve == "workers,length,lower_bound\n1,12,12\n2,6,6\n3,4,4\n"


def test_the_charts_name_the_tasks_and_the_unit(tmp_path, monkeypatch):
    flags = "--names", "Name", "--to", "svg", "--curve", tmp_path / "curve.svg"
    chart = run("schedule", *TIMED, *flags, stdin=ROOM).stdout
    assert all(words in chart for words in ("Plaster", "Slack", "Critical path: 14 days"))
    assert "Length (days)" in (tmp_path / "curve.svg").read_text()
    monkeypatch.setattr("mpc_fast.schedules.chart.MAX_NAMED_TASKS", 3)
    chart = run("schedule", *TIMED, *flags[:4], stdin=ROOM).stdout
    assert ("Worker" in chart, "Plaster" in chart) == (True, False)


def test_a_workflow_in_wfformat_brings_its_run_times():
    tasks = [
        {"id": "a", "name": "x", "children": ["b"]},
        {"id": "b", "name": "x", "parents": ["a"]},
    ]
    runs = [{"id": "b", "runtimeInSeconds": 2.5}, {"id": "a", "runtimeInSeconds": 4}]
    new = {"specification": {"tasks": tasks}, "execution": {"tasks": runs}}
    old = {"tasks": [{"name": "a", **runs[1]}, {"name": "b", "parents": ["a"], **runs[0]}]}
    for workflow in (new, old):
        text = json.dumps({"schemaVersion": "1.5", "workflow": workflow})
        assert planned(text, "runtimeInSeconds").length == 6.5
    with pytest.raises(FormatError, match="'z', which is not a task"):
        parse(text.replace('["a"]', '["z"]'))
