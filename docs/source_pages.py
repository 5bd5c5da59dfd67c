"""A Sphinx extension: a link to a Python file opens a highlighted page, and not a download."""

from html import escape
from pathlib import Path

from docutils import nodes
from sphinx.addnodes import download_reference

TOP = Path(__file__).resolve().parents[1]


def page_name(file):
    return f"source/{file.relative_to(TOP).with_suffix('').as_posix()}"


def redirect_links(app, doctree):
    """Point a page's links to Python files at their pages, and note which files those are."""
    linked = vars(app.env).setdefault("linked_sources", set())  # Kept between builds.
    for link in list(doctree.findall(download_reference)):
        file = Path(app.env.relfn2path(link["reftarget"])[1]).resolve()
        if file.suffix == ".py" and file.is_file():
            linked.add(file)
            address = app.builder.get_relative_uri(app.env.docname, page_name(file))
            link.replace_self(nodes.reference("", "", *link.children, refuri=address))


def source_pages(app):
    """Yield the name, contents and template of the page of each linked file."""
    for file in filter(Path.is_file, sorted(app.env.linked_sources)):
        title = escape(file.relative_to(TOP).as_posix())
        code = app.builder.highlighter.highlight_block(file.read_text("utf-8"), "python")
        yield page_name(file), {"title": title, "body": f"<h1>{title}</h1>{code}"}, "page.html"


def setup(app):
    app.connect("doctree-read", redirect_links, priority=400)  # Before downloads are collected.
    app.connect("html-collect-pages", source_pages)
