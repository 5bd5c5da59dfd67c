"""Walks from files, and in each output format."""

import json
from pathlib import Path

import pytest

import mpc_fast
from tests.running import parse, run

MACHINE = Path(__file__).parents[2] / "docs" / "machine.csv"
NAMED = ("--edges", "--edge-names", "event")
GFA = "S\t1\tAAC\nS\t2\tCGG\nS\t3\tTTC\nL\t1\t+\t2\t+\t1M\nL\t2\t+\t2\t+\t0M\nL\t3\t+\t2\t-\t1M1I\n"
BUBBLES = "".join(f"S\t{v}\tA\n" for v in "abcde") + "".join(
    f"L\t{u}\t+\t{v}\t+\t*\n" for u, v in ("ac", "bc", "cd", "ce")
)


def test_each_named_transition_is_taken():
    (line,) = run("walks", MACHINE, *NAMED, "--start", "idle").stdout.splitlines()
    cells = line.split("\t")
    steps = {",".join(cells[i : i + 3]) for i in range(0, len(cells) - 1, 2)}
    assert (cells[0], steps) == ("idle", set(MACHINE.read_text().splitlines()[1:]))
    rows = run("walks", MACHINE, *NAMED, "--start", "idle", "--to", "csv").stdout.splitlines()
    assert rows[:3] == ["path,position,vertex,edge", "1,1,idle,", f"1,2,ready,{cells[1]}"]
    assert set(parse("\n".join(rows))[0][0].edges()) == set(mpc_fast.read(MACHINE).edges())
    dot = run("walks", MACHINE, *NAMED, "--to", "dot").stdout
    assert ('label="jam"' in dot, dot.count("penwidth=6")) == (True, 1)


def test_paths_through_named_edges_give_the_names():
    result = run("paths", "-", *NAMED, stdin="source,target,event\na,b,x\na,b,y\n")
    assert sorted(result.stdout.splitlines()) == ["a\tx\tb", "a\ty\tb"]


def test_stored_walks_verify(tmp_path):
    (graph := tmp_path / "graph").write_text("source,target,event\na,b,x\na,b,y\nb,b,z\nb,c,w\n")
    (subpaths := tmp_path / "subpaths").write_text("a b b b\n")
    cover = tmp_path / "cover.json"
    run("walks", graph, *NAMED, "--subpaths", subpaths, "-o", cover)
    assert json.loads(cover.read_text())["kind"] == "walks"
    assert "width 2" in run("verify", graph, cover, *NAMED[1:]).stdout
    assert "start" in run("verify", graph, cover, *NAMED[1:], "--start", "b").stderr
    cover.write_text(cover.read_text().replace('"y"', '"x"'))
    assert run("verify", graph, cover, *NAMED[1:]).exit_code == 1


@pytest.mark.parametrize("line", ["a+,c+,d+", "d- c- a-", ">a>c>d", "<d<c<a", "a+\tc+\td+"])
def test_a_subpath_of_a_gfa_may_be_on_either_strand(tmp_path, line):
    (tmp_path / "known").write_text(line + "\n")
    own = BUBBLES + "P\tfirst\ta+\t*\nP\tp\te-,c-,a-\t*\n"
    result = run("walks", "-", "--subpaths", tmp_path / "known", "--own-subpaths", stdin=own)
    assert result.stdout.splitlines()[:2] in (
        ["a+\tc+\td+", "a+\tc+\te+"],
        ["a+\tc+\te+", "a+\tc+\td+"],
    )
    (graph,), _ = parse(BUBBLES)
    mpc_fast.verify(graph, mpc_fast.minimum_walk_cover(graph, subpaths=[["d-", "c-"]]))


def test_a_false_subpath_is_named_with_its_line(tmp_path):
    (tmp_path / "known").write_text("a b\n# a remark\nb a\n")
    result = run("walks", "-", "--subpaths", tmp_path / "known", stdin="a b\n")
    assert "known:3: the subpath ['b', 'a'] is not in the graph" in result.stderr


def test_gfa_walks_as_p_lines_and_as_fasta():
    assert run("walks", "-", "--edges", "--to", "gfa", stdin=GFA).stdout == (
        GFA + "P\tcover_1\t1+,2+,2+,3-\t*\n"
    )
    assert (
        run("walks", "-", "--edges", "--to", "fasta", stdin=GFA).stdout == ">cover_1\nAACGGCGGAA\n"
    )
    result = run("walks", "-", "--to", "fasta", stdin=GFA.replace("TTC", "*"))
    assert (result.stdout, "segment 3 has no sequence" in result.stderr) == ("", True)


def test_fasta_takes_an_unknown_overlap_from_a_p_line_or_warns():
    gfa = "S\t1\tAACG\nS\t2\tCGTT\nL\t1\t+\t2\t+\t*\n"
    for path_line in ("P\tp\t1+,2+\t2M\n", "P\tp\t2-,1-\t2M\n"):
        result = run("paths", "-", "--to", "fasta", "-q", stdin=gfa + path_line)
        assert (result.stdout, result.stderr) == (">cover_1\nAACGTT\n", "")
    result = run("paths", "-", "--to", "fasta", "-q", stdin=gfa + "P\tp\t1+,2+\t*\n")
    assert result.stdout == ">cover_1\nAACGCGTT\n"
    assert "the overlap is unknown (*) for 1 link on the paths, such as 1+ -> 2+" in result.stderr


def test_gaf_alignments_are_subpaths():
    folder = Path(__file__).parents[1] / "files" / "gfa"
    result = run("walks", folder / "reads.gfa", "--subpaths", folder / "reads.gaf")
    assert len(result.stdout.splitlines()) == 3


def test_walks_begin_at_a_models_own_start(tmp_path):
    (model := tmp_path / "model.mmd").write_text(
        "stateDiagram-v2\n a --> b\n b --> c\n c --> a\n [*] --> c\n"
    )
    assert run("walks", model).stdout == "c\ta\tb\n"
    run("walks", model, "--start", "b", "-o", tmp_path / "cover.json")
    assert json.loads((tmp_path / "cover.json").read_text())["walks"] == [["b", "c", "a"]]
    assert run("verify", model, tmp_path / "cover.json").exit_code == 0
    elsewhere = '{"walks": [["a", "b", "c"]], "antichain": ["a"]}'
    assert "starts at 'a'" in run("verify", model, "-", stdin=elsewhere).stderr


def test_a_file_of_many_graphs_gives_each_its_own_subpaths():
    one = "0\ns a 1\ns b 1\na c 1\nb c 1\nc d 1\nc e 1\n"
    text = f"#one\n{one}#two\n#S a c d\n#S a c e\n{one}"
    flags = "walks", "-", "--own-subpaths", "--start", "s", "--to", "json"
    output = run(*flags, stdin=text).stdout
    assert [json.loads(line)["width"] for line in output.splitlines()] == [2, 3]
    assert run(*flags, "--jobs", 2, stdin=text).stdout == output


@pytest.mark.parametrize(
    ("flags", "text", "words"),
    [
        (["paths"], "a b\nb a\n", "pathcover walks"),
        (["paths", "--edges", "--condense"], "a b\nb a\nb c\n", "edges inside cycles"),
        (["walks", "--edges"], "a b\na b\n", "--edge-names"),
        (
            ["width"],
            BUBBLES + "L\tc\t+\td\t-\t*\nL\td\t+\te\t+\t*\n",
            "; --one-strand keeps",
        ),
        (["walks", "--start", "x"], "a b\n", "'x' is not a vertex"),
    ],
)
def test_errors_and_warnings_name_their_cause(flags, text, words):
    assert words in run(*flags, "-", "-q", stdin=text).stderr


def test_paths_run_end_to_end():
    result = run("paths", "-", "--end-to-end", stdin="a b\na c\nb d\nc d\n")
    assert sorted(result.stdout.splitlines()) == ["a\tb\td", "a\tc\td"]


def test_walks_are_drawn(tmp_path):
    run("draw", MACHINE, "--walks", *NAMED, "-o", tmp_path / "command.svg")
    graph = mpc_fast.read(MACHINE, edge_names="event")
    mpc_fast.draw(graph, mpc_fast.minimum_walk_cover(graph, edges=True), tmp_path / "call.svg")
    assert (tmp_path / "call.svg").read_text() == (tmp_path / "command.svg").read_text()
    assert ">jam<" in (tmp_path / "call.svg").read_text()
