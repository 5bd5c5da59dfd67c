"""Paths in flat arrays, as a cover holds them."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, overload

from mpc_fast.graph.arrays import Array, chunks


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
