"""Turn GraphWalker's models into the graph whose walks are those that GraphWalker can take.

- A blocked vertex or edge is left out, and so is whatever can be reached only through one.
- A walk may jump between vertices of different models that have the same shared state, so those
  become one vertex.
- A walk begins with a start element, which may be an edge.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from mpc_fast.labels.remarks import Remarks
from mpc_fast.readers.graph_file import GraphFile, made_distinct
from mpc_ref.validation.faults import counted

_COPY = " (start)"  # It ends the label of a start edge's own copy of its tail.


@dataclass(eq=False)
class Vertex:
    """A state. `place` says where the file has it, to tell apart vertices of one `label`."""

    label: str
    place: str
    model: int = 0
    shared_state: str = ""
    is_blocked: bool = False
    is_marker: bool = False  # It is no state, but only the tail of start edges.
    attributes: dict[str, Any] = field(default_factory=dict)


@dataclass(eq=False)
class Edge:
    """A transition. Its `id` tells apart parallel edges of one name."""

    name: str
    id: str
    tail: Vertex
    head: Vertex
    guard: str = ""
    is_blocked: bool = False
    attributes: dict[str, Any] = field(default_factory=dict)


@dataclass
class Models:
    """The elements of all the models of a file, and those with which a walk may begin."""

    vertices: list[Vertex] = field(default_factory=list)
    edges: list[Edge] = field(default_factory=list)
    start_vertices: list[Vertex] = field(default_factory=list)
    start_edges: list[Edge] = field(default_factory=list)
    start_copies: int = 0

    def as_graph(self, remarks: Remarks, given_starts: Sequence[str]) -> GraphFile:
        """Apply GraphWalker's rules, and return the graph of the elements that then remain.

        `given_starts` are the vertices at which the user lets walks begin, if there are any.
        """
        reached_as_drawn = self._reached_as_drawn()
        self._leave_out_blocked(remarks)
        self._join_shared_states(remarks)
        if self.start_vertices or self.start_edges:
            reached = _reached(self._entries(), ((edge.tail, edge.head) for edge in self.edges))
            self._leave_out_cut_off(remarks, reached_as_drawn - reached)
            # No walk from another start could reach a copy.
            may_copy = not given_starts or any(_COPY in start for start in given_starts)
            self._put_start_edges_first(may_copy=may_copy)
        if guards := [edge.guard for edge in self.edges if edge.guard]:
            remarks.warn(
                f"guards are ignored, so a walk may take an edge whose guard is false; "
                f"{counted(len(guards), 'edge')} with one, such as {guards[0][:60]!r}"
            )
        return self._labelled()

    def _entries(self) -> list[Vertex]:
        """Return the vertices at which a walk has its first choice of edges."""
        return self.start_vertices + [edge.head for edge in self.start_edges]

    def _reached_as_drawn(self) -> set[Vertex]:
        """Return what could be reached with nothing blocked, and from the tails of start edges."""
        steps = [(edge.tail, edge.head) for edge in self.edges]
        for first, *others in _shared_across_models(self.vertices):
            steps += [jump for other in others for jump in ((first, other), (other, first))]
        return _reached(self.start_vertices + [edge.tail for edge in self.start_edges], steps)

    def _leave_out_blocked(self, remarks: Remarks) -> None:
        vertices = [vertex for vertex in self.vertices if vertex.is_blocked]
        edges = [e for e in self.edges if e.is_blocked or e.tail.is_blocked or e.head.is_blocked]
        if not vertices and not edges:
            return
        remarks.warn(f"blocked elements are left out, as in GraphWalker: {_tally(vertices, edges)}")
        had_start = bool(self._entries())
        self._remove(vertices, edges)
        tails = {edge.tail for edge in self.edges}
        self._remove([v for v in self.vertices if v.is_marker and v not in tails], [])
        if had_start and not self._entries():
            remarks.warn("the start is blocked, so walks start at the sources")

    def _join_shared_states(self, remarks: Remarks) -> None:
        joined: dict[Vertex, Vertex] = {}
        for group in _shared_across_models(self.vertices):
            joined |= dict.fromkeys(group[1:], group[0])
            has_repeat = len({vertex.model for vertex in group}) < len(group)
            if has_repeat and remarks.is_first("shared state"):
                remarks.warn(
                    f"several vertices of one model have the shared state "
                    f"{group[0].shared_state!r}; they are all shown as {group[0].label!r}, since a "
                    f"walk can jump from one to the next by way of another model"
                )
        self.vertices = [vertex for vertex in self.vertices if vertex not in joined]
        self.start_vertices = [joined.get(vertex, vertex) for vertex in self.start_vertices]
        for edge in self.edges:
            edge.tail, edge.head = (joined.get(end, end) for end in (edge.tail, edge.head))

    def _leave_out_cut_off(self, remarks: Remarks, cut_off: set[Vertex]) -> None:
        """Leave out what lies behind a blocked element, or before a start edge.

        What the model itself fails to connect stays, so that a cover by walks reports it.
        """
        start_edges, start_tails = set(self.start_edges), {edge.tail for edge in self.start_edges}
        vertices = [v for v in self.vertices if v in cut_off and v not in start_tails]
        edges = [e for e in self.edges if {e.tail, e.head} & cut_off and e not in start_edges]
        if vertices or edges:
            remarks.warn(
                f"elements that lie behind a blocked one or before the start edge are left out, "
                f"since no walk can reach them: {_tally(vertices, edges)}"
            )
            self._remove(vertices, edges)

    def _put_start_edges_first(self, *, may_copy: bool) -> None:
        """Replace each start edge by a start vertex that a walk can leave by no other edge.

        That is the edge's tail, unless walks come back to it and then have other edges to take.
        In that case it is a copy of the tail, with a copy of the start edge.
        """
        start_edges = set(self.start_edges)
        with_other_edges = {edge.tail for edge in self.edges if edge not in start_edges}
        for edge in self.start_edges:
            tail = edge.tail
            if may_copy and tail in with_other_edges and tail not in self.start_vertices:
                tail = replace(tail, label=tail.label + _COPY)
                self.vertices.append(tail)
                self.start_copies += 1
                self.edges.append(replace(edge, tail=tail))
            self.start_vertices.append(tail)
        self.start_edges = []

    def _remove(self, vertices: list[Vertex], edges: list[Edge]) -> None:
        gone = {*vertices, *edges}
        self.vertices = [vertex for vertex in self.vertices if vertex not in gone]
        self.edges = [edge for edge in self.edges if edge not in gone]
        self.start_vertices = [vertex for vertex in self.start_vertices if vertex not in gone]
        self.start_edges = [edge for edge in self.start_edges if edge not in gone]

    def _labelled(self) -> GraphFile:
        labels = made_distinct([(vertex.label, vertex.place, None) for vertex in self.vertices])
        label_of = dict(zip(self.vertices, labels, strict=True))
        tails = [label_of[edge.tail] for edge in self.edges]
        heads = [label_of[edge.head] for edge in self.edges]
        graph = GraphFile.of_labels(labels, tails, heads)
        graph.starts = [label_of[vertex] for vertex in dict.fromkeys(self.start_vertices)] or None
        names = made_distinct([(e.name, e.id, (e.tail, e.head)) for e in self.edges])
        graph.name_edges(zip(tails, heads, strict=True), names)
        graph.repeats, graph.start_copies = 0, self.start_copies
        return graph


def _shared_across_models(vertices: list[Vertex]) -> list[list[Vertex]]:
    """Return the vertices of each shared state that more than one model has."""
    groups = defaultdict(list)
    for vertex in vertices:
        if vertex.shared_state:
            groups[vertex.shared_state].append(vertex)
    return [group for group in groups.values() if len({vertex.model for vertex in group}) > 1]


def _reached(starts: list[Vertex], steps: Iterable[tuple[Vertex, Vertex]]) -> set[Vertex]:
    successors = defaultdict(list)
    for tail, head in steps:
        successors[tail].append(head)
    reached, waiting = set(), list(starts)
    while waiting:
        reached.add(vertex := waiting.pop())
        waiting += successors.pop(vertex, [])
    return reached


def _tally(vertices: list[Vertex], edges: list[Edge]) -> str:
    """Return a phrase such as "1 vertex and 2 edges, such as 'v_Help'"."""
    parts = (len(vertices), "vertex"), (len(edges), "edge")
    example = vertices[0].attributes.get("name") or vertices[0].label if vertices else edges[0].name
    return " and ".join(counted(*part) for part in parts if part[0]) + f", such as {example!r}"
