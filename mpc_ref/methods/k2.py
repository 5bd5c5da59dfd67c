"""k2, in O(k^2 |V| + |E|): keep links in place of paths (Section 2.3, Algorithm 2).

Within a layer the flow splits into *segments*, each from an antichain vertex whose out-node
is in the layer to one whose in-node is. Those of layer 0 begin at *roots*: path i has the
dummy vertex n + i. Only antichain vertices and roots have a path id; the *back link* of any
vertex is the one that begins a segment through it.
"""

from mpc_ref.flow.flow import is_out, node_in, node_out, vertex
from mpc_ref.graph.adjacency import Adjacency
from mpc_ref.methods.layered import Layered


class K2(Layered):
    """After the last step, the flow is decomposed once."""

    def __init__(self, graph: Adjacency) -> None:
        super().__init__(graph)
        self.back_link = [0] * self.n
        self.id = [0] * self.n + list(range(self.n))  # The vertices, then the roots.

    def pathid(self, v: int) -> int:
        """Return the id where v's segment begins."""
        return self.id[self.back_link[v]]

    def repair(self, v: int, low: int) -> None:
        """Walk the segments of layer `low`, O(k) a node; fix the links above, O(1) a node."""
        new_link: dict[int, int] = {}
        for a in self.entries(low):
            x = self.start[a - self.n] if a >= self.n else self.take(a)
            while self.level[node_out(x)] == low:
                self.back_link[x] = a
                x = self.take(x)
            if x != v:
                # Higher layers still follow the old segments, so the new link belongs to
                # x's old back link. Algorithm 2 gives it to a, and then finds wrong widths.
                new_link[self.back_link[x]] = x
            self.back_link[x] = a
            self.id[x] = self.id[a]
        for j in range(low + 1, len(self.layer)):
            self.fix_links(j, new_link)

    def entries(self, low: int) -> list[int]:
        """Return the antichain vertices or roots at which the layer's segments begin."""
        if low == 0:
            return [self.n + i for i in range(len(self.start))]
        leaving = (vertex(x) for x in self.layer[low] if is_out(x))
        return [a for a in leaving if self.level[node_in(a)] < low and not self.flow.ends[a]]

    def fix_links(self, j: int, new_link: dict[int, int]) -> None:
        """Where the search pulled a segment's beginning out of layer j, link to what is left."""
        for x in self.entering(j):
            if self.level[node_out(self.back_link[x])] != j:
                self.back_link[x] = new_link[self.back_link[x]]
            if self.level[node_out(x)] > j:
                self.id[x] = self.pathid(x)

    def merge(self, low: int) -> None:
        """Merge as k3 does, but first move the links that the merge would leave dangling."""
        self.relink(low)
        super().merge(low)

    def relink(self, low: int) -> None:
        """Link past the vertices that are about to stop being antichain vertices."""
        for x in self.entering(low):
            if self.level[node_in(self.back_link[x])] == low - 1:
                self.back_link[x] = self.back_link[self.back_link[x]]

    def entering(self, j: int) -> list[int]:
        """Return the vertices whose in-node is in layer j."""
        return [vertex(x) for x in self.layer[j] if not is_out(x)]
