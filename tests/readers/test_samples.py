"""Awkward files and public graphs with known answers, read through the command.

Each folder of tests/files has a table, expected.tsv, in which "-" means that nothing is asked:

- `inputs`: files as people save them. Each has its counts and its width, or "error".
- `cases`: what other tools write. Each is read with no warning, or refused with a message that
  holds the word in `refusal`.
- `misreads`: files that invite a wrong graph. Each is read with its counts and with the word in
  `warning`, or refused with the word in `refusal`.

The files are model-written, in the forms that real tools write.
"""

import csv
import json
import re
from pathlib import Path

import pytest

import mpc_fast
import mpc_ref
from tests.running import run

FILES = Path(__file__).parents[1] / "files"
ERROR_IN = {
    "cycle.txt": "a -> b -> c -> a.*--condense",
    "ring.gfa": r"1\+ -> 2\+ -> 3\+ -> 1\+.*--condense",
    "missing-segment.gfa": ":2:.*segment 2",
    "cut-short.gra": "4 vertices.*ends early",
    "undirected.dot": "undirected",
    "unknown-key.json": "no links or edges key",
    "not-text.gfa": "not a GFA file",
}
# The only warning that each of these files of `inputs` and `cases` may give.
WARNING_IN = {
    "semicolons-cp1252.csv": "Windows-1252",
    "unknown-header.csv": "--header",
    "inversion.gfa": "strands meet",
    "no-edges.json": "no edges",
    "no-entries.mtx": "no edges",
}
# Without its suffix, each of these is valid in another format too.
NEEDS_SUFFIX = {"make-read-backwards.d", "make-dot-slash.mk"}


def expected(folder):
    with open(folder / "expected.tsv", encoding="utf-8") as table:
        return [(folder / row["file"], row) for row in csv.DictReader(table, delimiter="\t")]


def each_file(folder):
    rows = expected(FILES / folder)
    return pytest.mark.parametrize(("path", "row"), rows, ids=[path.name for path, _ in rows])


def flags_of(row):
    return row["flags"].split() if row["flags"] != "-" else []


def counts(result):
    found = re.search(r"([\d,]+) vert\w+, ([\d,]+) edge", result.stderr).groups()
    return [number.replace(",", "") for number in found]


def warnings_of(result, path):
    return [line.replace(str(path), "") for line in result.stderr.split("\n") if "warning:" in line]


def by_name_and_from_a_pipe(path, *flags):
    yield run("width", path, *flags)
    if path.name not in NEEDS_SUFFIX:
        yield run("width", "-", *flags, stdin=path.read_bytes())


def assert_only_known_warning(result, path):
    holds_word = [WARNING_IN.get(path.name, "\n") in line for line in warnings_of(result, path)]
    assert holds_word == [True] * (path.name in WARNING_IN), result.stderr


def assert_reaches(path, row):
    if row["reaches"] != "-":
        result = run("reach", path, "-", *flags_of(row), stdin=row["reaches"])
        assert result.stdout.endswith("yes\n")


@each_file("inputs")
def test_files_as_people_save_them(path, row):
    if row["width"] == "error":
        result = run("width", path)
        assert (result.exit_code, result.stderr.count("\n")) == (1, 1)
        assert re.search(f"{path.name}.*{ERROR_IN[path.name]}", result.stderr)
        return
    for result in by_name_and_from_a_pipe(path):
        found = [*counts(result), result.stdout.strip()]
        assert found == [row["vertices"], row["edges"], row["width"]]
        assert_only_known_warning(result, path)


def test_an_unknown_header_can_be_declared():
    assert run("width", FILES / "inputs/unknown-header.csv", "--header").stdout == "2\n"


@each_file("cases")
def test_what_other_tools_write(path, row):
    for result in by_name_and_from_a_pipe(path, *flags_of(row)):
        if result.exit_code:
            assert row["refusal"] != "-", result.stderr
            assert row["refusal"] in result.stderr.replace(str(path), "")
        else:
            assert (counts(result)[0], result.stdout) == (row["vertices"], row["width"] + "\n")
            assert_only_known_warning(result, path)
    if not result.exit_code:
        assert_reaches(path, row)


@each_file("misreads")
def test_files_that_invite_a_wrong_graph(path, row):
    for result in by_name_and_from_a_pipe(path, *flags_of(row)):
        if result.exit_code:
            assert row["refusal"] != "-", result.stderr
            assert row["refusal"] in result.stderr.replace(str(path), "")
            continue
        assert (row["vertices"], row["warning"]) != ("-", "-"), "only a refusal is right"
        found = dict(zip(("vertices", "edges"), counts(result), strict=True))
        for name, value in (found | {"width": result.stdout.strip()}).items():
            assert row[name] in ("-", value), result.stderr
        if row["warning"] != "-":
            assert any(row["warning"] in line for line in warnings_of(result, path))
    if not result.exit_code:
        assert_reaches(path, row)


def test_alignments_are_subpaths():
    folder = FILES / "misreads"
    result = run("walks", folder / "reads.gfa", "--subpaths", folder / "reads.gaf")
    assert result.stdout.count("\n") == 3


@pytest.mark.parametrize(
    ("arguments", "column"),
    [
        (["paths"], "width"),
        (["chains"], "width"),
        (["paths", "--disjoint"], "disjoint_paths"),
        (["paths", "--edges"], "edge_paths"),
    ],
)
def test_covers_of_public_graphs(public_data, tmp_path, arguments, column):
    for path, row in expected(public_data / "data"):
        flags, cover = ["--condense"] * (row["acyclic"] == "no"), tmp_path / "cover.json"
        assert counts(run(*arguments, path, *flags, "-o", cover)) == [row["vertices"], row["edges"]]
        assert json.loads(cover.read_bytes())["width"] == int(row[column]), path.name
        assert run("verify", path, cover, *flags).exit_code == 0


def test_closures_and_reductions_of_public_graphs(public_data):
    for path, row in expected(public_data / "data"):
        assert run("width", path).exit_code == (row["acyclic"] == "no")
        reduction = run("reduction", path, "--condense").stdout
        assert reduction.count("\n") == int(row["reduction_edges"]), path.name
        result = run("closure", path, "--condense", "-o", "/dev/null")
        assert f"{int(row['closure_edges']):,} edges" in result.stderr, path.name


def test_the_reference_agrees_on_a_pangenome(public_data):
    graph = mpc_fast.read(public_data / "data/DRB1-3123.gfa")
    mpc_fast.verify(graph, mpc_ref.minimum_path_cover(graph))


def test_splice_graphs(public_data):
    path = public_data / "data/Mouse.PacBio_reads.grp.gz"
    widths = list(map(int, run("width", path).stdout.split()))
    assert (len(widths), sum(widths)) == (15_877, 30_545)
    assert [
        cover.width for cover in mpc_fast.minimum_path_covers(mpc_fast.read_all(path))
    ] == widths
    covers = run("paths", path, "--edges", "--to", "json").stdout.splitlines()
    assert sum(json.loads(cover)["width"] for cover in covers) == 31_703


def test_walks_on_real_graphs(mpc, public_data):
    with (public_data / "data" / "walks.tsv").open() as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    assert rows
    for row in rows:
        graph, steps = mpc_fast.read(public_data / "data" / row["file"]), []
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
def test_walks_on_a_pangenome_are_as_many_as_its_condensed_width(public_data, name):
    graph = mpc_fast.read(public_data / "data" / name)
    mpc_fast.verify(graph, cover := mpc_fast.minimum_walk_cover(graph))
    assert cover.width == mpc_fast.width(mpc_fast.condensation(graph).dag)
    mpc_fast.verify(graph, mpc_fast.minimum_walk_cover(graph, subpaths=graph.subpaths))
