"""Public and awkward files with known answers, through the command."""

import csv
import json
import re

import pytest

import mpc_fast
import mpc_ref
from tests.running import run

ERROR_NAMES = {
    "cycle.txt": "a -> b -> c -> a.*--condense",
    "ring.gfa": r"1\+ -> 2\+ -> 3\+ -> 1\+.*--condense",
    "missing-segment.gfa": ":2:.*segment 2",
    "cut-short.gra": "4 vertices.*ends early",
    "undirected.dot": "undirected",
    "unknown-key.json": "no links or edges key",
    "not-text.gfa": "not a GFA file",
}


def expected(folder):
    with open(folder / "expected.tsv", encoding="utf-8") as table:
        return [(folder / row["file"], row) for row in csv.DictReader(table, delimiter="\t")]


def counts(result):
    found = re.search(r"([\d,]+) vert\w+, ([\d,]+) edge", result.stderr).groups()
    return [number.replace(",", "") for number in found]


def test_awkward_files(samples):
    for path, row in expected(samples / "inputs"):
        result = run("width", path)
        if row["width"] == "error":
            assert (result.exit_code, result.stderr.count("\n")) == (1, 1)
            assert re.search(f"{path.name}.*{ERROR_NAMES[path.name]}", result.stderr)
        else:
            found = [*counts(result), result.stdout.strip()]
            assert found == [row["vertices"], row["edges"], row["width"]], path.name
    assert run("width", samples / "inputs/unknown-header.csv", "--header").stdout == "2\n"


def test_what_other_tools_write(samples):
    for path, row in expected(samples / "cases"):
        flags = row["flags"].split() if row["flags"] != "-" else []
        for file, stdin in ((path, None), ("-", path.read_bytes())):
            result = run("width", file, *flags, stdin=stdin)
            if result.exit_code:
                assert row["refusal"] != "-", result.stderr
                assert row["refusal"] in result.stderr.replace(str(path), "")
            else:
                assert (counts(result)[0], result.stdout) == (row["vertices"], row["width"] + "\n")
                assert "warning" not in result.stderr
        if row["reaches"] != "-" and not result.exit_code:
            assert run("reach", path, "-", *flags, stdin=row["reaches"]).stdout.endswith("yes\n")


@pytest.mark.parametrize(
    ("arguments", "column"),
    [
        (["paths"], "width"),
        (["chains"], "width"),
        (["paths", "--disjoint"], "disjoint_paths"),
        (["paths", "--edges"], "edge_paths"),
    ],
)
def test_covers_of_public_graphs(samples, tmp_path, arguments, column):
    for path, row in expected(samples / "data"):
        flags, cover = ["--condense"] * (row["acyclic"] == "no"), tmp_path / "cover.json"
        assert counts(run(*arguments, path, *flags, "-o", cover)) == [row["vertices"], row["edges"]]
        assert json.loads(cover.read_bytes())["width"] == int(row[column]), path.name
        assert run("verify", path, cover, *flags).exit_code == 0


def test_closures_and_reductions_of_public_graphs(samples):
    for path, row in expected(samples / "data"):
        assert run("width", path).exit_code == (row["acyclic"] == "no")
        reduction = run("reduction", path, "--condense").stdout
        assert reduction.count("\n") == int(row["reduction_edges"]), path.name
        result = run("closure", path, "--condense", "-o", "/dev/null")
        assert f"{int(row['closure_edges']):,} edges" in result.stderr, path.name


def test_the_reference_agrees_on_a_pangenome(samples):
    graph = mpc_fast.read(samples / "data/DRB1-3123.gfa")
    mpc_fast.verify(graph, mpc_ref.minimum_path_cover(graph))


def test_splice_graphs(samples):
    path = samples / "data/Mouse.PacBio_reads.grp.gz"
    widths = list(map(int, run("width", path).stdout.split()))
    assert (len(widths), sum(widths)) == (15_877, 30_545)
    assert [
        cover.width for cover in mpc_fast.minimum_path_covers(mpc_fast.read_all(path))
    ] == widths
    covers = run("paths", path, "--edges", "--to", "json").stdout.splitlines()
    assert sum(json.loads(cover)["width"] for cover in covers) == 31_703


def test_walks_on_real_graphs(mpc, samples):
    with (samples / "data" / "walks.tsv").open() as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    assert rows
    for row in rows:
        graph, steps = mpc_fast.read(samples / "data" / row["file"]), []
        for column, asked in (
            ("walks", {}),
            ("walks_with_own_subpaths", {"subpaths": graph.subpaths}),
            ("edge_walks", {"edges": True}),
            ("edge_walks", {"edges": True, "shortest": True}),
        ):
            mpc_fast.verify(graph, cover := mpc.minimum_walk_cover(graph, **asked))
            assert cover.width == int(row[column])
            steps.append(sum(map(len, cover.walks)) - cover.width)
        assert steps[2] <= 2 * steps[3] == 2 * int(row["least_edge_steps"])


@pytest.mark.parametrize(
    "name", ["DRB1-3123.gfa", "DRB1-3123_unsorted.gfa", "chr6.C4.gfa", "MT.gfa"]
)
def test_walks_on_a_pangenome_are_as_many_as_its_condensed_width(samples, name):
    graph = mpc_fast.read(samples / "data" / name)
    mpc_fast.verify(graph, cover := mpc_fast.minimum_walk_cover(graph))
    assert cover.width == mpc_fast.width(mpc_fast.condensation(graph).dag)
    mpc_fast.verify(graph, mpc_fast.minimum_walk_cover(graph, subpaths=graph.subpaths))
