"""The public names: their docstrings, their types, their page in the manual and their imports."""

import inspect
import re
import subprocess
import sys
import tomllib
from dataclasses import is_dataclass
from pathlib import Path
from typing import get_args

import pytest
from numpydoc import validate

import mpc_fast
import mpc_fast.typing
import mpc_ref
import mpc_ref.typing
from mpc_fast.problems.statement import METHODS as FAST_METHODS
from mpc_ref.problems.paths import METHODS as REF_METHODS
from tests.promises.surface import MEMBERS

TOP = Path(__file__).resolve().parents[2]
# The summary follows the opening quotes (GL01, GL02), an extended summary and a See Also section
# are optional (ES01, SA01), and a summary may have any mood (SS05).
NOT_OUR_STYLE = {"GL01", "GL02", "ES01", "SA01", "SS05"}


def public_names():
    for package in (mpc_ref, mpc_fast):
        for name in package.__all__:
            yield f"{package.__name__}.{name}"
            members = vars(getattr(package, name)).keys() & MEMBERS.get(name, ())
            yield from (f"{package.__name__}.{name}.{member}" for member in sorted(members))


@pytest.mark.parametrize("name", list(public_names()))
def test_public_docstrings_follow_numpydoc(name):
    item = validate.Validator._load_obj(name)
    is_error = inspect.isclass(item) and issubclass(item, Exception)
    is_result = is_dataclass(item) or item is mpc_fast.Paths
    is_call = name.count(".") == 1 and not (is_error or is_result)
    # Users read results and errors but do not build them, so those list attributes only.
    excused = {"PR01", "EX01"} if is_error or is_result else set() if is_call else {"EX01"}
    errors = dict(validate.validate(name)["errors"])
    assert not {code: text for code, text in errors.items() if code not in NOT_OUR_STYLE | excused}
    sections = set(re.findall(r"^(\w+)\n-+$", inspect.getdoc(item), re.MULTILINE))
    assert not is_call or {"Parameters", "Raises", "Notes", "Examples"} <= sections
    assert not is_result or "Attributes" in sections


def test_a_type_checker_sees_the_same_public_names(mpc):
    assert sorted(re.findall(r"(\w+) as \1\b(?!`)", inspect.getsource(mpc))) == mpc.__all__


def test_the_manual_has_every_public_name():
    page = (TOP / "docs/reference/api.md").read_text("utf-8")
    assert set(re.findall(r"^\.\. auto\w+:: (\w+)", page, re.MULTILINE)) == set(mpc_fast.__all__)


def test_the_version_is_that_of_the_distribution(mpc):
    project = tomllib.loads((TOP / "pyproject.toml").read_text("utf-8"))["project"]
    assert mpc.__version__ == project["version"]


def test_the_method_type_lists_every_method():
    assert set(get_args(mpc_ref.typing.Method)) == set(REF_METHODS)
    assert set(get_args(mpc_fast.typing.Method)) == set(FAST_METHODS)


def test_importing_a_package_loads_no_solver_and_no_array_library():
    program = "import sys, mpc_fast, mpc_ref; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    ours = {name for name in loaded if name.startswith(("mpc_", "numpy", "scipy"))}
    moved = mpc_fast.moved.NEW_MODULE_OF.keys()
    assert ours - moved == {"mpc_fast", "mpc_fast.moved", "mpc_ref", "mpc_ref.errors"}
