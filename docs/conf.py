"""Sphinx's settings for the manual."""

import re
import sys
from pathlib import Path

sys.path.append(str(Path(__file__).parent))  # For source_pages.py.

project = "pathcover"
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "source_pages"]
html_theme = "furo"
html_title = "pathcover"
html_show_copyright = False
myst_heading_anchors = 3

# api.md shows the numpydoc docstrings, which state the types in words.
autodoc_typehints = "none"
autodoc_member_order = "bysource"
default_role = "py:obj"
add_module_names = False
toc_object_entries_show_parents = "hide"
napoleon_use_ivar = True


def escape_markup(app, what, name, item, options, lines):
    """Make plain text of |V| and |E|, and of footnote marks, which cannot link in Markdown."""
    for place, line in enumerate(lines):
        line = re.sub(r"\|([VE])\|", r"\\|\1\\|", line)
        lines[place] = re.sub(r"(\[\d+\])_", r"\1", line)


def setup(app):
    app.connect("autodoc-process-docstring", escape_markup)
