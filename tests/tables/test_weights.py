"""Weights that are missing, given twice or added up in a row, and weights in the output."""

import json
from pathlib import Path

import networkx as nx
import pytest

import mpc_fast
from tests.running import parse, run

HEADER = "Task,Duration,Predecessors\n"
PLAN = HEADER + "Dig,3,\nPour,2.5,Dig\nFrame,4,Pour\nWire,1.5,Frame\n"
RULES = "all: app docs\napp: main.o\nmain.o: main.c\ndocs: site.html\nsite.html: toc.xml\n"
TIMINGS = "target,seconds\napp,0.5\nmain.o,0.8\nsite.html,0.3\ntoc.xml,0.1\n"


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def critical_path(sheet, *flags):
    Path("plan.csv").write_text(sheet)
    return run("best", "plan.csv", "-k", "1", "--weight-column", "Duration", *flags)


def test_a_table_that_leaves_vertices_out_causes_a_warning_unless_there_is_a_default():
    Path("rules.mk").write_text(RULES)
    Path("timings.csv").write_text(TIMINGS)
    asked = ["best", "rules.mk", "-k", "1", "--weights", "timings.csv"]
    assert "the weight is missing for 3 vertices" in run(*asked).stderr
    result = run(*asked, "--default-weight", "0")
    assert "holds 1.3 of 1.7" in result.stderr
    assert "warning" not in result.stderr


@pytest.mark.parametrize(("command", "total"), [("width", "total weight 9"), ("best", "of 9 ")])
def test_edges_that_a_table_leaves_out_get_the_default(command, total):
    Path("graph.txt").write_text("a b\na c\na d\n")
    Path("sizes.txt").write_text("a b 4\n")
    asked = [command, "graph.txt", "--edges", "--weights", "sizes.txt"]
    assert "missing for 2 edges" in run(*asked).stderr
    assert total in run(*asked, "--default-weight", "2.5").stderr


def test_verify_reads_a_column_again_with_the_same_default():
    critical_path(PLAN + "Paint,,Wire\n", "--default-weight", "7", "-o", "best.json")
    assert "weight 18 of 18" in run("verify", "plan.csv", "best.json").stdout


@pytest.mark.parametrize("weight", ["-1", "nan", "inf", "many", "", "1,500"])
def test_a_default_must_be_a_plain_number(weight):
    assert critical_path(PLAN, "--default-weight", weight).exit_code == 2


def test_two_durations_of_one_task_are_refused_with_both_rows():
    result = critical_path(PLAN + "Frame,6,Dig\n")
    assert result.exit_code == 1
    assert "'Frame' has Duration 4 in row 4 and 6 in row 6" in result.stderr
    with pytest.warns(UserWarning, match="read as one task"):
        plan = mpc_fast.read("plan.csv")
    with pytest.raises(mpc_fast.FormatError, match="in row 4 and 6 in row 6"):
        mpc_fast.maximum_antichain(plan, weights="Duration")


@pytest.mark.parametrize("cells", [("5", "5.0"), ("5", ""), ("", "5"), ("5 days", "5days")])
def test_a_task_may_repeat_its_duration_or_give_it_once(cells):
    result = critical_path(PLAN + "Paint,{},Wire\nPaint,{},Dig\n".format(*cells))
    assert "holds 16 of 16" in result.stderr
    assert "warning" not in result.stderr


def test_a_row_for_each_dependency_may_have_its_own_cost():
    _, warnings = parse("Task,Predecessors,Cost\nc,a,1\nc,b,2\n", "plan.csv")
    assert not warnings


@pytest.mark.parametrize(
    ("rows", "tasks", "warning"),
    [
        ("TOTAL,11 days,\n", 4, "'TOTAL' holds the sum"),
        ("Project total,11,\n", 4, "'Project total' holds the sum"),
        ("Subtotal,11,\nPaint,2,Wire\nSubtotal 2,2,\nTotal,13,\n", 5, "'Total' holds the sum"),
        ("Total,9,\n", 5, "'Total', was read as a task"),
        ("Gesamt,11,\n", 5, "'Gesamt', was read as a task"),
        ("Total,11,Wire\n", 5, None),
        ("Order paint,1,\n", 5, None),
    ],
)
def test_a_row_of_totals_is_left_out_or_named(rows, tasks, warning):
    (graph,), warnings = parse(PLAN + rows, "plan.csv")
    assert len(graph.vertices) == tasks
    assert warning in str(warnings[-1]) if warning else not warnings


def test_each_form_of_the_critical_path_shows_its_slow_task():
    result = critical_path(PLAN)
    assert result.stdout == "Dig\tPour\tFrame\tWire\n"
    assert "heaviest member 'Frame' (4)" in result.stderr
    rows = critical_path(PLAN, "--to", "csv").stdout.splitlines()
    assert (rows[0], rows[3]) == ("path,position,vertex,weight", "1,3,Frame,4")
    stored = json.loads(critical_path(PLAN, "--to", "json").stdout)
    assert stored["member_weights"] == [[3, 2.5, 4, 1.5]]
    assert r"Frame\n(4)" in critical_path(PLAN, "--to", "dot").stdout


def test_paths_with_weights_are_still_read_back_as_a_graph():
    (graph,), warnings = parse(critical_path(PLAN, "--to", "csv").stdout, "best.csv")
    assert graph.edges() == [("Dig", "Pour"), ("Pour", "Frame"), ("Frame", "Wire")]
    assert not warnings


def test_an_edge_has_its_weight_in_the_row_of_the_vertex_that_it_enters():
    Path("graph.csv").write_text("source,target,name,size\na,b,x,2\na,b,y,7\nb,c,z,1\n")
    flags = ["-k1", "--edges", "--edge-names=name", "--weight-column=size", "--to=csv"]
    rows = run("best", "graph.csv", *flags).stdout.splitlines()
    assert rows[1:] == ["1,1,a,,", "1,2,b,y,7", "1,3,c,z,1"]


def test_a_picture_shows_the_weight_of_each_parallel_edge():
    graph = nx.MultiDiGraph([("a", "b", {"size": 20}), ("a", "b", {"size": 7000})])
    mpc_fast.draw(graph, mpc_fast.best_paths(graph, 1, weights="size", edges=True), "best.svg")
    picture = Path("best.svg").read_text("utf-8")
    assert "(20)" in picture
    assert "(7,000)" in picture
