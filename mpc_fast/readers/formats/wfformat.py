"""Read a workflow in WfFormat, the JSON of the WfCommons project.

From version 1.5 the tasks are under "specification", and what was measured in a run, such as
runtimeInSeconds, is in a second list under "execution". Earlier versions have one list.
"""

from typing import Any

from mpc_fast.readers.formats.json_parts import Document, attributes_of, keys_of
from mpc_fast.readers.graph_file import GraphFile


def is_workflow(document: Document) -> bool:
    """Tell whether a document is in WfFormat."""
    return "schemaVersion" in document.fields and bool(_tasks_in(_specification(document)))


def read_workflow(document: Document) -> GraphFile:
    """Read the tasks, with an edge from each parent to each child."""
    document.check_no_table_options()
    specification, workflow = _specification(document), document.fields["workflow"]
    key = "name" if specification is workflow else "id"  # What parents and children refer to.
    task_of: dict[str, dict[str, Any]] = {}
    for task in _tasks_in(specification):
        if not isinstance(name := task.get(key), str):
            raise document.error(f"a task has no {key}; give each one")
        if name in task_of:
            raise document.error(f"two tasks have the {key} {name!r}; give each its own")
        task_of[str(name)] = task
    edges: dict[tuple[str, str], None] = {}
    for name in task_of:
        parents, children = (_listed(document, task_of, name, k) for k in ("parents", "children"))
        edges |= dict.fromkeys([*((u, name) for u in parents), *((name, v) for v in children)])
    for run in _tasks_in(workflow.get("execution")):
        if (name := str(run.get("id"))) in task_of:
            task_of[name] = run | task_of[name]
    graph = GraphFile.of_labels(list(task_of), [u for u, _ in edges], [v for _, v in edges])
    tasks = [task_of[name] for name in graph.vertices]
    graph.vertex_attributes = attributes_of(tasks, keys_of(tasks))
    document.source.notes.append("WfFormat; parent -> child")
    return graph


def _specification(document: Document) -> Any:
    workflow = document.fields.get("workflow")
    return workflow.get("specification", workflow) if isinstance(workflow, dict) else None


def _tasks_in(holder: Any) -> list[dict[str, Any]]:
    tasks = holder.get("tasks") if isinstance(holder, dict) else None
    return tasks if isinstance(tasks, list) and set(map(type, tasks)) == {dict} else []


def _listed(document: Document, task_of: dict[str, Any], name: str, key: str) -> list[str]:
    others = task_of[name].get(key) or []
    if not isinstance(others, list):
        raise document.error(f"the {key} of {name!r} must be a list")
    for other in others:
        if not (isinstance(other, str) and other in task_of):
            raise document.error(f"the {key} of {name!r} include {other!r}, which is not a task")
    return list(map(str, others))
