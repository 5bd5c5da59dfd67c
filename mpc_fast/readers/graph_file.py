"""What a reader is told, and what it gives."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array
from mpc_fast.intake.labels import Labels
from mpc_fast.intake.numbered import Labelled, Numbered, Ordered
from mpc_ref.errors import CycleError


class Options(NamedTuple):
    """What the user says about a file; None leaves it to be found out."""

    format: str | None = None
    columns: Sequence[str | int] | None = None
    header: bool | None = None


class EdgeRows(NamedTuple):
    """Edges as a file lists them, repeats included, and the line of each."""

    tails: Array
    heads: Array
    lines: Array


@dataclass(eq=False, repr=False)
class GraphFile(Labelled):
    """A graph from a file. It may have cycles, which every call but `condensation` refuses.

    `name` tells it from the other graphs of its file, and is otherwise empty.
    """

    numbered: Numbered
    rows: EdgeRows | None = None
    name: str = ""
    captions: dict[str, str] = field(default_factory=dict)  # What a picture shows, by label.
    path: str = ""

    @classmethod
    def of(cls, labels: Labels, rows: EdgeRows) -> "GraphFile":
        return cls(Numbered(labels, Adjacency.from_edges(labels.n, rows.tails, rows.heads)), rows)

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
        self.numbered = self.numbered._replace(graph=self.numbered.graph.transpose())
        if self.rows:
            self.rows = EdgeRows(self.rows.heads, self.rows.tails, self.rows.lines)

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
