"""The weights of an antichain's possible members: vertices, or pairs with their parallel edges."""

from typing import Any

import numpy as np

from mpc_fast.graph.arrays import Array, count_type, ones, sum_by
from mpc_fast.intake.amounts import WithDefault, edge_entries, scaled_weights, vertex_weights
from mpc_fast.intake.attributes import amount_items
from mpc_fast.intake.demands import edge_demands, find_edges, in_narrowest_type, in_vertex_order
from mpc_fast.intake.keys import keys_of
from mpc_fast.intake.scaling import Values, number_array
from mpc_fast.labels.numbered import Numbered, Ordered
from mpc_fast.results import Amounts
from mpc_ref.validation.amounts import Scale
from mpc_ref.validation.inputs import (
    MAX_TOTAL_DEMAND,
    MAX_TOTAL_EDGE_WEIGHT,
    present_values,
    unknown_item,
)


def antichain_weights(
    graph: Any, given: Numbered | Ordered, weights: Any, *, of_edges: bool = False
) -> tuple[Array, Scale]:
    """Return the units of each vertex's or each edge's weight, and their scale."""
    if weights is None:
        return edge_demands(given, None) if of_edges else ones(given.graph.n), Scale()
    if of_edges:
        units, scale = _pair_weights(graph, given, weights)
    elif _are_small_whole_numbers(weights):
        return in_vertex_order(given, weights, "weight").astype(np.int32), Scale()
    else:
        units, scale = vertex_weights(graph, given, weights, MAX_TOTAL_DEMAND)
    return in_narrowest_type(units, "weight"), scale


def _are_small_whole_numbers(weights: Any) -> bool:
    """Tell whether weights are a plain array that needs no scaling, and adds up in 32 bits."""
    if type(weights) is not np.ndarray:  # A masked array has missing weights to fill in.
        return False
    if weights.dtype.kind not in "iu" or not weights.size or weights.ndim != 1:
        return False
    least, greatest = int(weights[weights.argmin()]), int(weights[weights.argmax()])
    return least >= 0 and count_type(greatest * len(weights)) is np.int32


def _pair_weights(graph: Any, given: Numbered | Ordered, weights: Any) -> tuple[Array, Scale]:
    """Add up the entries for each pair, and the default for each parallel edge that has none."""
    source, default = weights if isinstance(weights, WithDefault) else (weights, 1)
    copies = edge_demands(given, None).astype(np.int64)
    if isinstance(source, str):  # Each entry is one parallel edge, or one row of a table.
        items = present_values(amount_items(graph, source, "weight", of_edges=True), source)
        pairs = [pair for pair, _ in items]
        edges = find_edges(given, pairs)
        values = Values(number_array([value for _, value in items]), lambda: pairs)
        without_entry = (copies - np.bincount(edges, minlength=len(copies))).clip(0)
    elif _has_keys(source):
        edges, values, without_entry = _keyed_entries(graph, given, dict(source.items()), copies)
    else:
        edges, values = edge_entries(given, source, "weight")
        without_entry = copies * (np.bincount(edges, minlength=len(copies)) == 0)
    units, default_units, scale = scaled_weights(
        values, int(without_entry.sum()), default, MAX_TOTAL_EDGE_WEIGHT
    )
    return sum_by(edges, units, len(copies)) + without_entry * default_units, scale


def _has_keys(source: Any) -> bool:
    """Tell whether a mapping has an entry for one of several parallel edges."""
    if isinstance(source, Amounts):
        return len(source.columns) == 3
    is_mapping = hasattr(source, "items") and getattr(source, "ndim", 0) != 2
    return is_mapping and any(_is_keyed(edge) for edge, _ in source.items())


def _is_keyed(edge: Any) -> bool:
    return isinstance(edge, tuple) and len(edge) == 3


def _keyed_entries(
    graph: Any, given: Numbered | Ordered, mapping: dict[Any, Any], copies: Array
) -> tuple[Array, Values, Array]:
    """Return each entry's edge, the values, and how many of each edge's copies have no entry."""
    keys, items, without_entry = keys_of(graph, given), list(mapping), copies.copy()
    edges = find_edges(given, [item[:2] if _is_keyed(item) else item for item in items])
    keys_by_edge = keys.copies.split() if keys else None
    for item, edge in zip(items, edges.tolist(), strict=True):
        if edge >= 0 and not _is_keyed(item):
            without_entry[edge] = 0
        elif edge >= 0 and keys_by_edge and item[2] in keys_by_edge[edge].tolist():
            without_entry[edge] -= 1
        else:
            raise unknown_item("weight", item, is_edge=True)
    return edges, Values(number_array(mapping.values()), lambda: items), without_entry.clip(0)
