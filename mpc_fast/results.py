"""Paths in flat arrays, and the step from a solver's numbers to the caller's labels."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple, overload

from mpc_fast.graph.arrays import Array, Runs, chunks
from mpc_fast.intake.labels import Labels
from mpc_ref.results import ChainCover, DisjointPathCover, EdgePathCover, PathCover


class Paths(Sequence[list[Any]]):
    """A sequence of lists, made on demand: path i is vertices[offsets[i]:offsets[i + 1]]."""

    def __init__(self, vertices: Array, offsets: Array) -> None:
        self.vertices = vertices
        self.offsets = offsets

    def __len__(self) -> int:
        return len(self.offsets) - 1

    @overload
    def __getitem__(self, index: int) -> list[Any]: ...

    @overload
    def __getitem__(self, index: slice) -> list[list[Any]]: ...

    def __getitem__(self, index: int | slice) -> list[Any]:
        chosen = range(len(self))[index]
        if isinstance(chosen, range):
            return [self[i] for i in chosen]
        return self.vertices[self.offsets[chosen] : self.offsets[chosen + 1]].tolist()

    def __iter__(self) -> Iterator[list[Any]]:
        for lo, hi in chunks(self.offsets):
            labels = self.vertices[self.offsets[lo] : self.offsets[hi]].tolist()
            for first, end in pairwise((self.offsets[lo : hi + 1] - self.offsets[lo]).tolist()):
                yield labels[first:end]

    def __eq__(self, other: object) -> bool:
        return list(self) == list(other) if isinstance(other, Paths | list) else NotImplemented

    def __repr__(self) -> str:
        if len(self.vertices) <= 1000:
            return repr(list(self))
        return f"<{len(self):,} paths with {len(self.vertices):,} vertices in all>"


class Answer(NamedTuple):
    """A cover in numbers. The proof lists vertices, or edges as the rows of an (m, 2) array."""

    walks: Runs
    proof: Array

    def sorted_by(self, place_of: Array | None) -> "Answer":
        """Sort the walks and the proof by the places of their first vertices."""
        if place_of is None:
            return self
        walk_order = place_of[self.walk_starts()].argsort(kind="stable")
        proof_order = place_of[self.proof_starts()].argsort(kind="stable")
        return Answer(self.walks.pick(walk_order), self.proof[proof_order])

    def walk_starts(self) -> Array:
        """Return the first vertex of each walk."""
        return self.walks.values[self.walks.offsets[:-1]]

    def proof_starts(self) -> Array:
        """Return the proof's vertices, or the tails of its edges."""
        return self.proof if self.proof.ndim == 1 else self.proof[:, 0]


_COVER_OF = {
    "paths": PathCover,
    "chains": ChainCover,
    "disjoint": DisjointPathCover,
    "edges": EdgePathCover,
}


def named_cover(
    kind: str, answer: Answer, labels: Labels, demand: Mapping[Any, int] | None = None
) -> Any:
    """Return a cover of this kind in the caller's labels."""
    walks = Paths(labels.take(answer.walks.values), answer.walks.offsets)
    proof = labels.name_pairs(*answer.proof.T) if kind == "edges" else labels.name(answer.proof)
    return _COVER_OF[kind](walks, proof, len(walks), *([demand] if demand else []))
