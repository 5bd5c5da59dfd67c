"""The graph that a reader returns, with what else its file says about it."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array
from mpc_fast.labels import Labels
from mpc_fast.labels.numbered import Labelled, Numbered, Ordered
from mpc_fast.readers.text.names import number_texts
from mpc_fast.tables.links import Links, links_if_special
from mpc_fast.tables.types import TableGraph
from mpc_fast.tables.values import Attributes, LazyAttributes, attribute_numbers, picked
from mpc_ref.errors import CycleError, FormatError, PathCoverError


class EdgeRows(NamedTuple):
    """Edges as a file lists them, repeats included, with the line of each or 0 if it is unknown."""

    tails: Array
    heads: Array
    lines: Array


@dataclass(eq=False, repr=False)
class GraphFile(Labelled):
    """A graph from a file. It may have cycles, which only walks and `condensation` allow.

    `name` tells it from the other graphs of its file, and is otherwise empty. `starts` lists the
    start vertices that a state model declares, and is otherwise None.
    """

    # Pickles of released versions hold these fields by name, so none may be renamed. Those
    # pickles lack the later fields, which therefore need plain defaults.
    numbered: Numbered
    rows: EdgeRows | None = None
    name: str = ""
    captions: dict[str, str] = field(default_factory=dict)  # What a picture shows, by label.
    path: str = ""
    edge_names: dict[tuple[Any, Any], list[Any]] | None = None  # By (tail, head).
    listed: Callable[["GraphFile"], list[list[str]]] | None = None  # Computes `subpaths`.
    dot: str = ""  # The DOT text that it came from, which holds attributes and clusters.
    ids: Labels | None = None  # What the file calls the vertices, if they have been renamed.
    repeats: int = 0  # How many of the file's edges repeat an earlier one.
    mirror: Callable[["GraphFile", list[str]], list[str]] | None = None  # Computes `own_form`.
    starts: list[Any] | None = None
    vertex_attributes: Attributes | None = None  # Each has a value for each of `vertices`.
    edge_attributes: Attributes | None = None  # Each has a value for each edge of `rows`.
    strands_meet: bool = False  # Whether it has both orientations of some GFA segment.
    dropped_links: frozenset[tuple[str, str]] = frozenset()  # Those that `one_strand` left out.
    links: Links | None = None  # A plan's links, if some have a lag or are not finish-to-start.
    start_copies: int = 0  # So many of the last vertices are copies of the tails of start edges.

    @classmethod
    def of(cls, labels: Labels, rows: EdgeRows) -> "GraphFile":
        """Make a graph from edges whose ends are already numbered."""
        graph = Adjacency.from_edges(labels.n, rows.tails, rows.heads)
        return cls(Numbered(labels, graph), rows, repeats=len(rows.tails) - graph.m)

    @classmethod
    def of_table(cls, table: TableGraph) -> "GraphFile":
        """Make a graph from what `read_table` returns."""
        graph = cls.of(table.labels, EdgeRows(table.tails, table.heads, table.lines))
        graph.vertex_attributes = table.vertex_attributes
        graph.edge_attributes = table.edge_attributes
        graph.links = table.links
        return graph

    @classmethod
    def of_labels(cls, vertices: list[str], tails: list[str], heads: list[str]) -> "GraphFile":
        """Make a graph from labels. `vertices` are numbered first, and may have no edges."""
        labels, numbers = number_texts(vertices, tails, heads)
        numbers = numbers[len(vertices) :]
        unknown_lines = np.zeros(len(tails), np.int8)
        return cls.of(labels, EdgeRows(numbers[::2], numbers[1::2], unknown_lines))

    @property
    def subpaths(self) -> list[list[str]]:
        """The paths that the file lists: GFA's P and W lines, or a flow graph's #S lines."""
        return self.listed(self) if self.listed else []

    @property
    def vertices(self) -> list[Any]:
        """The vertices, in order of first mention; ascending if the rows are sorted integers."""
        return self.numbered.labels.all().tolist()

    def edges(self) -> list[tuple[Any, Any]]:
        """Return each edge once, as a (tail, head) pair."""
        labels, graph, _ = self.numbered
        return labels.name_pairs(graph.tails(), graph.heads)

    def attribute_items(self, name: str, *, of_edges: bool) -> list[tuple[Any, Any]]:
        """Return a numeric attribute or column as (vertex, number) or ((tail, head), number).

        Numbers are exact: `int` or `Decimal`, and None where the file has no value. An edge that
        the file repeats occurs once for each copy. Raises `FormatError` if nothing has the
        attribute, or if a value is not a number.
        """
        attributes = self.edge_attributes if of_edges else self.vertex_attributes
        keys = self.listed_edges() if of_edges else self.vertices
        try:
            return attribute_numbers(attributes, name, keys, of_edges=of_edges)
        except PathCoverError as error:
            raise FormatError(str(error), self.path, None) from None

    def listed_edges(self) -> list[tuple[Any, Any]]:
        """Return the edges in the file's order, with their repeats."""
        if self.rows is None:
            return self.edges()
        return self.numbered.labels.name_pairs(self.rows.tails, self.rows.heads)

    def __repr__(self) -> str:
        graph = self.numbered.graph
        return f"<graph with {graph.n:,} vertices and {graph.m:,} edges, from {self.path}>"

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Version 0.1 pickled the fields with a leading underscore.
        vars(self).update({key.lstrip("_"): state[key] for key in state if key != "_ordered"})

    def reverse(self) -> None:
        """Reverse every edge. The declared start vertices are then no longer starts."""
        self.starts, self.links = None, self.links and self.links.mirrored()
        (labels, graph, parallel), subpaths = self.numbered, self.subpaths
        turned = {(v, u): copies for (u, v), copies in parallel.items()}
        self.numbered, self.dot = Numbered(labels, graph.transpose(), turned), ""
        if self.edge_names:
            self.edge_names = {(v, u): names for (u, v), names in self.edge_names.items()}
        if self.listed:
            self.listed = partial(as_listed, [path[::-1] for path in subpaths])
        if self.rows:
            self.rows = EdgeRows(self.rows.heads, self.rows.tails, self.rows.lines)

    def keep_edges(self, is_kept: Array) -> None:
        """Keep the marked edges of `rows`, and every vertex."""
        assert self.rows is not None
        kept, attributes = np.flatnonzero(is_kept), self.edge_attributes or {}
        smaller = self.of(self.numbered.labels, EdgeRows(*(part[kept] for part in self.rows)))
        self.numbered, self.rows, self.repeats = smaller.numbered, smaller.rows, smaller.repeats
        self.edge_attributes = LazyAttributes(attributes, lambda key: picked(attributes[key], kept))
        self.edge_names, self.dot = None, ""
        if self.links:
            pairs = set(zip(*(part.tolist() for part in (smaller.rows or ())[:2]), strict=True))
            self.links = links_if_special([link for link in self.links.each if link[:2] in pairs])

    def without_start_copies(self) -> "GraphFile":
        """Return a new graph that lacks the copies of start edges and of their tails."""
        assert self.rows is not None
        vertices, attributes = self.vertices[: -self.start_copies], self.vertex_attributes or {}
        n, kept = len(vertices), set(vertices)
        graph = replace(self, starts=None, start_copies=0)
        graph.numbered = self.numbered._replace(labels=Labels(np.array(vertices, object)))
        graph.vertex_attributes = LazyAttributes(
            attributes, lambda key: picked(attributes[key], np.arange(n))
        )
        graph.keep_edges((self.rows.tails < n) & (self.rows.heads < n))
        if named := self.edge_names:
            pairs = [(edge, name) for edge in named if kept >= {*edge} for name in named[edge]]
            graph.name_edges((edge for edge, _ in pairs), (name for _, name in pairs))
        return graph

    def name_edges(self, edges: Iterable[tuple[Any, Any]], names: Iterable[Any]) -> None:
        """Name the edges. Edges between the same two vertices stay apart if their names differ."""
        self.edge_names = {}
        for edge, name in dict.fromkeys(zip(edges, names, strict=True)):
            self.edge_names.setdefault(edge, []).append(name)
        copies = {edge: len(each) for edge, each in self.edge_names.items() if each[1:]}
        self.numbered = self.numbered._replace(parallel=copies)

    def rename(self, name_of: Mapping[str, str]) -> None:
        """Rename the vertices. Those that would share a name get their ids added to it."""
        self.ids, ids = self.numbered.labels, self.vertices
        names = made_distinct([(name_of.get(own) or own, own, None) for own in ids])
        new = dict(zip(ids, names, strict=True))
        self.captions = {}
        self.starts = self.starts and [new[own] for own in self.starts]
        self.numbered = self.numbered._replace(labels=Labels(np.array(names, object)))
        if named := self.edge_names:
            edges = [(new[u], new[v]) for (u, v), each in named.items() for _ in each]
            self.name_edges(edges, chain.from_iterable(named.values()))

    def own_form(self, subpath: list[Any]) -> list[Any]:
        return self.mirror(self, subpath) if self.mirror else subpath

    def as_numbered(self) -> Numbered:
        return self.numbered

    def as_ordered(self) -> Ordered:
        return self._ordered

    @cached_property
    def _ordered(self) -> Ordered:
        try:
            return self.numbered.ordered()
        except CycleError as error:
            place = self.path
            if self.rows:
                tail, head = self.numbered.labels.find([error.cycle[-1], error.cycle[0]])
                closing = np.flatnonzero((self.rows.tails == tail) & (self.rows.heads == head))
                line = self.rows.lines[closing[0]]
                place += f":{line}" if line else ""
            raise CycleError(error.cycle, f"{place}: {self.name}" if self.name else place) from None


def as_listed(subpaths: list[list[str]], _: GraphFile) -> list[list[str]]:
    """Return the subpaths as they are. This is `GraphFile.listed` where they need no parsing."""
    return subpaths


def made_distinct(items: list[tuple[str, str, Any]]) -> list[str]:
    """Name each (name, detail, group). A name that its group repeats becomes "name (detail)"."""
    uses, distinct = Counter((group, name) for name, _, group in items), []
    for name, detail, group in items:
        if uses[group, name] > 1:
            while uses[group, longer := f"{name} ({detail})"]:
                detail += "'"
            name, uses[group, longer] = longer, 1
        distinct.append(name)
    return distinct
