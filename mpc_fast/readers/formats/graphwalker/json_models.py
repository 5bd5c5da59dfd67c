"""Read GraphWalker's JSON. All the models of a file make one graph.

Ids are unique only within a model, so vertices and edges go by their names, as they do in
GraphWalker's own output.
"""

from typing import Any

from mpc_fast.labels.remarks import Remarks
from mpc_fast.readers.formats.graphwalker.model import Edge, Models, Vertex
from mpc_fast.readers.formats.json_parts import Document, attributes_of, keys_of, text_at
from mpc_fast.readers.graph_file import GraphFile
from mpc_ref.validation.faults import counted


def is_graphwalker(document: Document) -> bool:
    """Tell whether a JSON object is a set of GraphWalker models."""
    models = document.fields.get("models")
    return isinstance(models, list) and any(
        isinstance(model, dict) and "vertices" in model for model in models
    )


def read_models(document: Document) -> GraphFile:
    """Return the graph of all models, with its start vertices and the names of its edges."""
    document.check_no_table_options()
    remarks, models = document.source, Models()
    listed = _objects(remarks, document.fields, "models")
    marker = Vertex("Start", "added", is_marker=True, attributes={"id": "Start"})
    for number, model in enumerate(listed, 1):
        _add_model(remarks, models, model, number, marker)
    _start_at_edges_without_source(remarks, models, marker)
    named_starts = [start for model in listed if (start := text_at(model, "startElementId"))]
    if named_starts and not (models.start_vertices or models.start_edges):
        remarks.warn(
            f"startElementId is {named_starts[0]!r}, which is no vertex or edge of its model, "
            f"so walks start at the sources"
        )

    graph = models.as_graph(remarks, document.options.starts)
    vertices = [vertex.attributes for vertex in models.vertices]
    edges = [edge.attributes for edge in models.edges]
    graph.vertex_attributes = attributes_of(vertices, keys_of(vertices))
    graph.edge_attributes = attributes_of(edges, keys_of(edges))
    remarks.notes.append(f"GraphWalker, {counted(len(listed), 'model')}")
    return graph


def _add_model(
    remarks: Remarks, models: Models, model: dict[str, Any], number: int, marker: Vertex
) -> None:
    """Add one model's elements. An edge without a source gets `marker` as its tail."""
    title, vertex_of = text_at(model, "name") or f"model {number}", {}
    for item in _objects(remarks, model, "vertices"):
        if (own := text_at(item, "id")) in vertex_of or not own:
            raise remarks.error(f"in {title}, each vertex needs an id of its own; check {own!r}")
        name, shared_state = text_at(item, "name") or own, text_at(item, "sharedState")
        vertex_of[own] = Vertex(
            name, f"{title} {own}", number, shared_state, _is_blocked(item), attributes=item
        )
    models.vertices += vertex_of.values()
    # Studio writes the start's id into every model, so most models rightly lack that element.
    if (start := text_at(model, "startElementId")) in vertex_of:
        models.start_vertices.append(vertex_of[start])

    for item in _objects(remarks, model, "edges"):
        own, source, target = (text_at(item, k) for k in ("id", "sourceVertexId", "targetVertexId"))
        is_start = bool(start) and own == start and start not in vertex_of
        if target not in vertex_of:
            reason = f"in {title}, edge {own!r} leads to {target!r}, which is not a vertex"
            raise remarks.error(f"{reason}; connect the edge")
        if source and source not in vertex_of and not is_start:
            reason = f"in {title}, edge {own!r} comes from {source!r}, which is not a vertex"
            remarks.warn(f"{reason}; it is left out, since GraphWalker never takes it")
            continue
        ends = vertex_of.get(source, marker), vertex_of[target]
        name, guard = text_at(item, "name") or own, text_at(item, "guard")
        models.edges.append(edge := Edge(name, own, *ends, guard, _is_blocked(item), item))
        if is_start:
            models.start_edges.append(edge)


def _start_at_edges_without_source(remarks: Remarks, models: Models, marker: Vertex) -> None:
    """Let walks begin with each edge that has no source, since no walk could take it later."""
    if not (edges := [edge for edge in models.edges if edge.tail is marker]):
        return
    models.vertices.append(marker)
    others = [edge for edge in edges if edge not in models.start_edges and not edge.is_blocked]
    if others and (models.start_vertices or models.start_edges):
        remarks.warn(
            f"the edge {others[0].name!r} has no source, so a walk may begin with it, though "
            f"GraphWalker begins only with the element that startElementId names"
        )
    models.start_edges += others


def _is_blocked(element: dict[str, Any]) -> bool:
    properties = element.get("properties")
    return isinstance(properties, dict) and properties.get("blocked") in (True, "true")


def _objects(remarks: Remarks, holder: dict[str, Any], key: str) -> list[dict[str, Any]]:
    items = holder.get(key) or []
    if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
        raise remarks.error(f'in a GraphWalker file, "{key}" must be a list of objects')
    return items
