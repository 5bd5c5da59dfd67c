"""The statement of a problem, which the public calls, the batch and the command all share.

This module imports no array library, because the command's help reads the list of methods.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from mpc_fast.extras import import_extra
from mpc_ref.validation.options import check_options, checked_budget
from mpc_ref.validation.routes import listed, listed_subpaths

if TYPE_CHECKING:
    from concurrent.futures import Executor

# The keys of `kinds.KINDS`, which says what each means.
KindName: TypeAlias = Literal["paths", "antichain", "chains", "disjoint", "edges", "walks", "best"]

# The options that each method takes, besides the sparsifiers.
METHODS: dict[str, tuple[str, ...]] = {
    "auto": ("initial", "demand", "shortest"),
    **dict.fromkeys(["dfs", "bfs", "blocking"], ("initial", "demand")),
    **dict.fromkeys(["k3", "k2", "divide", "matching"], ()),
    **dict.fromkeys(["ortools", "lemon"], ("initial", "demand", "shortest")),
}
_LIBRARY_OF = {"ortools": "ortools.graph.python.max_flow", "lemon": "pylmcf"}


@dataclass(kw_only=True)
class Problem:
    """What to compute, with the options of the public calls, as the caller gave them.

    Options that are invalid, or that cannot be combined, are refused at once.
    """

    kind: KindName = "paths"
    method: str = "auto"
    initial: str | None = None
    sparsify: str | Iterable[str] = ()
    shortest: bool = False
    executor: "Executor | None" = None  # The workers of the method "divide".
    demand: Any = None  # How many paths of a cover must visit each vertex or edge.
    weights: Any = None  # What each vertex or edge is worth, to an antichain or the best paths.
    end_to_end: bool = False
    counts: bool = False  # Whether each distinct path is listed once, with a count.
    edges: bool = False  # Whether walks, the best paths or an antichain are about edges.
    starts: Iterable[Any] | None = None
    ends: Iterable[Any] | None = None
    subpaths: Iterable[Iterable[Any]] = ()
    cost: Any = None
    vertex_cost: Any = None
    k: Any = None
    share: Any = None
    disjoint: bool = False  # Whether the best paths may not share what they cover.
    which: str | None = None  # The list of `antichain_lattice` that is asked for, by its name.
    cycles: bool = False  # Whether the best walks are asked for, and not the best paths.

    @property
    def allows_cycles(self) -> bool:
        """Whether the answer consists of walks, so that the graph may have cycles."""
        return self.kind == "walks" or self.cycles

    @property
    def has_cost(self) -> bool:
        """Whether edges or vertices were given costs."""
        return self.cost is not None or self.vertex_cost is not None

    @property
    def is_by_edge(self) -> bool:
        """Whether the demands or weights belong to the edges."""
        return self.kind == "edges" or self.edges

    @property
    def is_plain_path_cover(self) -> bool:
        """Whether this is a minimum path cover with every option at its default."""
        has_options = self.initial or self.sparsify or self.shortest or self.end_to_end
        has_amounts = self.demand is not None or self.has_cost or self.counts
        return (self.kind, self.method) == ("paths", "auto") and not (has_options or has_amounts)

    def __post_init__(self) -> None:
        has_demand = self.demand is not None
        self.sparsify = check_options(
            METHODS,
            self.method,
            self.initial,
            self.sparsify,
            has_demand,
            self.shortest,
            self.has_cost,
        )
        checked_budget(self.k, self.share)
        self.starts = None if self.starts is None else listed(self.starts, "starts")
        self.ends = None if self.ends is None else listed(self.ends, "ends")
        self.subpaths = listed_subpaths(self.subpaths)
        if self.method in _LIBRARY_OF:
            import_extra(_LIBRARY_OF[self.method], self.method, f"method {self.method}")
