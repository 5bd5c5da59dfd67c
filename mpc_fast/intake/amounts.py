"""Find the vertex or edge of each weight and cost that a caller gives, and scale them.

They may come as a mapping, the name of an attribute or column, an array by vertex, or a matrix
by edge. The amounts of edges are returned as runs: run e has one for each parallel copy of edge
e, in the order of `Keys.copies`.
"""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from mpc_fast.graph.arrays import Array, Runs, ranges
from mpc_fast.intake.attributes import amount_items
from mpc_fast.intake.demands import find_edges, find_labelled, in_vertex_order
from mpc_fast.intake.keys import Keys
from mpc_fast.intake.matrices import is_graphblas, is_scipy
from mpc_fast.intake.scaling import Values, number_array, scaled_together
from mpc_fast.labels import is_integers
from mpc_fast.labels.numbered import Numbered, Ordered
from mpc_fast.results import Amounts
from mpc_ref.errors import PathCoverError
from mpc_ref.validation.amounts import MAX_TOTAL_UNITS, Scale, checked_amount, entries_of
from mpc_ref.validation.inputs import present_values, unknown_item


class WithDefault(NamedTuple):
    """Weights in any of those forms, and the weight of whatever they leave out."""

    source: Any
    default: Any


class _Given(NamedTuple):
    """The amounts that were given for `size` vertices or copies of edges, and where each goes."""

    size: int
    places: Array | slice
    amounts: Values

    @classmethod
    def nothing(cls, size: int) -> "_Given":
        return cls(size, slice(0), Values(np.zeros(0, np.int64), list))

    def filled(self, units: Array, missing: int) -> Array:
        """Put the units of the given amounts in their places, and `missing` in the others."""
        result = np.full(self.size, missing if len(units) < self.size else 0, np.int64)
        result[self.places] = units
        return result


def vertex_weights(
    graph: Any, given: Numbered | Ordered, weights: Any, limit: int = MAX_TOTAL_UNITS
) -> tuple[Array, Scale]:
    """Return the units of each vertex's weight, which is 1 where missing, and their scale."""
    source, default = weights if isinstance(weights, WithDefault) else (weights, 1)
    return _filled_weights(_of_vertices(graph, given, source, "weight"), default, limit)


def edge_weights(
    graph: Any, given: Numbered | Ordered, weights: Any, keys: Keys | None
) -> tuple[Runs, Scale]:
    """Return the units of each edge's weight, which is 1 where missing, and their scale."""
    source, default = weights if isinstance(weights, WithDefault) else (weights, 1)
    entries = _of_edges(graph, given, source, "weight", keys)
    units, scale = _filled_weights(entries, default, MAX_TOTAL_UNITS)
    return Runs(units, _copy_offsets(given, keys)), scale


def edge_and_vertex_costs(
    graph: Any, given: Numbered | Ordered, cost: Any, vertex_cost: Any, keys: Keys | None
) -> tuple[Runs, Array, Scale]:
    """Return the units of each edge's and each vertex's cost, 0 where missing, and their scale."""
    edges = _of_edges(graph, given, cost, "cost", keys)
    vertices = _of_vertices(graph, given, vertex_cost, "cost")
    (edge_units, vertex_units), scale = scaled_together(
        [edges.amounts, vertices.amounts], "cost", ones=0, limit=MAX_TOTAL_UNITS
    )
    by_copy = Runs(edges.filled(edge_units, 0), _copy_offsets(given, keys))
    return by_copy, vertices.filled(vertex_units, 0), scale


def given_durations(graph: Any, given: Numbered | Ordered, source: Any, default: Any) -> Values:
    """Return each vertex's duration, not yet checked or scaled, and `default` where missing."""
    n, places, (values, _, denominator) = _of_vertices(graph, given, source, "duration")
    blank = default * denominator if len(values) < n else 0
    filled = np.full(n, blank, values.dtype if isinstance(blank, int) and blank <= 1 else object)
    filled[places] = values
    return Values(filled, lambda: given.labels.all().tolist(), denominator)


def given_lags(graph: Any, given: Numbered | Ordered, source: Any) -> tuple[Array, Values]:
    """Return edges and their lags, not yet checked or scaled. An edge may occur several times."""
    if source is None:
        return np.zeros(0, np.int64), _Given.nothing(0).amounts
    if isinstance(source, str):
        items = present_values(amount_items(graph, source, "lag", of_edges=True), source)
    elif isinstance(source, dict) and 3 in {len(key) for key in source if isinstance(key, tuple)}:
        items = list(source.items())  # Some keys name one of several parallel edges.
    else:
        return edge_entries(given, source, "lag")
    keys = [key for key, _ in items]
    edges = find_edges(given, [key[:2] if isinstance(key, tuple) else key for key in keys])
    if edges.min(initial=0) < 0:
        raise unknown_item("lag", keys[edges.argmin()], is_edge=True)
    return edges, Values(number_array([lag for _, lag in items]), lambda: keys)


def scaled_weights(
    weights: Values, missing: int, default: Any, limit: int
) -> tuple[Array, int, Scale]:
    """Return the units of the weights, those of the default for `missing` more, and the scale."""
    if default == 1 or not missing:
        (units,), scale = scaled_together([weights], "weight", ones=missing, limit=limit)
        return units, scale.denominator, scale
    defaults = Values(number_array([default]).repeat(missing), lambda: ["the default"] * missing)
    (units, others), scale = scaled_together([weights, defaults], "weight", ones=0, limit=limit)
    return units, int(others[0]), scale


def _filled_weights(weights: _Given, default: Any, limit: int) -> tuple[Array, Scale]:
    missing = weights.size - len(weights.amounts.values)
    units, default_units, scale = scaled_weights(weights.amounts, missing, default, limit)
    return weights.filled(units, default_units), scale


def _copy_offsets(given: Numbered | Ordered, keys: Keys | None) -> Array:
    return keys.copies.offsets if keys else np.arange(given.graph.m + 1)


def _as_array(source: Any, what: str) -> Array:
    """Return an array of amounts. A masked entry is missing: a weight of 1, or a cost of 0."""
    return np.asarray(
        source.filled(int(what in ("weight", "duration"))) if hasattr(source, "filled") else source
    )


def _type_of(source: Any) -> str:
    return f"an object of type {type(source).__name__}"


def _of_vertices(graph: Any, given: Numbered | Ordered, source: Any, what: str) -> _Given:
    n, labels = given.graph.n, given.labels
    if source is None:
        return _Given.nothing(n)
    if isinstance(source, str):
        source = dict(present_values(amount_items(graph, source, what, of_edges=False), source))
    if not hasattr(source, "items"):
        values = (
            number_array(source) if isinstance(source, list | tuple) else _as_array(source, what)
        )
        if not values.ndim:
            raise PathCoverError(
                f"give the vertices' {what}s as a mapping from each vertex to a number, the name "
                f"of an attribute or column, or an array, not as {_type_of(source)}"
            )
        values = in_vertex_order(given, values, what)
        return _Given(n, slice(n), Values(values, lambda: labels.all().tolist()))
    if isinstance(source, Amounts) and len(source.columns) == 1:
        vertices = labels.find(source.columns[0])
        amounts = Values(source.units, source.columns[0].tolist, source.denominator)
    else:
        mapping = source if isinstance(source, dict) else dict(entries_of(source))
        vertices = labels.find(list(mapping))
        amounts = Values(number_array(mapping.values()), lambda: list(mapping))
    if vertices.min(initial=0) < 0:
        raise unknown_item(what, amounts.items()[int(vertices.argmin())], is_edge=False)
    return _Given(n, vertices, amounts)


def _of_edges(
    graph: Any, given: Numbered | Ordered, source: Any, what: str, keys: Keys | None
) -> _Given:
    size = len(keys.copies.values) if keys else given.graph.m
    if source is None:
        return _Given.nothing(size)
    if isinstance(source, str):
        source = _attribute_of_edges(graph, given, source, what, keys)
    is_matrix = getattr(source, "ndim", 0) == 2
    is_by_pair = is_matrix or (isinstance(source, Amounts) and len(source.columns) == 2)
    if keys and hasattr(source, "items") and not is_by_pair:
        return _of_copies(given, dict(entries_of(source)), what, keys)
    edges, amounts = edge_entries(given, source, what)
    if not keys:
        return _Given(size, edges, amounts)
    counts, items = keys.copies.lengths.take(edges), amounts.items
    entries = np.arange(len(edges)).repeat(counts)
    repeated = amounts._replace(
        values=amounts.values.take(entries),
        items=lambda: list(map(items().__getitem__, entries.tolist())),
    )
    return _Given(size, ranges(keys.copies.offsets.take(edges), counts), repeated)


def edge_entries(given: Numbered | Ordered, source: Any, what: str) -> tuple[Array, Values]:
    """Return the edge and the value of each entry of a matrix, or of a mapping from pairs."""
    if is_scipy(source) or is_graphblas(source) or getattr(source, "ndim", 0) == 2:
        edges, amounts = _matrix_entries(given, source, what)
    elif isinstance(source, Amounts) and len(source.columns) == 2:
        edges = find_labelled(given, *source.columns)
        amounts = Values(source.units, lambda: list(source), source.denominator)
    elif hasattr(source, "items"):
        mapping = source if isinstance(source, dict) else dict(entries_of(source))
        edges = find_edges(given, list(mapping))
        amounts = Values(number_array(mapping.values()), lambda: list(mapping))
    else:
        raise PathCoverError(
            f"give the edges' {what}s as a mapping from (tail, head) to a number, the name of an "
            f"attribute or column, or a sparse matrix, not as {_type_of(source)}"
        )
    if edges.min(initial=0) < 0:
        raise unknown_item(what, amounts.items()[int(edges.argmin())], is_edge=True)
    return edges, amounts


def _copies_by_pair(given: Numbered | Ordered, keys: Keys) -> dict[Any, dict[Any, int]]:
    """Map each (tail, head) to the keys of its copies, and each key to its copy's number."""
    pairs = given.labels.name_pairs(given.graph.tails(), given.graph.heads)
    names, spans = keys.copies.values.tolist(), pairwise(keys.copies.offsets.tolist())
    return {
        pair: dict(zip(names[lo:hi], range(lo, hi), strict=True))
        for pair, (lo, hi) in zip(pairs, spans, strict=True)
    }


def _of_copies(
    given: Numbered | Ordered, mapping: Mapping[Any, Any], what: str, keys: Keys
) -> _Given:
    """Read a multigraph's mapping, in which (tail, head, key) overrides (tail, head)."""
    copies_of, item_of = _copies_by_pair(given, keys), dict[int, Any]()
    for item in mapping:
        copies = copies_of.get(item[:2], {}) if isinstance(item, tuple) else {}
        if copies and len(item) == 2:
            item_of.update({copy: item for copy in copies.values() if copy not in item_of})
        elif copies and len(item) == 3 and item[2] in copies:
            item_of[copies[item[2]]] = item
        else:
            raise unknown_item(what, item, is_edge=True)
    items = list(item_of.values())
    amounts = Values(number_array([mapping[item] for item in items]), lambda: items)
    return _Given(len(keys.copies.values), np.fromiter(item_of, np.int64), amounts)


def _attribute_of_edges(
    graph: Any, given: Numbered | Ordered, name: str, what: str, keys: Keys | None
) -> dict[Any, Any]:
    """Return an attribute as a mapping.

    An edge that is listed several times, but is no multigraph's, counts once. It has the least of
    its costs, or the greatest of its weights.
    """
    items = amount_items(graph, name, what, of_edges=True)
    mapping = dict(present_values(items, name))
    if items is None or len(items) == given.graph.m:
        return mapping
    values_of: dict[Any, list[Any]] = {}
    for pair, value in items:
        values_of.setdefault(pair, []).append(value)
    copies_of, choose = (
        _copies_by_pair(given, keys) if keys else {},
        max if what == "weight" else min,
    )
    for pair, values in values_of.items():
        if len(values) == 1 or pair not in mapping:
            continue
        if len(values) == len(copies := copies_of.get(pair, {})):
            del mapping[pair]
            named = zip(copies, values, strict=True)
            mapping.update({(*pair, key): value for key, value in named if value is not None})
        else:
            present = (value for value in values if value is not None)
            mapping[pair] = choose(present, key=lambda value: checked_amount(value, what, pair))
    return mapping


def _matrix_entries(given: Numbered | Ordered, matrix: Any, what: str) -> tuple[Array, Values]:
    """Return the edge and the value of each entry. Rows and columns are the vertices' labels."""
    graph, labels = given.graph, given.labels
    if is_graphblas(matrix):
        tails, heads, values = matrix.to_coo()
    elif is_scipy(matrix):
        rows = matrix.tocsr()
        if not rows.has_canonical_format:
            rows = rows.copy()
            rows.sum_duplicates()
        heads, values = rows.indices, rows.data
        if labels.values is None and all(
            map(np.array_equal, (rows.indptr, heads), (graph.indptr, graph.heads))
        ):
            return np.arange(graph.m), Values(
                values, lambda: labels.name_pairs(graph.tails(), heads)
            )
        tails = np.arange(rows.shape[0]).repeat(np.diff(rows.indptr))
    else:  # Of a dense matrix, only the entries at edges are read.
        dense, names = _as_array(matrix, what), labels.all()
        can_index = is_integers(names) and names.min(initial=0) >= 0
        if not can_index or not names.max(initial=-1) < dense.shape[0] == dense.shape[1]:
            raise PathCoverError(
                f"the {what}s have shape {dense.shape}, but a matrix needs a row and a column for "
                f"each vertex, and vertices that are numbers; give a mapping or a column's name"
            )
        tails, heads = labels.take(graph.tails()), labels.take(graph.heads)
        values = dense[tails, heads]
    edges = find_labelled(given, tails, heads)
    kept = np.flatnonzero((edges >= 0) | (values != 0))  # A stored zero may lie anywhere.

    def pairs() -> list[Any]:
        return list(zip(tails.take(kept).tolist(), heads.take(kept).tolist(), strict=True))

    return edges.take(kept), Values(values.take(kept), pairs)
