"""`pathcover paths --counts`: its output formats, its summary and what it refuses."""

import json
import re
from pathlib import Path

import pytest

import mpc_fast
from tests.running import run

FLAGS = "--edges", "--weight-column", "weight", "--counts"
FORK = "# fork\n4\n0 1 900.0\n1 2 600.0\n1 3 300.0\n"
# Two paths cover its edges, but no two counts give both 5 + 5 and 7 + 3.
CROSS = "# cross\n5\n0 1 5\n0 2 5\n1 2 5\n2 3 7\n2 4 3\n3 4 7\n"
LEAKY = "# leaky\n3\n0 1 1000000000000\n1 2 4\n"
# Three paths could cover the edges with flow, if one of them could take the edge of weight 0.
UNUSED = "# unused\n8\n0 2 1\n1 2 2\n2 3 3\n2 5 0\n4 5 9\n5 6 4\n5 7 5\n"


@pytest.fixture
def saved(tmp_path):
    def save(text, name="genes.graph"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return save


def test_text_and_csv_give_each_count(saved):
    assert run("paths", saved(FORK), *FLAGS).stdout == "600\t0\t1\t2\n300\t0\t1\t3\n"
    rows = run("paths", saved(FORK), *FLAGS, "--to", "csv").stdout.splitlines()
    assert (rows[0], rows[3], rows[4]) == ("path,position,vertex,count", "1,3,2,600", "2,1,0,300")


@pytest.mark.parametrize(
    ("text", "summary"),
    [
        (FORK, "a flow decomposition into 2 distinct paths, the fewest possible (edge width 2)"),
        (CROSS, "a flow decomposition into 3 distinct paths (lower bound: edge width 2)"),
        (UNUSED, "a flow decomposition into 4 distinct paths, the fewest possible (edge width 4)"),
        (LEAKY, "edge, 2 distinct paths (lower bound: edge width 1); the demands are not a flow ("),
        (FORK + CROSS, "into 5 distinct paths (lower bound: edge width 4, met in 1 graph)"),
        (FORK + LEAKY, "met in 1 graph); the demands are not a flow in 1 graph ("),
    ],
)
def test_the_summary_claims_only_what_is_proved(saved, text, summary):
    printed = run("paths", saved(text), *FLAGS).stderr
    assert summary in printed
    assert ("fewest" in printed) == ("fewest" in summary)


def test_json_of_many_graphs_is_verified(saved):
    graphs = saved(FORK + LEAKY + "# empty\n0\n" + CROSS + "2 3 1\n2 4 0\n")
    written = run("paths", graphs, *FLAGS, "--to", "json").stdout
    results = list(map(json.loads, written.splitlines()))
    assert [sum(each["counts"]) for each in results] == [900, 10**12, 0, 11]
    assert run("verify", graphs, saved(written, "good.json")).exit_code == 0
    wrong = run("verify", graphs, saved(written.replace("[600, 300]", "[300, 600]"), "bad.json"))
    assert (wrong.exit_code, "is on 300 paths" in wrong.stderr) == (1, True)


def test_stored_json_with_counts_is_still_verified(saved):
    stored = Path(__file__).parents[1] / "stored" / "counts-1.jsonl"
    assert "width 900" in run("verify", saved(FORK), stored).stdout


def test_a_fraction_in_one_of_many_graphs_is_named(saved):
    result = run("paths", saved(FORK + LEAKY.replace(" 4", " 4.5")), *FLAGS)
    assert result.exit_code == 1
    assert "leaky: the weight of ('1', '2') is 4.5" in result.stderr


@pytest.mark.parametrize("text", [LEAKY, FORK + LEAKY])
def test_too_many_paths_name_the_flag(saved, text):
    result = run("paths", saved(text), *FLAGS[:-1])
    assert (result.exit_code, "--counts lists" in result.stderr) == (1, True)


def test_gfa_and_fasta_carry_the_counts(saved):
    graph = saved("S\ta\tAC\nS\tb\tG\nL\ta\t+\tb\t+\t0M\n", "g.gfa")
    flags = "--counts", "--demand", saved("a+,70\nb+,70\n", "reads.csv"), "--to"
    assert run("paths", graph, *flags, "fasta").stdout == ">cover_1 count=70\nACG\n"
    written = run("paths", graph, *flags, "gfa").stdout
    assert written.endswith("P\tcover_1\ta+,b+\t*\tct:i:70\n")
    assert mpc_fast.read(saved(written, "covered.gfa")).subpaths == [["a+", "b+"]]


def test_pictures_show_the_counts(saved, tmp_path):
    assert "600 + 300" in run("paths", saved(FORK), *FLAGS, "--to", "dot").stdout
    pytest.importorskip("pygraphviz")
    assert "900 paths, 2 distinct" in run("paths", saved(FORK), *FLAGS, "--to", "svg").stdout
    graph = mpc_fast.read(saved(FORK))
    cover = mpc_fast.minimum_edge_path_cover(graph, demand="weight", counts=True)
    mpc_fast.draw(graph, cover, tmp_path / "fork.svg")
    assert "600 + 300" in (tmp_path / "fork.svg").read_text()


def test_labels_keep_their_places_in_a_picture_of_two_components(saved):
    """Graphviz piles the labels up in one place if it is asked to pack the components."""
    pytest.importorskip("pygraphviz")
    graph = saved("# two\n7\n0 2 900\n1 2 900\n2 3 1800\n4 5 900\n4 6 900\n")
    picture = run("paths", graph, *FLAGS, "--to", "svg").stdout
    assert len(set(re.findall(r' x="(\S+)" y="(\S+)"[^>]*>[^<]*900<', picture))) == 5


def test_counts_without_demands_get_a_warning(saved):
    assert "every count is 1" in run("paths", saved(FORK), "--edges", "--counts").stderr
    assert "warning" not in run("paths", saved(FORK), *FLAGS).stderr


def test_what_cannot_be_counted_is_refused(saved):
    graph = saved("from,to,name\na,b,x\na,b,y\n", "g.csv")
    assert "drop --counts" in run("paths", graph, "--disjoint", "--counts").stderr
    named = run("paths", graph, "--edges", "--edge-names", "name", "--counts")
    assert (named.exit_code, "parallel edges" in named.stderr) == (2, True)
    assert run("paths", graph, "--edge-names", "name", "--counts").stdout == "1\ta\tx\tb\n"


@pytest.mark.parametrize("flags", [(), ("--shortest",)])
def test_many_graphs_with_demands_on_their_vertices(saved, flags):
    text = "".join(f"digraph {{ a [reads={n}]; b [reads=5]; a -> b }}\n" for n in (7, 10**12))
    options = "--weight-column", "reads", "--counts", "--to", "json", *flags
    written = run("paths", saved(text, "two.dot"), *options).stdout
    results = list(map(json.loads, written.splitlines()))
    assert [sum(each["counts"]) for each in results] == [7, 10**12]
    assert [each.get("cost") for each in results] == ([12, 10**12 + 5] if flags else [None] * 2)


@pytest.mark.parametrize("subcommand", ["paths", "walks"])
def test_the_shortest_covers_of_many_graphs_are_proved_without_demands(saved, subcommand):
    graphs = saved(FORK + CROSS)
    stored = saved(run(subcommand, graphs, "--shortest", "--to", "json").stdout, "covers.json")
    assert run("verify", graphs, stored).stdout.count("(proved least)") == 2


@pytest.mark.parametrize(
    ("before", "more", "place"),
    [("", [], ""), (FORK, [], "half: "), (FORK, ["--cost-column", "weight"], "half: ")],
)
def test_a_fractional_demand_is_refused_with_its_place_and_a_remedy(saved, before, more, place):
    result = run("paths", saved(before + "# half\n2\n0 1 2.5\n"), *FLAGS, *more)
    assert result.exit_code == 1
    assert f"genes.graph: {place}the weight of ('0', '1') is 2.5" in result.stderr
    assert "round the demands" in result.stderr


def test_a_negative_demand_is_refused_with_its_file_and_no_advice_to_round(saved):
    result = run("paths", saved("from,to,weight\na,b,-2\n", "genes.csv"), *FLAGS)
    assert "genes.csv: the weight of ('a', 'b') is -2" in result.stderr
    assert "round" not in result.stderr
