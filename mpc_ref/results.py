"""What the calls of both packages return."""

import html
import reprlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, Generic, TypeVar

Walks = TypeVar("Walks", bound=Sequence[list[Any]], covariant=True)
Graph = TypeVar("Graph", covariant=True)


class _Summary:
    """Shows a cover of any size in a few lines, at a prompt or in a notebook."""

    kind: ClassVar[str]
    _parts: ClassVar[tuple[str, str]] = ("paths", "antichain")

    def _previews(self) -> list[tuple[str, int, str]]:
        parts = [(name, getattr(self, name)) for name in self._parts]
        return [(name, len(part), reprlib.repr(list(part[:7]))) for name, part in parts]

    def __repr__(self) -> str:
        previews = self._previews()
        shown = ", ".join(f"{name}={text}" for name, _, text in previews)
        return f"{type(self).__name__}(width={previews[0][1]}, {shown})"

    def _repr_html_(self) -> str:
        previews = self._previews()
        items = "".join(
            f"<li>{name} ({size:,}): <code>{html.escape(text)}</code></li>"
            for name, size, text in previews
        )
        return f"<b>{type(self).__name__}</b> of width {previews[0][1]:,}<ul>{items}</ul>"


@dataclass(frozen=True, repr=False)
class PathCover(_Summary, Generic[Walks]):
    """The fewest paths through every vertex, and the proof: no path holds two of `antichain`.

    `demand` lists the vertices whose demand is not 1, for `verify`.
    """

    paths: Walks
    antichain: list[Any]
    width: int
    demand: Mapping[Any, int] = field(default_factory=dict)
    kind: ClassVar[str] = "paths"


@dataclass(frozen=True, repr=False)
class ChainCover(_Summary, Generic[Walks]):
    """The fewest chains: each vertex is in one, and reaches the next vertex of it."""

    chains: Walks
    antichain: list[Any]
    width: int
    kind: ClassVar[str] = "chains"
    _parts: ClassVar[tuple[str, str]] = ("chains", "antichain")


@dataclass(frozen=True, repr=False)
class DisjointPathCover(_Summary, Generic[Walks]):
    """The fewest paths that share no vertex.

    The vertices of `witness` outnumber their successors by `width`, the number of paths, so
    that many of them must end a path.
    """

    paths: Walks
    witness: list[Any]
    width: int
    kind: ClassVar[str] = "disjoint"
    _parts: ClassVar[tuple[str, str]] = ("paths", "witness")


@dataclass(frozen=True, repr=False)
class EdgePathCover(_Summary, Generic[Walks]):
    """The fewest paths through every edge; no path holds two edges of `antichain`.

    `demand` holds the demands that were given, for `verify`.
    """

    paths: Walks
    antichain: list[tuple[Any, Any]]
    width: int
    demand: Mapping[tuple[Any, Any], int] = field(default_factory=dict)
    kind: ClassVar[str] = "edges"


@dataclass(frozen=True)
class Condensation(Generic[Graph]):
    """A graph with each cycle merged; `members` maps each vertex of `dag` to those it holds."""

    dag: Graph
    members: dict[Any, list[Any]] = field(repr=False)


def kind_of(cover: Any) -> str:
    """Tell which of the four covers an object is; any object with the right fields will do."""
    if hasattr(cover, "kind"):
        return str(cover.kind)
    if hasattr(cover, "chains"):
        return "chains"
    return "disjoint" if hasattr(cover, "witness") else "paths"
