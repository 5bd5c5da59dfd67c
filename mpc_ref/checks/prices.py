"""Check the prices that prove a cover the cheapest, or some paths the best, with no solver.

The docstrings of `PricedCover` and `BestResult` state the two bounds. Each needs the largest
value of any one path, which takes one pass over the graph.
"""

from collections import Counter
from collections.abc import Container, Mapping
from itertools import cycle, pairwise
from typing import Any, NamedTuple

from mpc_ref.checks.graph import (
    Components,
    Walk,
    allowed_ends,
    check_ends,
    check_steps,
    copies_taken,
    numbered_walks,
)
from mpc_ref.intake.amounts import Item, costs_of, weights_of
from mpc_ref.intake.keyed import KeyedGraph
from mpc_ref.results import parts_of
from mpc_ref.validation import claims, faults
from mpc_ref.validation.amounts import Scale
from mpc_ref.validation.claims import CostClaim, Exact


class CoverRules(NamedTuple):
    """What every cover had to do. `demand` is by vertex (v,), or by edge (u, v) if `of_edges`."""

    demand: Mapping[Item, int]
    of_edges: bool
    starts: set[int]
    ends: set[int]
    each_copy_once: Container[Item] = ()  # The edges whose parallel copies are all required.
    disjoint: bool = False
    has_subpaths: bool = False


def check_cost(
    given: KeyedGraph,
    components: Components,
    rules: CoverRules,
    claim: CostClaim,
    walks: list[Walk],
    keys: Any = None,
    counts: list[int] | None = None,
) -> None:
    """Check the cost of a cover that is known to be valid and minimum, and the proof of it."""
    cost, scale = costs_of(given, claim.edge_costs, claim.vertex_costs, claim.shortest)
    cheapest = {(u, v): min(cost[u, v, key] for key in own) for (u, v), own in given.keys.items()}
    for_dearer_copies = sum(
        cost[u, v, key] - cheapest[u, v]
        for (u, v), own in given.keys.items()
        if (u, v) in rules.each_copy_once
        for key in own
    )
    taken = list(zip(walks, counts or [1] * len(walks), strict=True))
    paid = sum(count * cost[(v,)] for walk, count in taken for v in walk)
    if keys is None:
        paid += sum(count * cheapest[step] for walk, count in taken for step in pairwise(walk))
        paid += for_dearer_copies
    else:
        paid += sum(cost[copy] for copy in copies_taken(given, walks, keys))
    if claim.cost is not None:
        claims.check_figure("cost", claim.cost, paid, scale)
    if components.has_cycle or rules.has_subpaths:
        return

    item_named = {given.name_item(item): item for item in rules.demand}
    price = _prices_in_units(claim.prices, item_named, scale, rules.of_edges, rules.disjoint)
    profit_of_vertex: list[Exact] = [0] * components.count
    for v, component in components.of.items():
        profit_of_vertex[component] = price.get((v,), 0) - cost[(v,)]
    largest_profit = components.largest_value(
        profit_of_vertex,
        lambda u, v: price.get((u, v), 0) - cheapest[u, v],
        rules.starts,
        rules.ends,
        needs_edge=rules.of_edges,
    )
    earned = sum(rules.demand[item] * units for item, units in price.items())
    width = sum(count for _, count in taken)
    claims.check_cost_bound(paid, earned - width * largest_profit + for_dearer_copies, scale)


def verify_best(graph: Any, result: Any, weights: Any) -> None:
    """Check a result of `best_paths` or `best_walks`. Given weights overrule the recorded ones."""
    is_walks = hasattr(result, "walks")
    of_edges, disjoint = getattr(result, "edges", False), getattr(result, "disjoint", False)
    given = KeyedGraph.of_any(graph) if is_walks else KeyedGraph.of_dag(graph)
    components = Components(given.graph)
    anywhere = set(components.of)
    starts, ends = allowed_ends(given, components, result) if is_walks else (anywhere, anywhere)
    walks = numbered_walks(given, parts_of(result)[1])
    check_steps(given, walks)
    check_ends(given, walks, starts, ends)

    weights = getattr(result, "weights", None) if weights is None else weights
    weight, scale = weights_of(given, weights, of_edges=of_edges)
    if of_edges:
        visits = Counter(_edges_taken(given, walks, getattr(result, "keys", None), weight))
    else:
        visits = Counter((v,) for walk in walks for v in walk)
    for item, count in visits.items():
        if disjoint and count > 1:
            raise faults.not_disjoint("edge" if of_edges else "vertex", given.name_item(item))

    item_named = {given.name_item(item): item for item in weight}
    price = _prices_in_units(getattr(result, "prices", None), item_named, scale, of_edges, disjoint)
    price = dict.fromkeys(weight, 0) | price
    for item, units in price.items():
        if units > weight[item]:
            raise claims.price_above_weight(given.name_item(item))

    usable = components.between(starts, ends)
    facts = claims.BestFacts(
        paths=len(walks),
        covered=sum(weight[item] for item in visits),
        total=sum(weight.values()),
        reachable=sum(units for item, units in weight.items() if usable.issuperset(item[:2])),
        heaviest_path=int(_most_on_one_walk(components, weight, starts, ends)),
        unpriced=sum(weight.values()) - sum(price.values()),
        dearest_path=max(_most_on_one_walk(components, price, starts, ends), 0),
    )
    claims.check_best_claims(result, facts, scale)


def _prices_in_units(
    prices: Any, item_named: Mapping[Any, Item], scale: Scale, of_edges: bool, disjoint: bool
) -> dict[Item, Exact]:
    """Return the prices of a result by item. Only disjoint paths may have negative ones."""
    price = {}
    for name, value in claims.checked_prices(prices).items():
        if name not in item_named:
            raise claims.unknown_price(name, of_edges=of_edges)
        units = price[item_named[name]] = claims.price_in_units(name, value, scale)
        if units < 0 and not disjoint:
            raise claims.negative_price(name)
    return price


def _edges_taken(
    given: KeyedGraph, walks: list[Walk], keys: Any, weight: Mapping[Item, int]
) -> list[Item]:
    """Return the parallel edge of each step. Without keys, they take turns, heaviest first."""
    if keys is not None:
        return list(copies_taken(given, walks, keys))
    turns = {
        edge: cycle(sorted(((*edge, key) for key in own), key=weight.__getitem__, reverse=True))
        for edge, own in given.keys.items()
    }
    return [next(turns[step]) for walk in walks for step in pairwise(walk)]


def _most_on_one_walk(
    components: Components, value: Mapping[Item, Exact], starts: set[int], ends: set[int]
) -> Exact:
    """Return the largest total value of the items that one walk can hold."""
    inside: list[Exact] = [0] * components.count
    between: dict[Item, Exact] = {}
    for item, units in value.items():
        if len(item) == 1 or components.of[item[0]] == components.of[item[1]]:
            inside[components.of[item[0]]] += units
        else:  # A walk takes only one of the parallel edges between two components.
            between[item[:2]] = max(units, between.get(item[:2], units))
    return components.largest_value(inside, lambda u, v: between.get((u, v), 0), starts, ends)
