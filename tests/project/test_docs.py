"""The examples in the README and in every page of the manual give what they show.

Blocks of `pycon` are doctests, and blocks of `python` must run. In a `console` block, each line
`$ pathcover ...` or `$ cat FILE` is followed by its output.
"""

import ast
import dataclasses
import doctest
import json
import re
import shlex
import shutil
from pathlib import Path

import pytest

import mpc_fast
from docs import reference
from tests.running import run

TOP = Path(__file__).resolve().parents[2]
PAGES = [TOP / "README.md", *sorted(TOP.glob("docs/**/*.md"))]
PRINTS_A_COVER = ("paths", "chains", "walks", "best", "fleet")
PARTS = ("paths", "chains", "walks", "blocks")  # A result in JSON has one of these keys.


def blocks(page, language):
    pattern = rf"^```{language}\n(.*?)^```"
    return re.findall(pattern, page.read_text("utf-8"), re.DOTALL | re.MULTILINE)


def pages_with(language):
    pages = [page for page in PAGES if blocks(page, language)]
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


@pytest.fixture(autouse=True)
def in_a_copy_of_the_docs(tmp_path, monkeypatch):
    shutil.copytree(TOP / "docs", tmp_path / "docs", ignore=shutil.ignore_patterns("_build"))
    monkeypatch.chdir(tmp_path)


class SessionRunner(doctest.DocTestRunner):
    """Collects the examples that fail, but lets a page show another minimum cover of `graph`."""

    def __init__(self):
        super().__init__(verbose=False)
        self.faults = []

    def report_failure(self, out, test, example, got):
        if not is_another_minimum_cover(example, test.globs):
            self.faults.append(f"{example.source}shows {example.want}but gives {got}")

    def report_unexpected_exception(self, out, test, example, exc_info):
        self.faults.append(f"{example.source}raises {exc_info[1]!r}")


def is_another_minimum_cover(example, names):
    """Verify what is shown for an example such as `cover.width, cover.antichain`."""
    try:
        expression = ast.parse(example.source, mode="eval").body
        shown = ast.literal_eval(example.want)
    except (SyntaxError, ValueError):
        return False
    is_tuple = isinstance(expression, ast.Tuple)
    parts, values = (expression.elts, shown) if is_tuple else ([expression], [shown])
    for part, value in zip(parts, values, strict=True):
        if eval(ast.unparse(part), names) == value:
            continue
        if getattr(part, "attr", None) not in (*PARTS, "antichain") or "graph" not in names:
            return False
        cover = eval(ast.unparse(part.value), names)
        try:
            mpc_fast.verify(names["graph"], dataclasses.replace(cover, **{part.attr: value}))
        except mpc_fast.CertificateError:
            return False
    return True


def session_faults(text):
    runner = SessionRunner()
    runner.run(doctest.DocTestParser().get_doctest(text, {}, "page", None, 0))
    return runner.faults


@pages_with("pycon")
def test_python_sessions(page):
    assert session_faults("\n".join(blocks(page, "pycon"))) == []


def test_a_session_may_show_any_minimum_cover_and_no_other():
    session = """
        >>> import mpc_fast
        >>> graph = [(1, 2), (3, 4)]
        >>> cover = mpc_fast.minimum_path_cover(graph)
        >>> cover.width, cover.paths
        """
    for right in ("(2, [[1, 2], [3, 4]])", "(2, [[3, 4], [1, 2]])"):
        assert not session_faults(session + right)
    for wrong in ("(2, [[1, 4], [3, 2]])", "(3, [[1, 2], [3, 4]])"):
        assert session_faults(session + wrong)


@pages_with("python")
def test_python_programs(page):
    names = {"__name__": "example"}
    exec(compile("\n".join(blocks(page, "python")), page.name, "exec"), names)
    for name, function in names.items():
        if name.startswith("test_"):
            function()


@pages_with("console")
def test_command_examples(page):
    text = "".join(blocks(page, "console")).replace("\\\n", " ")
    for example in re.split(r"^\$ ", text, flags=re.MULTILINE)[1:]:
        command, _, shown = example.partition("\n")
        check_command(command, shown)


def check_command(command, shown):
    program, *arguments = shlex.split(command, comments=True)
    if program == "cat":
        assert Path(*arguments).read_text("utf-8") == shown, command
        return
    assert program == "pathcover", f"only pathcover and cat can be tested: {command}"
    result = run(*arguments)
    if result.stderr and shown == result.output:  # The example shows the messages as well.
        return
    assert result.exit_code == 0, f"{command}: {result.stderr}"
    if shown and "--to" not in arguments and arguments[0] in PRINTS_A_COVER:
        verify_shown_cover(arguments, shown)
    elif arguments[0] == "antichain" and len(arguments) == 2:
        cover = json.loads(run("paths", arguments[1], "--to", "json").stdout)
        verify_result(arguments, cover | {"antichain": shown.splitlines()})
    elif arguments[0] == "antichain" or "fasta" in arguments:
        assert sorted(result.stdout.splitlines()) == sorted(shown.splitlines()), command
    else:
        assert result.stdout == shown, command


def verify_shown_cover(arguments, shown):
    """Minimum covers differ, so check the cover on the page against the command's own proof."""
    result = json.loads(run(*arguments, "--to", "json").stdout)
    rows = [line.split("\t") for line in shown.splitlines()]
    if "--counts" in arguments:
        result["counts"], rows = [int(row[0]) for row in rows], [row[1:] for row in rows]
    if "--edge-names" in arguments:  # The name of each step stands between its two vertices.
        result["keys"], rows = [row[1::2] for row in rows], [row[::2] for row in rows]
    (key,) = result.keys() & PARTS
    if "--shortest" in arguments:
        assert sum(map(len, rows)) == sum(map(len, result[key])), "the cover is not a shortest one"
    verify_result(arguments, result | {key: rows})


def verify_result(arguments, result):
    """Run `pathcover verify`, with those of the example's flags that it takes."""
    _, file, *options = arguments
    known_flags = re.findall(r"--[\w-]+", run("verify", "--help").stdout)
    shared, is_known = [], False
    for word in options:
        if word.startswith("-"):
            is_known = word in known_flags
        if is_known:
            shared.append(word)
    Path("shown.json").write_text(json.dumps(result))
    verdict = run("verify", file, "shown.json", *shared)
    assert verdict.exit_code == 0, f"{shlex.join(arguments)}: {verdict.output}"


def test_a_wrong_cover_with_the_right_words_is_caught():
    Path("edges.txt").write_text("a b\nc d\n")
    check_command("pathcover paths edges.txt", "c\td\na\tb\n")
    for wrong in ("a\td\nc\tb\n", "b\ta\nc\td\n", "a\tb\nc\nd\n"):
        with pytest.raises(AssertionError, match=r"paths edges\.txt"):
            check_command("pathcover paths edges.txt", wrong)


def test_a_cover_that_is_not_the_cheapest_or_the_best_is_caught():
    Path("miles.csv").write_text("from,to,miles\na,c,4\na,d,1\nb,c,2\nb,d,3\n")
    for command, right, wrong in (
        ("paths miles.csv --cost-column miles", "b\tc\na\td\n", "a\tc\nb\td\n"),
        ("best miles.csv -k 1 --edges --weight-column miles", "a\tc\n", "b\td\n"),
    ):
        check_command(f"pathcover {command}", right)
        with pytest.raises(AssertionError, match=r"miles\.csv"):
            check_command(f"pathcover {command}", wrong)


@pytest.mark.parametrize("page", reference.PAGES, ids=lambda p: p.name)
def test_the_reference_is_current(page):
    assert page.read_text("utf-8") == reference.refreshed(page), "run python -m docs.reference"
