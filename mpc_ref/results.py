"""The result types, which both packages share.

A result holds its answer, a proof that the answer is the best, and a record of what was asked.
That record lets `verify` check the result with nothing but the graph.
"""

import reprlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, ClassVar, Generic, TypeVar, cast

from mpc_ref.errors import CertificateError
from mpc_ref.validation.amounts import Number

Walks = TypeVar("Walks", bound=Sequence[list[Any]], covariant=True)
Graph = TypeVar("Graph", covariant=True)

# For each kind of cover, the names of the attributes that hold its paths and its proof.
FIELDS = {
    "paths": ("paths", "antichain"),
    "chains": ("chains", "antichain"),
    "disjoint": ("paths", "witness"),
    "edges": ("paths", "antichain"),
    "walks": ("walks", "antichain"),
}
# The attribute that marks each kind of result but "paths", in the order in which they are tried.
_KIND_WITH = {
    "blocks": "fleet",
    "critical_path": "schedule",
    "covered": "best",
    "witness": "disjoint",
    "chains": "chains",
    "walks": "walks",
}

# The version of the JSON in which results are stored.
RESULT_FORMAT = 1

# The optional fields of a result, by their form. Each is named as the result's attribute is.
SWITCH_FIELDS = ("edges", "disjoint", "end_to_end", "shortest")
NUMBER_FIELDS = ("cost", "covered", "total", "k", "share")
LABEL_LIST_FIELDS = ("starts", "ends")
PATH_LIST_FIELDS = ("subpaths", "keys", "detours")
AMOUNT_FIELDS = ("demand", "weights", "edge_costs", "vertex_costs", "prices")


class Summary:
    """Shows a result of any size in a few lines, at a prompt or in a notebook."""

    kind: ClassVar[str]
    _figure_names: ClassVar[Sequence[str]] = "width", "cost"

    def _figures(self) -> dict[str, Any]:
        """Return the single numbers to show, by name."""
        figures = {name: getattr(self, name, None) for name in self._figure_names}
        if self.kind in FIELDS:
            counts = getattr(self, "counts", None)
            figures["width"] = sum(counts) if counts else len(getattr(self, FIELDS[self.kind][0]))
        return {name: value for name, value in figures.items() if value is not None}

    def _list_names(self) -> Sequence[str]:
        """Return the names of the lists whose beginnings are shown."""
        names = FIELDS[self.kind]
        return names if getattr(self, "counts", None) is None else (names[0], "counts", names[1])

    def _previews(self) -> list[tuple[str, int, str]]:
        lists = [(name, getattr(self, name)) for name in self._list_names()]
        return [(name, len(items), reprlib.repr(list(items[:7]))) for name, items in lists]

    def __repr__(self) -> str:
        parts = [f"{name}={value}" for name, value in self._figures().items()]
        parts += [f"{name}={text}" for name, _, text in self._previews()]
        return f"{type(self).__name__}({', '.join(parts)})"

    def _repr_html_(self) -> str:
        import html  # Its table of entities is slow to load, and only notebooks come here.

        figures = ", ".join(
            f"{name} {value:,}" if isinstance(value, int) else f"{name} {value}"
            for name, value in self._figures().items()
        )
        items = "".join(
            f"<li>{name} ({size:,}): <code>{html.escape(text)}</code></li>"
            for name, size, text in self._previews()
        )
        return f"<b>{type(self).__name__}</b> of {figures}<ul>{items}</ul>"


@dataclass(frozen=True, repr=False, kw_only=True)
class PricedCover(Summary):
    """The attributes that path, disjoint, edge and walk covers have when costs are given.

    Attributes
    ----------
    cost : number or None
        The total cost: each path pays for every edge that it takes and every vertex that it
        visits. It has the type of the costs that were given. With ``shortest=True`` each visit
        costs 1, so this is the total length. It is None if neither was asked for.
    prices : mapping or None
        The proof that no cover with as many paths costs less; see the notes. It maps what must
        be covered, a vertex or a ``(tail, head)`` pair, to an `int` or a `fractions.Fraction`,
        0 where missing. It is None if `cost` is, and for walks with cycles or subpaths.
    edge_costs : mapping or None
        The cost of each ``(tail, head)`` as it was solved, after any rounding, 0 where missing.
        An entry for ``(tail, head, key)`` gives one of several parallel edges its own cost.
    vertex_costs : mapping or None
        The cost of each visit to a vertex as it was solved, 0 where missing.
    shortest : bool
        Whether each visit to a vertex costs 1, in place of the two mappings.

    Notes
    -----
    Call the *profit* of a path the prices of what it covers, less its cost. Let ``g`` be the
    largest profit of any allowed path; it may be negative. A path is allowed if it has a
    vertex, or in an edge cover an edge. With ``end_to_end`` it must run from a source to a sink,
    and a walk must run from a start to an end. Prices are 0 or more, except in a disjoint cover.
    Every cover by ``width`` paths then costs at least ::

        sum(demand[x] * prices[x] for x in prices) - width * g

    and the prices of a result make this bound equal to its `cost`.

    A step between two vertices pays for the cheapest of their parallel edges. Where each
    parallel edge must be covered, and no ``demand`` is given for the pair, each is paid for once
    at its own cost. What that adds is the same for every cover, and is added to the bound.
    """

    cost: Number | None = None
    prices: Mapping[Any, Number] | None = None
    edge_costs: Mapping[Any, Number] | None = None
    vertex_costs: Mapping[Any, Number] | None = None
    shortest: bool = False


class MayHaveCounts:
    """Gives ``counts`` the value None in a cover that lists every copy of a path.

    It is not a field of those dataclasses, so they construct, compare and unpack without it.
    """

    counts: Sequence[int] | None = None


@dataclass(frozen=True, repr=False)
class PathCover(PricedCover, MayHaveCounts, Generic[Walks]):
    """The fewest paths that together visit every vertex, as `minimum_path_cover` returns them.

    Attributes
    ----------
    paths : sequence of list
        The paths, each a list of vertices. They may share vertices.
    antichain : list
        The proof that no cover has fewer paths: vertices of which none reaches another, so that
        no path holds two of them. Their total demand equals `width`.
    width : int
        The number of paths.
    demand : mapping
        The demand of each vertex whose demand is not 1.
    end_to_end : bool
        Whether each path had to run from a source to a sink.
    cost : number or None
        The total cost, if costs were given or ``shortest=True``.
    prices : mapping or None
        A price for each vertex, which proves the cost least. `PricedCover` explains how.
    """

    paths: Walks
    antichain: list[Any]
    width: int
    demand: Mapping[Any, int] = field(default_factory=dict)
    end_to_end: bool = field(default=False, kw_only=True)
    kind: ClassVar[str] = "paths"


@dataclass(frozen=True, repr=False, init=False)
class ChainCover(Summary, Generic[Walks]):
    """The fewest chains that hold each vertex once, as `minimum_chain_cover` returns them.

    Attributes
    ----------
    chains : sequence of list
        The chains. Each vertex of a chain reaches the next, though perhaps not by one edge.
    antichain : list
        The proof that no cover has fewer chains: `width` vertices of which none reaches another.
    width : int
        The number of chains, which is the width of the graph.
    detours : sequence of list
        The proof that each vertex of a chain reaches the next. A detour such as ``[a, b, c]``
        shows that its first vertex reaches its last. Each step of a chain or of a detour is an
        edge, or leads from the first vertex of another detour to its last.

    Notes
    -----
    The detours only make `verify` quick: it searches the graph for any step that they leave out.
    They are not a dataclass field, so ``==``, `dataclasses.astuple` and `dataclasses.replace`
    leave them out.
    """

    chains: Walks
    antichain: list[Any]
    width: int
    detours = cast(Sequence[list[Any]], ())  # An annotation would make it a field.
    kind: ClassVar[str] = "chains"

    def __init__(
        self, chains: Walks, antichain: list[Any], width: int, *, detours: Sequence[list[Any]] = ()
    ) -> None:
        vars(self).update(chains=chains, antichain=antichain, width=width, detours=detours)


@dataclass(frozen=True, repr=False)
class DisjointPathCover(PricedCover, Generic[Walks]):
    """The fewest paths that visit each vertex exactly once.

    Attributes
    ----------
    paths : sequence of list
        The paths, each a list of vertices.
    witness : list
        The proof that no cover has fewer paths: vertices that outnumber their successors by
        `width`. Each successor can follow only one of them, so `width` of them must end a path.
    width : int
        The number of paths. It can exceed the width of the graph, which counts paths that may
        share vertices.
    cost : number or None
        The total cost, if costs were given.
    prices : mapping or None
        A price for each vertex, perhaps negative, which proves the cost least. `PricedCover`
        explains how.
    """

    paths: Walks
    witness: list[Any]
    width: int  # The number of paths, which can exceed the width of the graph.
    kind: ClassVar[str] = "disjoint"


@dataclass(frozen=True, repr=False)
class EdgePathCover(PricedCover, MayHaveCounts, Generic[Walks]):
    """The fewest paths that together take every edge.

    Attributes
    ----------
    paths : sequence of list
        The paths, each a list of vertices.
    antichain : list of tuple
        The proof that no cover has fewer paths: edges of which no path holds two. Their total
        demand equals `width`.
    width : int
        The number of paths.
    demand : mapping
        The demands that were given, by ``(tail, head)``.
    end_to_end : bool
        Whether each path had to run from a source to a sink.
    cost : number or None
        The total cost, if costs were given.
    prices : mapping or None
        A price for each ``(tail, head)``, which proves the cost least. `PricedCover` explains how.
    """

    paths: Walks
    antichain: list[tuple[Any, Any]]
    width: int
    demand: Mapping[tuple[Any, Any], int] = field(default_factory=dict)
    end_to_end: bool = field(default=False, kw_only=True)
    kind: ClassVar[str] = "edges"


@dataclass(frozen=True, repr=False)
class AntichainLattice(Summary):
    """All the maximum antichains of a graph in brief, as `antichain_lattice` returns them.

    Attributes
    ----------
    weight : number
        The size of a maximum antichain, or with weights its total weight.
    earliest : list
        The first maximum antichain: each member of another one is in it, or is reached from it.
    latest : list
        The last maximum antichain: each member of another one is in it, or reaches it.
    in_some : list
        The vertices in at least one maximum antichain. Making any of them heavier raises `weight`.
    in_every : list
        The vertices in all the maximum antichains. Making any of them lighter lowers `weight`.
    """

    weight: Number
    earliest: list[Any]
    latest: list[Any]
    in_some: list[Any]
    in_every: list[Any]
    kind: ClassVar[str] = "lattice"
    _figure_names = ("weight",)

    def _list_names(self) -> Sequence[str]:
        return "earliest", "latest", "in_some", "in_every"


@dataclass(init=False, repr=False, eq=False)
class EdgeAntichain(list[tuple[Any, Any]]):
    """A list of edges of which no path holds two, as ``maximum_antichain(edges=True)`` returns it.

    Its items are ``(tail, head)`` pairs. In a multigraph, a pair stands for all its parallel edges.

    Attributes
    ----------
    width : number or None
        The total weight of the edges.
    weights : mapping or None
        The weight of each ``(tail, head)`` of the graph as it was solved, for `verify`. A pair that
        is missing weighs 1, or in a multigraph its number of parallel edges.
    """

    width: Number | None
    weights: Mapping[Any, Number] | None
    kind: ClassVar[str] = "antichain"
    edges: ClassVar[bool] = True

    def __init__(
        self,
        members: Iterable[tuple[Any, Any]],
        width: Number | None = None,
        weights: Mapping[Any, Number] | None = None,
    ) -> None:
        super().__init__(members)
        self.width, self.weights = width, weights


@dataclass(frozen=True, repr=False)
class CountedPathCover(PathCover[Walks]):
    """A `PathCover` that lists each distinct path once, as ``counts=True`` asks.

    Attributes
    ----------
    counts : list of int
        How often each of ``paths`` is taken, 1 or more. Their sum is ``width``. In a cover that
        was made without ``counts=True``, this attribute is None.
    """

    counts: Sequence[int] = field(default=(), kw_only=True)


@dataclass(frozen=True, repr=False)
class CountedEdgePathCover(EdgePathCover[Walks]):
    """An `EdgePathCover` that lists each distinct path once, as ``counts=True`` asks.

    Attributes
    ----------
    counts : list of int
        How often each of ``paths`` is taken, 1 or more. Their sum is ``width``. In a cover that
        was made without ``counts=True``, this attribute is None.
    """

    counts: Sequence[int] = field(default=(), kw_only=True)


@dataclass(frozen=True, repr=False)
class WalkCover(PricedCover, Generic[Walks]):
    """The fewest walks that hold every required vertex, edge and subpath.

    Attributes
    ----------
    walks : sequence of list
        The walks, each a list of vertices. A walk may repeat vertices and edges.
    antichain : list
        The proof that no cover has fewer walks: `width` requirements of which no walk can hold
        two. A subpath is a list. An edge is a tuple, which in a multigraph ends with its key.
    width : int
        The number of walks.
    keys : sequence of list, or None
        In a multigraph, the key of the edge that each step of each walk takes.
    edges : bool
        Whether the edges were required, and not the vertices.
    starts : sequence or None
        The vertices where a walk may start, if they were given.
    ends : sequence or None
        The vertices where a walk may end, if they were given.
    subpaths : sequence of list
        The subpaths that were required.
    cost : number or None
        The total cost, if costs were given or ``shortest=True``.
    prices : mapping or None
        A price for each vertex, or for each ``(tail, head)``, which proves the cost least.
        `PricedCover` explains how. With cycles or subpaths it is None, and only the number of
        walks is proved.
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


@dataclass(frozen=True, repr=False, kw_only=True)
class BestResult(Summary, Generic[Walks]):
    """The attributes that `BestPaths` and `BestWalks` have in common.

    An *item* is what has a weight: a vertex, or with ``edges=True`` a ``(tail, head)`` pair. In a
    multigraph each parallel edge is an item of its own, ``(tail, head, key)``.

    Attributes
    ----------
    covered : number
        The weight of the items on the paths, each counted once. It has the type of the weights.
    total : number
        The weight of all items in the graph.
    curve : list of number
        ``curve[j - 1]`` is the most weight that any ``j`` paths hold. There is one entry for
        each path of the result, each larger than the one before, and the last is `covered`.
    prices : mapping
        The proof; see the notes. It maps items to an `int` or a `fractions.Fraction`, 0 where
        missing.
    keys : sequence of list, or None
        In a multigraph with ``edges=True``, the key of the edge that each step takes.
    k : int or None
        The most paths that were allowed.
    share : number or None
        The share of `total` that the paths had to hold.
    weights : mapping or None
        The weight of each item as it was solved, after any rounding, 1 where missing. An entry
        for ``(tail, head)`` holds for each of its parallel edges that has no entry of its own.
    edges : bool
        Whether the items are the edges.

    Notes
    -----
    No price exceeds its item's weight, and none is negative unless the paths are disjoint. Let
    ``g`` be the largest sum of prices on any one path, or 0 if that is more. A walk from a start
    to an end counts all the items of each strong component that it enters. No ``j`` paths then
    hold more than ::

        sum(weight[x] - prices[x] for x in items) + j * g

    The prices of a result make this bound equal to `covered` for its own number of paths. They
    also make ``g`` the weight that the last path added to the curve, so the bound for one path
    fewer shows that a `share` needs them all. A result has fewer than `k` paths only if it
    holds all the weight that any path can reach.
    """

    covered: Number
    total: Number
    curve: list[Number]
    prices: Mapping[Any, Number]
    keys: Walks | None = None
    k: int | None = None
    share: Number | None = None
    weights: Mapping[Any, Number] | None = None
    edges: bool = False
    kind: ClassVar[str] = "best"
    _figure_names = "covered", "total"

    def _list_names(self) -> Sequence[str]:
        return "walks" if hasattr(self, "walks") else "paths", "curve"


@dataclass(frozen=True, repr=False)
class BestPaths(BestResult[Walks]):
    """The paths that hold the most weight, as `best_paths` returns them.

    It has the attributes of `BestResult`, such as ``covered`` and ``curve``, and these.

    Attributes
    ----------
    paths : sequence of list
        The paths, each a list of vertices. They are the best as a set: the first ``j`` of them
        need not be the best ``j``.
    disjoint : bool
        Whether the paths had to share no vertex, or with ``edges=True`` no edge.
    """

    paths: Walks
    disjoint: bool = field(default=False, kw_only=True)


@dataclass(frozen=True, repr=False)
class BestWalks(BestResult[Walks]):
    """The walks that hold the most weight, as `best_walks` returns them.

    It has the attributes of `BestResult`, such as ``covered`` and ``curve``, and these.

    Attributes
    ----------
    walks : sequence of list
        The walks, each a list of vertices from a start to an end.
    starts : sequence or None
        The vertices where a walk may start, if they were given.
    ends : sequence or None
        The vertices where a walk may end, if they were given.
    """

    walks: Walks
    starts: Sequence[Any] | None = field(default=None, kw_only=True)
    ends: Sequence[Any] | None = field(default=None, kw_only=True)


@dataclass(frozen=True, repr=False)
class Fleet(Summary, Generic[Walks]):
    """The fewest vehicles that run a timetable, as `minimum_fleet` returns them.

    Attributes
    ----------
    blocks : sequence of list
        For each vehicle, the ids of its trips in order.
    vehicles : int
        The number of vehicles.
    witness : list
        The proof that no fewer will do: trips that outnumber the trips that can follow them by
        `vehicles`, so that many of them must end a block.
    cost : float or None
        With ``cheapest=True``, the empty driving in minutes.
    prices : mapping or None
        With ``cheapest=True``, a price for each trip, which proves the empty driving least.
    turnaround : float
        The least minutes between two trips. This and the rest record the rules for `verify`.
    max_wait : float or None
        The most minutes between two trips.
    travel : mapping, array or None
        The minutes of travel between places.
    speed : float or None
        The speed of empty driving, in km/h.
    groups : mapping or None
        The group of each trip.
    links : tuple of pairs
        The trips that one vehicle had to run in a row.
    """

    blocks: Walks
    vehicles: int
    witness: list[Any]
    cost: float | None = None
    prices: Mapping[Any, float] | None = None
    turnaround: float = 0
    max_wait: float | None = None
    travel: Any = None
    speed: float | None = None
    groups: Mapping[Any, Any] | None = None
    links: tuple[tuple[Any, Any], ...] = ()
    kind: ClassVar[str] = "fleet"
    _figure_names = "vehicles", "cost"

    def _list_names(self) -> Sequence[str]:
        return "blocks", "witness"


@dataclass(frozen=True, repr=False, kw_only=True)
class Schedule(Summary):
    """When each task can run, and a plan for some workers, as `schedule` returns them.

    Times count from 0, and have the type of the durations. The first five attributes do not
    depend on the workers.

    Attributes
    ----------
    earliest : mapping
        Each task's earliest start. With no durations, this is its topological layer.
    latest : mapping
        Each task's latest start that delays nothing beyond `critical_length`.
    slack : mapping
        The latest start less the earliest.
    critical_path : list
        One path that takes `critical_length`.
    critical_length : number
        How long all the tasks take if workers are never short.
    start : mapping
        Each task's start in the plan.
    worker : mapping
        Each task's worker in the plan, counted from 0, or None for a task of no duration.
    length : number
        How long the plan takes.
    workers : int
        How many workers the plan uses, which may be fewer than it was made for.
    lower_bound : number
        No plan for `worker_limit` workers is shorter. The plan is optimal if `length` equals it.
    min_workers : int or None
        With ``workers="fewest"``, no plan for fewer workers takes only `critical_length`.
    margins : tuple or None
        The proof of `min_workers`, or of a `lower_bound` above `critical_length`; see the notes.
    worker_limit : int or None
        The number of workers that was asked for. This and the rest are a record for `verify`.
    durations : mapping or None
        Each task's duration as it was solved, after any rounding.
    lags : mapping or None
        The lag of each ``(tail, head)`` as it was solved, 0 where missing, if lags were given.
    lag_units : mapping or None
        For a task sheet's own links, how long each unit of their lags is.

    Notes
    -----
    Take a plan of length ``T``, and leave out the `margins` ``(a, b)`` at its beginning and its
    end. Wherever a task runs, the window of size ``T - a - b`` that is left holds at least ::

        max(0, min(duration, T - a - b, earliest + duration - a, critical_length - latest - b))

    of it. If these parts add up to more than ``p * (T - a - b)``, then ``p`` workers cannot finish
    by ``T``. For `min_workers`, that is so for one worker fewer and `critical_length`. For
    `lower_bound`, it is so for the next shorter length that is a multiple of the greatest common
    divisor of the durations and lags, as the length of a best plan is.
    """

    earliest: Mapping[Any, Number]
    latest: Mapping[Any, Number]
    slack: Mapping[Any, Number]
    critical_path: list[Any]
    critical_length: Number
    start: Mapping[Any, Number]
    worker: Mapping[Any, int | None]
    length: Number
    workers: int
    lower_bound: Number
    min_workers: int | None = None
    margins: tuple[Number, Number] | None = None
    worker_limit: int | None = None
    durations: Mapping[Any, Number] | None = None
    lags: Mapping[Any, Number] | None = None
    lag_units: Mapping[str, Number] | None = None
    kind: ClassVar[str] = "schedule"
    _figure_names = "length", "workers", "lower_bound", "min_workers", "critical_length"

    def _list_names(self) -> Sequence[str]:
        return ("critical_path",)


@dataclass(frozen=True)
class Condensation(Generic[Graph]):
    """A graph with each strong component merged into one vertex.

    Attributes
    ----------
    dag : Dag
        The merged graph. Each vertex is named after the first member of its component.
    members : dict
        Maps each vertex of `dag` to the list of vertices that were merged into it.
    """

    dag: Graph
    members: dict[Any, list[Any]] = field(repr=False)


def kind_of(result: Any) -> str:
    """Return the kind of a result. An object of the caller's own is judged by its attributes."""
    if isinstance(kind := getattr(result, "kind", None), str):
        return kind
    return next((kind for name, kind in _KIND_WITH.items() if hasattr(result, name)), "paths")


def parts_of(cover: Any) -> tuple[str, Any, list[Any], Any]:
    """Return a result's kind, its paths, its antichain or witness, and its demands.

    Any object with the right attributes will do. The best paths have no antichain.
    """
    kind = kind_of(cover)
    if kind == "best":
        return kind, cover.walks if hasattr(cover, "walks") else cover.paths, [], None
    if kind not in FIELDS:
        raise CertificateError(f"{kind!r} is not a kind of cover; choose from {', '.join(FIELDS)}")
    for name in FIELDS[kind]:
        if not hasattr(cover, name):
            raise CertificateError(f"this {type(cover).__name__} is not a cover: it has no .{name}")
    walks, proof = (getattr(cover, name) for name in FIELDS[kind])
    return kind, walks, list(proof), getattr(cover, "demand", None)


def as_walk_cover(cover: Any) -> WalkCover[Any]:
    """Return a `WalkCover` with the attributes of any object, and defaults for those it lacks."""
    given = {
        each.name: getattr(cover, each.name)
        for each in fields(WalkCover)
        if hasattr(cover, each.name)
    }
    return WalkCover(**{"width": len(cover.walks), **given})
