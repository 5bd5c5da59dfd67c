"""Workbooks, Parquet files and data frames are read as their libraries define them."""

import io
import sys
import uuid
import zipfile
from datetime import date
from decimal import Decimal

import openpyxl
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet
import pytest

import mpc_fast
from mpc_ref import FormatError, LimitError, PathCoverError
from tests.running import parse, shape

HEADER = ["task", "depends on"]
PLAN = [HEADER, ["a"], ["b", "a"], ["c"]]


@pytest.fixture(params=["calamine", "openpyxl"])
def each_library(request, monkeypatch):
    if request.param == "openpyxl":
        monkeypatch.setitem(sys.modules, "python_calamine", None)


def workbook(*sheets, merged=(), replace=(b"", b"")):
    book = openpyxl.Workbook()
    for number, rows in enumerate(sheets):
        sheet = book.create_sheet(f"S{number}") if number else book.active
        for row in rows:
            sheet.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    book.save(saved := io.BytesIO())
    with zipfile.ZipFile(saved) as old, zipfile.ZipFile(edited := io.BytesIO(), "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(*replace))
    return edited.getvalue()


def edges_of(content):
    (graph,), warned = parse(content)
    assert warned == []
    return {u + v for u, v in graph.edges()}


@pytest.mark.usefixtures("each_library")
class TestWorkbooks:
    def test_a_merged_cell_holds_its_value_in_each_row(self):
        assert edges_of(workbook(PLAN, merged=["B3:B4"])) == {"ab", "ac"}

    def test_a_merged_title_covers_each_column(self):
        rows = [["Plan"], HEADER, ["a"], ["b"], ["c", "a", "b"]]
        assert edges_of(workbook(rows, merged=["A1:C1", "B2:C2"])) == {"ac", "bc"}

    def test_a_merged_heading_gives_a_warning(self):
        _, (warning,) = parse(workbook([*PLAN, ["Phase 2"]], merged=["A5:B5"]))
        assert "'Phase 2' was read as a vertex" in warning

    def test_an_escaped_return_separates_tasks(self):
        assert edges_of(workbook([*PLAN, ["d", "b_x000D_\nc"]])) == {"ab", "bd", "cd"}

    @pytest.mark.parametrize(
        ("cell", "saved", "words"),
        [("=A2", b"<v />", "no saved"), ("=A2", b"<v>0</v>", "no saved"), ("#N/A", b"", "#N/A")],
    )
    def test_a_dependency_without_a_value_is_refused(self, cell, saved, words):
        with pytest.raises(FormatError, match=f":5: cell B5 .*{words}"):
            parse(workbook([*PLAN, ["d", cell]], replace=(b"<v />", saved)))

    def test_a_saved_formula_is_read_and_other_columns_may_fail(self):
        rows = [["id", "depends on", "cost"], [1, None, "#DIV/0!"], [2, "=A2"]]
        assert edges_of(workbook(rows, replace=(b"<v />", b"<v>1</v>"))) == {"12"}

    def test_a_sheet_that_is_no_graph_is_left_out(self):
        sprints = [["Start", "End"], [date(2027, 1, 4), date(2027, 1, 8)]]
        assert edges_of(workbook(sprints, PLAN, [["Notes"], ["a", 5]])) == {"ab"}

    @pytest.mark.parametrize(
        ("rows", "words"),
        [([["x", "y"], ["c", "a"]], "column 2 of sheet S1"), ([[v] for v in "xabcd"], "also 'd'")],
    )
    def test_another_sheet_that_names_vertices_gives_a_warning(self, rows, words):
        _, (warning,) = parse(workbook(PLAN, rows))
        assert words in warning


def test_a_sheet_may_not_span_more_cells_than_fit():
    with pytest.raises(LimitError, match="unpacks"):
        parse(workbook(PLAN, replace=(b'r="A4"', b'r="XFD1048576"')))


@pytest.mark.parametrize("name", [None, "task"])
@pytest.mark.parametrize("tasks", [list("abc"), [0, 1, 2], [7, 8, 9], [5, 2, 9]])
def test_tasks_may_be_in_the_index(name, tasks):
    frame = pd.DataFrame({"depends_on": [None, *tasks[:2]]}, pd.Index(tasks, name=name))
    assert list(mpc_fast.minimum_path_cover(frame).paths) == [tasks]
    saved = [frame.to_parquet(), frame.assign(days=1).to_json(), frame.to_json(orient="split")]
    for content in saved:
        assert edges_of(content) == {f"{tasks[0]}{tasks[1]}", f"{tasks[1]}{tasks[2]}"}


def test_an_index_may_hold_both_ends_or_only_count_rows():
    frame = pd.DataFrame({"source": [0, 1, 2], "target": [1, 2, 3], "collect": 1})
    for each in (
        frame.set_index(["source", "target"]),
        frame.iloc[::-1],
        frame.iloc[[2, 0, 1], :2],
    ):
        assert list(mpc_fast.minimum_path_cover(each).paths) == [[0, 1, 2, 3]]


def test_an_unused_index_of_vertices_gives_a_warning():
    with pytest.warns(UserWarning, match="index"):
        mpc_fast.width(pd.DataFrame({"source": ["a", "b"], "target": ["b", "c"]}, ["c", "a"]))


def test_a_tuple_is_a_list_unless_it_is_a_task():
    frame = pd.DataFrame({"task": list("abc"), "needs": [(), ("a",), ("a", "b")]})
    assert shape(mpc_fast.Dag(frame)) == (set("abc"), {("a", "b"), ("a", "c"), ("b", "c")})
    frame = pd.DataFrame({"task": [(0, 0), (0, 1)], "needs": [None, (0, 0)]})
    assert mpc_fast.Dag(frame).edges() == [((0, 0), (0, 1))]


@pytest.mark.parametrize(
    ("labels", "arrow_type", "texts"),
    [
        ([uuid.UUID(int=1), uuid.UUID(int=2)], pa.uuid(), None),
        ([Decimal("10.00"), Decimal("2.50")], pa.decimal128(9, 2), ["10", "2.5"]),
        ([Decimal(10**35), Decimal(10**35 + 1)], pa.decimal128(38, 0), None),
        ([2**64 - 2, 2**64 - 1], pa.uint64(), None),
        ([2**62, 2**62 + 1], pa.int64(), None),
    ],
)
def test_labels_of_any_type_stay_exact(labels, arrow_type, texts):
    stored = [getattr(label, "bytes", label) for label in labels]
    table = pa.table(
        {"task": pa.array(stored, arrow_type), "needs": pa.array([None, stored[0]], arrow_type)}
    )
    frame = pd.DataFrame({"task": labels, "needs": [None, labels[0]]}, dtype=object)
    assert mpc_fast.Dag(table).edges() == mpc_fast.Dag(frame).edges() == [tuple(labels)]
    pyarrow.parquet.write_table(table, stream := io.BytesIO())
    assert parse(stream.getvalue())[0][0].edges() == [tuple(texts or map(str, labels))]


def test_wide_integers_stay_exact_or_are_refused():
    wide = pl.DataFrame(
        {"source": [2**100], "target": [2**100 + 1]}, {"source": pl.Int128, "target": pl.Int128}
    )
    assert mpc_fast.Dag(wide.lazy()).edges() == [(2**100, 2**100 + 1)]
    rounded = pd.DataFrame({"task": [2**60, 2**60 + 1, 5], "needs": [None, None, 2**60 + 1]})
    with pytest.raises(PathCoverError, match="floating-point"):
        mpc_fast.width(rounded)


def test_a_dask_frame_is_computed():
    dask_frames = pytest.importorskip("dask.dataframe")
    frame = pd.DataFrame({"target": ["b", "c"], "source": ["a", "b"]})
    assert mpc_fast.Dag(dask_frames.from_pandas(frame, 2)).edges() == [("a", "b"), ("b", "c")]


def test_a_frame_of_trips_points_to_the_fleet_call():
    frame = pd.DataFrame({"trip": ["x"], "start": ["08:00"], "end": ["09:00"]})
    with pytest.raises(PathCoverError, match="minimum_fleet"):
        mpc_fast.width(frame)


def test_a_file_of_one_column_is_refused():
    with pytest.raises(FormatError, match="fewer than two columns"):
        parse(pd.DataFrame({"a": [1, 2]}).to_parquet())
