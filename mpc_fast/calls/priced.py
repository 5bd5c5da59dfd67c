"""Put costs, weights and prices into a result, in the caller's labels and units."""

from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from mpc_fast.graph.arrays import Array, Runs, offsets_of, ranges
from mpc_fast.intake.amounts import edge_and_vertex_costs, edge_weights, vertex_weights
from mpc_fast.intake.demands import edge_demands, find_edges
from mpc_fast.intake.keys import Keys, keys_of
from mpc_fast.labels.numbered import Numbered, Ordered
from mpc_fast.problems.answer import Costs, Pricing
from mpc_fast.problems.statement import Problem
from mpc_fast.results import Amounts, Paths
from mpc_ref.results import BestPaths, BestWalks
from mpc_ref.validation.amounts import Scale


class GivenCosts(NamedTuple):
    """The costs of a problem in whole units. Run e of `of_copies` has the copies of edge e."""

    of_copies: Runs
    of_vertices: Array
    scale: Scale
    keys: Keys | None

    @classmethod
    def of(cls, graph: Any, given: Numbered | Ordered, problem: Problem) -> "GivenCosts":
        """Read a problem's costs. With `shortest`, each visit to a vertex costs 1."""
        keys = keys_of(graph, given)
        of_copies, of_vertices, scale = edge_and_vertex_costs(
            graph, given, problem.cost, problem.vertex_cost, keys
        )
        return cls(of_copies, of_vertices + problem.shortest, scale, keys)

    def for_solver(self) -> Costs:
        """Return the costs with each edge at the cost of its cheapest copy."""
        values, offsets = self.of_copies
        has_copies = len(values) > self.of_copies.size
        cheapest = np.minimum.reduceat(values, offsets[:-1]) if has_copies else values
        return Costs(cheapest, self.of_vertices)

    def cover_fields(
        self, given: Numbered | Ordered, problem: Problem, pricing: Pricing
    ) -> dict[str, Any]:
        """Return the attributes that a cover has for its costs."""
        total, scale = pricing.total, self.scale
        if self.keys and problem.is_by_edge:  # Each required copy is paid for at its own cost.
            surcharge = self.of_copies.values - self.for_solver().of_edges.repeat(
                self.of_copies.lengths
            )
            is_required = np.ones(given.graph.m, bool)
            if problem.demand is not None:
                is_required[find_edges(given, [edge for edge, _ in problem.demand.items()])] = False
            total += int(surcharge.sum(where=is_required.repeat(self.of_copies.lengths)))
        fields: dict[str, Any] = {"cost": scale.amount(total), "shortest": bool(problem.shortest)}
        if pricing.prices is not None:
            fields["prices"] = _amounts(given, pricing.prices, scale, by_edge=problem.is_by_edge)
        if problem.cost is not None:
            cheapest = self.for_solver().of_edges
            if (self.of_copies.values == cheapest.repeat(self.of_copies.lengths)).all():
                fields["edge_costs"] = _amounts(given, cheapest, scale, by_edge=True)
            else:
                units = self.of_copies.values
                fields["edge_costs"] = _amounts(given, units, scale, by_edge=True, keys=self.keys)
        if problem.vertex_cost is not None:
            fields["vertex_costs"] = _amounts(given, self.of_vertices, scale, by_edge=False)
        return fields

    def keys_along(self, keys: Keys, walks: Runs, *, takes_every_copy: bool) -> Runs:
        """Return a key for each step: the cheapest copy, but each required copy at least once."""
        copies = _sorted_copies(keys, self.of_copies.values)
        if not takes_every_copy:
            return keys._replace(copies=Runs.of_rows(copies.firsts)).along(walks)
        # Steps take the keys of an edge in turn, so the cheapest is listed again for each extra.
        steps = np.bincount(keys.graph.edges_along(walks), minlength=copies.size)
        lengths = np.maximum(steps, copies.lengths)
        listed, offsets = copies.firsts.repeat(lengths), offsets_of(lengths)
        listed[ranges(offsets[:-1], copies.lengths)] = copies.values
        return keys._replace(copies=Runs(listed, offsets)).along(walks)


class GivenWeights(NamedTuple):
    """The weights of a problem in whole units. Run i has the items of vertex or edge i."""

    units: Runs
    scale: Scale
    keys: Keys | None = None

    @classmethod
    def of(cls, graph: Any, given: Numbered | Ordered, problem: Problem) -> "GivenWeights":
        """Read a problem's weights."""
        if problem.edges:
            keys = keys_of(graph, given)
            return cls(*edge_weights(graph, given, problem.weights, keys), keys)
        units, scale = vertex_weights(graph, given, problem.weights)
        return cls(Runs.of_rows(units), scale)

    def best_result(
        self, given: Numbered | Ordered, problem: Problem, walks: Runs, pricing: Pricing
    ) -> BestPaths[Paths] | BestWalks[Paths]:
        """Return the result of `best_paths` or `best_walks`."""
        units, scale, keys = self.units.values, self.scale, self.keys
        assert pricing.prices is not None
        fields: dict[str, Any] = {
            "covered": scale.amount(pricing.total),
            "total": scale.amount(int(units.sum())),
            "curve": list(map(scale.amount, accumulate(pricing.gains))),
            "prices": _amounts(given, pricing.prices, scale, by_edge=problem.edges, keys=keys),
            "k": None if problem.k is None else int(problem.k),
            "share": problem.share,
            "edges": problem.edges,
        }
        if problem.weights is not None:
            fields["weights"] = _amounts(
                given, units, scale, by_edge=problem.edges, keys=keys, default=scale.denominator
            )
        if keys:
            fields["keys"] = Paths(*self.keys_along(keys, walks))
        paths = Paths(given.labels.take(walks.values), walks.offsets)
        if problem.cycles:
            ends: dict[str, Any] = {"starts": problem.starts, "ends": problem.ends}
            return BestWalks(paths, **ends, **fields)
        return BestPaths(paths, disjoint=problem.disjoint, **fields)

    def keys_along(self, keys: Keys, walks: Runs) -> Runs:
        """Return a key for each step. The steps along an edge take its heaviest copies first."""
        return keys._replace(copies=_sorted_copies(keys, -self.units.values)).along(walks)


def unusual_weights(
    given: Numbered | Ordered, units: Array, scale: Scale, *, by_edge: bool
) -> Amounts:
    """Return those of an antichain's weights that differ from what is assumed where missing."""
    copies = edge_demands(given, None).astype(np.int64) if by_edge else 1
    return _amounts(given, units, scale, by_edge=by_edge, default=copies * scale.denominator)


def _sorted_copies(keys: Keys, rank: Array) -> Runs:
    """Return the keys of each edge's copies, in rising order of their ranks."""
    order = np.lexsort((rank, keys.copies.owners()))
    return Runs(keys.copies.values.take(order), keys.copies.offsets)


def _amounts(
    given: Numbered | Ordered,
    units: Array,
    scale: Scale,
    *,
    by_edge: bool,
    keys: Keys | None = None,
    default: Array | int = 0,
) -> Amounts:
    """Map each vertex, edge or, with `keys`, copy to its amount, unless that is the default."""
    graph, labels, items = given.graph, given.labels, np.flatnonzero(units != default)
    if not by_edge:
        return Amounts([labels.take(items)], units.take(items), scale.denominator)
    edges = keys.copies.owners().take(items) if keys else items
    columns = [labels.take(ends.take(edges)) for ends in (graph.tails(), graph.heads)]
    if keys:
        columns.append(keys.copies.values.take(items))
    return Amounts(columns, units.take(items), scale.denominator)
