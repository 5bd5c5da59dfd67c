"""Read demands, weights and costs that are given by the name of an attribute or a column."""

from typing import Any, TypeAlias

from mpc_fast.intake.libraries import from_indexed, is_frame, is_indexed, is_networkx
from mpc_ref.errors import PathCoverError
from mpc_ref.validation import inputs

Items: TypeAlias = list[tuple[Any, Any]]

# What to do about an attribute that was wanted of the edges (True) or the vertices, which lack it.
_REMEDIES = {
    ("duration", False): "give it as lags, or put it on the vertices",
    ("lag", True): "give it as durations, or put it on the edges",
    ("cost", True): "give it as vertex_cost",
    ("cost", False): "give it as cost",
    ("weight", True): "leave out edges=True",
    ("weight", False): "weigh the edges with edges=True",
}


def attribute_items(graph: Any, name: str, *, of_edges: bool) -> Items | None:
    """Return (vertex, value) pairs, or a ((tail, head), value) pair for each listed edge.

    A missing value is None. The result is None if this kind of graph has no attributes.
    """
    if is_networkx(graph):
        if of_edges:
            return [((tail, head), value) for tail, head, value in graph.edges(data=name)]
        return list(graph.nodes(data=name))
    if is_frame(graph):
        from mpc_fast.tables.frames import frame_attribute_items

        return frame_attribute_items(graph, name, of_edges=of_edges)
    if is_indexed(graph):
        return _of_igraph_or_rustworkx(graph, name, of_edges)
    if hasattr(graph, "attribute_items"):  # A graph that was read from a file.
        return graph.attribute_items(name, of_edges=of_edges)
    return None


def amount_items(graph: Any, name: str, what: str, *, of_edges: bool) -> Items | None:
    """Return `attribute_items` for weights or costs, and say so if only the others have them."""

    def has_values(items: Items | None) -> bool:
        return any(value is not None for _, value in items or ())

    items = attribute_items(graph, name, of_edges=of_edges)
    is_blank = bool(items) and not has_values(items)
    # Files and frames have their own errors, which list their columns.
    can_look = is_networkx(graph) or is_indexed(graph)
    if is_blank and can_look and has_values(attribute_items(graph, name, of_edges=not of_edges)):
        owners = "vertices, not the edges" if of_edges else "edges, not the vertices"
        raise PathCoverError(f"{name!r} belongs to the {owners}; {_REMEDIES[what, of_edges]}")
    return items


def looked_up(graph: Any, demand: Any, *, of_edges: bool) -> Any:
    """If `demand` names an attribute, return its values as a mapping; else return it as it is.

    The demands of parallel edges are added together.
    """
    if not isinstance(demand, str):
        return demand
    items = attribute_items(graph, demand, of_edges=of_edges)
    totals: dict[Any, int] = {}
    for key, value in inputs.checked_attribute(items, demand):
        totals[key] = totals.get(key, 0) + value
    return totals


def _of_igraph_or_rustworkx(graph: Any, name: str, of_edges: bool) -> Items:
    labels = from_indexed(graph).labels.all().tolist()
    if hasattr(graph, "vs"):
        keys = [(labels[u], labels[v]) for u, v in graph.get_edgelist()] if of_edges else labels
        payloads = [item.attributes() for item in (graph.es if of_edges else graph.vs)]
    elif of_edges:
        keys, payloads = graph.edge_list(), graph.edges()
    else:
        keys, payloads = labels, graph.nodes()
    values = (
        payload.get(name) if isinstance(payload, dict) else getattr(payload, name, None)
        for payload in payloads
    )
    return list(zip(keys, values, strict=True))


def links_of(graph: Any) -> tuple[Any, Any]:
    """Return the `Links` of a file or a frame that has lags or link types, and its columns."""
    if is_frame(graph):
        from mpc_fast.tables.frames import frame_links

        return frame_links(graph)
    if hasattr(graph, "attribute_items"):  # A graph that was read from a file.
        return graph.links, graph.vertex_attributes
    return None, None
