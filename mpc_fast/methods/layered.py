"""The step that k3 and k2 share (Section 2.3), on flat arrays; `mpc_ref` explains it.

Node 2v is v_in and 2v + 1 is v_out. Each kept edge has a *slot*: those into v are
first_slot[v]..first_slot[v + 1] - 1, and those out of u that carry flow form a linked list.
Each step depends on the last, so these are Python loops. Scalars live in lists and memory views,
which Python indexes far faster than NumPy arrays.
"""

from abc import ABC, abstractmethod

import numpy as np

from mpc_fast import progress
from mpc_fast.flow.flow import Flow, Solution
from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array, Runs, flat

NONE = -1


class Layered(ABC):
    """The flow and the levels of the vertices added so far. A subclass keeps `path_of` correct."""

    def __init__(self, graph: Adjacency) -> None:
        n = self.n = graph.n
        reverse = graph.transpose()
        self._in_bounds, self._in_neighbours = flat(reverse.indptr), reverse.heads
        self._path_array, self._last_on_path = (
            np.zeros(n, np.intp),
            np.zeros(n, reverse.heads.dtype),
        )
        self.path_of = flat(self._path_array)
        # Room for every edge is reserved, but only the pages of kept edges are ever touched.
        self._slots = np.zeros((4, graph.m), reverse.heads.dtype)
        self.tail, self.head, self.units, self.next_used = map(flat, self._slots)
        self.first_slot, self.first_used = [0] * (n + 1), [NONE] * n
        # through[v] is the number of paths through v.
        self.through, self.is_end = [1] * n, [False] * n
        self.start: list[int] = []
        self.level = [0] * (2 * n)
        self.layer: list[list[int]] = [[]]
        self._ends_in = [0]  # How many paths end in each layer.
        self._queues: list[list[int]] = [[]]
        # For each node: the vertex whose search last queued it, and the slot that led to it.
        self._seen_by, self._entered_by = [NONE] * (2 * n), [NONE] * (2 * n)
        # For each vertex, the state of `follow_flow`: its last v, its slot, and the units left.
        self._taken_by, self._cursor, self._left = [NONE] * n, [NONE] * n, [0] * n

    @abstractmethod
    def repair(self, v: int, low: int) -> None:
        """Make `path_of` correct again, after adding v changed the flow in layer `low`."""

    def cover(self) -> Flow | Runs:
        """Return the minimum cover of the vertices added."""
        tails, heads, units, _ = self._slots[:, : self.first_slot[-1]]
        is_used = units > 0
        return Flow.from_steps(self.n, tails[is_used], heads[is_used], units[is_used])

    def run(self) -> Solution:
        """Add all the vertices; those by which the paths leave layer 0 are the antichain."""
        for v in range(self.n):
            if not v % 64:
                progress.report("adding vertices", v, self.n)
            self.step(v)
        level: Array = np.array(self.level)
        return Solution(self.cover(), np.flatnonzero((level[::2] == 0) & (level[1::2] > 0)))

    def step(self, v: int) -> None:
        """Add the next vertex."""
        self.sparsify(v)
        end_node, visited = self.search(v)
        low = self.level[visited[-1]] if visited else 0
        if end_node == NONE:
            self.start.append(v)
        else:
            self.augment(end_node, v)
            self._ends_in[low] -= 1
        self.update_levels(visited, v, low)
        self.repair(v, low)
        if low and not self._ends_in[low]:
            self.merge(low)

    def sparsify(self, v: int) -> None:
        """Give a slot to v's last in-neighbour on each path."""
        lo, hi, slot = self._in_bounds[v], self._in_bounds[v + 1], self.first_slot[v]
        tails = self._in_neighbours[lo:hi]
        if hi - lo > 1:
            paths = self._path_array[tails]
            self._last_on_path[paths] = tails  # Of repeated indices, the last one written stays.
            tails = tails[self._last_on_path[paths] == tails]
        self.first_slot[v + 1] = end = slot + len(tails)
        self.tail[slot:end] = tails.data

    def search(self, v: int) -> tuple[int, list[int]]:
        """Search the residual graph from v_in, highest layer first, for the end of a path.

        Return that end's out-node, or NONE if there is none, and the nodes that were visited.
        """
        level, queues, seen_by, entered_by = (
            self.level,
            self._queues,
            self._seen_by,
            self._entered_by,
        )
        tail, head, next_used, first_slot = self.tail, self.head, self.next_used, self.first_slot
        top = 0
        for slot in range(first_slot[v], first_slot[v + 1]):
            head[slot] = v
            y = 2 * tail[slot] + 1
            seen_by[y], entered_by[y] = v, slot
            queues[level[y]].append(y)
            if level[y] > top:
                top = level[y]
        visited = []
        for j in range(top, -1, -1):
            for x in queues[j]:  # Grows as it is read.
                visited.append(x)
                u = x >> 1
                if x & 1:
                    if self.is_end[u]:
                        for queue in queues[: j + 1]:
                            queue.clear()
                        return x, visited
                    slot = self.first_used[u]
                    while slot != NONE:
                        if seen_by[y := 2 * head[slot]] != v:
                            seen_by[y], entered_by[y] = v, slot
                            queues[level[y]].append(y)
                        slot = next_used[slot]
                else:
                    for slot in range(first_slot[u], first_slot[u + 1]):
                        if seen_by[y := 2 * tail[slot] + 1] != v:
                            seen_by[y], entered_by[y] = v, slot
                            queues[level[y]].append(y)
                if (x & 1 or self.through[u] > 1) and seen_by[y := x ^ 1] != v:
                    seen_by[y], entered_by[y] = v, NONE
                    queues[level[y]].append(y)
            queues[j].clear()
        return NONE, visited

    def augment(self, x: int, v: int) -> None:
        """Change the flow along the residual path that the search found from v_in to node x."""
        self.is_end[x >> 1] = False
        while x != 2 * v:
            slot = self._entered_by[x]
            if slot == NONE:
                self.through[x >> 1] += -1 if x & 1 else 1
                x ^= 1
            elif x & 1:
                self.units[slot] += 1
                if self.units[slot] == 1:
                    self.next_used[slot], self.first_used[x >> 1] = self.first_used[x >> 1], slot
                x = 2 * self.head[slot]
            else:
                self.units[slot] -= 1
                if not self.units[slot]:
                    self._unlink(slot)
                x = 2 * self.tail[slot] + 1

    def _unlink(self, slot: int) -> None:
        """Remove a slot from its tail's linked list of the edges that carry flow."""
        before = self.first_used[self.tail[slot]]
        if before == slot:
            self.first_used[self.tail[slot]] = self.next_used[slot]
            return
        while self.next_used[before] != slot:
            before = self.next_used[before]
        self.next_used[before] = self.next_used[slot]

    def update_levels(self, visited: list[int], v: int, low: int) -> None:
        """Move the visited nodes and v_in to layer `low`, and put v_out one layer higher."""
        level, layer = self.level, self.layer
        if low + 1 == len(layer):
            layer.append([])
            self._queues.append([])
            self._ends_in.append(0)
        if visited and (top := level[visited[0]]) > low:
            moved = [x for x in visited if level[x] > low]
            for x in moved:
                level[x] = low
            layer[low] += moved
            for j in range(low + 1, top + 1):
                layer[j] = [x for x in layer[j] if level[x] == j]
        level[2 * v], level[2 * v + 1] = low, low + 1
        layer[low].append(2 * v)
        layer[low + 1].append(2 * v + 1)
        self.is_end[v] = True
        self._ends_in[low + 1] += 1

    def merge(self, low: int) -> None:
        """Join a layer in which no path ends to the one below."""
        level, layer = self.level, self.layer
        for j in range(low, len(layer)):
            for x in layer[j]:
                level[x] = j - 1
        layer[low - 1] += layer[low]
        del layer[low], self._ends_in[low], self._queues[-1]

    def follow_flow(self, u: int, v: int) -> int:
        """Return the vertex to which one unit of flow goes from u.

        While v is being added, each call for u follows a different unit.
        """
        slot = self.first_used[u]
        if self.through[u] > 1:
            if self._taken_by[u] != v:
                self._taken_by[u], self._cursor[u], self._left[u] = v, slot, self.units[slot]
            elif not self._left[u]:
                self._cursor[u] = self.next_used[self._cursor[u]]
                self._left[u] = self.units[self._cursor[u]]
            self._left[u] -= 1
            slot = self._cursor[u]
        return self.head[slot]
