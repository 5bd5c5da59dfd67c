"""Solve a `Problem` on any kind of graph. The public calls and the command both use this."""

from dataclasses import replace
from typing import Any, NamedTuple, cast

import numpy as np

from mpc_fast.auto import solve_if_small
from mpc_fast.calls.priced import GivenCosts, GivenWeights
from mpc_fast.graph.arrays import Array, Runs, ones
from mpc_fast.intake.antichain_weights import antichain_weights
from mpc_fast.intake.attributes import looked_up
from mpc_fast.intake.demands import edge_demands, vertex_demands
from mpc_fast.intake.graphs import number
from mpc_fast.intake.keys import Keys, keys_of
from mpc_fast.intake.routes import check_visitable, marked, numbered_subpaths
from mpc_fast.labels.numbered import Labelled, Numbered, Ordered
from mpc_fast.problems import kinds
from mpc_fast.problems.answer import NO_RUNS, Answer, Instance
from mpc_fast.problems.statement import Problem
from mpc_fast.results import Paths
from mpc_ref.results import CountedEdgePathCover, CountedPathCover, WalkCover
from mpc_ref.validation.amounts import Scale

WHOLE_NUMBERS = Scale()


class Solved(NamedTuple):
    """An answer in vertex numbers, with all that is needed to put it in the caller's labels.

    `graph` is the caller's own object, and `given` its numbered form. `scale` and `amounts` are set
    if the problem has weights or costs.
    """

    problem: Problem
    graph: Any
    given: Numbered | Ordered
    instance: Instance
    answer: Answer
    scale: Scale = WHOLE_NUMBERS
    amounts: GivenCosts | GivenWeights | None = None

    @property
    def width(self) -> Any:
        """The number of paths or chains; if only the antichain was asked for, its weight."""
        if self.problem.kind != "antichain":
            counts = self.answer.counts
            return self.answer.walks.size if counts is None else sum(counts.tolist())
        if self.problem.weights is None and not (self.problem.edges and self.given.parallel):
            return self.answer.proof.size
        return self.scale.amount(int(self.units_of(self.answer.proof).sum()))

    def units_of(self, members: Runs) -> Array:
        """Return the weight of some vertices or edges of an antichain problem, in whole units."""
        items = members.values
        if self.problem.edges:
            items = self.given.graph.find(items[::2], items[1::2])
        return self.instance.demand.take(items)

    def proof(self, keys: Keys | None = None) -> list[Any]:
        """Return the antichain or the witness, in the caller's labels."""
        labels, proof = self.given.labels, self.answer.proof
        if not self.problem.is_by_edge and len(proof.values) == proof.size:
            return labels.name(proof.values)
        members = Paths(labels.take(proof.values), proof.offsets)
        if not self.problem.is_by_edge:
            return [member if len(member) > 1 else member[0] for member in members]
        member_keys = Paths(*keys.along(proof)) if keys else [()] * proof.size
        pairs = zip(members, member_keys, strict=True)
        return [(*member, *key) if len(member) == 2 else member for member, key in pairs]

    def cover(self) -> Any:
        """Return the public result, in the caller's labels and units."""
        walks, pricing, problem = self.answer.walks, self.answer.pricing, self.problem
        kind, fields = kinds.KINDS[problem.kind], {}
        if pricing and isinstance(self.amounts, GivenWeights):
            return self.amounts.best_result(self.given, problem, walks, pricing)
        if pricing and isinstance(self.amounts, GivenCosts):
            fields = self.amounts.cover_fields(self.given, problem, pricing)
        paths = Paths(self.given.labels.take(walks.values), walks.offsets)
        if kind.cover_type is WalkCover:
            steps = self.step_keys(keys := self.keys())
            asked: Any = problem.edges, problem.starts, problem.ends, problem.subpaths
            step_keys = Paths(*steps) if steps else None
            return WalkCover(paths, self.proof(keys), walks.size, step_keys, *asked, **fields)
        if kind.takes_demand:
            fields.update(demand=self._given_demands(), end_to_end=problem.end_to_end)
        if (counts := self.answer.counts) is not None:
            counted: Any = CountedEdgePathCover if problem.is_by_edge else CountedPathCover
            return counted(paths, self.proof(), self.width, counts=counts.tolist(), **fields)
        if (detours := self.answer.detours).size:
            fields.update(detours=Paths(self.given.labels.take(detours.values), detours.offsets))
        assert kind.cover_type is not None
        return kind.cover_type(paths, self.proof(), walks.size, **fields)

    def keys(self) -> Keys | None:
        """Return the keys of the graph's parallel edges, if it has any."""
        return self.amounts.keys if self.amounts else keys_of(self.graph, self.given)

    def step_keys(self, keys: Keys | None) -> Runs | None:
        """Return the key of the parallel edge that each step takes; None if there are no keys."""
        walks, problem = self.answer.walks, self.problem
        if not keys:
            return None
        if isinstance(self.amounts, GivenWeights):
            return self.amounts.keys_along(keys, walks)
        if self.amounts and problem.cost is not None:
            return self.amounts.keys_along(keys, walks, takes_every_copy=problem.is_by_edge)
        return keys.along(walks)

    def _given_demands(self) -> dict[Any, int]:
        """Return the demands that a cover records for `verify`."""
        if self.problem.demand is None:
            return {}
        if isinstance(self.problem.demand, str):  # A batch has read this column of the edges.
            graph = self.given.graph
            edges = self.given.labels.name_pairs(graph.tails(), graph.heads)
            return dict(zip(edges, self.instance.demand.tolist(), strict=True))
        if self.problem.is_by_edge:
            return {edge: int(value) for edge, value in self.problem.demand.items()}
        unusual = np.flatnonzero((demand := self.instance.demand) != 1)
        return dict(zip(self.given.labels.name(unusual), demand[unusual].tolist(), strict=True))


def solve(graph: Any, problem: Problem) -> Solved:
    """Number a graph of any kind, check what the problem says about it, and solve it."""
    given: Numbered | Ordered
    if problem.allows_cycles:
        given = number(graph)
    elif isinstance(graph, Labelled):
        given = graph.as_ordered()
    else:
        numbered = number(graph)
        if solved := _solve_small(graph, numbered, problem):
            return solved
        given = numbered.ordered()
    if isinstance(problem.demand, str):
        demand = looked_up(graph, problem.demand, of_edges=problem.is_by_edge)
        problem = replace(problem, demand=demand)
    instance, scale, amounts = _with_amounts(graph, given, problem)
    listed_at = getattr(given, "order", None)  # Answers are sorted as the caller lists vertices.
    answer = kinds.answer(instance, problem).sorted_by(listed_at)
    return Solved(problem, graph, given, instance, answer, scale, amounts)


def _with_amounts(
    graph: Any, given: Numbered | Ordered, problem: Problem
) -> tuple[Instance, Scale, GivenCosts | GivenWeights | None]:
    """Return the instance, with the problem's weights or costs in whole units."""
    if problem.kind == "antichain":
        units, scale = antichain_weights(graph, given, problem.weights, of_edges=problem.edges)
        return Instance(given.graph, units), scale, None
    if problem.kind == "best":
        weights = GivenWeights.of(graph, given, problem)
        ends = marked(given, problem.starts, "start"), marked(given, problem.ends, "end")
        instance = Instance(given.graph, ones(weights.units.size), *ends, weights=weights.units)
        return instance, weights.scale, weights
    instance = instance_of(graph, given, problem)
    if not problem.has_cost and not problem.shortest:
        return instance, WHOLE_NUMBERS, None
    costs = GivenCosts.of(graph, given, problem)
    return instance._replace(costs=costs.for_solver()), costs.scale, costs


def instance_of(graph: Any, given: Numbered | Ordered, problem: Problem) -> Instance:
    """Translate the demands, starts, ends and subpaths of a cover from labels to numbers."""
    if problem.is_by_edge:
        demand = edge_demands(given, problem.demand)
    else:
        demand = vertex_demands(given, problem.demand)
    if not problem.allows_cycles:
        return Instance(given.graph, demand)
    is_start, is_end = marked(given, problem.starts, "start"), marked(given, problem.ends, "end")
    subpaths = numbered_subpaths(graph, given, problem.subpaths)
    if is_start is not None or is_end is not None:
        # A cover of edges need not visit a vertex that has none.
        is_needed = given.graph.degrees + given.graph.in_degrees >= problem.edges
        is_needed[subpaths.firsts] = True
        check_visitable(given, is_needed, is_start, is_end)
    return Instance(given.graph, demand, is_start, is_end, subpaths)


def _solve_small(graph: Any, given: Numbered, problem: Problem) -> Solved | None:
    """Solve a small graph as it is numbered, since putting it in order would take as long.

    Returns None if the general solver is needed. That includes a graph with a cycle to report.
    """
    needs_cover = problem.kind != "antichain"
    is_plain = problem.is_plain_path_cover if needs_cover else not (problem.edges or problem.which)
    if not (given.graph.is_small and is_plain):
        return None
    units, scale = antichain_weights(graph, given, problem.weights)
    optimum = solve_if_small(given.graph, units, needs_cover=needs_cover, is_in_order=False)
    if optimum is None:
        return None
    paths = cast(Runs, optimum.build_cover()) if needs_cover else NO_RUNS
    answer = Answer(paths, Runs.of_rows(optimum.antichain))
    return Solved(problem, graph, given, Instance(given.graph, units), answer, scale)
