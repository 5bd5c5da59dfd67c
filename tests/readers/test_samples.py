"""Awkward files and public graphs with known answers, read through the command.

tests/files has a folder for each format. Its table, expected.tsv, has a row for each reading of a
file, with these columns. A "-" means none, or for a count that nothing is asked.

- `file`, `flags`: what `pathcover width` is given, once by name and once from a pipe.
- `vertices`, `edges`, `width`: the graph that it must read.
- `reaches`: two vertices, of which the first must reach the second.
- `warning`: a regular expression for the one warning that it must give.
- `refusal`: a regular expression for the error, if the file must be refused.
- `note`: what the file is about, where its name does not say.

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
COLUMNS = ["file", "flags", "vertices", "edges", "width", "reaches", "warning", "refusal", "note"]
# Without its suffix, each of these is valid in another format too.
NEEDS_SUFFIX = {"read-backwards.d", "dot-slash.mk"}
USED_BY_OTHER_TESTS = {"reads.gaf"}


def expected(folder):
    with open(folder / "expected.tsv", encoding="utf-8") as table:
        return [(folder / row["file"], row) for row in csv.DictReader(table, delimiter="\t")]


def each_sample(*, is_refused):
    return pytest.mark.parametrize(
        ("path", "row"),
        [
            pytest.param(path, row, id=f"{folder.name}/{path.name}")
            for folder in sorted(FILES.glob("*/"))
            for path, row in expected(folder)
            if (row["refusal"] != "-") == is_refused
        ],
    )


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


@each_sample(is_refused=False)
def test_a_sample_is_read(path, row):
    for result in by_name_and_from_a_pipe(path, *flags_of(row)):
        assert result.exit_code == 0, result.stderr
        found = [*counts(result), result.stdout.strip()]
        for column, value in zip(("vertices", "edges", "width"), found, strict=True):
            assert row[column] in ("-", value), result.stderr
        warnings = warnings_of(result, path)
        assert len(warnings) == (row["warning"] != "-"), result.stderr
        assert all(re.search(row["warning"], line) for line in warnings), result.stderr
    if row["reaches"] != "-":
        result = run("reach", path, "-", *flags_of(row), stdin=row["reaches"])
        assert result.stdout.endswith("yes\n")


@each_sample(is_refused=True)
def test_a_sample_is_refused(path, row):
    results = list(by_name_and_from_a_pipe(path, *flags_of(row)))
    assert path.name in results[0].stderr
    for result in results:
        assert (result.exit_code, result.stderr.count("\n")) == (1, 1)
        assert re.search(row["refusal"], result.stderr.replace(str(path), ""))


def test_every_sample_has_a_row_with_the_same_columns():
    rows = [each for folder in FILES.glob("*/") for each in expected(folder)]
    assert all(list(row) == COLUMNS and all(row.values()) for _, row in rows)
    unlisted = {*FILES.glob("*/[!.]*")} - {path for path, _ in rows}
    assert {path.name for path in unlisted} == {"expected.tsv", *USED_BY_OTHER_TESTS}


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
