"""A column or key that names vertices is read, refused or warned of. Weights never are."""

import io
import json
import warnings

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mpc_fast
from mpc_ref import FormatError, PathCoverError
from tests.running import parse, shape

FORMS = {
    "csv": lambda frame: mpc_fast.read(io.StringIO(frame.to_csv(index=False))),
    "json": lambda frame: mpc_fast.read(io.StringIO(frame.to_json(orient="records"))),
    "parquet": lambda frame: mpc_fast.read(io.BytesIO(frame.to_parquet())),
    "frame": mpc_fast.Dag,
}


def outcome(form, columns):
    """Return the graph, or None if it is refused, and the number of warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            return shape(FORMS[form](pd.DataFrame(columns))), len(caught)
        except PathCoverError:
            return None, len(caught)


@st.composite
def tables(draw, spellings=("v{}".format, "job {}".format)):
    """Draw the columns of a table of edges or of tasks, and its vertices."""
    names = list(map(draw(st.sampled_from(spellings)), range(1, draw(st.integers(2, 6)) + 1)))
    tails = [draw(st.sampled_from(names[:i])) for i in range(1, len(names))]
    if draw(st.booleans()):
        return {"source": tails, "target": names[1:]}, names
    return {"task": names, "depends on": ["", *tails]}, names


def with_column(draw, columns, title, values):
    items = list(columns.items())
    cells = draw(st.lists(values, min_size=len(items[0][1]), max_size=len(items[0][1])).filter(any))
    items.insert(draw(st.integers(0, 2)), (title, cells))
    return dict(items)


@given(tables(), st.sampled_from(sorted(FORMS)), st.data())
def test_a_column_of_vertex_names_is_never_passed_over_in_silence(table, form, data):
    columns, names = table
    title = data.draw(st.sampled_from(["extra", "also", "Link", "type", "weight", "waits on"]))
    cells = st.lists(st.sampled_from(names), max_size=2).map("; ".join)
    before = outcome(form, columns)
    assert before[0] is not None
    assert before[1] == 0
    assert outcome(form, with_column(data.draw, columns, title, cells)) != before


@given(tables([str, int, "v{}".format]), st.sampled_from(sorted(FORMS)), st.data())
def test_a_column_of_weights_never_warns(table, form, data):
    columns, _ = table
    if isinstance(columns.get("task", [""])[0], int):
        columns["depends on"][0] = None
    title = data.draw(st.sampled_from(["weight", "Duration", "w", "miles", "crew", "link cost"]))
    weights = data.draw(st.sampled_from([st.integers(0, 7), st.floats(0, 99)]))
    graph, warned = outcome(form, with_column(data.draw, columns, title, weights))
    assert (graph, warned) == (outcome(form, columns)[0], 0)
    assert graph is not None


@pytest.mark.parametrize("form", FORMS)
def test_a_name_far_down_an_empty_column_is_found(form):
    names = [f"v{i}" for i in range(6000)]
    columns = {"source": names[:-1], "target": names[1:], "also": [None] * 5998 + ["v7"]}
    assert outcome(form, columns)[1] == 1


@pytest.mark.parametrize(
    ("text", "options", "edges"),
    [
        ("source,target,target\na,b,c\nb,c,\n", {}, "ab ac bc"),
        ("key,link,link.1\na,b,c\nb,c,\nc,,\n", {"columns": "key,link"}, "ab ac bc"),
        ("key,link,link\na,b,c\nb,c,\n", {"columns": "1,2", "header": True}, "ab bc"),
        ("from,to,waits on\na,b,c\nb,c,\n", {"columns": "from,to"}, "ab bc"),
        ("Issue key,Inward issue link (Blocks)\na,\nb,a\n", {}, "ab"),
        ("task,Predecessors (by name)\na,\nb,a\n", {}, "ab"),
        ("id,predecessors,successors\na,,b\nb,a,c\nc,b,\n", {}, "ab bc"),
        ("id,name,needs\na,a,\nb,b,a\n", {}, "ab"),
        ("id,source,target\n1,1,2\n2,2,3\n", {}, "12 23"),
    ],
)
def test_columns_whose_meaning_is_clear(text, options, edges):
    (graph,), warned = parse(text, **options)
    assert (set(graph.edges()), warned) == (set(map(tuple, edges.split())), [])


NODES = {"nodes": [{"id": "a"}, {"id": "b"}, {"id": "c"}], "edges": [["a", "b"]]}


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("from,to,via\na,b,c\nb,c,\n", "column 3 (via)"),
        ("id,name,parent,needs\n1,Dig,,\n2,Lay,,1\n3,Fill,Dig,\n", "(parent)"),
        ("id,needs,gate\n1,,\n2,1,\n3,,1\n", "(gate)"),
        ("source,target,other\n501,502,503\n502,503,501\n", "(other)"),
        ("task,needs\na,\nb,\n", "no edges"),
        ("digraph { a b }", "no edges"),
        (NODES | {"control": [{"from": "a", "to": "c"}]}, "'control.to'"),
        (NODES | {"extra": {"c": ["a"]}}, "'extra'"),
        (NODES | {"nodes": [{"id": "a"}, {"id": "b"}, {"id": "c", "x": {"in": ["a"]}}]}, "'x.in'"),
        (NODES | {"edges": [{"source": "a", "target": "b", "via": "c"}]}, "'via'"),
        ({"nodes": [1, 2, 3], "edges": [[1, 2]], "more": [[2, 3]]}, "'more'"),
        ({"states": ["a", "b", "c"], "moves": [{"from": "a", "to": "b"}]}, "also 'c'"),
        ({"nodes": ["a", "b"], "order": ["b", "a"]}, "'nodes' was read as a vertex"),
    ],
)
def test_what_may_be_harmless_gives_a_warning(content, words):
    _, (warning,) = parse(content if isinstance(content, str) else json.dumps(content))
    assert words in warning


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("task,needs,waits on\na,,\nb,a,\nc,,b\n", "waits on"),
        ("task,needs,gate\na,,\nb,,a\n", "gate"),
        ("source,target,source,target\na,b,b,c\n", "twice"),
        ("Source,Target,Type\na,b,Undirected\n", "undirected"),
        ("from,to,direction\na,b,both\n", "direction"),
        ("id,name\n1,a\n2,b\n\nfrom,to\n1,2\n", "second table"),
        (NODES | {"dependencies": {"c": ["a"]}}, "dependencies"),
        ({"nodes": [{"id": "a"}, {"id": "b", "in": ["a"]}], "edges": []}, "'in'"),
        ({"jobs": {"a": {"os": "x"}, "b": {"needs": "a"}}}, "needs"),
    ],
)
def test_what_seems_to_hold_edges_is_refused(content, words):
    with pytest.raises(FormatError, match=words):
        parse(content if isinstance(content, str) else json.dumps(content))


@pytest.mark.parametrize(
    "document",
    [
        NODES | {"start": "a", "layout": {"a": [1, 2], "b": [2, 3]}, "order": ["c", "a", "b"]},
        NODES | {"successors": {"a": ["b"]}},
        {"nodes": [{"id": 1, "group": 2}, {"id": 2, "pos": [1, 1]}], "edges": [[1, 2, 1]]},
    ],
)
def test_keys_that_add_no_edge_pass(document):
    (graph,), warned = parse(json.dumps(document))
    assert (len(graph.edges()), warned) == (1, [])
