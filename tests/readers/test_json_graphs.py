"""Layouts of JSON: what tools write, GraphWalker's models, and what is refused by name."""

import io
import json
import zipfile
from itertools import chain

import pytest
from hypothesis import given
from hypothesis import strategies as st

import mpc_fast
from mpc_fast.labels import number_labels
from mpc_fast.readers.text import names
from mpc_ref import FormatError
from tests.running import parse, run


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


def model(vertices, edges, **more):
    """Vertices are (id, name, shared state), and edges are (id, name, source, target)."""
    edge_keys = "id", "name", "sourceVertexId", "targetVertexId"
    return more | {
        "vertices": [dict(zip(("id", "name", "sharedState"), v, strict=False)) for v in vertices],
        "edges": [dict(zip(edge_keys, edge, strict=True)) for edge in edges],
    }


SHOP = model(
    [("n0", "Home"), ("n1", "Cart", "CART")],
    [("e0", "open", None, "n0"), ("e1", "add", "n0", "n1"), ("e2", "add", "n0", "n1")],
    startElementId="e0",
)
TILL = model([("n0", "Basket", "CART"), ("n1", "Home")], [("e0", "pay", "n0", "n1")], name="till")


def test_graphwalker_models_are_joined_at_shared_states():
    (graph,), warned = parse(json.dumps({"models": [SHOP, TILL]}))
    assert (graph.starts, warned) == (["Start"], [])
    assert graph.edge_names == {
        ("Start", "Home (model 1 n0)"): ["open"],
        ("Home (model 1 n0)", "Cart"): ["add (e1)", "add (e2)"],
        ("Cart", "Home (till n1)"): ["pay"],
    }
    assert mpc_fast.minimum_walk_cover(graph, edges=True).width == 2


@pytest.mark.parametrize("start", ["n1", "e1"])
def test_walks_begin_at_a_models_own_start(start):
    ring = [("e0", "go", "n0", "n1"), ("e1", "back", "n1", "n0")]
    text = json.dumps({"models": [model([("n0", "A"), ("n1", "B")], ring, startElementId=start)]})
    assert run("walks", "-", stdin=text).stdout.startswith("B")


@pytest.mark.parametrize(
    ("broken", "words"),
    [
        (TILL | {"startElementId": "n9"}, "startElementId"),
        (model([("n0",)], [("e0", "", "n0", "n9")]), "'n9'"),
        (model([("n0",), ("n0",)], []), "id of its own"),
        ({"vertices": ["n0"]}, "list of objects"),
    ],
)
def test_a_broken_model_is_refused(broken, words):
    with pytest.raises(FormatError, match=words):
        parse(json.dumps({"models": [broken]}))


@pytest.mark.parametrize(("name", "states", "edges"), [("Login", 4, 9), ("petClinic", 12, 25)])
def test_graphwalkers_own_models(public_data, name, states, edges):
    with pytest.warns(UserWarning, match="guards are ignored"):
        graph = mpc_fast.read(public_data / "real" / f"{name}.json")
    assert (len(graph.vertices), sum(map(len, graph.edge_names.values()))) == (states, edges)
    mpc_fast.verify(graph, cover := mpc_fast.minimum_walk_cover(graph, edges=True))
    assert [walk[0] for walk in cover.walks] == ["Start"]
