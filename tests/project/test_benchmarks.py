"""The benchmarks can run on any commit, cover every public call, and notice wrong or slow code."""

import ast
import gc
import inspect
import json
import re
import sys
import tomllib
import tracemalloc
from contextlib import suppress
from functools import partial
from pathlib import Path
from textwrap import indent
from types import ModuleType

import numpy as np
import pytest
from click.testing import CliRunner
from scipy.sparse import csgraph

import mpc_fast
import mpc_ref
from asv_bench import check_counts, compare, compare_ablation, compare_ortools
from asv_bench.benchmarks import available, counted, counting, families, quick, real, suite

TOP = Path(__file__).resolve().parents[2]
PACKAGES = {"mpc_fast": mpc_fast, "mpc_ref": mpc_ref}
QUICK_CALLS = quick.Covers.CALLS | quick.Planning.CALLS | quick.Graphs.CALLS | quick.Files.CALLS


def private_uses(source):
    """Yield what a benchmark uses that another commit may not have."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.ImportFrom) and (node.module or "").startswith("mpc_"):
            yield f"from {node.module} import"  # Even a public name may be missing from a commit.
        elif isinstance(node, ast.Import):
            yield from (each.name for each in node.names if re.match(r"mpc_\w+\.", each.name))
        elif isinstance(node, ast.Attribute):
            owner = getattr(node.value, "id", None)
            is_unexported = owner in PACKAGES and node.attr not in PACKAGES[owner].__all__
            if is_unexported or (owner != "self" and re.match(r"_(?!_|fields$)", node.attr)):
                yield ast.unparse(node)


def test_the_benchmarks_use_only_public_names():
    for file in TOP.glob("asv_bench/**/*.py"):
        # The ablation switches off this commit's own routes, so asv never runs it.
        if ".asv" not in file.parts and file.name != "compare_ablation.py":
            assert not list(private_uses(file.read_text("utf-8"))), file


def test_private_uses_are_recognised():
    source = "import mpc_fast.auto; from mpc_ref import Dag; mpc_fast.reach; index._form"
    assert len(list(private_uses(source))) == 4


def test_asv_installs_every_library_that_the_benchmarks_import():
    matrix = json.loads((TOP / "asv_bench/asv.conf.json").read_text())["matrix"]["req"]
    project = tomllib.loads((TOP / "pyproject.toml").read_text("utf-8"))["project"]
    installed = {*matrix, *(re.match(r"\w+", each)[0] for each in project["dependencies"])}
    imported = {
        name
        for file in TOP.glob("asv_bench/benchmarks/*.py")
        for name in re.findall(
            r"^ *(?:import|from) (\w+)[\w.]*(?: import | as |$)", file.read_text("utf-8"), re.M
        )
    }
    # The benchmark that uses flowpaths is skipped unless someone has installed it.
    assert imported - installed - sys.stdlib_module_names - PACKAGES.keys() == {"flowpaths"}


def test_the_quick_set_has_every_public_call():
    functions = {name for name in mpc_fast.__all__ if inspect.isfunction(getattr(mpc_fast, name))}
    methods = (name for name in dir(mpc_fast.ReachabilityIndex) if not name.startswith("_"))
    calls = functions | {"Dag", "ReachabilityIndex"} | {f"ReachabilityIndex.{m}" for m in methods}
    assert not calls - {name.split(",")[0] for name in QUICK_CALLS}


def test_the_quick_set_runs():
    inputs, skipped = quick.Inputs(mpc_fast, 30), set(QUICK_CALLS)
    with inputs.folder:
        for name, entry in QUICK_CALLS.items():
            with suppress(NotImplementedError):
                entry(inputs)()
                skipped.remove(name)
    assert not skipped & set(mpc_fast.__all__)


def test_a_missing_call_or_keyword_skips():
    assert available.prepared(mpc_ref, "width", [(1, 2)])() == 1
    with pytest.raises(NotImplementedError, match=r"no mpc_ref\.draw"):
        available.require(mpc_ref, "draw")
    with pytest.raises(NotImplementedError, match="does not take colour"):
        available.prepared(mpc_ref, "width", [(1, 2)], colour="red")


@pytest.mark.parametrize(("n", "m"), [(5, 10), (300, 2000), (100_000, 1000)])
def test_a_random_dag_has_m_distinct_forward_edges(n, m):
    tails, heads = families.random_dag(n, m).nonzero()
    assert len(set(zip(tails.tolist(), heads.tolist(), strict=True))) == m
    assert ((tails < heads) & (heads < n)).all()


def test_a_file_is_condensed_in_its_own_order(tmp_path):
    (tmp_path / "edges.txt").write_text("z y\ny x\nx y\nw z\nw w\n")
    (graph,) = real.load(tmp_path / "edges.txt")
    assert np.column_stack(graph.nonzero()).tolist() == [[0, 1], [2, 0]]


@pytest.mark.parametrize("options", [[], ["--as-edges"]])
def test_the_comparison_checks_the_answers(monkeypatch, options):
    pytest.importorskip("ortools")
    monkeypatch.setattr(suite, "SWEEP", {"random": suite.SWEEP["random"]})
    monkeypatch.setattr(compare_ortools, "import_everything", lambda: None)
    arguments = ["sweep", "--only", "= 30$", *options]
    right = CliRunner().invoke(compare.main, arguments)
    assert (right.exit_code, right.stdout.count("geometric mean")) == (0, 3)
    monkeypatch.setitem(compare_ortools.SOLVERS, "antichain", lambda *_: [0])
    wrong = CliRunner().invoke(compare.main, [*arguments, "--call", "antichain"])
    assert (wrong.exit_code, "antichain gave" in wrong.stderr) == (1, True)


def tally_of(monkeypatch, tmp_path, body):
    """Count a function with this body, as if it were a part of the project."""
    file = tmp_path / "planted.py"
    file.write_text(f"def work(a, graph):\n{indent(body, '    ')}\n")
    module = ModuleType("mpc_fast.planted")
    vars(module).update(__file__=str(file), np=np, csgraph=csgraph, search=csgraph.dijkstra)
    exec(compile(file.read_text(), file, "exec"), vars(module))
    monkeypatch.setitem(sys.modules, module.__name__, module)
    return counting.Tally(partial(module.work, np.arange(10_000), families.two_paths(100)))


@pytest.mark.parametrize(
    ("body", "count", "expected"),
    [
        ("for _ in range(500):\n    pass", "lines", 1001),
        ("np.count_nonzero(a)", "elements", 10_000),
        ("np.add(a, 1, out=a)", "elements", 20_000),
        ("np.maximum.at(a, a[:7], 1)", "elements", 7),
        ("a.sort()", "elements", 10_000),
        ("a.max()", "elements", 10_000),
        ("a += 1", "elements", 10_000),
        ("a[:] = 0", "elements", 10_000),
        ("places = a[:7]\na[places] = 0", "elements", 7),
        ("search(graph, indices=0)\ncsgraph.breadth_first_order(graph, 0)", "searches", 2),
        ("search(graph, indices=0)", "searched", 100 + 98),
        ("csgraph.maximum_flow(graph.astype(int), 0, 1)", "flowed", 100 + 98),
        (
            "dense = type(graph)(np.triu(np.ones((4, 4), int), 1))\n"
            "csgraph.maximum_flow(dense, 0, 3, method='edmonds_karp')",
            "flowed",
            3 * (4 + 6),
        ),
        ("for _ in range(5):\n    a + 1", "allocated", pytest.approx(400_000, rel=0.05)),
        ("for _ in range(5):\n    a + 1", "peak", pytest.approx(80_000, rel=0.2)),
    ],
)
def test_each_kind_of_work_is_counted(monkeypatch, tmp_path, body, count, expected):
    assert getattr(tally_of(monkeypatch, tmp_path, body).counts(), count) == expected


def test_counting_leaves_nothing_behind_even_if_the_call_fails(monkeypatch, tmp_path):
    def state():
        return sys.gettrace(), sys.getprofile(), gc.isenabled(), csgraph.dijkstra

    before = state()
    with pytest.raises(ZeroDivisionError):  # Only the second call, which is counted, fails.
        tally_of(monkeypatch, tmp_path, "a[0] += 1\n1 / int(a[0] - 2)")
    assert state() == before
    assert sys.modules["mpc_fast.planted"].np is np
    assert not tracemalloc.is_tracing()


@pytest.fixture
def check(monkeypatch, tmp_path):
    """Run the check on two cases, against a baseline that was just accepted."""
    monkeypatch.setattr(check_counts, "BASELINE", tmp_path / "counts.tsv")
    cases = {name: counted.CASES[name] for name in ("antichain-bitsets", "verify")}
    monkeypatch.setattr(check_counts, "CASES", cases)
    check_counts.write_baseline({})

    def run(*arguments):
        return CliRunner().invoke(check_counts.main, arguments)

    assert run().exit_code == 1
    assert run("--accept").exit_code == 0
    return run


def test_the_check_names_what_grew_and_how_to_accept_it(check):
    assert check().exit_code == 0
    before = check_counts.read_baseline()
    check_counts.CASES["verify"] = lambda scale: counted.CASES["verify"](2 * scale)
    failed = check()
    assert failed.exit_code == 1
    assert "verify/large: elements grew from" in failed.stdout
    assert failed.stdout.endswith("python -m asv_bench.check_counts --accept\n")
    assert check_counts.read_baseline() == before

    check("--accept", "--only", "large")
    after = check_counts.read_baseline()
    assert [row for row in before if before[row] != after[row]] == ["verify/large"]
    assert (check("--only", "large").exit_code, check().exit_code) == (0, 1)


def test_the_check_passes_a_gain_and_mentions_it(check):
    check_counts.CASES["verify"] = lambda _: counted.CASES["verify"](1)
    result = check()
    assert (result.exit_code, "verify/large: elements fell" in result.stdout) == (0, True)


def test_the_exact_check_notices_one_more_element(check):
    assert check("--exact").exit_code == 0
    table = check_counts.read_baseline()
    counts = table["verify/small"]
    table["verify/small"] = counts._replace(elements=counts.elements - 1)
    check_counts.write_baseline(table)
    assert (check().exit_code, check("--exact").exit_code) == (0, 1)


def test_the_check_refuses_a_lost_case_a_damaged_baseline_and_an_empty_choice(check):
    del check_counts.CASES["verify"]
    assert (check().exit_code, check("--accept").exit_code, check().exit_code) == (1, 0, 0)
    assert (check("--only", "nothing").exit_code, check("--only", "(").exit_code) == (2, 2)
    with check_counts.BASELINE.open("a") as file:
        file.write("<<<<<<< HEAD\n")
    damaged = check()
    assert (damaged.exit_code, "counts.tsv:4: expected" in damaged.stderr) == (1, True)


def test_the_ablation_knows_which_routes_a_graph_takes():
    work = partial(mpc_fast.width, families.random_dag(3000, 6000))
    taken = [route for route in compare_ablation.SWITCHES if compare_ablation.takes(route, work)]
    assert taken == ["chain matching"]
