"""What the calls of both packages return."""

import html
import reprlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, ClassVar, Generic, TypeVar

from mpc_ref.errors import CertificateError

Walks = TypeVar("Walks", bound=Sequence[list[Any]], covariant=True)
Graph = TypeVar("Graph", covariant=True)

# For each kind of cover, the names of its walks and of its proof.
FIELDS = {
    "paths": ("paths", "antichain"),
    "chains": ("chains", "antichain"),
    "disjoint": ("paths", "witness"),
    "edges": ("paths", "antichain"),
    "walks": ("walks", "antichain"),
}


class _Summary:
    """Shows a cover of any size in a few lines, at a prompt or in a notebook."""

    kind: ClassVar[str]

    def _previews(self) -> list[tuple[str, int, str]]:
        parts = [(name, getattr(self, name)) for name in FIELDS[self.kind]]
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


@dataclass(frozen=True, repr=False)
class WalkCover(_Summary, Generic[Walks]):
    """The fewest walks that hold all that is required; no walk holds two of `antichain`.

    In `antichain` a subpath is a list, and an edge is a tuple, with its key in a multigraph.
    There `keys` has the key of each step of each walk. The rest records what was asked, for
    `verify`.
    """

    walks: Walks
    antichain: list[Any]
    width: int
    keys: Walks | None = None
    edges: bool = False
    starts: Sequence[Any] | None = None
    ends: Sequence[Any] | None = None
    subpaths: Sequence[Sequence[Any]] = ()
    kind: ClassVar[str] = "walks"


@dataclass(frozen=True)
class Condensation(Generic[Graph]):
    """A graph with each cycle merged; `members` maps each vertex of `dag` to those it holds."""

    dag: Graph
    members: dict[Any, list[Any]] = field(repr=False)


def parts_of(cover: Any) -> tuple[str, Any, list[Any], Any]:
    """Return a cover's kind, walks, proof and demand; any object with the fields will do."""
    kind = next((name for name in ("chains", "walks") if hasattr(cover, name)), "paths")
    kind = getattr(cover, "kind", "disjoint" if hasattr(cover, "witness") else kind)
    for name in FIELDS[kind]:
        if not hasattr(cover, name):
            raise CertificateError(f"a {type(cover).__name__} is no cover: it has no .{name}")
    walks, proof = (getattr(cover, name) for name in FIELDS[kind])
    return kind, walks, list(proof), getattr(cover, "demand", None)


def as_walk_cover(cover: Any) -> WalkCover[Any]:
    """Fill in what an object with `walks` and `antichain` leaves out."""
    given = {
        each.name: getattr(cover, each.name)
        for each in fields(WalkCover)
        if hasattr(cover, each.name)
    }
    return WalkCover(**{"width": len(cover.walks), **given})
