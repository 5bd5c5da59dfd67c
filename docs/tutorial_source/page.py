"""Write the generated tables into the tutorial, and its pictures into their folder."""

import hashlib
import re
from pathlib import Path

from docs.tutorial_source.content import content
from docs.tutorial_source.counting import work_plot

DOCS = Path(__file__).resolve().parents[1]
PAGE = DOCS / "learn" / "tutorial.md"
FIGURES = DOCS / "figures" / "tutorial"
PASSAGE = re.compile(r"<!-- generated: (.*?) -->\n.*?<!-- end -->", re.DOTALL)


def with_passages(text, passages):
    """Return the page's text with each generated passage replaced."""
    return PASSAGE.sub(
        lambda match: f"<!-- generated: {match[1]} -->\n\n{passages[match[1]]}\n\n<!-- end -->",
        text,
    )


def stamp(source):
    """Return the last line of a picture, which identifies the source that it was drawn from.

    Each version of Graphviz or Matplotlib draws differently, so the drawings cannot be compared.
    """
    return f"<!-- source: sha256 {hashlib.sha256(str(source).encode()).hexdigest()} -->\n"


def svg_of(source):
    """Draw DOT text, or plot the counts of work."""
    import pygraphviz

    if isinstance(source, str):
        return pygraphviz.AGraph(string=source).draw(format="svg", prog="dot").decode()
    return work_plot(source)


def write_tutorial():
    passages, drawings = content()
    PAGE.write_text(with_passages(PAGE.read_text("utf-8"), passages), "utf-8")
    FIGURES.mkdir(exist_ok=True)
    for name, source in drawings.items():
        (FIGURES / f"{name}.svg").write_text(svg_of(source) + stamp(source), "utf-8")
