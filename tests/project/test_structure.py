"""The two packages stay apart enough to disagree, and alike enough to replace each other."""

import ast
import inspect
import re
import sys
from pathlib import Path

import pytest

import mpc_fast
import mpc_ref


def imports(path):
    """Yield what some files import, each as module.name."""
    for file in [path] if path.is_file() else path.rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                assert not node.level, f"{file} has a relative import"
                yield from (f"{node.module}.{alias.name}" for alias in node.names)


REF, FAST = Path(mpc_ref.__file__).parent, Path(mpc_fast.__file__).parent


LAYERS = [  # Top first. Modules in the same layer may not import each other either.
    "__main__",
    "command testing",
    "__init__",
    "calls",
    "fleets schedules",
    "writers",
    "checks problems",
    "methods",
    "reach",
    "auto readers costs",
    "flow shrink intake",
    "tables",
    "labels",
    "results",
    "graph",
    "archives extras files moved progress",
    "typing",
    "validation",
    "errors",
]


def modules(package):
    """Map each module of a package to those of the package that it imports."""
    files = {
        ".".join(file.relative_to(package.parent).with_suffix("").parts): file
        for file in package.rglob("*.py")
    }

    def module_of(name):
        options = (
            name,
            f"{name}.__init__",
            (outer := name.rpartition(".")[0]),
            f"{outer}.__init__",
        )
        return next((option for option in options if option in files), None)

    return {name: set(map(module_of, imports(file))) - {None} for name, file in files.items()}


@pytest.mark.parametrize("package", [REF, FAST], ids=["ref", "fast"])
def test_imports_go_only_downwards(package):
    depth_of = {name: depth for depth, layer in enumerate(LAYERS) for name in layer.split()}
    for importer, imported in modules(package).items():
        own = importer.split(".")[1]
        for other in {name.split(".")[1] for name in imported} - {own}:
            assert depth_of[own] < depth_of[other], f"{importer} imports {other}"


@pytest.mark.parametrize("package", [REF, FAST], ids=["ref", "fast"])
def test_no_modules_import_each_other_in_a_circle(package):
    graph = modules(package)
    assert len(mpc_ref.Dag(graph).vertices) == len(graph)


def test_the_reference_needs_only_the_standard_library_outside_its_test_kit():
    kit = REF / "testing"
    for file in REF.rglob("*.py"):
        allowed = {"mpc_ref", "hypothesis"} if kit in file.parents else {"mpc_ref"}
        assert {name.split(".")[0] for name in imports(file)} - sys.stdlib_module_names <= allowed


def test_the_fast_package_borrows_only_errors_validation_and_results():
    borrowed = {name.partition(".")[2].split(".")[0] for name in imports(FAST) if "mpc_ref" in name}
    assert borrowed == {"errors", "results", "validation"}


@pytest.mark.parametrize("package", [REF, FAST], ids=["ref", "fast"])
def test_the_checkers_import_no_algorithm(package):
    """They may use the input's validation, the data structures and SciPy, but no solver's code."""
    allowed = (
        r"mpc_\w+\.(checks\..*|graph\.(adjacency|arrays|csgraph)"
        r"|fleets\.(check|trips)\..*|errors|intake\..*|labels\..*|results|validation\..*"
        r"|schedules\.(tasks|mappings)"
        r"|readers\.text\.json_text)"
    )
    for checker, imported in modules(package).items():
        if re.search(r"\.checks?\b", checker):
            assert not [name for name in imported if not re.fullmatch(allowed, name)], checker


def test_every_call_has_a_twin_with_the_same_arguments():
    for name in mpc_ref.__all__:
        if not name.endswith("Error"):
            ref, fast = (
                inspect.signature(getattr(mpc, name)).parameters for mpc in (mpc_ref, mpc_fast)
            )
            assert all(
                (fast[key].kind, fast[key].default) == (p.kind, p.default) for key, p in ref.items()
            )
    assert all(getattr(mpc_fast, name).__doc__ for name in mpc_fast.__all__)
