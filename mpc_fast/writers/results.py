"""Write each kind of result as tab-separated text, CSV or JSON."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any, TypeAlias

import numpy as np

from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array, Runs, chunks
from mpc_fast.labels import Labels
from mpc_fast.labels.numbered import Numbered, Ordered
from mpc_fast.readers.text.names import interleaved
from mpc_fast.results import Paths
from mpc_fast.tables.types import SAMPLE_ROWS
from mpc_fast.writers.json_results import json_line, number_text, to_json
from mpc_fast.writers.path_set import PathSet
from mpc_fast.writers.tables import TableStyle, edge_list_needs_header

# The names of the parallel edges between two vertices.
EdgeNames: TypeAlias = Mapping[tuple[str, str], Sequence[str]]


@dataclass
class ResultWriter:
    """Writes the result for one graph. Every method gives pieces of text."""

    format: str  # "text", "csv" or "json".
    style: TableStyle
    labels: Labels
    graph_name: str | None = None  # Given only if the file holds several graphs.
    is_first: bool = True  # CSV has one header, above the first graph's rows.
    members: Mapping[str, list[str]] | None = None  # What --condense merged, for JSON.

    def json(self, kind: str, **fields: Any) -> Iterator[str]:
        """Write a result as one JSON object with these fields."""
        name: dict[str, Any] = {} if self.graph_name is None else {"name": self.graph_name}
        members = {"members": self.members} if self.members else {}
        yield json_line(kind, **name, **fields, **members)

    def paths(self, found: PathSet) -> Iterator[str]:
        """Write one path a line as text, or one vertex a row as CSV, with any names and counts."""
        paths = Paths(self._cells(found.paths.values), found.paths.offsets)
        names = None if found.step_names is None else self._step_cells(found.step_names)
        counts = None if found.counts is None else list(map(str, found.counts.tolist()))
        if self.format == "text":
            lines: Iterable[list[str]] = paths if names is None else map(interleaved, paths, names)
            if counts is not None:
                lines = ([count, *line] for count, line in zip(counts, lines, strict=True))
            return self._table([], lines)
        header = ["path", "position", "vertex"]
        steps: Iterable[Iterable[tuple[str, ...]]] = map(zip, paths)
        if names is not None:  # Each row names the edge that enters its vertex.
            header, steps = [*header, "edge"], map(zip, paths, (["", *each] for each in names))
        rows: Iterable[tuple[str, ...]] = (
            (str(number), str(position), *step)
            for number, path in enumerate(steps, 1)
            for position, step in enumerate(path, 1)
        )
        if found.weights is not None:  # An edge's weight is in the row of the vertex it enters.
            blank = [""] if found.weighs_edges else []
            cells = ([*blank, *map(number_text, each)] for each in found.member_weights())
            weighted = zip(rows, chain.from_iterable(cells), strict=True)
            header, rows = [*header, "weight"], ((*row, cell) for row, cell in weighted)
        if counts is not None:
            header, rows = [*header, "count"], ((*row, counts[int(row[0]) - 1]) for row in rows)
        return self._table(header, rows)

    def width(self, width: Any) -> Iterator[str]:
        """Write the width. As text it is the bare number, even in a file of several graphs."""
        if self.format == "json":
            return self.json("width", width=width)
        if self.format == "text":
            return iter([f"{number_text(width)}\n"])
        return self._table(["width"], [[number_text(width)]])

    def antichain(
        self, vertices: Array, weights: Sequence[Any] | None, *, are_edges: bool
    ) -> Iterator[str]:
        """Write one vertex a line, or two that are an edge. CSV also has any weights."""
        header, cells = ["source", "target"] if are_edges else ["vertex"], self._cells(vertices)
        columns = cells.reshape(-1, len(header)).T.tolist()
        if weights is not None and self.format == "csv":
            header, columns = [*header, "weight"], [*columns, list(map(number_text, weights))]
        return self._table(header, zip(*columns, strict=True))

    def reachability(self, pairs: list[list[str]], answers: list[bool]) -> Iterator[str]:
        """Write each pair of vertices with yes or no."""
        answered = zip(pairs, answers, strict=True)
        if self.format == "json":
            return self.json("reach", pairs=[[*pair, answer] for pair, answer in answered])
        rows = (
            [*map(self.style.cell, pair), "yes" if answer else "no"] for pair, answer in answered
        )
        return self._table(["source", "target", "reaches"], rows)

    def redundant_edges(self, tails: Array, heads: Array, paths: Runs | None) -> Iterator[str]:
        """Write one edge a line, followed by the longer path between its ends if one is given."""
        labelled = None if paths is None else Paths(self.labels.take(paths.values), paths.offsets)
        if self.format == "json":
            reasons = {} if labelled is None else {"paths": list(labelled)}
            return self.json("redundant", edges=self.labels.name_pairs(tails, heads), **reasons)
        edges = zip(self._cells(tails).tolist(), self._cells(heads).tolist(), strict=True)
        if paths is None or labelled is None:
            return self._table(["source", "target"], edges)
        cells: Iterable[list[str]] = Paths(self._cells(paths.values), paths.offsets)
        if self.format == "csv":
            cells = ([self.style.cell(" -> ".join(path))] for path in labelled)
        rows = ([*edge, *path] for edge, path in zip(edges, cells, strict=True))
        return self._table(["source", "target", "path"], rows)

    def curve(self, curve: Sequence[Any], total: Any, noun: str) -> Iterator[str]:
        """Write the weight that 1, 2, ... paths can hold, and its share of the total."""
        if self.format == "json":
            return self.json("curve", total=total, curve=list(curve))
        header = [f"{noun}s", "covered", "share"]
        rows = [
            [str(count), number_text(covered), f"{float(covered) / float(total):.6f}"]
            for count, covered in enumerate(curve, 1)
        ]
        return self._table(header, [header, *rows] if self.format == "text" else rows)

    def graph(self, graph: Numbered | Ordered, names: EdgeNames | None = None) -> Iterator[str]:
        """Write one edge a line. CSV and JSON also list the vertices that have no edge."""
        if self.format == "json":
            yield from self._node_link_json(graph, names)
            return
        edges, prefix, delimiter = graph.graph, self._row_prefix(), self.style.delimiter
        header = ["source", "target", "edge"] if names else ["source", "target"]
        if self.format == "text" and self.graph_name is None and self._needs_header(graph):
            yield "sep=\t\n" + self.style.line(header)
        yield from self._table(header, [])
        cells = self._cells(np.arange(edges.n))
        if names:
            for tail, head, name in _named_edges(graph, names):
                name_cell = self.style.cell(name) if name else ""
                yield prefix + self.style.line([cells[tail], cells[head], name_cell])
        else:
            yield from edges_as_text(edges, prefix + cells + delimiter, cells + "\n")
        if self.format == "csv":
            empty_cells = "," * (len(header) - 1) + "\n"
            yield "".join(prefix + cells[isolated_vertices(edges)] + empty_cells)
        # If the only edge of a vertex called "source" leads to one called "target", its row
        # would be read as a repeated header. A further row with only "source" prevents that.
        for vertex in np.flatnonzero(cells == "source") if self.graph_name is None else ():
            heads = edges.heads[edges.indptr[vertex] : edges.indptr[vertex + 1]]
            if cells[heads].tolist() == ["target"]:
                yield f"source{delimiter}\n"

    def _needs_header(self, graph: Numbered | Ordered) -> bool:
        edges = graph.graph
        count = min(edges.m, SAMPLE_ROWS)
        tails = edges.indptr.searchsorted(np.arange(count), "right") - 1
        first_edges = self.labels.name_pairs(tails, edges.heads[:count])
        return count > 0 and edge_list_needs_header(first_edges, edges.m)

    def _node_link_json(self, graph: Numbered | Ordered, names: EdgeNames | None) -> Iterator[str]:
        """Write a graph in the node-link form that NetworkX reads."""
        ids = np.array([to_json(label) for label in self.labels.all().tolist()], object)
        nodes = ", ".join('{"id": ' + ids[graph.listing()] + "}")
        opening = next(self.json("graph", directed=True, multigraph=bool(names)))
        yield opening.removesuffix("}\n") + f', "nodes": [{nodes}], "edges": ['
        pieces = edges_as_text(graph.graph, ', {"source": ' + ids, ', "target": ' + ids + "}")
        if names:
            pieces = (
                f', {{"source": {ids[tail]}, "target": {ids[head]}, "key": {to_json(name)}}}'
                for tail, head, name in _named_edges(graph, names)
            )
        yield next(filter(None, pieces), "").removeprefix(", ")
        yield from pieces
        yield "]}\n"

    def _table(self, header: list[str], rows: Iterable[Iterable[str]]) -> Iterator[str]:
        """Write rows of prepared cells. Only CSV has the header; text names its graph above."""
        if self.format == "csv" and self.is_first:
            yield self.style.line(header if self.graph_name is None else ["graph", *header])
        if self.format == "text" and self.graph_name is not None:
            yield f"# {' '.join(self.graph_name.split())}\n"
        prefix = self._row_prefix()
        for row in rows:
            yield prefix + self.style.line(row)

    def _row_prefix(self) -> str:
        """Return the first cell of every CSV row, which names the graph if there are several."""
        if self.format == "csv" and self.graph_name:
            return self.style.cell(self.graph_name) + ","
        return ""

    def _cells(self, vertices: Array) -> Array:
        """Return the cell of each vertex. A label is quoted once, however often it occurs."""
        used = np.flatnonzero(np.bincount(vertices))
        cells = np.empty(self.labels.n, object)
        cells[used] = list(map(self.style.cell, self.labels.name(used)))
        return cells[vertices]

    def _step_cells(self, step_names: Runs) -> Iterator[list[str]]:
        for names in Paths(*step_names):
            yield [self.style.cell(name) if name else "" for name in names]


def _named_edges(graph: Numbered | Ordered, names: EdgeNames) -> Iterator[tuple[int, int, str]]:
    """Yield the tail, the head and the name of every edge, parallel ones included."""
    labels = graph.labels.all().tolist()
    for tail, head in zip(graph.graph.tails().tolist(), graph.graph.heads.tolist(), strict=True):
        for name in names[labels[tail], labels[head]]:
            yield tail, head, name


def edges_as_text(graph: Adjacency, as_tail: Array, as_head: Array) -> Iterator[str]:
    """Yield as_tail[u] + as_head[v] for every edge (u, v), without a Python step for each edge."""
    for first, end in chunks(graph.indptr):
        heads = graph.heads[graph.indptr[first] : graph.indptr[end]]
        halves = np.column_stack([as_tail[graph.tails(first, end)], as_head[heads]])
        yield "".join(halves.ravel().tolist())


def counted_edge_list(graph: Adjacency) -> Iterator[str]:
    """Yield a line with the numbers of vertices and edges, then the edges, numbered from 1."""
    yield f"{graph.n} {graph.m}\n"
    numbers = np.arange(1, graph.n + 1).astype(np.dtypes.StringDType()).astype(object)
    yield from edges_as_text(graph, numbers + " ", numbers + "\n")


def isolated_vertices(graph: Adjacency) -> Array:
    """Return the vertices that have no edge."""
    is_isolated = graph.degrees == 0
    is_isolated[graph.heads] = False
    return np.flatnonzero(is_isolated)
