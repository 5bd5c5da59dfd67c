"""The appendix of measurements is rewritten one table at a time, and a failure loses nothing."""

import re
import shlex
from importlib import import_module

import pytest
from click.testing import CliRunner

from asv_bench import appendix, tracked
from asv_bench.benchmarks.measure import unit

PAGE = "".join(f"## {name}\n<!-- generated: {name} -->\nold\n<!-- end -->\n" for name in "ab")


def test_the_page_marks_each_table_once():
    marked = re.findall(r"<!-- generated: (.*?) -->", appendix.PAGE.read_text("utf-8"))
    assert sorted(marked) == sorted(appendix.TABLES)


@pytest.mark.parametrize("table", appendix.TABLES.values(), ids=appendix.TABLES)
def test_each_command_is_valid(table):
    for command in filter(None, (table.command, table.quick)):
        module, *arguments = shlex.split(command)
        main = import_module(f"asv_bench.{module}").main
        if hasattr(main, "commands"):
            main = main.commands[arguments.pop(0)]
        parameters = main.make_context(module, arguments).params
        if module == "tracked":
            assert tracked.selected(parameters["names"])


@pytest.fixture
def rewrite(monkeypatch, tmp_path):
    """Run the command on a page of two tables, and return its result and the new page."""
    monkeypatch.setattr(appendix, "PAGE", tmp_path / "page.md")

    def run(tables, *arguments):
        appendix.PAGE.write_text(PAGE)
        monkeypatch.setattr(appendix, "TABLES", tables)
        return CliRunner().invoke(appendix.main, arguments), appendix.PAGE.read_text()

    return run


def test_a_table_is_rewritten_and_one_that_fails_is_kept(rewrite):
    works = appendix.Table("appendix --wrong", quick="appendix --help")
    result, page = rewrite({"a": appendix.Table("appendix --wrong"), "b": works}, "--quick")
    assert (result.exit_code, result.stderr.endswith("unchanged: a\n")) == (1, True)
    first, second = page.split("## b")
    assert first == PAGE.split("## b")[0]
    assert "\nold\n" not in second
    assert re.search(r"From `python -m asv_bench\.appendix --help`.*\n\nUsage", second)


def test_a_table_that_lacks_an_input_or_its_markers_is_kept(rewrite, monkeypatch):
    monkeypatch.delenv("PATHCOVER_PUBLIC_DATA", raising=False)
    table = appendix.Table("appendix --help")
    tables = {"a": table._replace(programs=("cpp",)), "b": table._replace(needs_public_data=True)}
    result, page = rewrite(tables | {"c": table})
    assert (result.exit_code, page) == (1, PAGE)
    assert re.match(r"a: give --cpp.*\nb: set PATHCOVER.*\nc: .*generated: c", result.stderr)


class Squares:
    """The squares of some numbers."""

    params = ([2, 3, 4000, 5],)
    param_names = ("number",)

    def setup(self, number):
        if number == 3:
            raise NotImplementedError
        self.square = number**2

    @unit("bytes")
    def track_size_of_1_000(self, _):
        return 1000 * self.square


def test_an_asv_class_becomes_a_table(monkeypatch):
    monkeypatch.setattr(tracked, "in_child", lambda work: work())
    assert list(tracked.table(Squares, ["track_size_of_1_000"], "3|4")) == [
        "The squares of some numbers.\n",
        "| Number | Size of 1,000 |\n|---|--:|",
        "| 3 | skipped |",
        "| 4000 | 16,000 MB |",
    ]
