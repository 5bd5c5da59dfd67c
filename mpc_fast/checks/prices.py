"""Check the prices that prove a cover the cheapest, or some paths the best, with no solver.

The docstrings of `PricedCover` and `BestResult` state the two bounds. Each needs the largest
value of any one path. Prices are held as int64 where every sum of them fits, and otherwise as
Python's own numbers, so the check is always exact.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from mpc_fast.checks.graph import reached_from
from mpc_fast.checks.routes import Routes, check_visits
from mpc_fast.graph.arrays import Array, offsets_of, sum_by
from mpc_fast.intake.amounts import edge_and_vertex_costs, edge_weights, vertex_weights
from mpc_fast.intake.dag import ordered
from mpc_fast.intake.graphs import number
from mpc_fast.labels import label_array
from mpc_fast.results import Amounts
from mpc_ref.results import parts_of
from mpc_ref.validation import claims
from mpc_ref.validation.amounts import Scale
from mpc_ref.validation.claims import CostClaim, Exact

MAX_SAFE_SUM = 2**61  # Two such sums can be added in an int64.


class CoverRules(NamedTuple):
    """What every cover had to do. `demand` is by vertex, or by edge if `of_edges`."""

    demand: Array
    of_edges: bool
    is_start: Array
    is_end: Array
    needs_each_copy: Array  # Marks the edges whose parallel copies are all required.
    disjoint: bool = False
    has_subpaths: bool = False


def check_cost(
    routes: Routes, rules: CoverRules, claim: CostClaim, copies_taken: Array | None = None
) -> None:
    """Check the cost of a cover that is known to be valid and minimum, and the proof of it."""
    graph, copies = routes.given.graph, routes.keys.copies
    (of_copy, _), of_vertex, scale = edge_and_vertex_costs(
        routes.original, routes.given, claim.edge_costs, claim.vertex_costs, routes.own_keys
    )
    if claim.shortest:
        of_vertex = np.full(graph.n, scale.denominator)
    of_edge = np.minimum.reduceat(of_copy, copies.offsets[:-1])
    above_cheapest = of_copy - of_edge.repeat(copies.lengths)
    extra_for_parallel_edges = int(
        above_cheapest[rules.needs_each_copy.repeat(copies.lengths)].sum()
    )
    paid = int(_exact_dot(routes.vertex_visits(), of_vertex))
    # A "copy" is one of the parallel edges between two vertices.
    if copies_taken is None:
        paid += int(_exact_dot(routes.edge_visits(), of_edge)) + extra_for_parallel_edges
    else:
        paid += int(_exact_dot(np.bincount(copies_taken, minlength=len(of_copy)), of_copy))
    if claim.cost is not None:
        claims.check_figure("cost", claim.cost, paid, scale)
    components = routes.components
    if components.has_cycle or rules.has_subpaths:
        return

    key_length = 2 if rules.of_edges else 1
    price = _prices_in_units(routes, claim.prices, key_length, scale, rules.disjoint)
    vertex_profit = -of_vertex if rules.of_edges else price - of_vertex
    edge_profit = price - of_edge if rules.of_edges else -of_edge
    largest_profit = components.largest_value(
        sum_by(components.of, vertex_profit, graph.n),
        edge_profit,
        rules.is_start,
        rules.is_end,
        needs_edge=rules.of_edges,
    )
    bound = _exact_dot(rules.demand, price) - routes.width * largest_profit
    claims.check_cost_bound(paid, bound + extra_for_parallel_edges, scale)


def verify_best(graph: Any, result: Any, weights: Any) -> None:
    """Check a result of `best_paths` or `best_walks`. Given weights overrule the recorded ones."""
    is_walks = hasattr(result, "walks")
    of_edges, disjoint = getattr(result, "edges", False), getattr(result, "disjoint", False)
    given = number(graph) if is_walks else ordered(graph)
    routes = Routes(graph, given, parts_of(result)[1])
    is_start = is_end = is_usable = np.ones(given.graph.n, bool)
    if is_walks:
        is_start, is_end = routes.allowed_ends(result)
        routes.check_ends(is_start, is_end)
        is_usable = reached_from(given.graph, np.flatnonzero(is_start))
        is_usable &= reached_from(given.graph.transpose(), np.flatnonzero(is_end))

    weights = getattr(result, "weights", None) if weights is None else weights
    name: Callable[[int], Any]
    if of_edges:
        (weight, _), scale = edge_weights(graph, given, weights, routes.own_keys)
        what, name, key_length = "edge", routes.name_copy, 3 if routes.own_keys else 2
        visited = _copies_taken(routes, getattr(result, "keys", None), weight)
        is_usable = is_usable.repeat(given.graph.degrees) & is_usable.take(given.graph.heads)
        is_usable = is_usable.repeat(routes.keys.copies.lengths)
    else:
        weight, scale = vertex_weights(graph, given, weights)
        what, name, key_length, visited = "vertex", given.labels.name_one, 1, routes.walks.values
    visits = np.bincount(visited, minlength=len(weight))
    check_visits(what, visits, np.zeros_like(visits), name, disjoint=disjoint)

    price = _prices_in_units(routes, getattr(result, "prices", None), key_length, scale, disjoint)
    if (is_too_high := price > weight).any():
        raise claims.price_above_weight(name(int(is_too_high.argmax())))
    facts = claims.BestFacts(
        paths=routes.walks.size,
        covered=int(weight[visits > 0].sum()),
        total=int(weight.sum()),
        reachable=int(weight[is_usable].sum()),
        heaviest_path=int(_most_on_one_walk(routes, weight, of_edges, is_start, is_end)),
        unpriced=_exact_dot(np.ones(len(weight), int), weight - price),
        dearest_path=max(_most_on_one_walk(routes, price, of_edges, is_start, is_end), 0),
    )
    claims.check_best_claims(result, facts, scale)


def _copies_taken(routes: Routes, keys: Any, weight: Array) -> Array:
    """Return which parallel edge each step of the walks uses.

    Without keys, repeated steps between two vertices use their edges in turn, heaviest first.
    """
    if keys is not None:
        return routes.copies_taken(keys)
    if not routes.own_keys:
        return routes.steps
    copies = routes.keys.copies
    heaviest_first = np.lexsort((-weight, copies.owners()))
    edges = np.sort(routes.steps)
    turn = np.arange(len(edges)) - offsets_of(np.bincount(edges)).take(edges)
    return heaviest_first.take(copies.offsets.take(edges) + turn % copies.lengths.take(edges))


def _most_on_one_walk(
    routes: Routes, value: Array, of_edges: bool, is_start: Array, is_end: Array
) -> Exact:
    """Return the largest total value of the vertices, or parallel edges, that one walk can hold."""
    graph, components = routes.given.graph, routes.components
    if of_edges:
        # A walk can take every copy of an edge inside a component, but one of an edge between two.
        first_copies = routes.keys.copies.offsets[:-1]
        of_edge = np.maximum.reduceat(value, first_copies)
        of_all_copies = np.add.reduceat(value, first_copies)
        of_all_copies[components.between] = 0
        inside = sum_by(components.of.repeat(graph.degrees), of_all_copies, components.count)
    else:
        of_edge = np.zeros(graph.m, np.int64)
        inside = sum_by(components.of, value, components.count)
    return components.largest_value(inside, of_edge, is_start, is_end)


def _prices_in_units(
    routes: Routes, prices: Any, key_length: int, scale: Scale, disjoint: bool
) -> Array:
    """Return the price of each vertex, edge or parallel edge: keys of length 1, 2 or 3.

    Only disjoint paths may have negative prices.
    """
    prices = claims.checked_prices(prices)
    if isinstance(prices, Amounts) and len(prices.columns) == key_length:
        columns: Any = prices.columns
        values = prices.units if prices.denominator == scale.denominator else None
    else:
        keys = [key for key, _ in prices.items()]
        columns, values = [keys] if key_length == 1 else _columns_of(keys, key_length), None
    if values is None:
        units = [claims.price_in_units(key, value, scale) for key, value in prices.items()]
        values = label_array(units)

    given = routes.given
    items, size = given.labels.find(columns[0]), given.graph.n
    if key_length > 1:
        heads = np.where(items < 0, -1, given.labels.find(columns[1]))
        items, size = given.graph.find(items.clip(0), heads), given.graph.m
    if key_length > 2:
        items, size = routes.find_copies(items, columns[2]), len(routes.keys.copies.values)
    if items.min(initial=0) < 0:
        raise claims.unknown_price(list(prices.keys())[items.argmin()], of_edges=key_length > 1)
    if not disjoint and values.min(initial=0) < 0:
        raise claims.negative_price(list(prices.keys())[values.argmin()])

    fits = values.dtype != object and np.abs(values.astype(float)).sum() < MAX_SAFE_SUM
    price = np.zeros(size, np.int64 if fits else object)
    price[items] = values
    return price


def _columns_of(keys: list[Any], length: int) -> list[list[Any]]:
    """Split tuples into columns. Any other key becomes labels that no graph has."""
    unknown = (object(),) * length
    rows = [key if isinstance(key, tuple) and len(key) == length else unknown for key in keys]
    return [[row[column] for row in rows] for column in range(length)]


def _exact_dot(counts: Array, values: Array) -> Exact:
    """Return the sum of counts times values, in Python's own numbers if int64 might overflow."""
    if values.dtype != object and (counts * np.abs(values.astype(float))).sum() < MAX_SAFE_SUM:
        return int((counts * values).sum())
    return sum(count * value for count, value in zip(counts.tolist(), values.tolist(), strict=True))
