"""Project plans: dependency cells, types of link, and summary rows."""

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mpc_fast.tables import schedules
from mpc_ref import FormatError, LimitError
from tests.running import parse


def edges_of(text, **options):
    (graph,), warned = parse(text, **options)
    assert warned == []
    return {u + v for u, v in graph.edges()}


@pytest.mark.parametrize(
    "cell",
    ["1 && 2", "(1&&2)", "1-FS=P2D;2-FS>P1D", "1FS+1,5 days;2", "1FS 2FS", "1+3d,2: FS 1", "1fs,2"],
)
def test_spellings_of_two_dependencies(cell):
    assert edges_of(f'id,predecessors\n1,\n2,\n3,"{cell}"\n') == {"13", "23"}


@pytest.mark.parametrize(
    "cell", ["a || b", "a or b", "!a", "a.Succeeded", "a (>= 2)", "${previous}", "*", "#REF!"]
)
def test_an_expression_is_never_a_task(cell):
    with pytest.raises(FormatError) as caught:
        parse(f"task,depends\na,\nb,\nc,{cell}\n")
    assert (cell in str(caught.value), caught.value.line) == (True, 4)


def test_a_range_of_numbers_is_never_a_task():
    with pytest.raises(FormatError, match="1-2"):
        parse("id,depends\n1,\n2,\n3,1-2\n")


def test_odd_names_stay_tasks():
    assert edges_of("task,needs\nx=1,\nb,x=1\n") == {"x=1b"}
    assert edges_of("task,needs\napp,C++\nlib,Mix (wet)\n") == {"C++app", "Mix (wet)lib"}


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("id,predecessors\n1,\n2,1\n3,2SS\n", "12 13"),
        ("id,predecessors\n1,\n2,1FF\n3,2\n", "13 23"),
        ("id,successors\n1,2\n2,3SF\n3,4\n4,\n", "12 14 34"),
        ("id,outline level,predecessors\n1,1,\n2,2,\n3,2,\n4,1,1\n", "24 34"),
        ("WBS,id,predecessors\n1,a,\n2,b,a\n2.1,c,\n2.1.1,d,\n2.2,e,\n", "ad ae"),
        ('[{"id": 1}, {"id": 2, "deps": [1]}, {"id": 3, "deps": [{"id": 2, "t": "SS"}]}]', "12 13"),
    ],
)
def test_an_edge_means_that_one_task_finishes_before_the_other_starts(text, edges):
    assert edges_of(text) == set(edges.split())


@given(st.data())
def test_a_plan_orders_exactly_the_tasks_that_no_schedule_can_overlap(data):
    levels = [1]
    for _ in range(data.draw(st.integers(1, 6))):
        levels.append(data.draw(st.integers(1, levels[-1] + 1)))
    events, rows, tasks = nx.DiGraph(), ["id;outline level;predecessors"], []
    for v, level in enumerate(levels):
        above = [u for u in range(v) if levels[u] < min(levels[u + 1 : v + 1])]
        earlier = [u for u in range(v) if u not in above and data.draw(st.booleans())]
        links = [(u, data.draw(st.sampled_from(["FS", "SS", "FF", "SF"]))) for u in earlier]
        rows.append(f"{v};{level};" + ",".join(f"{u}{kind}" for u, kind in links))
        events.add_edges_from(((kind[0], u), (kind[1], v)) for u, kind in links)
        events.add_edges_from([(("S", u), ("S", v)) for u in above] + [(("S", v), ("F", v))])
        events.add_edges_from((("F", v), ("F", u)) for u in above)
        tasks += [v] if levels[v + 1 : v + 2] <= [level] else []
    ordered = {(u, v) for u in tasks for v in tasks if nx.has_path(events, ("F", u), ("S", v))}
    (graph,), _ = parse("\n".join(rows))
    read = nx.DiGraph((int(u), int(v)) for u, v in graph.edges())
    assert sorted(map(int, graph.vertices)) == tasks
    assert set(nx.transitive_closure(read).edges) == ordered


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("digraph { a -> b [type=FS]; b -> c [type=SS] }", "type SS"),
        ('task,predecessor,link type\na,,\nb,a,"FF,SS"\n', "once or for each task"),
        ("task,predecessor,link type\na,,\nb,a SS,FF\n", "the link says SS"),
        ('{"edges": [{"source": "a", "target": "b", "type": "SS"}]}', "type SS"),
        ("id,summary,predecessors\n1,Yes,\n2,No,\n3,No,2\n", "outline"),
        ("id,outline level,predecessors\n1,1,\n2,,1\n", "outline level is blank"),
    ],
)
def test_what_cannot_be_modelled_is_refused(text, words):
    with pytest.raises(FormatError, match=words):
        parse(text)


def test_finish_to_start_links_can_be_chosen():
    assert edges_of("from,to,type\na,b,FS\nb,c,SS\n", relations=["FS"]) == {"ab"}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("id,predecessors\n1,\n2,1FS-2d\n", "negative lag"),
        ("task,needs\na,none\nb,z\n", "'z' has no row"),
        ("id,predecessors\n1,\n1.1,\n2,1\n", "WBS"),
        ("id,level,predecessors\n1,1,\n2,2,\n3,1,1\n", "Outline Level"),
        ("id,name,predecessors\n1,Hall,\n2,   Sand,\n3,Roof,1\n", "'Sand' is indented"),
        ("id,name,predecessors\n1,a,\n2,b,1\n2,c,1\n", "two rows"),
        ("id,name,predecessors\n1,a,\n,b,\n2,c,1\n", "'b' has no id"),
        ("id,name,predecessors\n1,a,\n2,b,1\n\nid,person\n1,Mover\n", "second table"),
        ("id,name,predecessors\n1,a,\n2,b,1\nid,person\n", "second table"),
        ("from,to\n1,2\n2SS,3\n", "'2SS' was read as one vertex"),
        ("from,to,days\na,b,2\nTotal,,2\n", "if it is a sum"),
    ],
)
def test_what_may_be_misread_gives_a_warning(text, words):
    _, (warning,) = parse(text)
    assert words in warning


def test_linked_summary_rows_may_not_stand_for_too_many_edges(monkeypatch):
    monkeypatch.setattr(schedules, "MAX_STEPS", 50)
    members = ["".join(f"{group}.{i},\n" for i in range(1, 10)) for group in (1, 2)]
    with pytest.raises(LimitError, match="limit of 50"):
        parse(f"wbs,predecessors\n1,\n{members[0]}2,1\n{members[1]}")
