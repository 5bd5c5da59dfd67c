"""One table gives one graph, whatever holds it. Files of weights are tables too."""

import csv
import io
import json
import pickle
import subprocess
import sys
import zipfile
from decimal import Decimal
from unittest import mock

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mpc_fast
from mpc_fast.readers import limits
from mpc_fast.readers.auxiliary import read_numbers
from mpc_fast.readers.text import fields, names, source
from mpc_ref import FormatError, LimitError, PathCoverError
from tests.running import parse, run, shape

PLAN = ({"a", "b", "c", "d"}, {("a", "c"), ("b", "c")})


def workbook(rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


@pytest.mark.parametrize(
    "text",
    [
        'task,depends_on\na,\nb,\nc,"a, b"\nd,\n',
        "task,depends_on\na,\nb,\nc,a,b\nd,\n",
        "Task;Predecessors;Days\na;-;1\nb;none;2\nc;a|b;3\nd;N/A;4\n",
        "task\tneeds\na\t[]\nb\t[]\nc\t['a', 'b']\nd\t[]\n",
        "task,requires\na,\nb,\nc,a and b\nd,\n",
        "job,dep1,dep2\na,,\nb,,\nc,a,b\nd,,\n",
        "id,successors\na,c\nb,c\nc,\nd,\n",
        "name,code,depends on\nDig,a,\nMix,b,\nPour,c,a b\nRest,d,\n",
        "| task | after |\n|---|---|\n| a | |\n| b | |\n| c | a, b |\n| d | |\n",
        '{"task": ["a", "b", "c", "d"], "deps": [[], null, ["a", "b"], []]}',
    ],
)
def test_task_tables(text):
    (graph,), warnings = parse(text)
    assert (shape(graph), warnings) == (PLAN, [])


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("id,depends_on\n1,\n2,1.0\n", {("1", "2")}),
        ("id,depends_on\n12,\n2,1.2E+01\n", {("12", "2")}),
        ("id;depends_on\n1;\n2;1,0\n", {("1", "2")}),
        ("id;depends_on\n0;\n1;\n2;1,0\n", {("1", "2"), ("0", "2")}),
        ("ID,Name,Predecessors\n1,Dig,\n2,Mix,1FS+2d\n", {("1", "2")}),
        ('task,needs\n"cut, sand",\npaint,"cut, sand"\n', {("cut, sand", "paint")}),
        ("task,needs\nnone,\nall,none\n", {("none", "all")}),
        ("state,event,next state\nidle,go,busy\n", {("idle", "busy")}),
        ("dog\tis_a\tpet\npet\tis_a\tbeast\n", {("dog", "pet"), ("pet", "beast")}),
    ],
)
def test_the_data_decide_what_a_cell_means(text, edges):
    assert set(parse(text)[0][0].edges()) == edges


@given(st.data())
def test_one_task_table_is_one_graph_in_every_form(data):
    word = st.from_regex(r"[a-z]{3}\d( é\d)?", fullmatch=True)
    tasks = data.draw(st.lists(word, min_size=2, max_size=6, unique=True))
    needs = [[u for u in tasks[:i] if data.draw(st.booleans())] for i in range(len(tasks))]
    needs[-1] = needs[-1] or tasks[:1]
    expected = set(tasks), {(u, v) for v, each in zip(tasks, needs, strict=True) for u in each}
    glue = data.draw(st.sampled_from([",", ", ", ";", " | "]))
    columns = {"task": tasks, "days": [1] * len(tasks), "depends_on": list(map(glue.join, needs))}
    columns = dict(data.draw(st.permutations(list(columns.items()))))
    frame, listed = pd.DataFrame(columns), columns | {"depends_on": needs}
    for content in (
        frame.to_csv(index=False),
        frame.to_json(orient="records"),
        json.dumps(listed),
        frame.to_parquet(),
        workbook([list(columns), *frame.to_numpy().tolist()]),
    ):
        assert shape(parse(content)[0][0]) == expected
    for graph in (frame, pd.DataFrame(listed), pl.DataFrame(columns), pa.table(listed)):
        assert shape(mpc_fast.Dag(graph)) == expected


def test_a_frame_keeps_its_own_values():
    frame = pd.DataFrame({"task": [1, 2, 3], "depends_on": [None, 1, 2]})
    assert list(mpc_fast.minimum_path_cover(frame).paths) == [[1, 2, 3]]
    with pytest.raises(PathCoverError, match="fewer than two columns"):
        mpc_fast.width(frame[["task"]])


@given(st.lists(st.lists(st.text('ab ,"\n#é', min_size=1), min_size=1), min_size=1))
def test_fields_are_what_the_csv_module_wrote(rows):
    csv.writer(stream := io.StringIO(), quoting=csv.QUOTE_ALL).writerows(rows)
    block = source.Block(1, stream.getvalue().encode())
    found = fields.Fields(block, fields.Dialect(",", is_table=True)).rows()
    assert [cells for _, cells in found] == rows


def test_labels_with_one_hash_stay_apart():
    real = names.hashes
    with mock.patch.object(names, "hashes", lambda words, salt: real(words, salt) % (salt + 1)):
        (graph,), _ = parse("".join(f"v{v},v{v + 1}\n" for v in range(40)))
    assert graph.edges() == [(f"v{v}", f"v{v + 1}") for v in range(40)]


def test_a_sheet_may_have_a_title_and_a_margin():
    rows = [["", "Plan"], [], ["", "ID", "Predecessors"], ["", 1], ["", 2, 1.0], ["", 3, "1,2"]]
    assert set(parse(workbook(rows))[0][0].edges()) == {("1", "2"), ("1", "3"), ("2", "3")}


def test_sheets_may_not_unpack_without_bound(monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 1 << 20)
    stream = io.BytesIO(workbook([["a", "b"]]))
    with zipfile.ZipFile(stream, "a", zipfile.ZIP_DEFLATED) as book:
        book.writestr("xl/sharedStrings2.xml", b" " * (1 << 24))
    same = pd.DataFrame(np.zeros((1 << 21, 2), np.int8), columns=["source", "target"])
    for content in (stream.getvalue(), same.to_parquet()):
        with pytest.raises(LimitError, match="unpacks"):
            parse(content)
        with pytest.raises(FormatError, match="not a sound"):
            parse(content[:-30])


@pytest.mark.parametrize(
    ("module", "extra"), [("python_calamine", "excel"), ("pyarrow.parquet", "parquet")]
)
def test_a_missing_library_names_its_install_command(module, extra):
    content = workbook([["a"]]) if extra == "excel" else pd.DataFrame({"a": [1]}).to_parquet()
    with mock.patch.dict(sys.modules, {module: None, "openpyxl": None}):
        result = run("width", "-", stdin=content)
    assert (result.exit_code, f"pathcover[{extra}]" in result.stderr) == (1, True)


def weigh(tmp_path, content, *flags):
    (tmp_path / "weights").write_bytes(content.encode() if isinstance(content, str) else content)
    flags = "--weights", tmp_path / "weights", "--to", "json", *flags
    return run("antichain", "-", *flags, stdin="a c\nb c\n")


@pytest.mark.parametrize(
    "content",
    [
        "a 1500\nb 2\n",
        "Memory in MB\n\ntask,MB\na,1500\nb,2\n",
        "1500\ta\n2\tb\n",
        'task,cost\na,"1,500"\nb,2\n',
        "task;cost\na;1 500\nb;2,0\n",
        ",task,cost\n0,a,1500\n1,b,2\n",
        '[{"task": "a", "cost": 1500}, {"task": "b", "cost": 2}]',
        workbook([["task", "cost"], ["a", 1500], ["b", 2]]),
    ],
    ids=lambda content: repr(content[:9]),
)
def test_files_of_weights(tmp_path, content):
    assert json.loads(weigh(tmp_path, content).stdout)["width"] == 1502


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "no weights"),
        ("task,cost\n", "no weights"),
        ("task;cost\na;1.500\n", "thousands or a fraction"),
        ("task,cost\na,1,500\nb,2\n", "without separators"),
        ("task,days,cost\na,1,7\nb,2,8\n", "--weight-column"),
    ],
)
def test_doubtful_weights_are_refused(tmp_path, content, cause):
    result = weigh(tmp_path, content)
    assert (result.exit_code, cause in result.stderr) == (1, True)


def test_the_weight_column_can_be_chosen(tmp_path):
    result = weigh(tmp_path, "task,days,cost\na,1,7\nb,2,8\n", "--weight-column", "cost")
    assert json.loads(result.stdout)["width"] == 15


def test_a_row_of_sums_gives_a_warning():
    _, (warning,) = parse("ID,Name,Predecessors\n1,Dig,\n2,Mix,1\nTotal,,1\n")
    assert "'Total', was read as a task" in warning
    assert parse("task,needs\nadd,\nsum,add\n")[1] == []


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a,1.125\nb,0.1\n", ["1.125", "0.1"]),
        ("task;cost\na;1,125\nb;2,5\n", ["1.125", "2.5"]),
        ("task;cost\na;1.125\nb;1.234,5\n", ["1125", "1234.5"]),
        ('{"a": 1.500, "b": 1e-3}', ["1.5", "0.001"]),
    ],
)
def test_fractions_in_a_file_of_weights_stay_exact(text, expected):
    (graph,), _ = parse("a b\n")
    file = source.Source(io.BytesIO(text.encode()), "weights")
    found = read_numbers(file, "weight", graph.numbered.labels, None)
    assert [value for _, value in found.values()] == list(map(Decimal, expected))


@pytest.mark.parametrize("text", ["1 2 2\n2 3 1\n", "miles,to,from\n2,2,1\n1,3,2\n"])
def test_a_file_may_weigh_edges(text):
    (graph,), _ = parse("1 2\n2 3\n", format="edges")
    file = source.Source(io.BytesIO(text.encode()), "weights")
    found = read_numbers(file, "weight", graph.numbered.labels, None, of_edges=True)
    assert {edge: value for edge, (_, value) in found.items()} == {("1", "2"): 2, ("2", "3"): 1}


ROADS = pd.DataFrame(
    {"source": list("aab"), "target": list("bcc"), "type": list("xyx"), "miles": [0.1, 2, None]}
)
ROAD_GRAPH = nx.DiGraph()
ROAD_GRAPH.add_edges_from([("a", "b", {"type": "x", "miles": 0.1}), ("b", "c", {"type": "x"})])
ROAD_GRAPH.add_edge("a", "c", type="y", miles=2.0)


@pytest.mark.parametrize(
    "content",
    [
        ROADS.to_csv(index=False),
        ROADS.to_json(orient="records"),
        ROADS.to_parquet(),
        workbook([list(ROADS), *ROADS.astype(object).fillna("").to_numpy().tolist()]),
        json.dumps(nx.node_link_data(ROAD_GRAPH, edges="edges")),
        "\n".join(nx.generate_graphml(ROAD_GRAPH)),
    ],
    ids=["csv", "records", "parquet", "xlsx", "node-link", "graphml"],
)
def test_edges_have_types_and_numbers_in_every_form(content):
    content = content.encode() if isinstance(content, str) else content
    assert "edge types x (2), y (1)" in run("width", "-", stdin=content).stderr
    graph = mpc_fast.read(io.BytesIO(content), relations="x", reverse=True)
    for each in (graph, pickle.loads(pickle.dumps(graph))):
        miles = each.attribute_items("Miles", of_edges=True)
        assert miles == [(("b", "a"), Decimal("0.1")), (("c", "b"), None)]
    assert len(mpc_fast.read(io.BytesIO(content), relations=["y"]).vertices) == 3
    with pytest.raises(FormatError, match=r"no edge has the type 'z'; its types are x \(2\)"):
        mpc_fast.read(io.BytesIO(content), relations=["x", "z"])
    with pytest.raises(FormatError, match=r"'km'; choose one of .*miles"):
        graph.attribute_items("km", of_edges=True)


def test_the_middle_column_of_triples_is_their_type():
    (graph,), _ = parse("dog is_a pet\npet has fur\n", relations=["has"])
    assert graph.edges() == [("pet", "fur")]


def test_tasks_are_weighed_by_their_own_column():
    text = "id,name,Duration,needs\n1,Dig,1 day,\n2,Lay,{},1\n3,Fill,1.5 days?,1\n"
    graph = mpc_fast.read(io.StringIO(text.format("6 days")), names="name")
    days = graph.attribute_items("duration", of_edges=False)
    assert days == [("Dig", 1), ("Lay", 6), ("Fill", Decimal("1.5"))]
    for cell, cause in (("2 wks", "mixes units"), ("soon", "of '2' is 'soon'")):
        with pytest.raises(FormatError, match=cause):
            mpc_fast.read(io.StringIO(text.format(cell))).attribute_items("3", of_edges=False)
    frame = pd.DataFrame({"task": list("abc"), "days": [9, 2, 3], "needs": ["", "a", "a"]})
    assert mpc_fast.maximum_antichain(frame, weights="days") == ["a"]


def test_graphml_attributes_have_defaults():
    (graph,), _ = parse(
        '<graphml><key id="d" for="node" attr.name="days"><default>4</default></key><graph>'
        '<node id="a"/><node id="b"><data key="d">2</data></node><edge source="a" target="b"/>'
        "</graph></graphml>"
    )
    assert graph.attribute_items("days", of_edges=False) == [("a", 4), ("b", 2)]


@pytest.mark.parametrize(
    "text",
    [
        "id,start,end,origin,destination\n1,480,520,A,B\n2,530,560,B,A\n",
        "id,from,to,departure,arrival\nx,A,B,08:00,09:00\n",
    ],
)
def test_a_table_of_trips_points_to_the_call_for_fleets(text):
    with pytest.raises(FormatError, match="minimum_fleet"):
        parse(text)


def test_a_small_csv_is_read_without_the_large_libraries():
    program = (
        "import io, sys, mpc_fast; mpc_fast.read(io.StringIO('task,days,needs\\na,1,\\nb,2,a'));"
        "print({'scipy', 'pandas', 'pyarrow'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "set()\n"
