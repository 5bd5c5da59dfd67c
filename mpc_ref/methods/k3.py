"""k3, in O(k^3 |V| + |E|): keep the paths themselves (Section 2.3)."""

from mpc_ref.flow.flow import node_in
from mpc_ref.graph.adjacency import Adjacency, Path
from mpc_ref.methods.layered import Layered


class K3(Layered):
    """After the last step, `path` is the cover."""

    def __init__(self, graph: Adjacency) -> None:
        super().__init__(graph)
        self.path: list[Path] = []
        self.pid = [0] * self.n

    def pathid(self, v: int) -> int:
        """Return the path that was last walked through v."""
        return self.pid[v]

    def repair(self, v: int, low: int) -> None:
        """Cut off each path where it enters layer `low`, and walk the rest again.

        Levels never fall along a path, so all that changed is in these suffixes. O(k) for
        each node in or above the layer.
        """
        if len(self.path) < len(self.start):
            self.path.append([])
        for i, path in enumerate(self.path):
            while path and self.level[node_in(path[-1])] >= low:
                path.pop()
            if not path:
                self.extend(i, self.start[i])
            while not self.flow.ends[path[-1]]:
                self.extend(i, self.take(path[-1]))

    def extend(self, i: int, x: int) -> None:
        """Append x to path i."""
        self.path[i].append(x)
        self.pid[x] = i
