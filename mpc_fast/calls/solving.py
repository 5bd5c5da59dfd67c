"""The one route from a graph and a `Problem` to its answer."""

from concurrent.futures import Executor
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from mpc_fast.graph.arrays import Array
from mpc_fast.intake.attributes import looked_up
from mpc_fast.intake.dag import ordered
from mpc_fast.intake.demands import edge_demands, vertex_demands
from mpc_fast.intake.graphs import number
from mpc_fast.intake.keys import Keys, keys_of
from mpc_fast.intake.numbered import Numbered, Ordered
from mpc_fast.intake.routes import check_visitable, marked, numbered_subpaths
from mpc_fast.problems import kinds
from mpc_fast.problems.answer import Answer, Instance
from mpc_fast.problems.statement import Problem
from mpc_fast.results import Paths
from mpc_ref.results import ChainCover, DisjointPathCover, EdgePathCover, PathCover, WalkCover


class Solved(NamedTuple):
    """An answer, with the graph whose numbers it is in, and that graph as the caller gave it."""

    problem: Problem
    graph: Any
    given: Numbered | Ordered
    demand: Array
    answer: Answer

    @property
    def width(self) -> int:
        """The number of paths or chains, or the weight of a bare antichain."""
        is_bare = self.problem.kind == "antichain"
        return (
            int(self.demand[self.answer.proof.values].sum()) if is_bare else self.answer.walks.size
        )

    def proof(self, keys: Keys | None = None) -> list[Any]:
        """Return the antichain or the witness, in the caller's labels."""
        labels, proof = self.given.labels, self.answer.proof
        if not self.problem.is_by_edge and len(proof.values) == proof.size:
            return labels.name(proof.values)
        members = Paths(labels.take(proof.values), proof.offsets)
        if not self.problem.is_by_edge:
            return [member if member[1:] else member[0] for member in members]
        named = Paths(*keys.along(proof)) if keys else [()] * proof.size
        pairs = zip(members, named, strict=True)
        return [(*member, *key) if len(member) == 2 else member for member, key in pairs]

    def cover(self) -> Any:
        """Return the cover, in the caller's labels."""
        labels, walks, asked = self.given.labels, self.answer.walks, self.problem
        keys = keys_of(self.graph, self.given) if asked.kind == "walks" else None
        parts = Paths(labels.take(walks.values), walks.offsets), self.proof(keys), walks.size
        match asked.kind:
            case "walks":
                named = Paths(*keys.along(walks)) if keys else None
                recorded: Any = asked.starts, asked.ends, asked.subpaths
                return WalkCover(*parts, named, asked.edges, *recorded)
            case "chains":
                return ChainCover(*parts)
            case "disjoint":
                return DisjointPathCover(*parts)
            case _ if asked.demand is None:
                return (EdgePathCover if asked.kind == "edges" else PathCover)(*parts)
            case "edges":
                return EdgePathCover(*parts, {e: int(value) for e, value in asked.demand.items()})
        unusual = np.flatnonzero(self.demand != 1)
        recorded = zip(labels.name(unusual), self.demand[unusual].tolist(), strict=True)
        return PathCover(*parts, dict(recorded))


def solve(graph: Any, problem: Problem, executor: Executor | None = None) -> Solved:
    """Answer a problem about any kind of graph."""
    given = number(graph) if problem.kind == "walks" else ordered(graph)
    if isinstance(problem.demand, str):
        demand = looked_up(graph, problem.demand, of_edges=problem.is_by_edge)
        problem = replace(problem, demand=demand)
    instance = pose(graph, given, problem)
    answer = kinds.answer(instance, problem, executor).sorted_by(getattr(given, "order", None))
    return Solved(problem, graph, given, instance.demand, answer)


def pose(graph: Any, given: Numbered | Ordered, problem: Problem) -> Instance:
    """Turn what a problem says in labels into numbers."""
    if problem.is_by_edge:
        demand = edge_demands(given, problem.demand)
    else:
        what = "weight" if problem.kind == "antichain" else "demand"
        demand = vertex_demands(given, problem.demand, what)
    if problem.kind != "walks":
        return Instance(given.graph, demand)
    is_start, is_end = marked(given, problem.starts, "start"), marked(given, problem.ends, "end")
    subpaths = numbered_subpaths(graph, given, problem.subpaths)
    if is_start is not None or is_end is not None:
        is_needed = given.graph.degrees + given.graph.in_degrees >= problem.edges
        is_needed[subpaths.firsts] = True
        check_visitable(given, is_needed, is_start, is_end)
    return Instance(given.graph, demand, is_start, is_end, subpaths)
