"""k2, in O(k^2 |V| + |E|): the layered step, with links for paths (Section 2.3, Algorithm 2).

The antichain vertices cut the paths into *segments*. A segment of layer j begins at an
antichain vertex whose out-node is in that layer, and ends at the next antichain vertex. The
segments of layer 0 begin at *roots*: path i has the dummy vertex n + i before its start.

Only antichain vertices and roots store a path id. The *back link* of a vertex is the
antichain vertex or root that begins a segment through its in-node, and so gives its path id.
The tutorial has an example. Roots are not in the paper, where a start links to itself.
"""

from mpc_ref.flow.flow import is_out, node_in, node_out, vertex
from mpc_ref.graph.adjacency import Adjacency
from mpc_ref.methods.layered import Layered


class K2(Layered):
    """No path is stored, so the caller decomposes the flow once, after the last step."""

    def __init__(self, graph: Adjacency) -> None:
        super().__init__(graph)
        self.back_link = [0] * self.n
        self.stored_id = [0] * self.n + list(range(self.n))  # The vertices, then the roots.

    def path_id(self, v: int) -> int:
        """Return the id that is stored at the beginning of v's segment."""
        return self.stored_id[self.back_link[v]]

    def repair(self, v: int, lowest: int) -> None:
        """Set the links of layer `lowest` again, and correct those of the layers above."""
        new_link = self.walk_segments(v, lowest)
        for j in range(lowest + 1, len(self.layer)):
            self.correct_links(j, new_link)

    def walk_segments(self, v: int, lowest: int) -> dict[int, int]:
        """Link each vertex of the layer to the beginning of its segment, in O(k) a node.

        Returns the *new links*. The search may have moved the first part of a higher segment
        down into this layer. The new link of its old beginning is where the rest now begins.
        """
        new_link = {}
        for first in self.segment_beginnings(lowest):
            is_root = first >= self.n
            w = self.start[first - self.n] if is_root else self.follow_flow(first)
            while self.level[node_out(w)] == lowest:
                self.back_link[w] = first
                w = self.follow_flow(w)
            # Now w is the antichain vertex that ends the segment. Higher layers still follow
            # the old segments, so w is the new link of its old back link. Algorithm 2 makes
            # it the new link of every vertex of the new segment, which can give a wrong width.
            if w != v:
                new_link[self.back_link[w]] = w
            self.back_link[w] = first
            self.stored_id[w] = self.stored_id[first]
        return new_link

    def segment_beginnings(self, j: int) -> list[int]:
        """Return the roots or antichain vertices at which the segments of layer j begin."""
        if j == 0:
            return [self.n + i for i in range(len(self.start))]
        out_node_here = (vertex(x) for x in self.layer[j] if is_out(x))
        return [u for u in out_node_here if self.is_antichain_vertex(u) and not self.flow.ends[u]]

    def correct_links(self, j: int, new_link: dict[int, int]) -> None:
        """Redirect the back links that no longer lead into layer j, in O(1) a node."""
        for w in self.with_in_node_in(j):
            link = self.back_link[w]
            if self.level[node_out(link)] != j:
                self.back_link[w] = new_link[link]
            if self.is_antichain_vertex(w):
                self.stored_id[w] = self.path_id(w)

    def merge(self, lowest: int) -> None:
        """Merge the layer, but first link past the antichain vertices that the merge removes."""
        for w in self.with_in_node_in(lowest):
            link = self.back_link[w]
            if self.level[node_in(link)] == lowest - 1:
                self.back_link[w] = self.back_link[link]
        super().merge(lowest)

    def with_in_node_in(self, j: int) -> list[int]:
        """Return the vertices whose in-node is in layer j."""
        return [vertex(x) for x in self.layer[j] if not is_out(x)]
