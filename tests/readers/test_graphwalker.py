"""GraphWalker's models, in JSON and from yEd, give the walks that GraphWalker can take."""

import json
from xml.sax.saxutils import escape

import pytest
from hypothesis import given
from hypothesis import strategies as st

import mpc_fast
import mpc_ref
from mpc_ref import FormatError
from tests.running import parse, run, shape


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


def simple(edges, start=None, blocked="", shared="", **more):
    """Each edge is a word of its tail and its head, such as "ab". All ids are also names."""
    vertices = [(v, v, "S" * (v in shared)) for v in dict.fromkeys("".join(edges.split()))]
    made = model(vertices, [(e, e, *e) for e in edges.split()], startElementId=start, **more)
    for element in made["vertices"] + made["edges"]:
        element["properties"] = {"blocked": element["id"] in blocked.split()}
    return made


def read(*models):
    (graph,), warned = parse(json.dumps({"models": models}))
    return graph, " ".join(warned)


def edge_names(graph):
    return {name for names in graph.edge_names.values() for name in names}


def test_blocked_elements_and_what_lies_behind_them_are_left_out_and_counted():
    graph, warned = read(simple("ab ac cd db ae bf", "a", blocked="c ae"))
    assert shape(graph) == (set("abf"), {("a", "b"), ("b", "f")})
    assert "as in GraphWalker: 1 vertex and 3 edges" in warned
    assert "reach them: 2 vertices and 1 edge," in warned


def test_a_blocked_shared_vertex_cuts_off_the_other_model():
    graph, _ = read(simple("ab ac", "a", blocked="c", shared="c"), simple("xy", shared="x"))
    assert graph.vertices == ["a", "b"]


def test_what_the_model_never_connected_is_still_reported():
    graph, _ = read(simple("ab ac xb", "a", blocked="c"))
    with pytest.raises(mpc_fast.InputError, match="'x': no start reaches it"):
        mpc_fast.minimum_walk_cover(graph)


@pytest.mark.parametrize(
    ("one", "words"),
    [(simple("ab bc", "a", blocked="a"), "start is blocked"), (simple("bc", "gone"), "'gone'")],
)
def test_without_its_start_a_model_starts_at_the_sources(one, words):
    graph, warned = read(one)
    assert (graph.edges(), graph.starts) == ([("b", "c")], None)
    assert words in warned


def test_studio_writes_the_start_into_every_model():
    graph, warned = read(simple("ab", "a", shared="b"), simple("xy", "a", shared="x"))
    assert (graph.starts, graph.edges(), warned) == (["a"], [("a", "b"), ("b", "y")], "")


def test_an_unknown_source_is_no_source():
    edges = [("e0", "open", "Start", "n0"), ("e1", "lost", "n9", "n0")]
    graph, warned = read(model([("n0", "Home")], edges, startElementId="e0"))
    assert (graph.starts, edge_names(graph)) == (["Start"], {"open"})
    assert "'n9'" in warned


def test_an_edge_without_a_source_is_a_further_start():
    graph, warned = read(SHOP | {"startElementId": "n0"})
    assert graph.starts == ["Home", "Start"]
    assert "'open' has no source" in warned


def test_shared_states_join_only_across_models():
    forked = simple("ab ac cd", "a", shared="bc")
    graph, warned = read(forked)
    assert (graph.vertices, warned) == (list("abcd"), "")
    graph, warned = read(forked, simple("xy", shared="x"))
    assert graph.vertices == list("abdy")
    assert "by way of another model" in warned


@given(st.lists(st.text("abcd", min_size=2, max_size=2), min_size=1, unique=True), st.data())
def test_walks_begin_with_the_start_edge_and_take_all_that_can_follow_it(edges, data):
    start, *others = edges
    blocked = data.draw(st.sets(st.sampled_from(others))) if others else set()
    possible = {start}
    for _ in edges:
        possible |= {e for e in edges if e not in blocked and any(p[1] == e[0] for p in possible)}
    connected = {start[0]}
    for _ in edges:
        connected |= {head for tail, head in edges if tail in connected}
    drawn = " ".join(edge for edge in edges if edge[0] in connected)
    graph, _ = read(simple(drawn, start, " ".join(blocked)))
    walks = mpc_fast.minimum_walk_cover(graph, edges=True).keys
    assert {walk[0] for walk in walks} == {start}
    assert {name for walk in walks for name in walk} == possible


@pytest.mark.parametrize(
    ("flags", "first"),
    [((), "a (start)"), (("--start", "a (start)"), "a (start)"), (("--start", "b"), "b")],
)
def test_a_given_start_overrules_the_start_edge_and_is_verified(tmp_path, flags, first):
    path, cover = tmp_path / "model.json", tmp_path / "cover.json"
    path.write_text(json.dumps({"models": [simple("ab ba ac", "ab")]}))
    assert run("walks", path, "--edges", *flags, "-o", cover).exit_code == 0
    assert [walk[0] for walk in json.loads(cover.read_text())["walks"]] == [first]
    assert run("verify", path, cover).exit_code == 0


@pytest.mark.parametrize("package", [mpc_fast, mpc_ref])
def test_starts_given_in_python_overrule_the_start_edge(package):
    drawn = simple("ab ba ac", "ab")
    for element in drawn["vertices"] + drawn["edges"]:
        element["time"] = 2
    graph, _ = read(drawn)
    by_name = ["time"] if package is mpc_fast else []  # Only it reads a file's attributes.
    for cost in (*by_name, dict.fromkeys(graph.edges(), 2)):
        cover = package.minimum_walk_cover(graph, edges=True, starts=["b"], cost=cost)
        assert (cover.keys, cover.cost) == ([["ba", "ab", "ba", "ac"]], 8)
        package.verify(graph, cover, cost=cost)
    for weights in (*by_name, dict.fromkeys(graph.vertices, 2)):
        best = package.best_walks(graph, share=1, starts=["b"], weights=weights)
        assert (best.covered, best.total) == (6, 6)
        package.verify(graph, best, weights=weights)
    own = package.minimum_walk_cover(graph, starts=graph.starts)
    assert own.walks == [["a (start)", "b", "a", "c"]]
    package.verify(graph, own)


def test_the_summary_of_walks_counts_their_steps():
    text = json.dumps({"models": [simple("ab bc bd", "a")]})
    assert "2 walks, 4 steps" in run("walks", "-", "--edges", stdin=text).stderr


def yed(labels, edges, more=""):
    """Return a drawing whose nodes are n0, n1, ... Edges are (tail, head, label)."""
    label = '<data key="d0"><y:Shape><y:{0}Label>{1}<y:Model/></y:{0}Label></y:Shape></data>'.format
    nodes = (f'<node id="n{i}">{label("Node", escape(t))}</node>' for i, t in enumerate(labels))
    links = (
        f'<edge source="n{tail}" target="n{head}">{label("Edge", escape(text))}</edge>'
        for tail, head, text in edges
    )
    return f"<graphml><graph>{''.join([*nodes, more, *links])}</graph></graphml>"


def test_a_yed_model_is_treated_as_one_in_json():
    labels = ["Start", "v_Home\nINIT:n=0;", "v_Cart\nREQTAG:UC 2, UC 3", "v_Beta BLOCKED"]
    edges = [
        (0, 1, "e_Open / seen=[]; why='BLOCKED';"),
        (1, 2, "e_Add[seen[0] < 3]\nweight=0.5"),
        (1, 2, "e_Add /* BLOCKED */"),
        (1, 2, "e_Buy / n++;\nBLOCKED"),
        (2, 3, "e_Try"),
    ]
    note = '<node id="x"><data><y:UMLNoteNode><y:NodeLabel>To do!</y:NodeLabel></y:UMLNoteNode>'
    text = yed(labels, edges, note + "</data></node>")
    (graph,), (blocked, guards) = parse(text, names="name")
    assert graph.starts == ["Start"]
    assert graph.edge_names == {
        ("Start", "v_Home"): ["e_Open"],
        ("v_Home", "v_Cart"): ["e_Add (e1)", "e_Add (e2)"],
    }
    assert "1 vertex and 2 edges, such as 'v_Beta'" in blocked
    assert "'seen[0] < 3'" in guards
    assert parse(text)[0][0].vertices == ["n0", "n1", "n2"]


@pytest.mark.parametrize(
    ("labels", "words"),
    [
        (["Start", "RUNNABLE", "BLOCKED"], ""),
        (["Start", "v_Home", "2nd page BLOCKED"], "read as plain GraphML"),
        (["Home", "Cart SHARED:CART", "Paid"], "models in other files"),
    ],
)
def test_other_drawings_keep_all_their_elements(labels, words):
    (graph,), warned = parse(yed(labels, [(0, 1, "run"), (1, 2, "wait")]))
    assert (len(graph.edges()), graph.starts) == (2, None)
    assert [words in warning for warning in warned] == [True] * bool(words)
