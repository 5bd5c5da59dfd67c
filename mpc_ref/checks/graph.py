"""What the checkers need to know about a graph: its strong components, and its best walks.

The solvers find the same things by other algorithms. These versions are separate on purpose, so
that one mistake cannot both cause a wrong result and hide it.
"""

from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from typing import Any, TypeAlias

from mpc_ref.graph.adjacency import Adjacency
from mpc_ref.intake.keyed import KeyedGraph
from mpc_ref.validation import faults
from mpc_ref.validation.claims import Exact

Walk: TypeAlias = tuple[int, ...]


class Components:
    """The strong components of a graph, numbered in topological order."""

    def __init__(self, graph: Adjacency) -> None:
        members = _strong_components(graph)
        self.count = len(members)
        self.of = {v: c for c, component in enumerate(members) for v in component}
        edges = [(u, v) for component in members for u in component for v in graph[u]]
        # The edges from one component to another, in the order of their tails' components.
        self.edges_between = [(u, v) for u, v in edges if self.of[u] != self.of[v]]
        self.has_cycle = len(self.edges_between) < len(edges)

    def sources(self) -> set[int]:
        """Return the vertices of the components that no edge enters."""
        entered = {self.of[v] for _, v in self.edges_between}
        return {v for v, c in self.of.items() if c not in entered}

    def sinks(self) -> set[int]:
        """Return the vertices of the components that no edge leaves."""
        left = {self.of[u] for u, _ in self.edges_between}
        return {v for v, c in self.of.items() if c not in left}

    def between(self, starts: Iterable[int], ends: Iterable[int]) -> set[int]:
        """Return the vertices that lie on some walk from a start to an end."""
        after_start, before_end = {self.of[v] for v in starts}, {self.of[v] for v in ends}
        for u, v in self.edges_between:
            if self.of[u] in after_start:
                after_start.add(self.of[v])
        for u, v in reversed(self.edges_between):
            if self.of[v] in before_end:
                before_end.add(self.of[u])
        return {v for v, c in self.of.items() if c in after_start and c in before_end}

    def largest_value(
        self,
        of_component: Sequence[Exact],
        of_edge: Callable[[int, int], Exact],
        starts: Iterable[int],
        ends: Iterable[int],
        *,
        needs_edge: bool = False,
    ) -> Exact:
        """Return the largest value of a walk from a start to an end, or 0 if there is no such walk.

        A walk gains the value of each component that it enters, and of each edge between two.
        This is a longest path in a DAG, which takes one pass in topological order.
        """
        best = {self.of[v]: of_component[self.of[v]] for v in starts}
        end_components = {self.of[v] for v in ends}
        finished = [] if needs_edge else [best[c] for c in best.keys() & end_components]
        for u, v in self.edges_between:
            tail, head = self.of[u], self.of[v]
            if tail in best:
                value = best[tail] + of_edge(u, v) + of_component[head]
                best[head] = max(value, best.get(head, value))
                if head in end_components:
                    finished.append(value)
        return max(finished, default=0)


def _strong_components(graph: Adjacency) -> list[list[int]]:
    """Return the components in topological order, by Gabow's path-based depth-first search."""
    place_of: dict[int, int] = {}  # Where each vertex that was found stood in `unassigned`.
    unassigned: list[int] = []
    boundaries: list[int] = []  # The places in `unassigned` at which a component may begin.
    assigned: set[int] = set()
    components = []
    search = [(-1, iter(range(len(graph))))]  # It starts at a root above all the vertices.
    while search:
        v, successors = search[-1]
        w = next(successors, None)
        if w is None:
            search.pop()
            if search and boundaries[-1] == place_of[v]:
                components.append(unassigned[boundaries.pop() :])
                assigned.update(components[-1])
                del unassigned[place_of[v] :]
        elif w not in place_of:
            place_of[w] = len(unassigned)
            boundaries.append(len(unassigned))
            unassigned.append(w)
            search.append((w, iter(graph[w])))
        elif w not in assigned:  # A cycle: all that was found since w is in one component.
            while boundaries[-1] > place_of[w]:
                boundaries.pop()
    return components[::-1]


def numbered(given: KeyedGraph, labels: Iterable[Any]) -> Walk:
    """Return the vertices that a result names."""
    listed = list(labels)
    vertices = tuple(map(given.find, listed))
    if -1 in vertices:
        raise faults.unknown_vertex(listed[vertices.index(-1)])
    return vertices


def numbered_walks(given: KeyedGraph, named: Iterable[Any]) -> list[Walk]:
    """Return paths or chains in vertex numbers. None may be empty."""
    walks = [numbered(given, walk) for walk in named]
    if () in walks:
        raise faults.empty_walk(walks.index(()))
    return walks


def check_steps(given: KeyedGraph, walks: list[Walk]) -> None:
    """Check that every step of every walk is an edge."""
    for index, walk in enumerate(walks):
        for step in pairwise(walk):
            if step not in given.keys:
                raise faults.false_edge(index, *given.name(step))


def allowed_ends(
    given: KeyedGraph, components: Components, result: Any
) -> tuple[set[int], set[int]]:
    """Return the vertices where the walks of a result may start, and those where they may end."""
    starts, ends = getattr(result, "starts", None), getattr(result, "ends", None)
    return (
        components.sources() if starts is None else set(given.find_ends(list(starts), "start")),
        components.sinks() if ends is None else set(given.find_ends(list(ends), "end")),
    )


def check_ends(
    given: KeyedGraph,
    walks: list[Walk],
    starts: set[int],
    ends: set[int],
    fault: Callable[[int, str, object], Exception] = faults.wrong_end,
) -> None:
    """Check that every walk runs from a start to an end."""
    for index, walk in enumerate(walks):
        if walk[0] not in starts:
            raise fault(index, "start", given.labels[walk[0]])
        if walk[-1] not in ends:
            raise fault(index, "end", given.labels[walk[-1]])


def copies_taken(given: KeyedGraph, walks: list[Walk], keys: Any) -> list[tuple[int, int, Any]]:
    """Return the parallel edge (u, v, key) that each step takes, by the keys of a result."""
    if len(keys) != len(walks):
        raise faults.false_keys(min(len(keys), len(walks)))
    taken = []
    for index, (walk, its_keys) in enumerate(zip(walks, keys, strict=True)):
        if len(its_keys) != len(walk) - 1:
            raise faults.false_keys(index)
        for step, key in zip(pairwise(walk), its_keys, strict=True):
            if key not in given.keys[step]:
                raise faults.false_keys(index)
            taken.append((*step, key))
    return taken
