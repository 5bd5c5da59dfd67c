"""The step that k3 and k2 share (Section 2.3, Algorithm 1). The tutorial says why it works.

The vertices are added in topological order, and the flow is kept minimum on those added so
far. Each new vertex therefore needs only one search for a residual path.

Every node has a *level*, and no residual arc leads to a higher level, so the levels are nested
cuts. *Layer* j is the list of the nodes of level j. An *antichain vertex* is a vertex whose
in-node has a lower level than its out-node; exactly one path goes through it. `invariants.py`
states what holds between two steps.

The search tries the highest layers first, and so visits few nodes. They all move down to the
lowest layer that it visited, which the paper calls l and the code calls `lowest`. A step never
reads a layer below that one.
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
        # The flow's graph starts with no edges, and gets those that `sparsify` keeps.
        self.flow = Flow([[] for _ in graph], [1] * self.n)
        self.start: list[int] = []  # The first vertex of each path.
        self.level = [0] * (2 * self.n)  # By node.
        self.layer: list[list[int]] = [[]]  # By level.
        self._unfollowed: dict[int, list[int]] = {}  # See `follow_flow`.

    @abstractmethod
    def path_id(self, v: int) -> int:
        """Return the number of one path through v."""

    @abstractmethod
    def repair(self, v: int, lowest: int) -> None:
        """Bring `path_id` up to date, after adding v changed the flow in layer `lowest`."""

    def run(self) -> Flow:
        """Add all the vertices, and return the minimum flow."""
        for v in range(self.n):
            self.step(v)
        return self.flow

    def step(self, v: int) -> None:
        """Add the next vertex as a path of its own, and make the flow minimum again."""
        self.flow.pred[v] = self.sparsify(v)
        self.flow.add_path([v])

        residual_path, visited = self.search(v)
        if residual_path:
            self.flow.use(residual_path)
        else:
            self.start.append(v)  # The width grows by one.

        lowest = self.level[visited[-1]] if visited else 0
        self.update_levels(visited, v, lowest)

        self._unfollowed = {}
        self.repair(v, lowest)

        if lowest > 0 and not any(map(self.is_path_end, self.layer[lowest])):
            self.merge(lowest)

    def sparsify(self, v: int) -> list[int]:
        """Keep v's last in-neighbour on each path: the earlier ones reach v through it."""
        last_on_path = {self.path_id(u): u for u in self.in_neighbours[v]}
        return sorted(last_on_path.values())

    def search(self, v: int) -> tuple[list[int], list[int]]:
        """Return a residual path through v_in, or [] if there is none, and the visited nodes.

        Algorithm 1 marks a node only when it leaves a queue, which can take exponential time.
        Here a node is marked when it enters one, but counts as visited only when it leaves.
        """
        parent = {node_in(v): S}
        queues: list[deque[int]] = [deque() for _ in self.layer]

        def enqueue_neighbours(x: int) -> None:
            for y in self.flow.arcs(x):
                if y not in parent:
                    parent[y] = x
                    queues[self.level[y]].append(y)

        enqueue_neighbours(node_in(v))
        visited = []
        for queue in reversed(queues):  # The highest layer first.
            while queue:
                x = queue.popleft()
                visited.append(x)
                if self.is_path_end(x):
                    return [*path_to(x, parent), T], visited
                enqueue_neighbours(x)
        return [], visited

    def is_path_end(self, x: int) -> bool:
        """Tell whether a node is the out-node of a vertex at which a path ends."""
        return is_out(x) and self.flow.ends[vertex(x)] > 0

    def is_antichain_vertex(self, v: int) -> bool:
        """Tell whether v leads from one layer to a higher one."""
        return self.level[node_in(v)] < self.level[node_out(v)]

    def update_levels(self, visited: list[int], v: int, lowest: int) -> None:
        """Move the visited nodes and v_in to layer `lowest`, and put v_out one layer higher."""
        if lowest == len(self.layer) - 1:
            self.layer.append([])
        for x in visited:
            if self.level[x] > lowest:
                self._put_in_layer(x, lowest)
        for j in range(lowest + 1, len(self.layer)):
            self.layer[j] = [x for x in self.layer[j] if self.level[x] == j]
        self._put_in_layer(node_in(v), lowest)
        self._put_in_layer(node_out(v), lowest + 1)

    def _put_in_layer(self, x: int, level: int) -> None:
        self.level[x] = level
        self.layer[level].append(x)

    def merge(self, lowest: int) -> None:
        """Merge a layer in which no path ends into the layer below; higher layers move down.

        A path then ends in every layer above 0, so the highest level is at most k. Without the
        merge the width is still right, but the time is quadratic.
        """
        for layer in self.layer[lowest:]:
            for x in layer:
                self.level[x] -= 1
        self.layer[lowest - 1].extend(self.layer.pop(lowest))

    def follow_flow(self, u: int) -> int:
        """Return the vertex to which one unit of flow goes from u. A step follows each once."""
        if u not in self._unfollowed:
            self._unfollowed[u] = [w for w, units in self.flow.out[u].items() for _ in range(units)]
        return self._unfollowed[u].pop()

    def antichain(self) -> list[int]:
        """Return the vertices at which the paths leave layer 0: a maximum antichain."""
        return [v for v in range(self.n) if self.level[node_in(v)] == 0 < self.level[node_out(v)]]
