"""Text that is not a vertex, and links that are not plain edges, are never read in silence."""

import io
import json

import openpyxl
import pytest

from mpc_ref import FormatError
from tests.running import parse, shape

CHAIN = ({"a", "b", "c"}, {("a", "b"), ("b", "c")})


def quietly(content, name="file", **options):
    (graph,), warned = parse(content, name, **options)
    assert warned == []
    return shape(graph)


def warning(content, name="file"):
    return "\n".join(parse(content, name)[1])


@pytest.mark.parametrize(
    "line",
    ["a <-> b", "a -> b <- c", "a -> b: sends", "a -> b [label=x]", "a -> b, c", "b & c -> a"],
)
def test_other_syntax_beside_arrows_is_refused_with_its_line(line):
    with pytest.raises(FormatError, match=r"file:2: .* seems to hold"):
        parse(f"b -> d\n{line}\n")


def test_punctuation_beside_arrows_may_belong_to_a_name():
    assert "a list of vertices" in warning("a -> b, c\n")
    assert quietly('a -> "b: x"\nb -> a\n')[0] == {"a", "b", "b: x"}
    assert quietly("a -> b: x\nb -> a\n", format="arrows")[0] == {"a", "b", "b: x"}
    assert len(quietly("dig -> day 2: lay\nday 2: lay -> day 3: wire\n")[0]) == 3
    with pytest.raises(FormatError, match="format='arrows'"):
        parse("1: dig -> 2: lay\n")
    assert quietly("f(a, b) -> g\n")[0] == {"f(a, b)", "g"}


@pytest.mark.parametrize(
    "text",
    [
        " parent | child\n--------+------\n a | b\n b | c\n(2 rows)\n",
        "+---+---+\n| parent | child |\n+---+---+\n| a | b |\n| b | c |\n+---+---+\n",
        "task|needs\n----+-----\na|\nb|a\nc|b\n(3 rows)\n",
    ],
)
def test_a_databases_lines_and_count_are_no_vertices(text):
    assert quietly(text) == CHAIN


@pytest.mark.parametrize(
    ("text", "column"),
    [
        ("Nr.;Name;Dauer;Vorgänger\n1;Plan;2 Tage;\n2;Bau;3 Tage;1\n3;Test;1 Tag;2\n", 4),
        ('Actividad,Predecesoras,Días\nA,-,2\nB,A,3\nC,"A,B",1\n', 2),
        ("employee,name,manager\n1,Ann,\n2,Bob,1\n3,Cy,1\n", 3),
        ("code,text,details\nA1,dig,\nA2,lay,A1: FS\n", 3),
    ],
)
def test_dependencies_under_an_unknown_title_are_refused_by_name(text, column):
    with pytest.raises(FormatError, match=f"column {column} .* title it predecessors"):
        parse(text, "plan.csv")


@pytest.mark.parametrize(
    ("title", "usual", "other"),
    [("type", "fs", "ss"), ("constraint", "FS", "FF"), ("how", "finish_to_start", "Start-Start")],
)
def test_a_links_type_is_found_in_any_column_and_spelling(title, usual, other):
    text = f"source,target,{title}\na,b,{usual}\nb,c,"
    assert quietly(text + usual) == CHAIN
    assert quietly(text + other)[1] - {("a", "c")} == {("a", "b")}


@pytest.mark.parametrize("spelling", ["SS", "ss", "StartToStart", "START_TO_START"])
def test_a_links_type_is_found_in_an_object(spelling):
    waits_for = {"a": [], "b": ["a"], "c": [{"id": "b", "type": spelling}]}
    tasks = [{"id": task, "predecessors": links} for task, links in waits_for.items()]
    assert quietly(json.dumps(tasks))[1] == {("a", "b"), ("a", "c")}


def test_row_numbers_with_types_need_a_column_of_ids():
    with pytest.raises(FormatError, match="no column holds those"):
        parse("Task,Predecessors\nPlan,\nBuild,1\nShip,2FS +1d\n")


@pytest.mark.parametrize(
    ("key", "usual", "other"),
    [("arrows", "to", "from"), ("direction", "forward", "both"), ("bidirectional", False, True)],
)
def test_an_edge_in_another_direction_is_refused_in_json_and_tables(key, usual, other):
    def forms(value):
        edges = [{"from": "a", "to": "b", key: usual}, {"from": "b", "to": "c", key: value}]
        return json.dumps({"edges": edges}), f"from,to,{key}\na,b,{usual}\nb,c,{value}\n"

    for good, bad in zip(forms(usual), forms(other), strict=True):
        assert quietly(good) == CHAIN
        with pytest.raises(FormatError, match="undirected or reversed"):
            parse(bad)


def test_a_graph_inside_a_node_or_a_task_gives_a_warning():
    tasks = [{"id": "a", "steps": [{"id": "y", "needs": ["x"]}]}, {"id": "b", "needs": ["a"]}]
    assert "'steps' was not read" in warning(json.dumps(tasks))
    nodes = [{"id": "a", "inner": [{"source": "x", "target": "y"}]}, {"id": "b"}]
    assert "'inner' was not read" in warning(json.dumps({"nodes": nodes, "edges": [["a", "b"]]}))


def test_tasks_further_inside_a_document():
    nodes = [{"nodeId": v, "deps": [{"nodeId": u}]} for u, v in ("ab", "bc")]
    assert quietly(json.dumps({"graph": {"nodes": nodes}})) == CHAIN
    with pytest.raises(FormatError, match="the key 'jobs' holds a table"):
        parse(json.dumps({"name": "ci", "jobs": {"a": {"os": "x"}, "b": {"needs": "a"}}}))


@pytest.mark.parametrize(
    ("text", "name", "expected"),
    [
        ("parent,child\nNULL,a\na,b\n", "x.csv", "'NULL' was read as a vertex"),
        ("source,target\na,b\n,c\n", "x.csv", "stands for the cell above"),
        ("source,target\n1.23E+11,b\n", "x.csv", "a spreadsheet has rounded"),
        ("digraph { subgraph cluster_x { b c } a -> b [lhead=cluster_x] }", "x", "whole cluster"),
        ("", "x.d", "the file is empty"),
    ],
)
def test_a_doubtful_reading_gives_a_warning(text, name, expected):
    assert expected in warning(text, name)


def test_a_root_and_a_vertex_called_na_give_no_warning():
    assert quietly("parent,child\na,b\n,a\nb,c\n") == CHAIN
    assert len(quietly("from,to\nEU,NA\nNA,SA\n")[0]) == 3


@pytest.mark.parametrize("error", ["#REF!", "#N/A", "#DIV/0!"])
def test_a_spreadsheets_error_is_no_comment(error):
    with pytest.raises(FormatError, match="spreadsheet error"):
        parse(f"source,target\n#Note\na,b\n{error},c\n")


def test_a_numbered_row_is_no_header():
    (graph,), _ = parse("#,Tracker,Links\n1,Task,Precedes #2\n2,Bug,\n", columns=["#", "Tracker"])
    assert set(graph.edges()) == {("1", "Task"), ("2", "Bug")}


def test_a_title_may_have_a_remark_in_wide_brackets():
    assert quietly("task,needs\uff08ids\uff09\na,\nb,a\nc,b\n") == CHAIN


@pytest.mark.parametrize("name", [".depend", "Makefile.deps"])
def test_other_names_of_makefiles(name):
    assert quietly("c: b\nb: a\n", name) == CHAIN


def test_grouped_rows_of_a_plan_give_a_warning():
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for row in (["task", "needs"], ["phase"], ["a"], ["b", "a"]):
        book.active.append(row)
    book.active.row_dimensions.group(3, 4)
    book.save(stream)
    assert "rows are grouped" in warning(stream.getvalue())


def test_weights_with_blanks_are_not_taken_for_dependencies():
    (graph,), _ = parse("left,right,miles\n1,x,2\n2,y,\n3,z,1\n", header=True)
    assert set(graph.edges()) == {("1", "x"), ("2", "y"), ("3", "z")}


def test_adjacency_lists_of_file_names_may_be_make_rules():
    rules = "a.cmo : b.cmi c.cmi\nb.cmi : c.cmi\n"
    assert "format='make'" in warning(rules)
    assert ("a.cmo", "b.cmi") in quietly(rules, format="gra")[1]
    assert ("b.cmi", "a.cmo") in quietly(rules, format="make")[1]
