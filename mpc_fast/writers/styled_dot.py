"""Write a graph in DOT with its paths in colour. Pictures are made from this text."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import pairwise, repeat
from typing import Any, TypeAlias

import numpy as np

from mpc_fast.results import Paths
from mpc_fast.writers.dot import opening_line, quoted_id, quoted_text, statement
from mpc_fast.writers.json_results import number_text
from mpc_fast.writers.layout import NODE_GAP, Layers
from mpc_fast.writers.path_set import PALETTE, PathSet, colour

Attributes: TypeAlias = dict[str, object]
Arrow: TypeAlias = tuple[int, int, str]  # The tail, the head, and the edge's name or "".

MAX_COLOURS_PER_NODE, MAX_COLOURS_PER_ARROW = 24, 10
MAX_COUNTS_PER_ARROW = 4
MAX_ROUND_LABEL = 8  # Characters. An ellipse wastes too much room around a longer label.
MAX_TOOLTIP = 10_000  # Characters.
POINTS_PER_INCH = 72

LINE_LENGTH = 24  # Characters.
MAX_LINES = 4
MAX_LINES_TO_TELL_APART = 7
ELLIPSIS = "\u2026"

# A line may end after a space or a separator, or between the words of a camelCase name.
_WORD = re.compile(r".+?(?:[\s/\\:_.,;|-]+|(?<=[a-z])(?=[A-Z])|$)")


class StyledGraph:
    """A graph with some paths on it: what each node and each arrow looks like.

    All the paths that take one edge share one arrow, which has a stripe for each of them.
    """

    def __init__(self, graph: Any, found: PathSet, captions: Mapping[Any, str]) -> None:
        """`graph` is as the caller gave it. `captions` has the text to show for some labels."""
        self.found = found
        self.labels = found.graph.labels.all().tolist()
        self.texts = [captions.get(label, str(label)) for label in self.labels]
        if getattr(graph, "dot", ""):  # Graphviz shows a \n in a node's id as a line break.
            self.texts = [text.replace("\\n", "\n") for text in self.texts]
        self.captions = fitted(self.texts)
        self.is_round = all(len(caption) <= MAX_ROUND_LABEL for caption in self.captions)
        if found.counts is not None:
            self._add_counts_of_single_vertices(found.counts.tolist())
        if found.weights is not None and not found.weighs_edges:
            self._add_weights()
        if found.paths.size > len(PALETTE):  # Colour alone no longer tells the paths apart.
            self._add_path_numbers()
        self.paths_through: dict[int, list[int]] = defaultdict(list)
        visits = zip(found.paths.owners().tolist(), found.paths.values.tolist(), strict=True)
        for path, vertex in dict.fromkeys(visits):
            self.paths_through[vertex].append(path)
        edges = found.graph.graph
        self.edges = dict.fromkeys(zip(edges.tails().tolist(), edges.heads.tolist(), strict=True))
        edge_names = None if found.kind == "chains" else getattr(graph, "edge_names", None)
        self.keys_between = defaultdict[Any, list[Any]](list)  # Those that have their own weight.
        for edge in (found.weights or ()) if found.weighs_edges else ():
            self.keys_between[edge[:2]] += edge[2:]
        self.paths_along = self._paths_along_arrows(edge_names or self.keys_between)
        self.arrivals = {(head, *paths) for (_, head, _), paths in self.paths_along.items()}
        ends = np.array([arrow[:2] for arrow in self.paths_along], np.int64).reshape(-1, 2)
        self.layers = Layers.of(edges.n, ends[:, 0], ends[:, 1])

    def dot_lines(self, name: str = "", *, numbered_ids: bool = False) -> Iterator[str]:
        """Yield the DOT text. `numbered_ids` uses the ids v0, v1, ..., which need no quoting."""
        ids = [
            f"v{vertex}" if numbered_ids else quoted_id(str(label))
            for vertex, label in enumerate(self.labels)
        ]
        yield opening_line(name)
        yield from self._defaults()
        proof = list(Paths(*self.found.proof))
        proof_vertices = {member[0] for member in proof if len(member) == 1}
        proof_edges = {step for member in proof for step in pairwise(member)}
        for vertex in self.found.graph.listing().tolist():
            attributes = self._node(vertex, vertex in proof_vertices)
            if numbered_ids or self.captions[vertex] != self.texts[vertex]:
                attributes["tooltip"] = _quoted_tooltip(self.texts[vertex])
            yield statement(ids[vertex], attributes)
        for arrow in self.paths_along:
            tail, head, _ = arrow
            attributes = self._arrow(arrow, (tail, head) in proof_edges)
            if self.found.kind == "walks":  # One of the parallel edges stands for them all.
                proof_edges.discard((tail, head))
            yield statement(f"{ids[tail]} -> {ids[head]}", attributes)
        yield "}\n"

    def _paths_along_arrows(self, edge_names: Mapping[Any, list[Any]]) -> dict[Arrow, list[int]]:
        """Map each arrow to the paths that take it. Edges that no path takes come last."""
        step_names = self.found.step_names
        names = repeat("") if step_names is None else map(str, step_names.values.tolist())
        paths_along: dict[Arrow, list[int]] = defaultdict(list)
        for path, vertices in enumerate(Paths(*self.found.paths)):
            for tail, head in pairwise(vertices):
                paths = paths_along[tail, head, next(names)]
                if path not in paths[-1:]:  # A walk may take an edge many times.
                    paths.append(path)
        taken = {arrow[:2] for arrow in paths_along}
        for tail, head in self.edges:
            unnamed = [] if (tail, head) in taken else [""]
            for name in edge_names.get((self.labels[tail], self.labels[head])) or unnamed:
                paths_along.setdefault((tail, head, str(name)), [])
        return paths_along

    def _defaults(self) -> Iterator[str]:
        """Yield the statements that set the default graph, node and edge attributes."""
        font = {"fontname": "Helvetica"}
        direction, layer_gap = self.layers.arrangement(self.captions)
        graph: Attributes = {
            "rankdir": direction,
            "nodesep": round(NODE_GAP / POINTS_PER_INCH, 2),
            "ranksep": round(layer_gap / POINTS_PER_INCH, 2),
            "pad": 0.2,
            "label": quoted_text(self.found.picture_title() + "\n "),
            "labelloc": "t",
            "labeljust": "l",  # A browser shows the top left of a large picture first.
            "fontsize": 12 if len(self.labels) < 40 else 22,
        }
        # Packing lets small components fill the gaps, instead of widening one layer. But Graphviz
        # then misplaces the labels of arrows.
        if not any("label" in self._arrow(arrow, False) for arrow in self.paths_along):
            graph["pack"] = NODE_GAP
        node: Attributes = {"fontsize": 12, "color": '"#555555"', "height": 0.4, "width": 0.5}
        if not self.is_round:
            node |= {"shape": "box", "margin": '"0.08,0.05"'}
        unused_edge = '"#BBBBBB"' if self.found.paths.size else '"#555555"'
        yield statement("graph", font | graph)
        yield statement("node", font | node)
        yield statement("edge", font | {"fontsize": 10, "color": unused_edge, "arrowsize": 0.7})

    def _node(self, vertex: int, is_in_proof: bool) -> Attributes:
        """Fill a node with a wedge or a stripe for each path through it."""
        attributes: Attributes = {"label": quoted_text(self.captions[vertex])}
        paths = self.paths_through.get(vertex, [])
        if paths:  # The colours are pale, to keep black text readable.
            fill = ":".join(colour(path) + "55" for path in paths[:MAX_COLOURS_PER_NODE])
            shared_style = "wedged" if self.is_round else "striped"
            attributes["style"] = shared_style if len(paths) > 1 else "filled"
            attributes["fillcolor"] = f'"{fill}"'
        if is_in_proof:
            attributes |= {"peripheries": 2, "penwidth": 2, "color": "black"}
        elif len(paths) > 1:  # Dark lines between the colours would cross the text out.
            attributes["color"] = "white"
        return attributes

    def _arrow(self, arrow: Arrow, is_in_proof: bool) -> Attributes:
        """Return an arrow's attributes: a stripe for each path along it, and its label."""
        tail, head, name = arrow
        paths = self.paths_along[arrow]
        label_lines = fitted([name]) if name else []
        attributes: Attributes = {}
        if paths:
            stripes = ":".join(map(colour, paths[:MAX_COLOURS_PER_ARROW]))
            # A higher weight makes Graphviz keep the arrows of a path short and straight.
            attributes = {
                "color": f'"{stripes}"',
                "penwidth": 6 if is_in_proof else 2.2,
                "weight": 4,
            }
        if name and label_lines != [name]:
            attributes["tooltip"] = attributes["labeltooltip"] = _quoted_tooltip(name)
        if paths and (counts := self.found.counts) is not None:
            if (tail, *paths) not in self.arrivals:  # Else the arrow before has the same label.
                label_lines += [_sum_of_counts(counts[paths].tolist()), " "]  # Clear the stripes.
        elif len(paths) > MAX_COLOURS_PER_ARROW:  # The spaces move the text clear of the stripes.
            label_lines.append(f"    {len(paths):,} {self.found.noun}s")
        if self.found.weights is not None and self.found.weighs_edges:
            label_lines.append(" " + self._weight_text(self._edge_of(arrow)))
        if label_lines:
            attributes["label"] = quoted_text("\n".join(label_lines))
        if (tail, head) not in self.edges:  # A chain may skip vertices.
            attributes["style"] = "dashed"
        return attributes

    def _add_counts_of_single_vertices(self, counts: list[int]) -> None:
        """A path of one vertex has no arrow to show its count, so write that in its node."""
        for path, count in zip(Paths(*self.found.paths), counts, strict=True):
            if len(path) == 1:
                self.captions[path[0]] += f"\n({count:,} alone)"

    def _weight_text(self, item: Any) -> str:
        return f"({number_text(self.found.weight_of(item), grouped=True)})"

    def _add_weights(self) -> None:
        """Write each vertex's weight under its caption."""
        for vertex, text in enumerate(map(self._weight_text, self.labels)):
            self.captions[vertex] += "\n" + text
            self.is_round &= len(text) <= MAX_ROUND_LABEL

    def _edge_of(self, arrow: Arrow) -> tuple[Any, Any, Any]:
        """Return an arrow's labels and its key, which the arrow holds only as text."""
        tail, head, name = arrow
        pair = self.labels[tail], self.labels[head]
        keys = self.keys_between.get(pair, [name])
        return *pair, next((key for key in keys if str(key) == name), name)

    def _add_path_numbers(self) -> None:
        """Write each path's number, which is its line in the text output, in its first node."""
        starting_at = defaultdict(list)
        for number, vertex in enumerate(self.found.paths.firsts.tolist(), 1):
            starting_at[vertex].append(str(number))
        for vertex, numbers in starting_at.items():
            noun = self.found.noun + ("s" if len(numbers) > 1 else "")
            listed = ", ".join(numbers[:3]) + (ELLIPSIS if len(numbers) > 3 else "")
            self.captions[vertex] += f"\n({noun} {listed})"


def _sum_of_counts(counts: list[int]) -> str:
    """Label an arrow with the count of each stripe, or with their total if there are many."""
    shown = counts if len(counts) <= MAX_COUNTS_PER_ARROW else [sum(counts)]
    return "  " + " + ".join(f"{count:,}" for count in shown)


def _quoted_tooltip(text: str) -> str:
    """Quote the full form of a label. Graphviz resolves the backslashes of a tooltip twice."""
    text = text if len(text) <= MAX_TOOLTIP else text[:MAX_TOOLTIP] + ELLIPSIS
    return quoted_text(text.replace("\\", "\\\\"))


def fitted(texts: list[str]) -> list[str]:
    """Return each text as a few short lines.

    Different texts that would look the same when shortened get more lines, up to a limit.
    """
    wrapped = {text: _wrapped(text) for text in texts}
    shown = {text: _shortened(lines, MAX_LINES) for text, lines in wrapped.items()}
    for line_count in range(MAX_LINES + 1, MAX_LINES_TO_TELL_APART + 1):
        texts_shown_as = defaultdict(list)
        for text, caption in shown.items():
            texts_shown_as[caption].append(text)
        for alike in texts_shown_as.values():
            if len(alike) > 1:
                shown |= {text: _shortened(wrapped[text], line_count) for text in alike}
    return [shown[text] for text in texts]


def _wrapped(text: str) -> list[str]:
    """Break a text into lines of at most `LINE_LENGTH` characters, between words if possible."""
    lines = []
    for paragraph in text.split("\n"):
        line = ""
        for word in _WORD.findall(paragraph):
            for start in range(0, len(word), LINE_LENGTH):
                piece = word[start : start + LINE_LENGTH]
                if len((line + piece).rstrip()) > LINE_LENGTH:
                    lines.append(line.rstrip())
                    line = ""
                line += piece
        lines.append(line)
    return lines


def _shortened(lines: list[str], line_count: int) -> str:
    """Drop lines from the middle. The end of a path or a qualified name usually says the most."""
    if len(lines) > line_count:
        kept_at_start = line_count // 2
        start, end = lines[:kept_at_start], lines[kept_at_start - line_count :]
        lines = [*start[:-1], start[-1] + ELLIPSIS, *end]
    return "\n".join(lines)
