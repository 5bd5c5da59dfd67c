"""Every container of a table gives the same remarks, and their advice suits whoever reads it."""

import io
import re
import warnings
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import mpc_fast
from mpc_fast.command import main
from mpc_fast.tables.values import exact_number, float_number
from mpc_ref import PathCoverError
from tests.running import run, shape

FLAGS = {word for each in main.commands.values() for p in each.params for word in p.opts}
FLAGS = {flag for flag in FLAGS | {"--no-header"} if flag.startswith("--")} - {"--json"}
FILES = sorted(path for path in (Path(__file__).parents[1] / "files").rglob("*") if path.is_file())


def in_workbook(frame):
    frame.to_excel(stream := io.BytesIO(), index=False, engine="openpyxl")
    return io.BytesIO(stream.getvalue())


CONTAINERS = {
    "csv": lambda frame: mpc_fast.read(io.StringIO(frame.to_csv(index=False))),
    "xlsx": lambda frame: mpc_fast.read(in_workbook(frame)),
    "parquet": lambda frame: mpc_fast.read(io.BytesIO(frame.to_parquet())),
    "json": lambda frame: mpc_fast.read(io.StringIO(frame.to_json(orient="records"))),
    "frame": mpc_fast.Dag,
}


def outcome(call, *arguments, **options):
    """Return what a call gives, or None if it refuses, and its warnings and its error."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            result, errors = call(*arguments, **options), []
        except PathCoverError as error:
            result, errors = None, [str(error)]
    return result, [str(each.message) for each in caught] + errors


def flags_in(messages):
    return FLAGS.intersection(re.findall(r"--[a-z-]+", " ".join(messages)))


@st.composite
def tables(draw):
    """Draw a table of edges or of tasks, whose labels and further column invite warnings."""
    labels = ["Build", "build", "test", "test.", "ship it", "NULL", "1.2E+11", "Total", "é", "7"]
    names = draw(st.lists(st.sampled_from(labels), min_size=2, max_size=6, unique=True))
    tails = [draw(st.sampled_from(["", *names[:i]])) for i in range(len(names))]
    tail, head = draw(st.sampled_from([("source", "target"), ("depends on", "task")]))
    columns = {tail: tails, head: names}
    if title := draw(st.sampled_from(["", "also", "days", "waits on"])):
        columns[title] = [draw(st.sampled_from(["", "3", *names])) for _ in names]
    return dict(draw(st.permutations(list(columns.items()))))


@given(tables())
@example({"source": ["Build", "build"], "target": ["test", "test"]})
def test_one_table_gives_one_graph_and_the_same_warnings_in_every_container(columns):
    found = {}
    for name, read in CONTAINERS.items():
        graph, messages = outcome(read, pd.DataFrame(columns))
        # Only the place differs, and a frame has no `columns=` to choose with.
        messages = [re.sub(r"^(<file>|the frame)(:\d+|: row \d+)?: ", "", m) for m in messages]
        advice = "pass two columns alone", "choose two columns with columns="
        found[name] = graph and shape(graph), [message.replace(*advice) for message in messages]
    assert found == dict.fromkeys(CONTAINERS, found["csv"])


@pytest.mark.parametrize("read", CONTAINERS.values(), ids=CONTAINERS)
def test_labels_that_differ_only_in_case_give_a_warning(read):
    with pytest.warns(UserWarning, match="'Build' and 'build' look alike"):
        read(pd.DataFrame({"source": ["Build", "build"], "target": ["test", "test"]}))


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"columns": (1, 99)},
        {"columns": ("no", "such"), "header": True},
        {"columns": (1, 1)},
        {"names": "nothing"},
        {"format": "counted"},
        {"format": "gfa"},
        {"format": "mtx"},
        {"encoding": "ascii"},
    ],
    ids=str,
)
def test_a_python_caller_is_never_told_to_use_a_flag(options):
    messages = [m for path in FILES for m in outcome(mpc_fast.read_all, path, **options)[1]]
    assert len(messages) > 20
    assert not [message for message in messages if flags_in([message])]


def test_the_caller_of_a_frame_is_told_of_no_flag_and_no_argument_of_read():
    messages = []
    for path in (path for path in FILES if path.suffix == ".csv"):
        frame = pd.read_csv(path, dtype=str, encoding_errors="replace", on_bad_lines="skip")
        messages += outcome(mpc_fast.width, frame)[1]
    assert len(messages) > 5
    assert not flags_in(messages)
    assert not [m for m in messages if re.search("(columns|format|header|relations)=", m)]


def test_a_cell_that_mentions_a_timetable_does_not_change_the_advice():
    frame = pd.DataFrame({"p": ["timetable (new", "b"], "q": ["c", "d"], "r": [1, 2]})
    _, (message,) = outcome(mpc_fast.width, frame)
    assert "bracket with no partner" in message
    assert "minimum_fleet" not in message


@pytest.mark.parametrize(
    ("text", "cause", "for_python", "for_command"),
    [
        ("f(a,b\nc,d\n", "bracket", "format='edges'", "--from edges"),
        ("numpy>=2,a\nc,d\n", "like code", "format='gra'", "--from gra"),
        ("See you soon.,a\nc,d\n", "like prose", "format=", "--from"),
        ("a:,b\nc,d\n", "punctuation", "format=", "--from"),
        ("import os\nimport re\n", "words such as", "format=", "--from"),
        ("a,b\nc,d\ne,f\nbuy milk\nbuy tea\n", "not a tail and a head", "format=", "--from"),
        ("city,size\nOslo,7\n", "measurements", "columns=", "--columns"),
        ("a,b\nSmith, J.,c\n", "3 cells", "format=", "--from"),
        ("a b c\nb c d\n", "vertices too", "format=", "--from"),
        ("pour the concrete slab\n", "4 words", "format=", "--from"),
        ("Nr,Aufgabe,Vorher\n1,Graben,\n2,Mauern,1\n", "direction", "columns=", "--columns"),
        ("08:00,09:00\n09:00,10:00\n", "timetable", "minimum_fleet", "pathcover fleet"),
        ("from,to,dep,arr\na,b,8:00,9:00\n", "timetable", "minimum_fleet", "pathcover fleet"),
        ("job,start,end\na,1,2\n", "timetable", "minimum_fleet", "pathcover fleet"),
        ("a,->,b\nb,->,c\n", "not a vertex", "columns=(1, 3) or (3, 1)", "--columns 1,3 or 3,1"),
    ],
)
def test_each_rule_catches_its_example_and_advises_both_users(text, cause, for_python, for_command):
    with pytest.raises(PathCoverError, match=f"{cause}.*; .*{re.escape(for_python)}"):
        mpc_fast.read(io.StringIO(text))
    assert re.search(f"{cause}.*; .*{for_command}", run("width", "-", stdin=text).stderr)


@pytest.mark.parametrize(
    ("text", "number", "if_grouped"),
    [("1,5", 1.5, 1.5), (" \N{MINUS SIGN}2.25", -2.25, -2.25), ("1,500", 1.5, None)],
)
def test_a_number_may_have_a_decimal_comma(text, number, if_grouped):
    assert float_number(text) == exact_number(text) == number
    assert exact_number(text, may_be_grouped=True) == if_grouped
