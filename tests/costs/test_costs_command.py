"""Weights, costs and budgets on the command line, and their stored results."""

import json
from decimal import Decimal
from pathlib import Path

import pytest

from tests.running import run

PLAN = """Task,Depends on,Duration
design,,2.5
build,design,4
order,design,0.1
test,"build,order",1.25
manual,design,3
"""
# Two paths cover it. The cheapest two are a -> d and b -> c.
ROADS = "source,target,miles\na,c,0.7\na,d,0.1\nb,c,0.2\nb,d,0.4\n"
MACHINE = """source,target,event,seconds
idle,ready,coin,5
idle,ready,card,1
ready,idle,cancel,1
ready,done,choose,2
ready,broken,jam,9
"""
GFA = "S\t1\tA\nS\t2\tCCCC\nS\t3\tG\nS\t4\tTT\n" + "".join(
    f"L\t{u}\t+\t{v}\t+\t0M\n" for u, v in ("12", "13", "24", "34")
)
DURATION, NAMED = ("--weight-column", "Duration"), ("--edge-names", "event")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    files = {"plan.csv": PLAN, "roads.csv": ROADS, "machine.csv": MACHINE, "graph.gfa": GFA}
    for name, text in files.items():
        Path(name).write_text(text)


def stored(*arguments):
    """Run a subcommand, and return the JSON that it writes to result.json."""
    assert run(*arguments, "-o", "result.json").exit_code == 0
    return json.loads(Path("result.json").read_text(), parse_float=Decimal)


def verdict(file, document, *flags):
    return run("verify", file, "-", *flags, stdin=json.dumps(document, default=float))


def test_the_critical_path_of_a_plan():
    result = run("best", "plan.csv", "-k", 1, *DURATION)
    assert result.stdout == "design\tbuild\ttest\n"
    assert "1 path holds 7.75 of 10.85 (71.42%)" in result.stderr


def test_a_share_takes_the_fewest_paths():
    for share, count in (("0.7", 1), ("95%", 2), ("1", 3), ("0", 0)):
        result = run("best", "plan.csv", "--share", share, *DURATION)
        assert len(result.stdout.splitlines()) == count


def test_the_curve_as_a_table_and_as_a_chart():
    run("best", "plan.csv", "-k", 9, *DURATION, "--curve", "curve.csv")
    assert Path("curve.csv").read_text() == (
        "paths,covered,share\n1,7.75,0.714286\n2,10.75,0.990783\n3,10.85,1.000000\n"
    )
    as_text = run("best", "plan.csv", "-k", 1, "--curve", "-").stdout
    assert as_text == "paths\tcovered\tshare\n1\t3\t0.600000\n"
    for name in ("curve.svg", "again.svg", "curve.png"):
        run("best", "plan.csv", "--share", 0.9, *DURATION, "--curve", name)
    assert "Share of Duration covered" in Path("curve.svg").read_text("utf-8")
    assert Path("curve.svg").read_bytes() == Path("again.svg").read_bytes()
    assert Path("curve.png").read_bytes().startswith(b"\x89PNG")


def test_the_best_paths_in_the_formats_of_covers():
    longest = "best", "graph.gfa", "-k", 1, "--weight-column", "length", "--to"
    assert run(*longest, "fasta").stdout == ">cover_1\nACCCCTT\n"
    assert run(*longest, "gfa").stdout == GFA + "P\tcover_1\t1+,2+,4+\t*\n"
    rows = ["path,position,vertex,weight", "1,1,1+,1", "1,2,2+,4", "1,3,4+,2"]
    assert run(*longest, "csv").stdout.splitlines() == rows
    for format in ("dot", "svg"):
        assert "The best path holds 7 of 8" in run(*longest, format).stdout


@pytest.mark.parametrize(
    ("file", "flags", "field", "covered"),
    [
        ("plan.csv", ["-k", 2, *DURATION], "paths", Decimal("10.75")),
        ("plan.csv", ["-k", 2, "--disjoint"], "paths", 4),
        ("plan.csv", ["--share", 0.5, "--edges"], "paths", 4),
        ("plan.csv", ["-k", 1, "--start", "order"], "walks", 2),
        ("plan.csv", ["-k", 0], "paths", 0),
        ("machine.csv", ["-k", 1], "walks", 3),
        ("machine.csv", ["-k", 1, "--edges", *NAMED, "--weight-column", "seconds"], "walks", 16),
    ],
)
def test_stored_best_paths_verify(file, flags, field, covered):
    result = stored("best", file, *flags)
    assert (result["format"], result["kind"], result["covered"]) == (1, "best", covered)
    assert len(result[field]) == len(result["curve"])
    reading = NAMED if NAMED[0] in flags else ()
    assert run("verify", file, "result.json", *reading).stdout.startswith("valid and proved best")


def test_verify_rejects_paths_that_are_not_the_best():
    result = stored("best", "plan.csv", "-k", 1, *DURATION)
    worse = {"paths": [["design", "manual"]], "covered": 5.5, "curve": [5.5]}
    for change in (worse, {"prices": {}}, {"covered": 8}):
        assert verdict("plan.csv", result).exit_code == 0
        assert verdict("plan.csv", result | change).exit_code == 1
    Path("plan.csv").write_text(PLAN.replace("design,3", "design,30"))
    assert verdict("plan.csv", result).exit_code == 1


def test_weights_from_a_table():
    heavy = run("best", "plan.csv", "-k", 1, "--weights", "-", stdin="manual 7.5\n")
    assert heavy.stdout == "design\tmanual\n"
    by_edge = "best", "roads.csv", "-k", 1, "--edges", "--weights", "-"
    assert run(*by_edge, stdin="b c 2.5\n").stdout == "b\tc\n"
    assert ":2: 'c' -> 'b' is not an edge" in run(*by_edge, stdin="a c 1\nc b 2\n").stderr


def test_the_heaviest_antichain_by_a_column_of_fractions():
    result = stored("antichain", "plan.csv", *DURATION)
    assert result["width"] == Decimal("7.1")
    assert sorted(result["antichain"]) == ["build", "manual", "order"]


def test_rounding_gets_a_one_line_warning():
    plan = PLAN.replace("0.1", "0." + "1" * 30)
    result = run("best", "-", "-k", 1, *DURATION, "-q", stdin=plan)
    assert (result.exit_code, result.stderr.count("\n")) == (0, 1)
    assert result.stderr.startswith("pathcover: warning: the weights have too many digits")


def test_a_blank_weight_gets_a_warning():
    result = run("antichain", "-", *DURATION, "-q", stdin=PLAN.replace("design,3", "design,"))
    assert "Duration is missing for 1 vertex, such as 'manual'" in result.stderr


@pytest.mark.parametrize("command", [["paths", "--end-to-end"], ["paths", "--disjoint"], ["walks"]])
def test_the_cheapest_cover_is_stored_with_its_proof(command):
    result = stored(*command, "roads.csv", "--cost-column", "miles")
    field = "walks" if "walks" in result else "paths"
    assert (sorted(result[field]), result["cost"]) == ([["a", "d"], ["b", "c"]], Decimal("0.3"))
    assert "cost 0.3 (proved least)" in verdict("roads.csv", result).stdout
    dearer = {field: [["a", "c"], ["b", "d"]], "cost": 1.1}
    assert verdict("roads.csv", result | dearer).exit_code == 1


def test_the_cheapest_walks_take_the_cheaper_of_parallel_edges():
    flags = "--edges", *NAMED, "--cost-column", "seconds", "--start", "idle"
    result = stored("walks", "machine.csv", *flags)
    names = sorted(name for walk in result["keys"] for name in walk)
    assert (names, result["cost"]) == (["cancel", "card", "card", "choose", "coin", "jam"], 19)
    assert verdict("machine.csv", result, *NAMED).exit_code == 0
    assert "give the same --edge-names" in verdict("machine.csv", result).stderr
    assert "not a fleet" in verdict("machine.csv", result, "--speed", 0).stderr
    acyclic = MACHINE.replace("ready,idle,cancel,1\n", "")
    paths = run("paths", "-", "--end-to-end", *NAMED, "--cost-column", "seconds", stdin=acyclic)
    assert [line.split("\t")[1] for line in paths.stdout.splitlines()] == ["card", "card"]


def test_vertex_costs_and_shortest_covers_verify():
    result = stored("paths", "plan.csv", "--end-to-end", "--vertex-cost-column", "Duration")
    assert "cost 17.1 (proved least)" in verdict("plan.csv", result).stdout
    result = stored("paths", "plan.csv", "--shortest")
    assert "total length 5 (proved least)" in verdict("plan.csv", result).stdout


def test_each_graph_of_a_file_has_its_own_costs():
    text = "#one\n3\n0 1 5\n0 2 7\n#two\n3\n0 1 1\n1 2 2\n0 2 9\n"
    Path("many.graph").write_text(text)
    run("walks", "many.graph", "--cost-column", "weight", "-o", "covers.json")
    covers = map(json.loads, Path("covers.json").read_text().splitlines())
    assert [cover["cost"] for cover in covers] == [12, 3]
    assert run("verify", "many.graph", "covers.json").stdout.count("proved least") == 2


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        ("best plan.csv -k -1", 2, "k is -1"),
        ("best plan.csv --share 1.5", 2, "share is 1.5"),
        ("best plan.csv --share nan", 2, "share is NaN"),
        ("best plan.csv --share most", 2, "'most' is not a number"),
        ("best plan.csv -k 1 --share 0.5", 2, "give only one"),
        ("best plan.csv -k 1 --curve curve.jpg", 2, ".jpg"),
        ("best machine.csv -k 1 --disjoint", 1, "closes the cycle"),
        ("best plan.csv -k 1 --weight-column Cost", 1, "Duration"),
        ("best roads.csv -k 1 --weight-column miles", 1, "add --edges"),
        ("paths roads.csv --cost-column miles --shortest", 2, "--shortest"),
        ("paths roads.csv --cost-column miles --method k2", 2, "cheapest"),
        ("walks machine.csv --cost-column event", 1, "coin"),
        ("paths machine.csv --cost-column seconds --condense", 2, "--condense"),
    ],
)
def test_bad_budgets_and_costs_are_named(arguments, status, words):
    result = run(*arguments.split())
    assert (result.exit_code, result.stdout) == (status, "")
    assert words in result.stderr


def test_a_negative_cost_is_named():
    result = run("paths", "-", "--cost-column", "miles", stdin=ROADS.replace("0.2", "-0.2"))
    assert (result.exit_code, "('b', 'c') is -0.2" in result.stderr) == (1, True)


@pytest.mark.parametrize(
    "change",
    [
        {"prices": [1]},
        {"prices": {"design": "x"}},
        {"prices": {"nobody": 1}},
        {"curve": None},
        {"covered": [1]},
        {"k": 0.5},
        {"share": "1/0"},
        {"paths": [[["design"]]]},
        {"keys": [[1, None]]},
    ],
)
def test_a_damaged_result_is_refused_in_one_line(change):
    result = verdict("plan.csv", stored("best", "plan.csv", "-k", 1) | change)
    assert (result.exit_code, result.stderr.count("\n")) == (1, 1)


def test_the_best_haplotypes_of_a_real_pangenome(public_data):
    gfa = public_data / "data" / "DRB1-3123_unsorted.gfa"
    longest = stored("best", gfa, "-k", 16, "--weight-column", "length")
    bases = sum(len(line.split()[2]) for line in gfa.read_text().splitlines() if line[0] == "S")
    assert longest["covered"] == longest["total"] == bases
    assert run("verify", gfa, "result.json").exit_code == 0


def test_a_curve_in_place_of_the_paths_has_the_format_of_the_output():
    curve = ("best", "plan.csv", "-k", 2, *DURATION, "--curve", "-")
    assert json.loads(run(*curve, "--to", "json").stdout)["curve"] == [7.75, 10.75]
    assert run(*curve, "--to", "csv").stdout.startswith("paths,covered,share\n1,7.75,")
    assert "Share of Duration covered" in run(*curve, "--to", "svg").stdout
    assert run(*curve, "-o", "paths.json").stdout.startswith("paths\tcovered\tshare\n")


@pytest.mark.parametrize("blank", ["", "-"])
def test_a_blank_for_an_edge_gives_a_warning(blank):
    Path("gap.csv").write_text(ROADS.replace("0.7", blank))
    warning = "miles is missing for 1 edge, such as ('a', 'c'), and is taken to be"
    assert f"{warning} 0" in run("paths", "gap.csv", "--cost-column", "miles").stderr
    assert f"{warning} 1" in run("best", "gap.csv", "--edges", "--weight-column", "miles").stderr


def test_a_blank_in_a_repeated_row_matters_only_for_an_edge_of_its_own():
    Path("gap.csv").write_text(MACHINE.replace("coin,5", "coin,"))
    walks = ("walks", "gap.csv", "--edges", "--cost-column", "seconds")
    assert "missing" not in run(*walks).stderr
    assert "seconds is missing for 1 edge" in run(*walks, *NAMED).stderr


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ("best plan.csv --curve ./out.csv -o out.csv", 2, "name the same file"),
        ("best graph.gfa --curve - --to fasta", 2, "give the result a file with -o"),
        ("paths roads.csv --cost-column=", 2, "--cost-column is empty"),
        ("paths plan.csv --vertex-cost-column=", 2, "--vertex-cost-column is empty"),
        ("best plan.csv --weight-column=", 2, "--weight-column is empty"),
        ("paths graph.gfa --cost-column length", 1, "not the edges; use --vertex-cost-column"),
        ("paths roads.csv --vertex-cost-column miles", 1, "not the vertices; use --cost-column"),
        ("best graph.gfa --edges --weight-column length", 1, "not the edges; leave out --edges"),
    ],
)
def test_flags_that_would_lose_an_output_or_a_column_are_refused(arguments, status, message):
    result = run(*arguments.split())
    assert (result.exit_code, result.stdout) == (status, "")
    assert message in result.stderr
