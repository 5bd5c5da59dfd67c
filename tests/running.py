"""Ways to run the command and the readers on a few bytes."""

import io

from click.testing import CliRunner

from mpc_fast.command import main
from mpc_fast.readers.load import read_source
from mpc_fast.readers.text.source import Source
from mpc_fast.tables.types import Options

AWKWARD_LABELS = [
    *('say "hi"', "a\tb", "two\nlines", "a\r\nb", "<b>x</b>", "=1+1", "'=1", "-", "#1", "%a"),
    *(" pad ", "end\\", "a\\N", "&amp;", "a,b", "a;b", "a -> b", "source", "target", "{", "["),
    *("1", "2", "007"),
]


def run(*arguments, stdin=None):
    """Run the command in this process; an exception that escapes it fails the test."""
    return CliRunner().invoke(main, list(map(str, arguments)), stdin, catch_exceptions=False)


def parse(content, name="file", **options):
    """Return the graphs in some text or bytes, and the warnings."""
    source = Source(io.BytesIO(content.encode() if isinstance(content, str) else content), name)
    return read_source(source, Options(**options), False)[1], source.warnings


def shape(graph):
    """Return the set of vertices and the set of edges."""
    return set(graph.vertices), set(graph.edges())
