"""No name makes an SVG file ill-formed."""

from xml.etree import ElementTree

import mpc_fast
from mpc_fast.writers.chart import chart_bytes
from mpc_fast.writers.timeline import new_timeline
from tests.running import run

ODD = "".join(map(chr, [*range(32), 0x7F, 0x85, 0xD800, 0xFFFE, 0xFFFF])) + "&#1;"


def text_of(svg):
    return "".join(ElementTree.fromstring(svg).itertext())


def test_the_title_and_the_rows_of_a_chart():
    figure, _ = new_timeline("title\1" + ODD, "rows", 2, ["row\2" + ODD, "no\xa0break"])
    text = text_of(chart_bytes(figure, "svg"))
    assert all(part in text for part in (r"title\x01", r"row\x02", "no\xa0break"))


def test_the_column_of_a_curve(tmp_path):
    flags = "-k", 1, "--edges", "--weight-column", "h\1rs", "--curve", tmp_path / "x.svg"
    run("best", "-", *flags, stdin='[{"source": "a", "target": "b", "h\\u0001rs": 2}]')
    assert r"h\x01rs" in text_of((tmp_path / "x.svg").read_bytes())


def test_the_vertices_of_a_picture(tmp_path):
    graph = [("a\1", ODD)]
    mpc_fast.draw(graph, mpc_fast.minimum_path_cover(graph), tmp_path / "x.svg")
    assert r"a\x01" in text_of((tmp_path / "x.svg").read_bytes())
