"""What a reader is told, and what it gives."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array
from mpc_fast.intake.labels import Labels, number_labels
from mpc_fast.intake.numbered import Labelled, Numbered, Ordered
from mpc_ref.errors import CycleError


class EdgeRows(NamedTuple):
    """Edges as a file lists them, repeats included, and the line of each."""

    tails: Array
    heads: Array
    lines: Array


@dataclass(eq=False, repr=False)
class GraphFile(Labelled):
    """A graph from a file. It may have cycles, which only walks and `condensation` allow.

    `name` tells it from the other graphs of its file, and is otherwise empty.
    """

    numbered: Numbered
    rows: EdgeRows | None = None
    name: str = ""
    captions: dict[str, str] = field(default_factory=dict)  # What a picture shows, by label.
    path: str = ""
    edge_names: dict[tuple[Any, Any], list[Any]] | None = None  # Those between two vertices.
    listed: Callable[["GraphFile"], list[list[str]]] | None = None  # Gives `subpaths`.
    dot: str = ""  # The DOT that it came from, which holds attributes and clusters.
    ids: Labels | None = None  # What the file calls the vertices, if they have been renamed.
    repeats: int = 0  # How many edges the file lists again.
    mirror: Callable[["GraphFile", list[str]], list[str]] | None = None  # Gives `own_form`.

    @classmethod
    def of(cls, labels: Labels, rows: EdgeRows) -> "GraphFile":
        graph = Adjacency.from_edges(labels.n, rows.tails, rows.heads)
        return cls(Numbered(labels, graph), rows, repeats=len(rows.tails) - graph.m)

    @classmethod
    def of_labels(cls, vertices: list[str], tails: list[str], heads: list[str]) -> "GraphFile":
        """Make a graph of the edges and the vertices that a parser gave."""
        ends = [""] * (2 * len(tails))
        ends[::2], ends[1::2] = tails, heads
        labels, numbers = number_labels(vertices + ends)
        numbers = numbers[len(vertices) :]
        graph = Adjacency.from_edges(labels.n, numbers[::2], numbers[1::2])
        return cls(Numbered(labels, graph), repeats=len(tails) - graph.m)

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

    def __repr__(self) -> str:
        graph = self.numbered.graph
        return f"<graph with {graph.n:,} vertices and {graph.m:,} edges, from {self.path}>"

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Version 0.1 pickled the fields with a leading underscore.
        vars(self).update({key.lstrip("_"): state[key] for key in state if key != "_ordered"})

    def reverse(self) -> None:
        """Turn every edge round."""
        (labels, graph, parallel), subpaths = self.numbered, self.subpaths
        turned = {(v, u): copies for (u, v), copies in parallel.items()}
        self.numbered, self.dot = Numbered(labels, graph.transpose(), turned), ""
        if self.edge_names:
            self.edge_names = {(v, u): names for (u, v), names in self.edge_names.items()}
        if self.listed:
            self.listed = partial(as_listed, [path[::-1] for path in subpaths])
        if self.rows:
            self.rows = EdgeRows(self.rows.heads, self.rows.tails, self.rows.lines)

    def name_edges(self, edges: Iterable[tuple[Any, Any]], names: Iterable[Any]) -> None:
        """Make differently named edges between two vertices different edges."""
        self.edge_names = {}
        for edge, name in dict.fromkeys(zip(edges, names, strict=True)):
            self.edge_names.setdefault(edge, []).append(name)
        copies = {edge: len(each) for edge, each in self.edge_names.items() if each[1:]}
        self.numbered = self.numbered._replace(parallel=copies)

    def rename(self, name_of: Mapping[str, str]) -> None:
        """Call vertices by these names. Those that would share one get their ids added."""
        self.ids, ids = self.numbered.labels, self.vertices
        names = [name_of.get(own) or own for own in ids]
        uses = Counter(names)
        for v, own in enumerate(ids):
            if uses[names[v]] > 1:
                while uses[name := f"{names[v]} ({own})"]:
                    own += "'"
                names[v], uses[name] = name, 1
        new = dict(zip(ids, names, strict=True))
        self.captions = {}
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
                place += f":{self.rows.lines[closing[0]]}"
            raise CycleError(error.cycle, f"{place}: {self.name}" if self.name else place) from None


def as_listed(subpaths: list[list[str]], _: GraphFile) -> list[list[str]]:
    """Stand for subpaths that need no parsing."""
    return subpaths
