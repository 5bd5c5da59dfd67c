"""A problem's input and its answer, in vertex numbers."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array, Runs, count_type, offsets_of, stable_order

NO_RUNS = Runs.join([])


class Costs(NamedTuple):
    """What a path pays, in whole units, to take each edge and to visit each vertex."""

    of_edges: Array
    of_vertices: Array

    @classmethod
    def of_length(cls, graph: Adjacency) -> "Costs":
        """Return the costs under which the cheapest cover is the shortest."""
        return cls(np.zeros(graph.m, np.int64), np.ones(graph.n, np.int64))


class Instance(NamedTuple):
    """A graph, and the demand of each vertex or, for a cover of edges, of each edge.

    For walks it may also mark the vertices where they can start and end, and list subpaths.
    With `costs`, the cheapest minimum cover is wanted. For the best paths, run i of `weights`
    has the weights of the copies of vertex or edge i.
    """

    graph: Adjacency
    demand: Array
    is_start: Array | None = None
    is_end: Array | None = None
    subpaths: Runs = NO_RUNS
    costs: Costs | None = None
    weights: Runs = NO_RUNS

    @staticmethod
    def disjoint_union(parts: Sequence["Instance"]) -> "Instance":
        """Number each graph after the one before. The parts have no costs or weights."""
        if len(parts) == 1:
            return parts[0]
        graphs, demands, is_start, is_end, subpaths, *_ = zip(*parts, strict=True)
        firsts = offsets_of(np.array([graph.n for graph in graphs])).tolist()
        shifted = [
            Runs(runs.values + first, runs.offsets)
            for runs, first in zip(subpaths, firsts, strict=False)
            if runs.size
        ]
        demand = np.concatenate(demands)
        return Instance(
            Adjacency.disjoint_union(graphs),
            demand.astype(count_type(int(demand.sum())), copy=False),
            None if is_start[0] is None else np.concatenate(is_start),
            None if is_end[0] is None else np.concatenate(is_end),
            Runs.join(shifted),
        )


class Pricing(NamedTuple):
    """The cost of a cover, or the weight of the best paths, and the prices that prove it optimal.

    All are in whole units. `prices` has an entry for each vertex or edge, or is None if there is
    no proof. For the best paths, `gains` has the weight that each further path adds.
    """

    prices: Array | None
    total: int
    gains: Sequence[int] = ()


class Answer(NamedTuple):
    """A cover in vertex numbers. Each member of the proof is a vertex, an edge or a subpath."""

    walks: Runs
    proof: Runs
    pricing: Pricing | None = None  # Set if the instance has costs or weights.
    counts: Array | None = None  # How often each walk is taken, if the problem asks for counts.
    detours: Runs = NO_RUNS  # For chains, the proof of the steps that are not edges.

    def sorted_by(self, place_of: Array | None) -> "Answer":
        """Sort the walks and the proof by place_of[first vertex], unless `place_of` is None."""
        if place_of is None:
            return self
        of_walks, of_proof = (stable_order(place_of.take(runs.firsts)) for runs in self[:2])
        counts = None if self.counts is None else self.counts.take(of_walks)
        walks, proof = self.walks.pick(of_walks), self.proof.pick(of_proof)
        return self._replace(walks=walks, proof=proof, counts=counts)
