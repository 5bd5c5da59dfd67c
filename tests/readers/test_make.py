"""Make's rules, compared with GNU make itself where it is installed."""

import os
import random
import re
import shutil
import subprocess
from unittest import mock

import pytest

import mpc_fast
from mpc_fast.readers import limits
from mpc_fast.readers.text import source
from mpc_ref import CycleError, FormatError, LimitError
from tests.running import parse, shape

needs_make = pytest.mark.skipif(not shutil.which("make"), reason="needs GNU make")


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("t: a b", "a>t b>t"),
        ("t u &: a\n\tcmd x: y\n", "a>t a>u"),
        ("t:: a\nt:: b\n", "a>t b>t"),
        ("t:/usr/a|b\n", "/usr/a>t b>t"),
        ("./t: .//./a ../b\na: ./\n", "a>t ../b>t ./>a"),
        ("t: a # b \\\nc: d\nu: a; e: f\n", "a>t a>u"),
        ("t: a\n\techo \\\nu: b\n\techo \\\\\nv: c\n", "a>t c>v"),
        ("t: x\\#y a$$b c\\:d 5%\n", "x#y>t a$b>t c:d>t 5%>t"),
        ("C:\\t.o: C:\\a.c v:1/b.h\nv:1/b.h:\n", "C:\\a.c>C:\\t.o v:1/b.h>C:\\t.o"),
        ("X := u: v\nexport Y\nt: X += 1\nt: private Y=$(Z)\nt: a b=c\n", "a>t b=c>t"),
        (".PHONY: t z\n.DELETE_ON_ERROR:\n.FORCE: a\n.deps/t: a\n", "a>.FORCE a>.deps/t"),
        ("include: a\n", "a>include"),
    ],
)
def test_rules(text, edges):
    expected = {tuple(edge.split(">")) for edge in edges.split()}
    (graph,), _ = parse(text, "rules.mk")
    assert shape(graph) == ({vertex for edge in expected for vertex in edge}, expected)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("t: $(OBJECTS)", "variables"),
        ("t: $X", "variables"),
        ("$(SOURCES:.c=.o): a", "variables"),
        ("$(NAMES:=.o): a", "variables"),
        ("VPATH = src", "variables"),
        ("X := $(eval t: a)", "variables"),
        ("out/%.o: src/%.c", "patterns"),
        ("a.o b.o: %.o: %.c", "patterns"),
        (".c.o:", "suffix rule"),
        ("t: *.c", "wildcard"),
        ("t: ~/a", "home directory"),
        ("t: lib.a(a.o b.o)", "archive"),
        ("t: a .WAIT b", "orders"),
        ("-include more.d", "directive"),
        ("ifeq (a,b)", "directive"),
        ("export define X", "directive"),
        ("t: a: b", "not a rule"),
        ("t: a | b | c", "not a rule"),
        ("    cc -o t a", "not a rule"),
        (": a", "not a rule"),
        ("t: a\\\\ b", "backslash"),
        ("t: a \\", "cut short"),
    ],
)
def test_what_only_make_can_evaluate_is_refused_with_its_line(line, cause):
    for block_size in (source.BLOCK, 7):
        with (
            mock.patch.object(source, "BLOCK", block_size),
            pytest.raises(FormatError, match=cause) as caught,
        ):
            parse(f"# note\nx: y \\\n z\n\tcmd \\\n\tmore\n{line}\n", "Makefile")
        assert caught.value.line == 6


@pytest.mark.parametrize(("text", "line"), [("\n\tt: a\n", 2), ("t: a\nX = 1\n\tu: b\n", 3)])
def test_an_indented_rule_is_not_dropped_as_a_recipe(text, line):
    with pytest.raises(FormatError, match="tab") as caught:
        parse(text, "rules.mk")
    assert caught.value.line == line


def test_a_cycle_gives_its_line():
    (graph,), _ = parse("a: b \\\n c\nb: a\n", "rules.mk")
    with pytest.raises(CycleError, match=r"^rules.mk:[13]:"):
        mpc_fast.width(graph)


def test_edges_between_groups_are_counted_before_they_are_built():
    size = int(limits.GROUP_EDGES**0.5) + 1
    targets, prerequisites = (" ".join(f"{side}{i}" for i in range(size)) for side in "ab")
    with pytest.raises(LimitError, match=f"^rules.mk:2: .*{size**2:,} edges"):
        parse(f"x: y\n{targets}: {prerequisites}\n", "rules.mk")


def make_database(folder, text, *flags):
    (folder / "Makefile").write_text(text)
    command = ["make", "-pq", *flags]
    environment = {"LC_ALL": "C", "PATH": os.environ["PATH"]}
    return subprocess.run(
        command, cwd=folder, env=environment, capture_output=True, text=True
    ).stdout


@needs_make
def test_generated_rules_are_read_as_make_reads_them(tmp_path):
    choose = random.Random(0).choice
    forms = ["{}", "{}", "./{}", "d/{}.o", "{}\\#", "{}$$", ".{}", "{}&x", "l.a({})"]

    def names(letter, counts):
        words = (
            choose(forms).format(f"{letter}{choose(range(99))}") for _ in range(choose(counts))
        )
        return choose([" ", "\t", " \\\n  "]).join(dict.fromkeys(words))

    text = "".join(
        choose(["", "", "X = p: q\n", "# p: q\n", "\n", " "])
        + names("t", [1, 1, 2])
        + choose([":", ": ", " : "])
        + names("p", [0, 1, 3])
        + choose(["", "", f"|{names('p', [1])}"])
        + choose(["\n", " # p: q\n", "; p: q\n", "\n\tp: \\\nq\n"])
        for _ in range(300)
    )
    files = make_database(tmp_path, text, "-rR", "nothing").partition("\n# Files\n")[2]
    rules = re.findall(r"(?m)^([^#\s]\S*):(.*)", files)
    edges = {(name, target) for target, rest in rules for name in rest.split() if name != "|"}
    assert len(edges) > 300
    assert set(parse(text, "Makefile")[0][0].edges()) == edges


@needs_make
def test_the_database_of_make_has_variables_and_patterns_expanded(tmp_path):
    (tmp_path / "a.c").touch()
    text = "SOURCES = $(wildcard *.c)\napp: $(SOURCES:.c=.o)\n\tcc $^\napp: FLAGS += -O2\n"
    (graph,), warnings = parse(make_database(tmp_path, text))
    assert (shape(graph), warnings) == (
        ({"a.c", "a.o", "app"}, {("a.c", "a.o"), ("a.o", "app")}),
        [],
    )
