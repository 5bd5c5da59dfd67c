"""Choose the next route for a graph, from its properties and from the routes already tried.

A graph's *size* is its vertices plus its edges, and its *depth* is `Task.usual_depth`.
"""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np

from mpc_fast.auto import core, dinitz
from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array, flat
from mpc_fast.shrink import MAX_DEGREE_TO_SHRINK

if TYPE_CHECKING:
    from mpc_fast.auto.chain_matching import ChainMatching

Route = Literal["shrinking", "windows", "matching", "dinitz", "core"]

# Below these sizes, shrinking costs as much as solving.
MIN_SIZE_TO_SHRINK, MIN_WEIGHTED_SIZE_TO_SHRINK = 120_000, 2500
# If this share of the vertices lie in bubbles, as in a pangenome, shrinking pays from this size on.
BUBBLE_SHARE, MIN_SIZE_WITH_BUBBLES = 0.1, 25_000
# A graph is not shrunk if this share of its vertices are sources, or that share are sinks, unless
# it has weights and is large.
SHALLOW_SHARE, MAX_SHALLOW_SIZE = 0.15, 75_000
# The matching takes graphs with few edges a vertex. On the others its many phases cost more than
# push-relabel, unless the graph is so small that the fixed costs of push-relabel count.
MAX_MATCHING_DEGREE, MAX_DENSE_MATCHING_SIZE = 6, 150_000
MAX_DINITZ_SIZE, MAX_DINITZ_SIZE_TIMES_DEPTH = 10_000, 300_000
MIN_DEPTH_TO_SHRINK = 32  # Dinitz solves a shallower graph in the time that shrinking takes.
MAX_WINDOWS_DEGREE = 40  # With more edges a vertex, a core costs less than finding the windows.
PROBES, LONG_WALK = 9, 200  # The walks that estimate a graph's depth, and their most steps.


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
    def usual_depth(self) -> int:
        """The median length of some walks from early vertices along the shortest edges.

        If they end soon, the graph is shallow or has sinks all along. Flow then never travels far.
        """
        indptr, heads, lengths = flat(self.graph.indptr), flat(self.graph.heads), []
        for probe in range(PROBES):
            v, steps = probe * self.graph.n // (4 * PROBES), 0
            while steps < LONG_WALK and indptr[v] < indptr[v + 1]:
                v, steps = heads[indptr[v]], steps + 1
            lengths.append(steps)
        return sorted(lengths)[PROBES // 2]

    @cached_property
    def has_many_sources_or_sinks(self) -> bool:
        inner = min(np.count_nonzero(self.graph.degrees), np.count_nonzero(self.graph.in_degrees))
        return bool(inner <= (1 - SHALLOW_SHARE) * self.graph.n)


class Choice(NamedTuple):
    """A route, and why it suits the task."""

    route: Route
    reason: str


def choose(task: Task) -> Choice:
    """Return the first route that suits the task and has not been tried. The last always does."""
    tried = task.tried
    if "shrinking" not in tried and (reason := _reason_to_shrink(task)):
        return Choice("shrinking", reason)
    if "windows" not in tried and _suits_windows(task):
        return Choice("windows", "the graph is deep, has weights, and no cover is needed")
    if task.is_weighted:
        if suits_dinitz(task):
            return Choice("dinitz", "there are weights, and the graph is small and shallow")
        return Choice("core", "there are weights, and the graph is large or deep")
    if "matching" in tried:
        return Choice("core", "the matching gave up")
    if _suits_matching(task):
        return Choice("matching", "the demands are 0 or 1, and the graph is sparse")
    return Choice("core", "the graph is dense")


def _reason_to_shrink(task: Task) -> str | None:
    if task.graph.m > MAX_DEGREE_TO_SHRINK * task.graph.n:
        return None
    if task.size < (MIN_WEIGHTED_SIZE_TO_SHRINK if task.is_weighted else MIN_SIZE_TO_SHRINK):
        has_bubbles = task.size >= MIN_SIZE_WITH_BUBBLES and _has_many_bubbles(task.graph)
        return "the graph has many bubbles" if has_bubbles else None
    if task.is_weighted and suits_dinitz(task) and task.usual_depth < MIN_DEPTH_TO_SHRINK:
        return None
    if not task.has_many_sources_or_sinks:
        return "the graph has few sources and sinks"
    if task.is_weighted and task.size > MAX_SHALLOW_SIZE:
        return "there are weights, and the graph is large"
    return None


def _has_many_bubbles(graph: Adjacency) -> bool:
    """Tell whether many vertices are alternatives to each other, as a pangenome's alleles are.

    Of the vertices with one in-edge and one out-edge, it counts those that have the same successor
    as the one before them in the order.
    """
    unbranched = ((graph.degrees == 1) & (graph.in_degrees == 1)).nonzero()[0]
    successors = graph.heads.take(graph.indptr.take(unbranched))
    return bool(np.count_nonzero(successors[1:] == successors[:-1]) > BUBBLE_SHARE * graph.n)


def _suits_matching(task: Task) -> bool:
    if task.size <= MAX_DENSE_MATCHING_SIZE:
        return True
    if task.graph.m > MAX_MATCHING_DEGREE * task.graph.n:
        return False
    return task.has_many_sources_or_sinks or not core.is_dense(task.graph)


def suits_dinitz(task: Task) -> bool:
    """Tell whether SciPy's maximum flow, which cannot be stopped, will end soon."""
    return (
        task.size <= MAX_DINITZ_SIZE
        and bool(task.demand.sum() < dinitz.UNBOUNDED)
        and task.size * task.usual_depth <= MAX_DINITZ_SIZE_TIMES_DEPTH
    )


def _suits_windows(task: Task) -> bool:
    graph = task.graph
    if task.needs_cover or not task.is_weighted or graph.m > MAX_WINDOWS_DEGREE * graph.n:
        return False
    return task.size >= MIN_WEIGHTED_SIZE_TO_SHRINK and task.usual_depth == LONG_WALK
