"""The one route from a graph and a `Problem` to its answer."""

from concurrent.futures import Executor
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from mpc_fast.graph.arrays import Array
from mpc_fast.intake.attributes import looked_up
from mpc_fast.intake.dag import ordered
from mpc_fast.intake.demands import edge_demands, vertex_demands
from mpc_fast.intake.numbered import Numbered, Ordered
from mpc_fast.problems import kinds
from mpc_fast.problems.answer import Answer, Instance
from mpc_fast.problems.statement import Problem
from mpc_fast.results import Paths
from mpc_ref.results import ChainCover, DisjointPathCover, EdgePathCover, PathCover


class Solved(NamedTuple):
    """An answer, with the graph whose numbers it is in."""

    problem: Problem
    given: Numbered | Ordered
    demand: Array
    answer: Answer

    @property
    def width(self) -> int:
        """The number of paths or chains, or the weight of a bare antichain."""
        is_bare = self.problem.kind == "antichain"
        return int(self.demand[self.answer.proof].sum()) if is_bare else self.answer.walks.size

    def proof(self) -> list[Any]:
        """Return the antichain or the witness, in the caller's labels."""
        labels, proof = self.given.labels, self.answer.proof
        return labels.name_pairs(*proof.T) if self.problem.kind == "edges" else labels.name(proof)

    def cover(self) -> Any:
        """Return the cover, in the caller's labels."""
        labels, walks, given = self.given.labels, self.answer.walks, self.problem.demand
        parts = Paths(labels.take(walks.values), walks.offsets), self.proof(), walks.size
        match self.problem.kind:
            case "chains":
                return ChainCover(*parts)
            case "disjoint":
                return DisjointPathCover(*parts)
            case _ if given is None:
                return (EdgePathCover if self.problem.kind == "edges" else PathCover)(*parts)
            case "edges":
                return EdgePathCover(*parts, {edge: int(value) for edge, value in given.items()})
        unusual = np.flatnonzero(self.demand != 1)
        recorded = zip(labels.name(unusual), self.demand[unusual].tolist(), strict=True)
        return PathCover(*parts, dict(recorded))


def solve(graph: Any, problem: Problem, executor: Executor | None = None) -> Solved:
    """Answer a problem about any kind of graph."""
    dag = ordered(graph)
    if isinstance(problem.demand, str):
        demand = looked_up(graph, problem.demand, of_edges=problem.kind == "edges")
        problem = replace(problem, demand=demand)
    instance = pose(dag, problem)
    answer = kinds.answer(instance, problem, executor).sorted_by(dag.order)
    return Solved(problem, dag, instance.demand, answer)


def pose(given: Numbered | Ordered, problem: Problem) -> Instance:
    """Turn what a problem says in labels into numbers."""
    if problem.kind == "edges":
        return Instance(given.graph, edge_demands(given, problem.demand))
    what = "weight" if problem.kind == "antichain" else "demand"
    return Instance(given.graph, vertex_demands(given, problem.demand, what))
