"""Read GraphWalker's JSON, which describes test models as states and transitions.

All the models of a file make one graph. A walk may jump freely between vertices that have the same
`sharedState`, so those become one vertex. Ids are unique only within a model, so vertices and
edges go by their names, as they do in GraphWalker's own output.
"""

from collections import Counter
from typing import Any

from mpc_fast.labels.remarks import Remarks
from mpc_fast.readers.formats.json_parts import Document, attributes_of, keys_of, text_at
from mpc_fast.readers.graph_file import GraphFile
from mpc_ref.validation.faults import counted

_START = {"id": "Start"}  # The tail of a start edge, which has no sourceVertexId.


def is_graphwalker(document: Document) -> bool:
    """Tell whether a JSON object is a set of GraphWalker models."""
    models = document.fields.get("models")
    return isinstance(models, list) and any(
        isinstance(model, dict) and "vertices" in model for model in models
    )


def read_models(document: Document) -> GraphFile:
    """Return the graph of all models, with its start vertices and the names of its edges."""
    document.check_no_table_options()
    remarks, models = document.source, _objects(document.source, document.fields, "models")
    states: dict[Any, tuple[str, dict[str, Any]]] = {}  # Each state's model and its first vertex.
    edges: list[tuple[Any, Any, dict[str, Any]]] = []
    starts: list[Any] = []  # A state is its shared name, (model, id), or None for `_START`.
    for number, model in enumerate(models, 1):
        title, state_of = text_at(model, "name") or f"model {number}", {}
        for vertex in _objects(remarks, model, "vertices"):
            if (own := text_at(vertex, "id")) in state_of or not own:
                raise remarks.error(
                    f"in {title}, each vertex needs an id of its own; check {own!r}"
                )
            state_of[own] = text_at(vertex, "sharedState") or (number, own)
            states.setdefault(state_of[own], (title, vertex))
        start_of: dict[str, Any] = dict(state_of)
        for edge in _objects(remarks, model, "edges"):
            source, target = text_at(edge, "sourceVertexId"), text_at(edge, "targetVertexId")
            for end in [source, target] if source else [target]:
                if end not in state_of:
                    reason = f"in {title}, edge {text_at(edge, 'id')!r} names {end!r}"
                    raise remarks.error(f"{reason}, which is not a vertex; connect the edge")
            if not source:
                states.setdefault(None, (title, _START))
                starts.append(None)
            edges.append((state_of.get(source), state_of[target], edge))
            start_of.setdefault(text_at(edge, "id"), state_of.get(source))
        if start := text_at(model, "startElementId"):
            if start not in start_of:
                reason = f"in {title}, startElementId is {start!r}, which is no vertex or edge"
                raise remarks.error(f"{reason}; correct it")
            starts.append(start_of[start])

    label_of = dict(zip(states, _labels(list(states.values())), strict=True))
    tails, heads = ([label_of[edge[end]] for edge in edges] for end in (0, 1))
    graph = GraphFile.of_labels(list(label_of.values()), tails, heads)
    graph.starts = [label_of[state] for state in dict.fromkeys(starts)] or None
    vertices, links = [vertex for _, vertex in states.values()], [edge[2] for edge in edges]
    graph.vertex_attributes = attributes_of(vertices, keys_of(vertices))
    graph.edge_attributes = attributes_of(links, keys_of(links))
    pairs = list(zip(tails, heads, strict=True))
    graph.name_edges(pairs, _edge_names(pairs, links))
    graph.repeats = 0
    remarks.notes.append(f"GraphWalker, {counted(len(models), 'model')}")
    if guards := [guard for link in links if (guard := text_at(link, "guard"))]:
        remarks.warn(
            f"guards are ignored, so a walk may take an edge whose guard is false; "
            f"{counted(len(guards), 'edge')} with one, such as {guards[0][:60]!r}"
        )
    return graph


def _objects(remarks: Remarks, holder: dict[str, Any], key: str) -> list[dict[str, Any]]:
    items = holder.get(key) or []
    if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
        raise remarks.error(f'in a GraphWalker file, "{key}" must be a list of objects')
    return items


def _labels(states: list[tuple[str, dict[str, Any]]]) -> list[str]:
    """Call each vertex by its name, adding its model and its id where names are shared."""
    names = [text_at(vertex, "name") or text_at(vertex, "id") for _, vertex in states]
    places = [f"{title} {text_at(vertex, 'id')}" for title, vertex in states]
    return _made_distinct(names, places, [None] * len(names))


def _edge_names(pairs: list[tuple[str, str]], links: list[dict[str, Any]]) -> list[str]:
    """Call each edge by its name, adding its id where parallel edges share a name."""
    ids = [text_at(link, "id") for link in links]
    names = [text_at(link, "name") or own for link, own in zip(links, ids, strict=True)]
    return _made_distinct(names, ids, pairs)


def _made_distinct(names: list[str], details: list[str], groups: list[Any]) -> list[str]:
    """Make names unique in each group: a repeated names[i] becomes "names[i] (details[i])"."""
    uses, distinct = Counter(zip(groups, names, strict=True)), []
    for name, detail, group in zip(names, details, groups, strict=True):
        if uses[group, name] > 1:
            while uses[group, longer := f"{name} ({detail})"]:
                detail += "'"
            name, uses[group, longer] = longer, 1
        distinct.append(name)
    return distinct
