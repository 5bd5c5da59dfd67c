"""The two packages stay apart enough to disagree, and alike enough to replace each other."""

import ast
import inspect
import sys
from pathlib import Path

import mpc_fast
import mpc_ref


def imports(path):
    for file in [path] if path.is_file() else path.rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                yield node.module


REF, FAST = Path(mpc_ref.__file__).parent, Path(mpc_fast.__file__).parent


def test_the_reference_needs_only_the_standard_library():
    assert {name.split(".")[0] for name in imports(REF)} - sys.stdlib_module_names == {"mpc_ref"}


def test_the_fast_package_borrows_only_errors_and_results():
    borrowed = {name.partition(".")[2].split(".")[0] for name in imports(FAST) if "mpc_ref" in name}
    assert borrowed == {"errors", "results"}


def test_verify_imports_no_solver():
    for package in (REF, FAST):
        assert not [name for name in imports(package / "calls/check.py") if "flow" in name]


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
