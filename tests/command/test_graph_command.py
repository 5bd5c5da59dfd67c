"""The subcommands `graph` and `redundant`."""

import json
from itertools import pairwise
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from hypothesis import given

import mpc_fast
from mpc_fast.intake.dag import ordered
from mpc_fast.reach import longer_paths
from mpc_fast.reach.reduction import reduction_of
from mpc_fast.results import Paths
from tests.running import parse, run, shape
from tests.strategies import dags

MACHINE = Path(__file__).parents[2] / "docs" / "machine.csv"
CYCLIC = '{"a": ["b"], "b": ["a", "b", "c"], "alone": []}'
TYPED = "source,target,relation\na,b,is_a\nb,c,part_of\nc,d,is_a\nd,e,regulates\n"


@pytest.mark.parametrize("format", ["text", "csv", "json", "dot"])
def test_a_graph_with_cycles_reads_back(format):
    result = run("graph", "-", "--to", format, stdin=CYCLIC)
    vertices, edges = shape(parse(result.stdout)[0][0])
    assert edges == {("a", "b"), ("b", "a"), ("b", "b"), ("b", "c")}
    assert ("alone" in vertices) != ("1 vertex with no edge" in result.stderr)


@pytest.mark.parametrize(("format", "name"), [("csv", "edge"), ("json", "key"), ("dot", "label")])
def test_named_parallel_edges_read_back(format, name):
    written = run("graph", MACHINE, "--edge-names", "event", "--to", format).stdout
    (graph,), _ = parse(written, edge_names=name)
    assert graph.edge_names == mpc_fast.read(MACHINE, edge_names="event").edge_names


def test_networkx_reads_the_json():
    document = json.loads(run("graph", MACHINE, "--edge-names", "event", "--to", "json").stdout)
    assert set(nx.node_link_graph(document, edges="edges")["idle"]["ready"]) == {"coin", "card"}


def test_a_graph_is_drawn_without_paths():
    picture = run("graph", MACHINE, "--edge-names", "event", "--to", "svg").stdout
    assert (">card<" in picture, ">coin<" in picture, "antichain" in picture) == (True, True, False)


def test_the_summary_lists_the_edge_types_and_relation_keeps_some():
    summary = run("graph", "-", stdin=TYPED).stderr
    assert all(word in summary for word in ("is_a (2)", "part_of (1)", "--relation"))
    kept = run("graph", "-", "--relation", "is_a", "--relation", "regulates", stdin=TYPED)
    assert kept.stdout == "a\tb\nc\td\nd\te\n"
    wrong = run("width", "-", "--relation", "isa", stdin=TYPED)
    assert (wrong.exit_code, "is_a" in wrong.stderr) == (1, True)


def test_redundant_edges_in_each_format():
    edges = "a b\nb c\na c\nc d\n"
    assert run("redundant", "-", stdin=edges).stdout == "a\tc\n"
    assert run("redundant", "-", "--why", stdin=edges).stdout == "a\tc\ta\tb\tc\n"
    as_csv = run("redundant", "-", "--why", "--to", "csv", stdin=edges).stdout
    assert as_csv == "source,target,path\na,c,a -> b -> c\n"
    document = json.loads(run("redundant", "-", "--why", "--to", "json", stdin=edges).stdout)
    assert (document["edges"], document["paths"]) == ([["a", "c"]], [["a", "b", "c"]])
    assert run("redundant", "-", "--why", stdin="a b\n").stdout == ""


@given(graph=dags())
def test_each_redundant_edge_gets_a_longer_path(graph):
    expected = nx.DiGraph({str(u): list(map(str, graph[u])) for u in graph})
    text = json.dumps(nx.node_link_data(expected, edges="edges"))
    document = json.loads(run("redundant", "-", "--why", "--to", "json", stdin=text).stdout)
    redundant = expected.edges - nx.transitive_reduction(expected).edges
    assert sorted(map(tuple, document["edges"])) == sorted(redundant)
    for edge, path in zip(document["edges"], document["paths"], strict=True):
        assert (len(path) > 2, [path[0], path[-1]]) == (True, edge)
        assert set(pairwise(path)) <= set(expected.edges)


def test_longer_paths_are_found_in_batches(monkeypatch):
    monkeypatch.setattr(longer_paths, "EDGES_PER_BATCH", 100)
    graph = ordered(mpc_fast.random_dag(200, 3000, seed=1)).graph
    is_redundant = reduction_of(graph).find(graph.tails(), graph.heads) < 0
    tails, heads = graph.tails()[is_redundant], graph.heads[is_redundant]
    paths = longer_paths.longer_paths(graph, tails, heads)
    assert np.array_equal([paths.firsts, paths.lasts], [tails, heads])
    assert (graph.edges_along(paths).min() >= 0, min(map(len, Paths(*paths)))) == (True, 3)
