"""The step that k3 and k2 share (Section 2.3, Algorithm 1).

The vertices arrive in topological order, and the flow stays minimum on those so far. Every
node has a *level*, and no residual arc leads to a higher one; *layer* j lists the nodes of
level j. An *antichain vertex* has v_in below v_out, and lies on exactly one path. A search
that tries the highest layers first visits few nodes, and pulls all those down to its lowest
layer, l. A step never reads a layer below l.
"""

from abc import ABC, abstractmethod
from collections import deque

from mpc_ref.flow.augment import path_to
from mpc_ref.flow.flow import Flow, S, T, is_out, node_in, node_out, vertex
from mpc_ref.graph.adjacency import Adjacency, transpose


class Layered(ABC):
    """The flow and the levels. A subclass keeps track of which path each vertex is on."""

    def __init__(self, graph: Adjacency) -> None:
        self.n = len(graph)
        self.in_neighbours = transpose(graph)
        self.flow = Flow([[] for _ in graph], [1] * self.n)  # Sees only the edges that are kept.
        self.start: list[int] = []  # The first vertex of each path.
        self.level = [0] * (2 * self.n)
        self.layer: list[list[int]] = [[]]
        self._untaken: dict[int, list[int]] = {}

    @abstractmethod
    def pathid(self, v: int) -> int:
        """Return the number of one path through v."""

    @abstractmethod
    def repair(self, v: int, low: int) -> None:
        """Make `pathid` true again, after adding v changed the flow in layer `low`."""

    def run(self) -> Flow:
        """Add all the vertices, and return the minimum flow."""
        for v in range(self.n):
            self.step(v)
        return self.flow

    def step(self, v: int) -> None:
        """Add the next vertex."""
        self.flow.pred[v] = self.sparsify(v)
        self.flow.add_path([v])
        residual_path, visited = self.search(v)
        if residual_path:
            self.flow.use(residual_path)
        else:
            self.start.append(v)
        low = self.level[visited[-1]] if visited else 0
        self.lower(visited, v, low)
        self._untaken = {}
        self.repair(v, low)
        if low > 0 and not any(is_out(x) and self.flow.ends[vertex(x)] for x in self.layer[low]):
            self.merge(low)

    def sparsify(self, v: int) -> list[int]:
        """Of the in-neighbours on one path, keep the last: the others reach v through it."""
        last_on = {self.pathid(u): u for u in self.in_neighbours[v]}
        return sorted(last_on.values())

    def search(self, v: int) -> tuple[list[int], list[int]]:
        """Return a residual path through v_in, if there is one, and the nodes dequeued.

        Algorithm 1 marks a node when it is dequeued, which can take exponential time. Here
        it is marked when enqueued, but still counts as visited only when dequeued.
        """
        parent = {node_in(v): S}
        queues: list[deque[int]] = [deque() for _ in self.layer]

        def enqueue_from(x: int) -> None:
            for y in self.flow.arcs(x):
                if y not in parent:
                    parent[y] = x
                    queues[self.level[y]].append(y)

        enqueue_from(node_in(v))
        visited = []
        for queue in reversed(queues):
            while queue:
                x = queue.popleft()
                visited.append(x)
                if is_out(x) and self.flow.ends[vertex(x)]:
                    return [*path_to(x, parent), T], visited
                enqueue_from(x)
        return [], visited

    def lower(self, visited: list[int], v: int, low: int) -> None:
        """Pull the visited nodes down to layer `low`, and make v an antichain vertex above it."""
        if low == len(self.layer) - 1:
            self.layer.append([])
        for x in visited:
            if self.level[x] > low:
                self._place(x, low)
        for j in range(low + 1, len(self.layer)):
            self.layer[j] = [x for x in self.layer[j] if self.level[x] == j]
        self._place(node_in(v), low)
        self._place(node_out(v), low + 1)

    def _place(self, x: int, level: int) -> None:
        self.level[x] = level
        self.layer[level].append(x)

    def merge(self, low: int) -> None:
        """Join a layer in which no path ends to the one below.

        That keeps the layers at most k. Without it the width is right but the time quadratic.
        """
        for layer in self.layer[low:]:
            for x in layer:
                self.level[x] -= 1
        self.layer[low - 1].extend(self.layer.pop(low))

    def take(self, u: int) -> int:
        """Follow one unit of flow out of u that this step has not followed yet."""
        if u not in self._untaken:
            self._untaken[u] = [w for w, units in self.flow.out[u].items() for _ in range(units)]
        return self._untaken[u].pop()

    def antichain(self) -> list[int]:
        """Return the vertices by which the paths leave layer 0: a maximum antichain."""
        return [v for v in range(self.n) if self.level[node_in(v)] == 0 < self.level[node_out(v)]]
