"""Check the demands or weights that come with a graph."""

from collections.abc import Mapping
from typing import Any

from mpc_ref.errors import PathCoverError
from mpc_ref.errors.inputs import check_total, whole_number
from mpc_ref.intake.dag import Ordered


def vertex_demands(dag: Ordered, given: Mapping[Any, Any] | None, what: str) -> list[int]:
    """Return the demand of each vertex, 1 where none is given."""
    demand = [1] * len(dag.graph)
    for label, value in _items(given, what):
        if label not in dag.number_of:
            raise PathCoverError(f"a {what} is given for {label!r}, which is not a vertex")
        demand[dag.number_of[label]] = whole_number(value, what, label)
    check_total(sum(demand), what)
    return demand


def edge_demands(
    dag: Ordered, parallel: Mapping[Any, int], given: Mapping[Any, Any] | None
) -> dict[tuple[Any, Any], int]:
    """Return the demand of each edge, in order; where none is given, its number of copies."""
    demand = {edge: parallel.get(edge, 1) for edge in dag.name_edges(dag.graph)}
    for edge, value in _items(given, "demand"):
        if edge not in demand:
            raise PathCoverError(f"a demand is given for {edge!r}, which is not an edge")
        demand[edge] = whole_number(value, "demand", edge)
    check_total(sum(demand.values()), "demand")
    return demand


def _items(given: Mapping[Any, Any] | None, what: str) -> list[tuple[Any, Any]]:
    if given is not None and not hasattr(given, "items"):
        raise PathCoverError(f"give each {what} in a mapping, not a {type(given).__name__}")
    return [] if given is None else list(given.items())
