"""Layouts of JSON: what tools write, and what is refused by name."""

import io
import json
import zipfile
from itertools import chain

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mpc_fast.labels import number_labels
from mpc_fast.readers.text import names
from mpc_ref import FormatError
from tests.running import parse, shape


@pytest.mark.parametrize(
    "document",
    [
        {
            "graph": {
                "nodes": {"a": {"name": "a", "data": {}}, "b": {"name": "b", "data": {}}},
                "dependencies": {"a": [{"source": "a", "target": "b"}], "b": []},
            }
        },
        {"tasks": [{"task_id": "a", "downstream_task_ids": ["b"]}, {"task_id": "b"}], "total": 2},
        {"tasks": [{"task_key": "a"}, {"task_key": "b", "depends_on": [{"task_key": "a"}]}]},
        [{"name": "a"}, {"name": "b", "dependsOn": [{"activity": "a", "when": ["Succeeded"]}]}],
        {"nodes": {"b": {"depends_on": {"nodes": ["a"]}}}, "parent_map": {"a": [], "b": ["a"]}},
    ],
    ids=["Nx", "Airflow", "Databricks", "Data Factory", "dbt"],
)
def test_what_tools_write(document):
    (graph,), warned = parse(json.dumps(document))
    assert (graph.edges(), warned) == ([("a", "b")], [])


@pytest.mark.parametrize(
    ("document", "words"),
    [
        ({"id": "door", "states": {"shut": {"on": {"OPEN": "open"}}, "open": {}}}, "XState"),
        (
            {"id": "m", "children": [{"id": "m.a", "children": [], "edges": []}], "edges": []},
            "XState",
        ),
        ({"graphs": []}, "JSON Graph Format with no graph"),
        ({"name": "shop", "models": []}, "GraphWalker's JSON with no graph"),
        ({"roots": [], "tasks": {}, "dependencies": {}}, "no tasks"),
        (
            {"roots": [], "tasks": {"a": {}}, "dependencies": {"a": ["b"]}},
            "'b', which is not a task",
        ),
        ({"graphs": [{"nodes": [], "edges": [{"sub": "a", "pred": "is_a", "obj": "b"}]}]}, "OBO"),
        ({"nodes": {"a": {}}, "parent_map": None}, "parent_map"),
        ({"edges": [{"source": "a", "target": "b", "undirected": True}]}, "undirected"),
        ({"options": {"type": "undirected"}, "nodes": [], "edges": []}, "undirected"),
        ({"edges": [{"sources": ["a", "b"], "targets": ["c"]}]}, "no edge"),
        ({"components": [{"bom-ref": "a"}], "dependencies": [{"ref": "a"}]}, "no links or edges"),
        ([{"name": "a"}, {"name": "b", "needs": [{"x": "a"}]}], "row 2: the dependency"),
    ],
)
def test_what_is_not_read_is_refused(document, words):
    with pytest.raises(FormatError, match=words):
        parse(json.dumps(document))


def test_gtfs_is_refused_with_the_call_that_reads_it():
    stop_times = "trip_id,stop_id,stop_sequence\nt,s,1\n"
    with zipfile.ZipFile(feed := io.BytesIO(), "w") as archive:
        archive.writestr("city/stop_times.txt", stop_times)
    for content in (feed.getvalue(), stop_times, "stop_id,stop_lat,stop_lon,parent_station\n"):
        with pytest.raises(FormatError, match=r"GTFS.*read_trips"):
            parse(content)


@pytest.mark.parametrize("colon", [":", " :", "\n:"])
@pytest.mark.parametrize("label", ["b", "x:b", 'x\\": b'])
def test_a_repeated_key_is_found_among_other_colons(colon, label):
    link = f'"source"{colon} "a", "target": "{label}"'
    assert len(parse(f'{{"edges": [{{{link}}}]}}')[0][0].edges()) == 1
    with pytest.raises(FormatError, match="'source' occurs twice"):
        parse(f'{{"edges": [{{{link}, "source"{colon} "c"}}]}}')


@given(st.lists(st.sampled_from(["7", "07", "", "é", "a\0"]) | st.text("ab1", min_size=1)))
def test_numbering_with_arrays_agrees_with_a_dict(texts):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(names, "_MIN_EDGES_FOR_ARRAYS", 1)
        patch.setattr(names, "_TEXTS_AT_ONCE", 3)
        labels, numbers = names.number_texts(texts, texts[::-1], texts)
    expected_labels, expected_numbers = number_labels(
        [*texts, *chain(*zip(texts[::-1], texts, strict=True))]
    )
    assert labels.all().tolist() == expected_labels.all().tolist()
    assert numbers.tolist() == expected_numbers.tolist()


def test_comments_are_skipped_but_not_inside_strings():
    (graph,), _ = parse('/* licence\n */ {"a//b": ["/*c*/"], // last\n "d": []}')
    assert shape(graph) == ({"a//b", "/*c*/", "d"}, {("a//b", "/*c*/")})
    with pytest.raises(FormatError, match=":3: bad JSON at column 7"):
        parse('/* two\nlines */ {"a": [],\n "b": /* never closed []}')


PROJECTS = {
    "nodes": {name: {"name": name, "type": "lib", "data": {}} for name in ("app", "ui", "docs")},
    "dependencies": {"app": [{"source": "app", "target": "ui", "type": "static"}], "ui": []},
}


def test_nx_projects_are_read_without_a_wrapper_and_without_external_packages():
    links = [*PROJECTS["dependencies"]["app"], {"source": "app", "target": "npm:react"}]
    bare = PROJECTS | {"externalNodes": {"npm:react": {}}, "dependencies": {"app": links}}
    for document in ({"graph": PROJECTS}, PROJECTS, bare):
        (graph,), warned = parse(json.dumps(document))
        assert (shape(graph), warned) == (({"app", "ui", "docs"}, {("app", "ui")}), [])


@pytest.mark.parametrize("dependency", ["ui:build", {"id": "ui:build"}])
def test_nx_tasks_are_read_in_place_of_their_projects(dependency):
    names = ["app:build", "ui:build", "app:e2e", "app:serve"]
    tasks = {
        "roots": ["ui:build", "app:serve"],
        "tasks": {name: {"id": name} for name in names},
        "dependencies": {"app:build": [dependency], "ui:build": []},
        "continuousDependencies": {"app:e2e": ["app:serve"]},
    }
    for document in (tasks, {"graph": PROJECTS, "tasks": tasks}):
        (graph,), (warning,) = parse(json.dumps(document))
        assert shape(graph) == (set(names), {("ui:build", "app:build")})
        assert "continuous" in warning
