"""What the parsers of flowcharts and state diagrams share: scanning, and building the graph."""

import html
import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from mpc_fast.graph.arrays import Array
from mpc_fast.labels import Labels
from mpc_fast.readers import limits
from mpc_fast.readers.graph_file import EdgeRows, GraphFile
from mpc_fast.readers.text.source import Source
from mpc_fast.tables.values import LazyAttributes, picked
from mpc_ref.errors import FormatError

ACCESSIBILITY = r"accDescr\s*\{[^}]*\}|(?:accTitle|accDescr)\s*:\s*.*"


class Link(NamedTuple):
    """An arrow as it is written. Each end lists one or more nodes or groups."""

    tails: list[str]
    heads: list[str]
    label: str
    position: int


class Diagram(ABC):
    """One diagram's text, a position in it, and what has been parsed up to there.

    A *group* is a flowchart's subgraph or a composite state. It is no vertex itself, unless it
    is empty, and a link to it stands for edges to vertices inside it.
    """

    def __init__(self, source: Source, text: str, first_line: int, position: int) -> None:
        self.source, self.text = source, text
        self.first_line, self.position = first_line, position
        self.captions: dict[str, str] = {}  # Has every node, with "" if it has no label.
        self.links: list[Link] = []
        self.members: dict[str, list[str]] = {}  # The nodes and groups directly in each group.
        self.group_positions: dict[str, int] = {}

    @abstractmethod
    def parse(self) -> None:
        """Read all the statements."""

    @abstractmethod
    def ends_of(self, link: Link) -> tuple[list[list[str]], list[list[str]]]:
        """Return the vertices that each tail, and each head, of a link stands for."""

    def take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        """Match a pattern at the current position, and move past it if it matches."""
        if match := pattern.match(self.text, self.position):
            self.position = match.end()
        return match

    def line_at(self, position: int | None = None) -> int:
        """Return the line of a position, by default of the current one."""
        end = self.position if position is None else position
        return self.first_line + self.text.count("\n", 0, end)

    def place(self, position: int | None = None) -> str:
        """Return the file and the line of a position, for a message."""
        return f"{self.source.name}:{self.line_at(position)}"

    def error(self, reason: str, position: int | None = None) -> FormatError:
        """Return an error that names the line of a position."""
        return self.source.error(reason, self.line_at(position))

    def unexpected(self, expected: str, advice: str = "correct the diagram") -> FormatError:
        """Return the error for text at the current position that the grammar does not allow."""
        found = self.text[self.position : self.position + 40].partition("\n")[0].strip()
        shown = repr(found) if found else "the end of the line"
        return self.error(f"expected {expected} at {shown}; {advice}")

    def check_directions(self, directions: str) -> None:
        """Refuse a line that has `direction LR` among other text, since Mermaid drops that text."""
        for match in re.finditer(rf"direction\s+(?:{directions})", self.text):
            start = self.text.rfind("\n", 0, match.start()) + 1
            allowed = rf"[ \t]*(?:{ACCESSIBILITY}|direction[ \t]+\w\w[ \t;]*(?:%%.*)?\n)"
            if not re.compile(allowed).match(self.text, start):
                reason = f"Mermaid ignores everything else on a line with {match[0]!r}"
                raise self.error(f"{reason}; move it to a line of its own, or reword it", start)

    def check_nesting(self) -> None:
        """Refuse a group that contains itself, and groups that are nested too deeply."""
        parent_of = {member: group for group, members in self.members.items() for member in members}
        for group, position in self.group_positions.items():
            ancestor, seen = group, {group}
            while ancestor in parent_of:
                if (ancestor := parent_of[ancestor]) in seen:
                    reason = f"{ancestor} is named inside itself; rename it, or link it outside"
                    raise self.error(reason, self.group_positions[ancestor])
                seen.add(ancestor)
                if len(seen) > limits.NESTING:
                    raise limits.too_deep(self.place(position))

    def innermost(self, name: str, children_of: Callable[[str], Sequence[str]]) -> list[str]:
        """Replace groups by their chosen children until only vertices are left."""
        vertices, waiting = [], [name]
        while waiting:
            if self.members.get(name := waiting.pop()):
                waiting += reversed(children_of(name))
            elif name in self.captions:
                vertices.append(name)
        return vertices

    def graph(self) -> GraphFile:
        """Return the parsed diagram as a graph."""
        self.check_nesting()
        vertices = [name for name in self.captions if not self.members.get(name)]
        tails, heads, link_of_edge = self._edges({name: v for v, name in enumerate(vertices)})
        line_starts = np.cumsum([len(line) + 1 for line in self.text.split("\n")])
        positions = np.array([link.position for link in self.links], np.int64)
        lines = self.first_line + line_starts.searchsorted(positions, "right")
        names = np.array(vertices, object)
        graph = GraphFile.of(Labels(names), EdgeRows(tails, heads, lines[link_of_edge]))
        captions = {name: self.captions[name] for name in vertices if self.captions[name]}
        graph.captions = {name: plain_text(text) for name, text in captions.items()}
        graph.vertex_attributes = {"label": list(map(graph.captions.get, vertices))}
        labels = [link.label for link in self.links]
        graph.edge_attributes = LazyAttributes(
            ["label"], lambda _: picked(list(map(plain_text, labels)), link_of_edge)
        )
        return graph

    def _edges(self, number_of: dict[str, int]) -> tuple[Array, Array, Array]:
        """Return the tail, the head and the link of every edge, counting them all first."""
        ends, group_edges = [], 0
        for link in self.links:
            if (
                len(link.tails) == 1 == len(link.heads)
                and link.tails[0] in number_of
                and link.heads[0] in number_of
            ):
                ends.append(([link.tails], [link.heads]))
                continue
            ends.append(self.ends_of(link))
            group_edges += sum(map(len, ends[-1][0])) * sum(map(len, ends[-1][1]))
            if group_edges > limits.GROUP_EDGES:
                raise limits.too_many_group_edges(self.place(link.position), group_edges)
        tails: list[int] = []
        heads: list[int] = []
        sizes = []
        for tail_groups, head_groups in ends:
            before = len(tails)
            own_heads = [number_of[head] for group in head_groups for head in group]
            for group in tail_groups if own_heads else ():
                for tail in group:
                    tails += [number_of[tail]] * len(own_heads)
                    heads += own_heads
            sizes.append(len(tails) - before)
        link_of_edge = np.arange(len(sizes)).repeat(np.array(sizes, np.int64))
        return np.array(tails, np.int64), np.array(heads, np.int64), link_of_edge


def plain_text(label: str) -> str:
    """Return a label on one line, without its quotes, and with entities such as #quot; decoded."""
    label = label.strip()
    if label.startswith('"'):
        quoted, _, rest = label[1:].partition('"')
        label = quoted.strip("`") + rest
    if "<" in label:
        label = re.sub(r"<br ?/?>", " ", label)
    if ";" in label:
        label = html.unescape(re.sub(r"&?#(\d+;)|#([A-Za-z]\w*;)", _as_html_entity, label))
    return " ".join(label.split())


def _as_html_entity(entity: re.Match[str]) -> str:
    return f"&#{entity[1][:12]}" if entity[1] else f"&{entity[2]}"
