"""The costs of one call: from the caller's labels to the solver, and back into the result."""

from collections.abc import Container, Iterable, Iterator, Mapping
from itertools import chain, repeat
from operator import mul
from typing import Any

from mpc_ref.graph.adjacency import Edge, Path
from mpc_ref.intake.amounts import Item, costs_of
from mpc_ref.intake.keyed import KeyedGraph
from mpc_ref.problems.cheapest import Costs


class Pricing:
    """The checked costs of a graph. `costs` has them for the solver, in whole units."""

    def __init__(self, graph: KeyedGraph, cost: Any, vertex_cost: Any, shortest: bool) -> None:
        self.graph, self.shortest = graph, bool(shortest)
        self.has_edge_costs, self.has_vertex_costs = cost is not None, vertex_cost is not None
        self.units, self.scale = costs_of(graph, cost, vertex_cost, shortest)
        self.cheapest_key = {
            (u, v): min(keys, key=lambda key: self.units[u, v, key])
            for (u, v), keys in graph.keys.items()
        }
        self.costs = Costs(
            [self.units[(v,)] for v in range(len(graph.labels))],
            {edge: self.units[(*edge, key)] for edge, key in self.cheapest_key.items()},
        )

    def keys_to_take(self, edge: Edge, *, each_once: bool) -> Iterator[Any]:
        """Yield the parallel edge that each step takes: the cheapest, or first each one once."""
        first = self.graph.keys[edge] if each_once else ()
        return chain(first, repeat(self.cheapest_key[edge]))

    def result_fields(
        self,
        walks: list[Path],
        prices: Mapping[Item, int] | None,
        each_once: Container[Edge] = (),
        counts: Iterable[int] | None = None,
    ) -> dict[str, Any]:
        """Return the fields of a `PricedCover`. Every copy of the edges `each_once` is taken."""
        name, exact = self.graph.name_item, self.scale.exact
        total = sum(map(mul, map(self.costs.of_walk, walks), counts or repeat(1)))
        fields: dict[str, Any] = {"shortest": self.shortest}
        if self.has_vertex_costs:
            of_vertex = zip(self.graph.labels, self.costs.of_vertex, strict=True)
            fields["vertex_costs"] = {label: exact(units) for label, units in of_vertex if units}
        if self.has_edge_costs:
            fields["edge_costs"] = {}
            for edge, keys in self.graph.keys.items():
                cheapest = self.costs.of_edge[edge]
                if cheapest:
                    fields["edge_costs"][name(edge)] = exact(cheapest)
                for copy in ((*edge, key) for key in keys):
                    if extra := self.units[copy] - cheapest:
                        fields["edge_costs"][name(copy)] = exact(self.units[copy])
                        total += extra if edge in each_once else 0
        if prices is not None:
            fields["prices"] = {name(item): exact(units) for item, units in prices.items() if units}
        return {**fields, "cost": self.scale.amount(total)}


def pricing_of(graph: KeyedGraph, cost: Any, vertex_cost: Any, shortest: bool) -> Pricing | None:
    """Return the costs of a call, or None if it asks for neither the cheapest nor the shortest."""
    if cost is None and vertex_cost is None and not shortest:
        return None
    return Pricing(graph, cost, vertex_cost, shortest)
