"""The paths of a result, in the one form that all the writers take, and their colours."""

from collections.abc import Mapping
from itertools import chain, pairwise, repeat
from typing import Any, NamedTuple

import numpy as np

from mpc_fast.graph.arrays import Array, Runs, offsets_of
from mpc_fast.labels.numbered import Numbered, Ordered
from mpc_fast.results import Paths
from mpc_fast.writers.json_results import number_text
from mpc_ref.validation.faults import counted

# Okabe and Ito's colours, then Paul Tol's muted ones. Both sets suit colour-blind readers.
PALETTE = [
    *("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#332288"),
    *("#882255", "#999933", "#44AA99", "#AA4499", "#117733", "#CC6677", "#DDCC77"),
]


class PathSet(NamedTuple):
    """Paths, chains or walks through a graph, in vertex numbers."""

    graph: Numbered | Ordered
    kind: str  # "paths", "disjoint", "edges", "chains" or "walks".
    paths: Runs
    proof: Runs  # The antichain or witness; each member is a vertex, an edge or a subpath.
    step_names: Runs | None = None  # For each path, the name of each edge that it takes.
    title: str | None = None  # A picture's title, if the paths are not a minimum cover.
    counts: Array | None = None  # How often each path is taken, if each is listed only once.
    weights: Mapping[Any, Any] | None = None  # By label, as the best paths record them.
    weighs_edges: bool = False

    @property
    def noun(self) -> str:
        """What one member of the set is called."""
        return {"chains": "chain", "walks": "walk"}.get(self.kind, "path")

    def labelled(self) -> Paths:
        """Return the paths as lists of labels."""
        return Paths(self.graph.labels.take(self.paths.values), self.paths.offsets)

    def as_best(self, result: Any) -> "PathSet":
        """Return the same paths with a result's weights, and a title that gives their share."""
        title = best_title(self.paths.size, self.noun, result.covered, result.total)
        weights, weighs_edges = getattr(result, "weights", None), getattr(result, "edges", False)
        if weights is not None:
            title += ". Weights are in parentheses."
        return self._replace(title=title, weights=weights, weighs_edges=weighs_edges)

    def weight_of(self, item: Any) -> Any:
        """Return the weight of a vertex's label, or of an edge (tail, head, key)."""
        assert self.weights is not None
        return self.weights.get(item, self.weights.get(item[:2], 1) if self.weighs_edges else 1)

    def member_weights(self) -> list[list[Any]]:
        """Return for each path the weight of each vertex, or of the edge that each step takes."""
        if not self.weighs_edges:
            return [list(map(self.weight_of, path)) for path in self.labelled()]
        keys = repeat(None) if self.step_names is None else iter(self.step_names.values.tolist())
        return [
            [self.weight_of((*step, next(keys))) for step in pairwise(path)]
            for path in self.labelled()
        ]

    def picture_title(self) -> str:
        """Return the sentence that explains a picture of these paths."""
        if self.title is not None:
            return self.title
        is_vertex = self.proof.lengths == 1
        marks = "Double borders mark"
        if not is_vertex.all():
            marks = (
                "Double borders and thick edges mark" if np.any(is_vertex) else "Thick edges mark"
            )
        proof = "the witness" if self.kind == "disjoint" else "an antichain"
        count = counted(self.paths.size, self.noun)
        if self.counts is not None:
            count = f"{counted(int(self.counts.sum()), self.noun)}, {self.paths.size:,} distinct"
        return f"{count}. {marks} {proof}, the proof that this is minimum."


def step_names_of(result: Any) -> Runs | None:
    """Return a result's `keys`, which name the parallel edge that each step takes, or None."""
    if (keys := getattr(result, "keys", None)) is None:
        return None
    offsets = offsets_of(np.fromiter(map(len, keys), np.int64))
    return Runs(np.fromiter(chain.from_iterable(keys), object, offsets[-1]), offsets)


def best_title(count: int, noun: str, covered: Any, total: Any) -> str:
    """Return the title of a picture or a chart of the best paths."""
    return "The best " + describe_share(count, noun, covered, total).removeprefix("1 ")


def describe_share(count: int, noun: str, covered: Any, total: Any) -> str:
    """Return a phrase such as "2 paths hold 95 of 100 (95%)".

    The percentage is rounded down, so that it is 100% only if nothing is left out.
    """
    hundredths = int(covered * 10_000 // total) if total and covered != total else 10_000
    covered, total = (number_text(each, grouped=True) for each in (covered, total))
    verb = "holds" if count == 1 else "hold"
    return f"{counted(count, noun)} {verb} {covered} of {total} ({hundredths / 100:g}%)"


def colour(index: int) -> str:
    """Return a different colour for each index, as "#RRGGBB".

    Past the palette, hue and lightness advance by irrational steps, so they never repeat.
    """
    if index < len(PALETTE):
        return PALETTE[index]
    from colorsys import hls_to_rgb

    hue, lightness = index * 0.618034 % 1, 0.3 + 0.3 * (index * 0.414214 % 1)
    return "#" + "".join(f"{round(255 * part):02X}" for part in hls_to_rgb(hue, lightness, 0.7))
