"""The examples in the README and the manual give what they show."""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest

import mpc_fast
from docs import reference
from tests.running import run

TOP = Path(__file__).resolve().parents[1]
PAGES = [TOP / "README.md", *sorted(TOP.glob("docs/*.md"))]


def blocks(page, language):
    return "".join(re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL))


def gist(cover):
    """What every minimum cover has in common; SciPy's versions lead to different ones."""
    return len(cover.splitlines()), set(cover.split())


@pytest.fixture(autouse=True)
def in_a_copy(tmp_path, monkeypatch):
    shutil.copytree(TOP / "docs", tmp_path / "docs")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "pycon")], ids=lambda p: p.name)
def test_python_examples(page):
    examples = doctest.DocTestParser().get_doctest(blocks(page, "pycon"), {}, page.name, None, 0)
    assert doctest.DocTestRunner().run(examples).failed == 0


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "console")], ids=lambda p: p.name)
def test_command_examples(page):
    for example in blocks(page, "console").split("$ pathcover ")[1:]:
        arguments, _, shown = example.partition("\n")
        result = run(*shlex.split(arguments))
        seen = gist if arguments.startswith(("paths", "walks")) else str
        assert (result.exit_code, seen(result.stdout)) == (0, seen(shown))


@pytest.mark.parametrize("page", reference.PAGES, ids=lambda p: p.name)
def test_the_reference_is_current(page):
    assert page.read_text("utf-8") == reference.refreshed(page), "run python -m docs.reference"


def test_the_reference_has_every_public_name():
    shown = re.findall(r"^\*\*`(\w+)", reference.PAGES[0].read_text("utf-8"), re.MULTILINE)
    assert set(shown) == set(mpc_fast.__all__)
