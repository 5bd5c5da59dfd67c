"""A path cover as a flow: how many paths use each edge (Section 2.1)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import DTypeLike

from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array, Runs, offsets_of, run_starts, sum_by


@dataclass(frozen=True, eq=False)
class Flow:
    """`units[e]` > 0 paths use edge e of `support`.

    Paths start and end wherever that is needed to meet the demands, so any choice of units
    describes a cover, and no units at all describes the naive one.
    """

    support: Adjacency
    units: Array

    @classmethod
    def empty(cls, n: int) -> Self:
        """Return the naive cover, whose paths are single vertices."""
        nothing = np.zeros(0, np.int32)
        return cls(Adjacency(np.zeros(n + 1, np.int32), nothing), nothing)

    @classmethod
    def on(cls, graph: Adjacency, units: Array) -> Self:
        """Return the flow that has these units on the graph's edges."""
        is_used = units > 0
        return cls(graph.select(is_used), units.compress(is_used))

    @classmethod
    def from_steps(cls, n: int, tails: Array, heads: Array, units: Array) -> Self:
        """Add up units on edges that come in any order and may repeat."""
        if not len(tails):
            return cls.empty(n)
        keys = tails.astype(np.int64) * n + heads
        order = keys.argsort(kind="stable")  # Merges the sorted runs that paths give.
        starts = np.flatnonzero(run_starts(keys[order]))
        support = Adjacency.from_sorted(n, tails[order[starts]], heads[order[starts]])
        return cls(support, np.add.reduceat(units[order], starts, dtype=units.dtype))

    @classmethod
    def of_paths(cls, n: int, paths: Runs, copies: Array | None = None) -> Self:
        """Return the flow of some paths, each taken once or `copies` times."""
        if copies is None:
            copies = np.ones(paths.size, np.int32)
        steps = paths.steps()
        units = copies.repeat(paths.lengths - 1)
        return cls.from_steps(n, paths.values[steps], paths.values[steps + 1], units)

    @classmethod
    def disjoint_union(cls, flows: Sequence["Flow"]) -> Self:
        """Return the flow on the disjoint union of the flows' graphs."""
        support = Adjacency.disjoint_union([flow.support for flow in flows])
        return cls(support, np.concatenate([flow.units for flow in flows]))

    def spread_over(self, graph: Adjacency, dtype: DTypeLike) -> Array:
        """Return the units on each edge of a graph that contains the support."""
        units = np.zeros(graph.m, dtype)
        units[graph.find(self.support.tails(), self.support.heads)] = self.units
        return units

    def loads(self, demand: Array) -> "Loads":
        """Count the paths at each vertex."""
        return loads(self.support, self.units, demand)


class Loads(NamedTuple):
    """How many paths visit, start at and end at each vertex."""

    through: Array
    starts: Array
    ends: Array


class Solution(NamedTuple):
    """A minimum cover, in whichever form the solver had it, and the antichain that proves it."""

    cover: Flow | Runs
    antichain: Array

    @classmethod
    def disjoint_union(cls, solutions: Sequence["Solution"], bounds: Sequence[int]) -> "Solution":
        """Join the solutions of separate graphs, given where each graph begins and then n."""
        parts = list(zip(solutions, pairwise(bounds), strict=True))
        antichain = np.concatenate([lo + solution.antichain for solution, (lo, _) in parts])
        paths = [
            Runs(lo + cover.values, cover.offsets)
            for (cover, _), (lo, _) in parts
            if isinstance(cover, Runs)
        ]
        if len(paths) == len(parts):
            return cls(Runs.join(paths), antichain)
        flows = [solution.flow(hi - lo) for solution, (lo, hi) in parts]
        return cls(Flow.disjoint_union(flows), antichain)

    def flow(self, n: int) -> Flow:
        """Return the cover of the n vertices as a flow."""
        return self.cover if isinstance(self.cover, Flow) else Flow.of_paths(n, self.cover)


class Optimum(NamedTuple):
    """A heaviest antichain, and a function that builds the minimum cover which it proves.

    The cover is built only on request, because `width` and `maximum_antichain` do not need it.
    """

    antichain: Array
    build_cover: Callable[[], Flow | Runs]
    build_flow: Callable[[], Flow] | None = None  # If that is quicker than building the paths.

    def flow(self, n: int) -> Flow:
        """Build the cover of the n vertices as a flow."""
        if self.build_flow:
            return self.build_flow()
        return Solution(self.build_cover(), self.antichain).flow(n)

    @classmethod
    def without_cover(cls, antichain: Array) -> Self:
        """Wrap the answer of an algorithm that finds only the antichain."""

        def refuse() -> Flow:
            raise RuntimeError("a cover was needed, but only the antichain was computed")

        return cls(antichain, refuse)


class Cut(NamedTuple):
    """The cut of a minimum flow: which nodes v_out and v_in are on the side of the deficits.

    The deficits are the paths' starts (see `network`). No residual arc enters their side.
    """

    out_reaches_deficit: Array
    in_reaches_deficit: Array

    def antichain(self, demand: Array) -> Array:
        """Return the vertices that the cut passes through."""
        return np.flatnonzero(self.in_reaches_deficit & ~self.out_reaches_deficit & (demand > 0))


def loads(graph: Adjacency, units: Array, demand: Array) -> Loads:
    """Count the paths at each vertex, given the units on every edge of the graph."""
    units = units.astype(demand.dtype, copy=False)
    inflow = sum_by(graph.heads, units, graph.n)
    outflow = np.diff(offsets_of(units, units.dtype).take(graph.indptr))
    through = np.maximum(np.maximum(inflow, outflow), demand)
    return Loads(through, through - inflow, through - outflow)
