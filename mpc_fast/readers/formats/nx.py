"""Read the graphs of the build system Nx.

`nx graph --file` writes the project graph under "graph", and `createProjectGraphAsync` returns it
bare. `nx run-many --graph` adds the task graph, under "tasks".
"""

from itertools import chain
from typing import Any

from mpc_fast.readers.formats.json_parts import Document, Parts, attributes_of, keys_of, text_at
from mpc_fast.readers.graph_file import GraphFile
from mpc_ref.validation.faults import counted


def is_project_graph(document: Document) -> bool:
    """Tell whether a document has nodes, and as its only edges a list of links for each node."""
    fields = document.fields
    nodes, groups = fields.get("nodes"), fields.get("dependencies")
    if fields.get("edges") or fields.get("links") or not _is_mapping_to(list, groups):
        return False
    links = list(chain.from_iterable(fields["dependencies"].values()))
    are_links = all(isinstance(x, dict) and x.keys() >= {"source", "target"} for x in links)
    return are_links and (_is_mapping_to(dict, nodes) or bool(links))


def projects_as_node_link(document: Document) -> dict[str, Any]:
    """Return a project graph as nodes and edges, without the packages from outside."""
    fields = dict(document.fields)
    packages = fields.pop("externalNodes", None)
    packages = packages if isinstance(packages, dict) else {}
    fields["edges"] = [
        link
        for link in chain.from_iterable(fields.pop("dependencies").values())
        if text_at(link, "source") not in packages and text_at(link, "target") not in packages
    ]
    document.source.note("Nx's project graph; project -> dependency")
    if packages:
        document.source.note(f"{counted(len(packages), 'external package')} left out")
    return fields


def task_graph_in(document: Document) -> dict[str, Any] | None:
    """Return the task graph, which is the document itself or stands beside a project graph."""
    for holder in (document.fields, document.fields.get("tasks")):
        if (
            isinstance(holder, dict)
            and isinstance(holder.get("roots"), list)
            and _is_mapping_to(dict, holder.get("tasks"))
            and _is_mapping_to(list, holder.get("dependencies"))
        ):
            return holder
    return None


def read_task_graph(document: Document) -> GraphFile:
    """Return the graph with an edge to each task from each task that must finish before it."""
    document.check_no_table_options()
    fields, remarks = task_graph_in(document) or {}, document.source
    tasks, parts = fields["tasks"], Parts(list(fields["tasks"]))
    if not tasks:
        raise document.error("Nx's task graph has no tasks; check the targets that Nx was given")
    for task, dependencies in fields["dependencies"].items():
        for dependency in dependencies:  # Each is an id, or in newer versions an object with one.
            before = dependency.get("id") if isinstance(dependency, dict) else dependency
            for end in (task, before):
                if not isinstance(end, str) or end not in tasks:
                    reason = f"a dependency in Nx's task graph names {end!r}, which is not a task"
                    raise document.error(f"{reason}; write the graph again")
            parts.tails.append(str(before))
            parts.heads.append(task)
    graph, records = parts.graph, list(tasks.values())
    graph.vertex_attributes = attributes_of(records, keys_of(records))
    remarks.note("Nx's task graph; dependency -> task")
    continuous = fields.get("continuousDependencies", {})
    if _is_mapping_to(list, continuous) and (count := sum(map(len, continuous.values()))):
        remarks.warn(
            f"a task runs at the same time as the continuous tasks that it depends on, so "
            f"{counted(count, 'edge')} from those {'was' if count == 1 else 'were'} left out"
        )
    return graph


def _is_mapping_to(kind: type, value: Any) -> bool:
    return isinstance(value, dict) and all(isinstance(each, kind) for each in value.values())
