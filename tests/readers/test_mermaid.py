"""Mermaid's flowcharts and state diagrams. Expected flowcharts are those of Mermaid 11's parser."""

import pickle

import pytest

import mpc_fast
from mpc_fast.readers import limits
from mpc_ref import CycleError, FormatError, LimitError
from tests.running import parse, run, shape


def written(text):
    """Turn `a>b c` into the vertices a, b and c, and the edge from a to b."""
    items = [tuple(item.split(">")) for item in text.split()]
    return {vertex for item in items for vertex in item}, {item for item in items if item[1:]}


FLOWCHARTS = {
    "Q&A --> b": "Q&A>b",
    "a & b --> c & d": "a>c a>d b>c b>d",
    "a.-b --> c-d:e": "a.-b>c-d:e",
    "box-->oak": "box>oak",
    "a---oak": "a>ak",
    "a --x b ==o c .-> d": "a>b b>c c>d",
    "a\n  --> b\n\n  ==>\n c": "a>b b>c",
    "a -. run --fast .-> b": "a>b",
    'a -- "x --> y" --> b': "a>b",
    'a -->|"x | y"| b': "a>b",
    "a[x --> y; z] --> b{{%% w}}": "a>b",
    'a["two\nlines ]"] --> b[/x/] --> c[(y)] --> d>z]': "a>b b>c c>d",
    'a["<a href="x">y</a>"] --> b': "a>b",
    'a[x]:::big@{ label: "}" } & b@{\n shape: rect\n} --> c': "a>c b>c",
    'a go@==> b\ngo@{ label: "x" }\nstyle go color:red': "a>b",
    "a --> b\nL_a_b_0@{ animate: true }\nL_b_a_0": "a>b L_b_a_0",
    "a ~~~ b": "a b",
    "a --> b\nclass a,z big; classDef big fill:red": "a>b",
    "a --> b\nclick a call f(1;2)\nlinkStyle 0 color:red": "a>b",
    "accTitle: x --> y\naccDescr {\n z\n}\n%% c --> d\na": "a",
    "ending --> styled --> classes": "ending>styled styled>classes",
    "subgraph s [Title]\na\nb\nend\ns --> c": "a>c b>c",
    'subgraph "s"\na\nend\ns --> c': "a>c",
    "subgraph s too\na\nend\ns --> c": "a s>c",
    "subgraph s too\na\nend\nsubGraph0 --> c": "a>c",
    "subgraph s\nend\nsubgraph t\nend\ns --> c": "s>c",
    "a\nsubgraph s\ndirection LR\na\nend\nsubgraph t\na\nb\nend\nc --> t": "a c>b",
    "subgraph s\na\nb\nsubgraph t\na\nend\nend\nt --> c\nd --> s": "a>c d>a d>b",
}


@pytest.mark.parametrize("body", FLOWCHARTS)
def test_flowcharts(body):
    (graph,), _ = parse(f"flowchart LR\n{body}\n")
    assert shape(graph) == written(FLOWCHARTS[body])


STATE_DIAGRAMS = {
    "[*] --> a\na --> b : x --> y\nb --> [*]": "a>b",
    'state "Long name" as a\nb : text\nstate c <<choice>>\na:::big-->c %% d': "a>c b",
    "a --> b\nnote left of a : c --> d\nnote right of b\n e --> f\nend note\nclass a big": "a>b",
    # A transition enters a composite state at its initial state, and leaves from its final one.
    "a --> s\nstate s {\n[*] --> b\nb --> c\nc --> [*]\n}\ns --> d": "a>b b>c c>d",
    # An event leaves it from any state.
    "state s {\n[*] --> b\nb --> c\nc --> [*]\n}\ns --> d : abort": "b>c b>d c>d",
    "a --> s\nstate s {\n[*] --> t\nstate t {\n[*] --> b\nc\n}\n}": "a>b c",
}


@pytest.mark.parametrize("body", STATE_DIAGRAMS)
def test_state_diagrams(body):
    (graph,), warnings = parse(f"stateDiagram-v2\n{body}\n")
    assert (shape(graph), warnings) == (written(STATE_DIAGRAMS[body]), [])


def test_walks_begin_at_the_initial_state():
    text = 'stateDiagram\nb --> a : stop\na --> b : go\n[*] --> a\nstate "Idle" as a\n'
    assert parse(text)[0][0].starts == ["a"]
    assert run("walks", "-", stdin=text).stdout.split() == ["a", "b"]
    assert run("walks", "-", "--start", "b", stdin=text).stdout.split() == ["b", "a"]
    assert run("walks", "-", "--names", "label", stdin=text).stdout.split() == ["Idle", "b"]


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("graph TD\na --> b\nb --- c", 3, "undirected"),
        ("graph TD\na <-- both --> c", 2, "undirected"),
        ("graph TD\n%% note\na -> b", 3, "expected a link"),
        ("graph TD\ntwo words --> b", 2, "no spaces"),
        ("graph TD\na[f(x)] --> b", 2, "needs quotes"),
        ("graph TD\na -->\n", 3, "expected a node"),
        ("graph TD\nclass a b --> c", 2, "end of the statement"),
        ("graph TD\na[in direction LR] --> b", 2, "ignores everything else"),
        ("graph TD\na\nend", 3, "only closes"),
        ("graph TD\nsubgraph s\na", 2, "no end"),
        ("graph TD\nsubgraph s\na --> s\nend", 2, "inside itself"),
        ("graph TD\na e@--> b\ne --> c", 3, "link's id"),
        ("---\ntitle: x\n---\ngraph TD\n%%{init: {\n}}%%\na b", 7, "expected a link"),
        ("Text\n\n```mermaid\npie\n```", 4, "neither"),
        ("stateDiagram\nstate s {\na\n--\nb\n}", 4, "concurrent"),
        ("stateDiagram\nstate s {\na", 2, "never closed"),
        ("stateDiagram\ntwo words --> b", 2, "no space"),
        ("stateDiagram\na --> b : x; y", 2, "has no ;"),
        ("stateDiagram\nstate --> b", 2, "keyword"),
    ],
)
def test_unsupported_syntax_is_refused_with_its_line(text, line, cause):
    with pytest.raises(FormatError, match=cause) as caught:
        parse(text)
    assert caught.value.line == line


@pytest.mark.parametrize(
    ("text", "graph", "warning"),
    [
        ("graph TD\na --> b\nstyle bb fill:red", "a>b bb", "only a style names bb"),
        ("graph TD\nsubgraph s \na\nend\ns --> b", "a s>b", "extra space"),
        ("stateDiagram\nstate f <<fork>>\nf --> a", "f>a", "one branch"),
        ("stateDiagram\na --> s\nstate s {\nc\nb --> c\n}", "a>b b>c", "entered at b"),
        ("```mermaid\ngantt\n```\n```mermaid\ngraph TD\na-->b\n```", "a>b", "left out"),
    ],
)
def test_an_uncertain_reading_gives_a_warning(text, graph, warning):
    (found,), (message,) = parse(text)
    assert shape(found) == written(graph)
    assert warning in message


@pytest.mark.parametrize(
    "text",
    [
        "graph TD;a-->b{Done?}",
        "graph >\na --> b",
        "# Plan\n\n~~~~ mermaid\nflowchart\na --> b\n~~~~\nc --> d\n",
        "- Plan\n\n  ```{mermaid}\n  %% note\n  graph LR\n  a --> b\n  ```\n",
        "> ```mermaid\n> graph LR\n> a --> b\n> ```\n",
        "Prose.\n" * 5000 + "```mermaid\ngraph LR\na --> b\n```\n",
    ],
    ids=lambda text: text[:20],
)
def test_a_diagram_is_found_without_a_suffix(text):
    assert parse(text)[0][0].edges() == [("a", "b")]


def test_each_fence_is_a_graph_and_lines_count_from_the_top_of_the_file():
    text = "```mermaid\ngraph TD\na-->b\n```\n\n```mermaid\ngraph TD\nc-->d\nd-->c\n```\n"
    (first, second), _ = parse(text)
    assert mpc_fast.width(first) == 1
    with pytest.raises(CycleError, match=r"^file:9:"):
        mpc_fast.width(second)


def test_labels_are_names_types_and_numbers():
    text = 'graph TD\na["say #quot;hi#quot;"] -->|2.5| b@{ label: "x, y" }\nb -- 4 --> c & d\n'
    (graph,), _ = parse(text, names="label")
    assert graph.vertices == ['say "hi"', "x, y", "c", "d"]
    for copy in (graph, pickle.loads(pickle.dumps(graph))):
        assert [cost for _, cost in copy.attribute_items("label", of_edges=True)] == [2.5, 4, 4]
    assert parse(text, relations=["4"])[0][0].edges() == [("b", "c"), ("b", "d")]


@pytest.mark.parametrize(
    ("template", "separator", "line"),
    [
        ("graph TD\n{} --> {}", " & ", 2),
        ("graph TD\nsubgraph s\n{}\nend\nsubgraph t\n{}\nend\ns --> t", ";", 8),
    ],
)
def test_edges_between_groups_are_counted_before_they_are_built(template, separator, line):
    size = int(limits.GROUP_EDGES**0.5) + 1
    groups = (separator.join(f"{side}{i}" for i in range(size)) for side in "ab")
    with pytest.raises(LimitError, match=f"^file:{line}: .*{size**2:,} edges"):
        parse(template.format(*groups))
