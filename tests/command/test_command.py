"""The command: its output, its flags, its errors and its exit statuses."""

import gzip
import importlib
import inspect
import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import mpc_fast
from mpc_fast.command import cover_command, fleet_command, graph_command, main, verify_command
from mpc_fast.command.flags import Flags
from tests.running import parse, run

BOWTIE = "a c\nb c\nc d\nc e\n"
MANY = "#one\n3\n0 1 1\n0 2 1\n#two\n4\n3 2 1\n2 1 1\n1 0 1\n3 0 1\n"
COMMAND = [sys.executable, "-m", "mpc_fast"]
posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and terminals")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(Path(mpc_fast.__file__).parents[1]))
    monkeypatch.chdir(tmp_path)
    Path("graph").write_text(BOWTIE)
    Path("many").write_text(MANY)


def test_results_go_to_standard_output_and_a_summary_to_standard_error():
    result = run("width", "graph")
    assert result.stdout == "2\n"
    assert result.stderr.startswith("pathcover: graph: 5 vertices, 4 edges, width 2 (read as")
    assert run("width", "-q", "-", stdin=gzip.compress(BOWTIE.encode())).output == "2\n"
    assert [line.split("\t")[1] for line in run("paths", "graph").stdout.splitlines()] == ["c", "c"]
    assert sorted(run("antichain", "-", stdin="a b\na c\n").stdout.split()) == ["b", "c"]
    assert run("paths", "-", "--reverse", stdin="a b\n").stdout == "b\ta\n"
    assert len(run("closure", "graph").stdout.splitlines()) == 8
    assert run("reduction", "-", stdin="a b\nb c\na c\n").stdout == "a\tb\nb\tc\n"


@pytest.mark.parametrize(
    ("arguments", "kind", "widths"),
    [
        (["paths"], "paths", [2, 2, 1]),
        (["paths", "--disjoint"], "disjoint", [3, 2, 1]),
        (["paths", "--edges"], "edges", [2, 2, 2]),
        (["paths", "--shortest"], "paths", [2, 2, 1]),
        (["paths", "--method", "k2", "--sparsify", "dfs,greedy"], "paths", [2, 2, 1]),
        (["paths", "--method", "blocking", "--initial", "greedy"], "paths", [2, 2, 1]),
        (["chains"], "chains", [2, 2, 1]),
    ],
)
def test_every_cover_passes_verify(arguments, kind, widths):
    covers = []
    for name in ("graph", "many"):
        assert run(*arguments, name, "-o", "cover.json").stdout == ""
        assert run("verify", name, "cover.json").stdout.startswith("valid")
        covers += map(json.loads, Path("cover.json").read_text().splitlines())
        assert len(parse(run(*arguments, name, "--to", "dot").stdout)[0]) == 1 + (name == "many")
    assert [(c["format"], c["kind"], c["width"]) for c in covers] == [(1, kind, w) for w in widths]


def test_covers_of_format_1_still_open():
    stored = Path(__file__).parents[1] / "stored" / "covers-1.jsonl"
    for line in stored.read_text().splitlines():
        assert run("verify", "graph", "-", stdin=line).exit_code == 0


@pytest.mark.parametrize(
    ("cover", "cause"),
    [
        ('{"paths": [["a", "c", "d"], ["b", "e"]], "antichain": ["a", "b"]}', "'b' -> 'e'"),
        ('{"format": 2}', "upgrade"),
        ('{"paths": [1], "antichain": []}', "must be a list"),
        ('{"paths": [[{}]], "antichain": []}', "not a vertex"),
        ("[]", "JSON object"),
        ("", "0 covers"),
    ],
)
def test_verify_fails_with_the_cause(cover, cause):
    result = run("verify", "graph", "-", stdin=cover)
    assert (result.exit_code, cause in result.stderr) == (1, True)


def test_many_graphs():
    assert run("width", "many").stdout == "2\n1\n"
    assert run("paths", "many").stdout.endswith("# two\n3\t2\t1\t0\n")
    assert run("width", "many", "--to", "csv").stdout == "graph,width\none,2\ntwo,1\n"
    assert run("paths", "many", "--jobs", 2).stdout == run("paths", "many").stdout
    assert ": two: edge" in run("width", "-", stdin=MANY + "0 3 1\n").stderr


def test_weights_and_demands():
    for weights in ("job,gb\nc,9007199254740993\n", '{"c": 9007199254740993, "a": 2.0}'):
        result = run("antichain", "graph", "--weights", "-", "--to", "json", stdin=weights)
        assert json.loads(result.stdout)["width"] == 2**53 + 1
    for weights, cause in (
        ("a 1\nc -1\n", ":2: the weight of 'c' is -1"),
        ("z 1\n", "'z' is not"),
    ):
        assert cause in run("antichain", "graph", "--weights", "-", stdin=weights).stderr
    run("paths", "graph", "--demand", "-", "-o", "cover.json", stdin="c 3\n")
    assert "width 3" in run("verify", "graph", "cover.json", "--demand", "-", stdin="c 3\n").stdout


def test_reach_and_condense():
    Path("ring").write_text("a b\nb a\nb c\n")
    result = run("reach", "ring", "-", "--condense", stdin="from,to\nb,a\nc,b\nb,c\n")
    assert result.stdout == "b\ta\tyes\nc\tb\tno\nb\tc\tyes\n"
    assert ":2: 'z' is not a vertex" in run("reach", "graph", "-", stdin="a c\na z\n").stderr
    cover = json.loads(run("paths", "ring", "--condense", "--to", "json").stdout)
    assert (cover["paths"], cover["members"]) == ([["a", "c"]], {"a": ["a", "b"]})


@pytest.mark.parametrize("family", ["random", "partition", "closure"])
def test_generated_graphs_read_back(family):
    make = {"partition": lambda n, m, seed: mpc_fast.path_partition(n, m, 10, seed=seed)}
    dag = (make.get(family) or getattr(mpc_fast, f"{family}_dag"))(50, 30, seed=7)
    for name in ("g.txt", "g.csv.gz", "g.json", "g.dot"):
        run("generate", family, "-n", 50, "-m", 30, "--seed", 7, "-o", name)
        graph = mpc_fast.read(name)
        assert len(graph.vertices) == 50
        assert {(int(u) - 1, int(v) - 1) for u, v in graph.edges()} == set(dag.edges())


@pytest.mark.parametrize(
    ("arguments", "stdin", "words"),
    [
        (["width", "absent"], "", ["absent", "No such file"]),
        (["width", "."], "", ["directory"]),
        (["width", "-"], "s a\na b\nb a\n", ["<stdin>:3", "a -> b -> a", "--condense"]),
        (["width", "-"], gzip.compress(BOWTIE.encode(), mtime=0)[:-5], ["cut off"]),
        (["paths", "graph", "-o", "absent/out"], "", ["absent/out"]),
        (["paths", "graph", "--to", "gfa"], "", ["needs GFA input"]),
        (["draw", "many", "-o", "x.svg"], "", ["2 graphs"]),
    ],
)
def test_bad_input_is_one_line(arguments, stdin, words):
    result = run(*arguments, stdin=stdin)
    assert (result.exit_code, result.stdout, result.stderr.count("\n")) == (1, "", 1)
    assert all(word in result.stderr for word in words)


@pytest.mark.parametrize(
    "arguments",
    [
        "paths graph --disjoint --edges",
        "paths graph --edges --method k2",
        "paths graph --method k2 --initial greedy",
        "paths graph --sparsify all",
        "width graph --columns 1",
        "width graph --from excel",
        "reach - -",
        "draw graph -o cover.jpg",
        "generate random -n 3 -m 4",
    ],
)
def test_wrong_usage(arguments):
    assert run(*arguments.split()).exit_code == 2


def test_a_gtfs_folder_is_sent_to_the_fleet_subcommand():
    Path("stop_times.txt").touch()
    assert "give it to pathcover fleet" in run("width", ".").stderr


def test_a_failure_keeps_the_old_output():
    Path("out").write_text("old")
    for stdin in (
        "a b\nb a\n",
        '[["a", "b"], ["c", "\\u0000"]]',
    ):  # Fails before, then while writing.
        assert run("paths", "-", "-o", "out", stdin=stdin).exit_code == 1
    assert Path("out").read_text() == "old"
    assert sorted(os.listdir()) == ["graph", "many", "out"]


def test_help_describes_each_subcommand_and_gives_examples():
    for name in main.commands:
        assert f"pathcover {name}" in run(name, "--help").stdout.partition("Examples:")[2]
    listing = run("--help").stdout.partition("Commands:")[2].partition("Examples:")[0]
    assert len(listing.strip().splitlines()) == len(main.commands)
    assert "..." not in listing
    assert run("--version").stdout.startswith("pathcover, version")


SLOW_IMPORTS = "scipy graphblas matplotlib ortools pandas pyarrow tqdm concurrent logging"


@pytest.mark.parametrize(
    ("arguments", "also_unwanted"),
    [("--help", "numpy"), ("paths small.csv", "pygraphviz"), ("paths small.dot", "mpc_ref.calls")],
)
def test_a_small_file_needs_no_slow_import(arguments, also_unwanted):
    Path("small.csv").write_text("source,target\nb,c\na,b\na,d\n")
    Path("small.dot").write_text("digraph { b -> c; a -> b; a -> d }")
    script = (
        "import sys; from mpc_fast.command import main; "
        "main(sys.argv[1:], standalone_mode=False); print(*sys.modules)"
    )
    command = [sys.executable, "-c", script, *arguments.split()]
    output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    loaded = set(output.splitlines()[-1].split())
    assert "click" in loaded
    assert not loaded.intersection([*SLOW_IMPORTS.split(), also_unwanted])


def test_verbose_shows_the_route_for_that_run_only():
    verbose = run("width", "-", "-qv", stdin="a b\na c\n")
    assert verbose.stdout == "2\n"
    assert verbose.stderr.startswith("pathcover: route bitsets, on 3 vertices and 2 edges: ")
    assert run("width", "-", "-q", stdin="a b\na c\n").stderr == ""


@pytest.mark.parametrize("family", [cover_command, fleet_command, graph_command, verify_command])
def test_each_flag_is_a_shared_field_or_an_argument_of_its_action(family):
    """mypy cannot check what click passes by name."""
    actions = importlib.import_module(family.subcommands.actions)
    for name, command in family.subcommands.commands.items():
        assert main.commands[name] is command
        own = {param.name: None for param in command.params if param.name not in Flags._fields}
        inspect.signature(getattr(actions, name)).bind("call", **own)


@posix
def test_a_closed_pipe_is_quiet():
    command = [*COMMAND, "generate", "random", "-n", "100000"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


@posix
def test_a_terminal_shows_progress_and_ctrl_c_is_quiet():
    terminal, inside = os.openpty()
    with subprocess.Popen(
        [*COMMAND, "width", "-"], stdin=subprocess.PIPE, stderr=inside
    ) as process:
        os.close(inside)
        process.stdin.write(b"a b\n" * 300_000)
        process.stdin.flush()
        shown = b""
        while b"reading <stdin>" not in shown:
            shown += os.read(terminal, 1000)
        process.send_signal(signal.SIGINT)
        assert process.wait(timeout=15) == 130
    assert b"Traceback" not in os.read(terminal, 10_000)
    os.close(terminal)
