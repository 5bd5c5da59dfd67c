"""The tutorial's tables and pictures show what `mpc_ref` does today."""

import re
import subprocess
import sys

import pytest

from docs.tutorial_source import content, page
from docs.tutorial_source.recording import record_k2, record_k3

ADVICE = "run python -m docs.tutorial_source, and check that the text around the change still holds"
TEXT = page.PAGE.read_text("utf-8")
PASSAGES, DRAWINGS = content.content()


def test_the_tables_are_current():
    assert page.PASSAGE.findall(TEXT) == list(PASSAGES)
    assert page.with_passages(TEXT, PASSAGES) == TEXT, ADVICE


def test_the_pictures_are_current():
    shown = re.findall(r"/([\w-]+)\.svg\)", TEXT)
    assert set(shown) == set(DRAWINGS) == {file.stem for file in page.FIGURES.iterdir()}
    for name, source in DRAWINGS.items():
        svg = (page.FIGURES / f"{name}.svg").read_text("utf-8")
        assert svg.endswith(page.stamp(source)), ADVICE


def test_the_linked_code_exists():
    links = re.findall(r"(?:`([\w.]+)`\s+in\s+)?\[[^]]*\]\(([^)]*\.py)\)", TEXT)
    assert len(links) >= 10
    for name, target in links:
        assert name.rpartition(".")[2] in (page.PAGE.parent / target).read_text("utf-8")


def test_k3_takes_the_steps_that_are_shown_for_both_algorithms():
    for by_k3, by_k2 in zip(record_k3(content.GRAPH), record_k2(content.GRAPH), strict=True):
        assert (by_k3.visited, by_k3.after.level) == (by_k2.visited, by_k2.after.level)
        vertices = range(by_k3.v + 1)
        assert all(by_k3.after.path_id(v) == by_k2.after.path_id(v) for v in vertices)


@pytest.mark.parametrize(
    ("edges", "expected"),
    [
        ("ac bc cd ce", "| s → e_in → c_out → c_in → a_out → t |"),
        ("ad cd be df cg", "| a→d, b→e, c→g | c: d, b: e | f stores id 0 |"),
        ("ab ca", "'ca' is not an edge from one letter to a later one"),
    ],
)
def test_a_student_can_trace_another_graph(edges, expected):
    command = [sys.executable, "-X", "utf8", "-m", "docs.tutorial_source", *edges.split()]
    run = subprocess.run(command, cwd=page.DOCS.parent, capture_output=True, encoding="utf-8")
    assert expected in run.stdout + run.stderr
