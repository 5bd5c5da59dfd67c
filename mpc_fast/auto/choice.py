"""Choose the next route for a graph, from its properties and from the routes already tried.

A graph's *size* is its vertices plus its edges, and its *depth* the vertices of a longest path.
"""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np

from mpc_fast.auto import core, dinitz, narrow
from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array, flat
from mpc_fast.graph.longest_paths import longest_path
from mpc_fast.shrink import MAX_DEGREE_TO_SHRINK

if TYPE_CHECKING:
    from mpc_fast.auto.chain_matching import ChainMatching

Route = Literal[
    "bitsets", "narrow", "brief matching", "shrinking", "windows", "matching", "dinitz", "core"
]

# Below these sizes, shrinking costs as much as solving.
MIN_SIZE_TO_SHRINK, MIN_WEIGHTED_SIZE_TO_SHRINK = 30_000, 2500
# A shallow graph is not shrunk either. With weights, that means a depth up to SHALLOW_DEPTH.
# Without, it means that SHALLOW_SHARE of the vertices are sources, or that share are sinks.
SHALLOW_DEPTH, SHALLOW_SHARE = 32, 0.15
# The matching takes graphs with few edges a vertex. On the others its many phases cost more than
# push-relabel, unless the graph is so small that the fixed costs of push-relabel count.
MAX_MATCHING_DEGREE, MAX_DENSE_MATCHING_SIZE = 6, 150_000
MIN_CHAINS_TO_SHRINK = 100  # Any graph is shrunk if a brief matching leaves this many chains.
MIN_NARROW_SIZE = 30_000  # On a smaller graph, the matching is as quick as greedy paths.
# If the matching gives up and every demand is 1, bitsets take a graph of up to this size.
MAX_BITSET_SIZE = 25_000
MAX_DINITZ_SIZE, MAX_DINITZ_SIZE_TIMES_DEPTH = 75_000, 7_000_000
MAX_WINDOWS_DEGREE = 40  # With more edges a vertex, a core costs less than finding the windows.
PROBES, LONG_WALK = 9, 200  # The walks that test whether a graph is deep, and their steps.


@dataclass
class Task:
    """A graph in topological order, its demands, and what the routes so far have left behind.

    `tried` holds the routes that have run or are ruled out, and `matching` their unfinished work.
    `is_part` marks a part of the caller's graph, whose routes are logged at the level DEBUG.
    """

    graph: Adjacency
    demand: Array
    needs_cover: bool
    tried: set[Route] = field(default_factory=set)
    matching: "ChainMatching | None" = None
    is_part: bool = False

    @cached_property
    def size(self) -> int:
        return self.graph.n + self.graph.m

    @cached_property
    def is_weighted(self) -> bool:
        return bool(self.demand.max(initial=0) > 1)

    @cached_property
    def longest_path(self) -> Array:
        return longest_path(self.graph)

    @cached_property
    def has_many_sources_or_sinks(self) -> bool:
        inner = min(np.count_nonzero(self.graph.degrees), np.count_nonzero(self.graph.in_degrees))
        return bool(inner <= (1 - SHALLOW_SHARE) * self.graph.n)

    def is_at_most_as_deep_as(self, depth: int) -> bool:
        return self.graph.n <= depth or len(self.longest_path) <= depth


class Choice(NamedTuple):
    """A route, and why it suits the task."""

    route: Route
    reason: str


def choose(task: Task) -> Choice:
    """Return the first route that suits the task and has not been tried. The last always does."""
    tried = task.tried
    if not tried and _looks_narrow(task):
        return Choice("narrow", "one path covers much of a sample")
    if "shrinking" not in tried and "matching" not in tried and (choice := _before_solving(task)):
        return choice
    if "windows" not in tried and _suits_windows(task):
        return Choice("windows", "the graph is deep, has weights, and no cover is needed")
    if task.is_weighted:
        if suits_dinitz(task):
            return Choice("dinitz", "there are weights, and the size and depth are bounded")
        return Choice("core", "there are weights, and the graph is large or deep")
    if "matching" not in tried:
        if _suits_matching(task):
            return Choice("matching", "the demands are 0 or 1, and the graph is sparse")
        return Choice("core", "the graph is dense")
    # Bitsets write out every path, and on a deep graph those can be far longer than the flow.
    fits = "bitsets" not in tried and task.size <= MAX_BITSET_SIZE and task.demand.all()
    if fits and (not task.needs_cover or task.is_at_most_as_deep_as(SHALLOW_DEPTH)):
        return Choice("bitsets", "the matching gave up on a graph of moderate size")
    return Choice("core", "the matching gave up")


def _before_solving(task: Task) -> Choice | None:
    """Choose whether to shrink the graph, or to find that out from a brief matching."""
    if task.is_weighted:
        if task.size < MIN_WEIGHTED_SIZE_TO_SHRINK:
            return None
        if task.size > MAX_DINITZ_SIZE or not task.is_at_most_as_deep_as(SHALLOW_DEPTH):
            return Choice("shrinking", "there are weights, and the graph is large or deep")
        return None
    if task.graph.m > MAX_DEGREE_TO_SHRINK * task.graph.n:
        return None
    if task.size >= MIN_SIZE_TO_SHRINK and not task.has_many_sources_or_sinks:
        return Choice("shrinking", "the graph is large, and has few sources and sinks")
    if task.matching is None:
        reason = "the demands are 0 or 1, and the graph is sparse"
        return Choice("brief matching", reason) if _suits_matching(task) else None
    # A phase of the matching links only one chain through a bottleneck. Shrinking merges them.
    if np.count_nonzero(task.matching.is_end) >= MIN_CHAINS_TO_SHRINK:
        return Choice("shrinking", "the matching slowed down with many chains left")
    return None


def _looks_narrow(task: Task) -> bool:
    if task.size < MIN_NARROW_SIZE or task.graph.m > MAX_MATCHING_DEGREE * task.graph.n:
        return False
    return task.demand.min() == task.demand.max() == 1 and narrow.looks_narrow(task.graph)


def _suits_matching(task: Task) -> bool:
    if task.size <= MAX_DENSE_MATCHING_SIZE:
        return True
    if task.graph.m > MAX_MATCHING_DEGREE * task.graph.n:
        return False
    return task.has_many_sources_or_sinks or not core.is_dense(task.graph)


def suits_dinitz(task: Task) -> bool:
    """Tell whether SciPy's maximum flow, which cannot be stopped, is sure to end soon."""
    return (
        task.size <= MAX_DINITZ_SIZE
        and bool(task.demand.sum() < dinitz.UNBOUNDED)
        and task.is_at_most_as_deep_as(MAX_DINITZ_SIZE_TIMES_DEPTH // task.size)
    )


def _suits_windows(task: Task) -> bool:
    graph = task.graph
    if task.needs_cover or not task.is_weighted or graph.m > MAX_WINDOWS_DEGREE * graph.n:
        return False
    return task.size >= MIN_WEIGHTED_SIZE_TO_SHRINK and _has_long_walks(graph)


def _has_long_walks(graph: Adjacency) -> bool:
    """Tell whether most walks from early vertices, along the shortest edges, go on for long.

    If they end soon, the graph is shallow or has sinks all along. Flow then never travels far.
    """
    indptr, heads, long_walks = flat(graph.indptr), flat(graph.heads), 0
    for probe in range(PROBES):
        v, steps = probe * graph.n // (4 * PROBES), 0
        while steps < LONG_WALK and indptr[v] < indptr[v + 1]:
            v, steps = heads[indptr[v]], steps + 1
        long_walks += steps == LONG_WALK
    return 2 * long_walks > PROBES
