"""Check the demands that come with a graph: how many paths each vertex or edge needs."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from mpc_fast.graph.arrays import Array, count_type, ones
from mpc_fast.intake.scaling import exact_sum
from mpc_fast.labels import is_integers, label_array
from mpc_fast.labels.numbered import Numbered, Ordered
from mpc_ref.errors import PathCoverError
from mpc_ref.validation.inputs import check_total, unknown_item, whole_number


def vertex_demands(dag: Numbered | Ordered, given: Any, what: str = "demand") -> Array:
    """Return the demand of each vertex, 1 where none is given. Errors call it `what`."""
    n = dag.graph.n
    if given is None:
        return ones(n)
    demand = np.ones(n, np.int64)
    if hasattr(given, "items"):
        mapping = dict(given.items())
        keys = list(mapping)
        vertices = dag.labels.find(keys)
        if (vertices < 0).any():
            raise unknown_item(what, keys[vertices.argmin()], is_edge=False)
        demand[vertices] = _whole_numbers(label_array(mapping.values()), what, keys.__getitem__)
    else:
        values = label_array(given) if isinstance(given, list | tuple) else np.asarray(given)
        demand[:] = _whole_numbers(in_vertex_order(dag, values, what), what, dag.labels.name_one)
    return in_narrowest_type(demand, what)


def edge_demands(dag: Numbered | Ordered, given: Mapping[Any, Any] | None) -> Array:
    """Return the demand of each edge; where none is given, its number of parallel copies."""
    if given is not None and not hasattr(given, "items"):
        raise PathCoverError("give the demands in a mapping from (tail, head) to a number")
    if given is None and not dag.parallel:
        return ones(dag.graph.m)
    mapping = {**dag.parallel, **dict(() if given is None else given.items())}
    keys = list(mapping)
    edges = find_edges(dag, keys)
    if (edges < 0).any():
        raise unknown_item("demand", keys[edges.argmin()], is_edge=True)
    demand = np.ones(dag.graph.m, np.int64)
    demand[edges] = _whole_numbers(label_array(mapping.values()), "demand", keys.__getitem__)
    return in_narrowest_type(demand, "demand")


def find_edges(dag: Numbered | Ordered, pairs: list[Any]) -> Array:
    """Return the number of each (tail, head) pair, or -1 for anything that is not an edge."""
    no_edge = (object(), object())
    pairs = [pair if isinstance(pair, tuple) and len(pair) == 2 else no_edge for pair in pairs]
    return find_labelled(dag, [pair[0] for pair in pairs], [pair[1] for pair in pairs])


def find_labelled(dag: Numbered | Ordered, tails: Any, heads: Any) -> Array:
    """Return the number of the edge between each two labels, or -1."""
    tails, heads = dag.labels.find(tails), dag.labels.find(heads)
    return dag.graph.find(np.maximum(tails, 0), np.where(tails < 0, -1, heads))


def in_vertex_order(dag: Numbered | Ordered, values: Array, what: str) -> Array:
    """Reorder a caller's array with a value for each vertex, so that vertex numbers index it.

    The caller's array is indexed by label if the labels are integers that can do so. Otherwise it
    lists the vertices in the order of `Dag.vertices`.
    """
    if dag.labels.values is None and values.shape == (dag.graph.n,):
        return values
    labels = dag.labels.all()
    if values.ndim == 1:
        can_index = is_integers(labels) and labels.min(initial=0) >= 0
        if can_index and len(values) == labels.max(initial=-1) + 1:
            return values[labels]
        if len(values) == len(labels):
            order = dag.order if isinstance(dag, Ordered) else None
            return values if order is None else values[order]
    raise PathCoverError(
        f"the {what}s have shape {values.shape}, but the graph has {len(labels):,} vertices; "
        f"give one for each vertex, or a mapping"
    )


def in_narrowest_type(demand: Array, what: str) -> Array:
    """Return 64-bit demands in the narrowest type that the flows can add them in."""
    total = exact_sum(demand)
    check_total(total, what)
    return demand.astype(count_type(total))


def _whole_numbers(values: Array, what: str, key_at: Callable[[int], Any]) -> Array:
    """Return the values as 64-bit integers, or raise an error that names the first bad one."""
    if values.dtype.kind in "biuf":
        is_valid = values >= 0
        if values.dtype.kind == "f":
            is_valid &= (values == np.floor(values)) & np.isfinite(values)
        if is_valid.all() and int(values.max(initial=0)) < 2**62:
            return values.astype(np.int64)
    exact = [whole_number(value, what, key_at(i)) for i, value in enumerate(values.tolist())]
    check_total(sum(exact), what)
    return np.array(exact, np.int64)
