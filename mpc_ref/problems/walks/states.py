"""A graph with a vertex for each requirement: the Aho-Corasick automaton of the subpaths.

Its states are the vertices, the middles of required edges, and the longer prefixes of subpaths.
A prefix leads to its extensions, and to its longest proper suffix that is a state. That arc
spells nothing, so overlapping subpaths can share a walk.
"""

from itertools import pairwise

from mpc_ref.graph.adjacency import Edge, Path


class States:
    """State x spells the vertex `last[x]`, after all that its `parent` does."""

    def __init__(
        self, graph: list[Path], copies: dict[Edge, int] | None, subpaths: list[Path]
    ) -> None:
        n = len(graph)
        self.last, self.parent = list(range(n)), [-1] * n
        self.arcs: list[dict[int, int]] = [{} for _ in graph]  # To each head, what that spells.
        self.demand = [int(copies is None)] * n
        self.middle_of: dict[Edge, int] = {}
        for u, v in ((u, v) for u, heads in enumerate(graph) for v in heads):
            if copies is not None:
                self.middle_of[u, v] = x = self._add(u, v, copies[u, v])
                self.arcs[x][v] = 0
            elif u != v:
                self.arcs[u][v] = 1
        touched = {v for edge in self.middle_of for v in edge}
        for v in {path[0] for path in subpaths if not path[1:]} - touched:
            self.demand[v] = 1
        self.leaves = self._add_subpaths([p for p in subpaths if len(p) > 1 + bool(touched)])
        self.graph = list(map(sorted, self.arcs))

    def _add(self, parent: int, vertex: int, demand: int) -> int:
        self.arcs[parent][len(self.last)] = 1
        self.arcs.append({})
        self.last.append(vertex)
        self.parent.append(parent)
        self.demand.append(demand)
        return len(self.last) - 1

    def _add_subpaths(self, subpaths: list[Path]) -> set[int]:
        """Add their prefixes. What lies inside a subpath needs no demand of its own."""
        child: dict[Edge, int] = {}
        depth: dict[int, int] = {}
        for path in subpaths:
            x = path[0]
            for length, (u, v) in enumerate(pairwise(path), 2):
                self.demand[u] = self.demand[v] = self.demand[self.middle_of.get((u, v), u)] = 0
                if (x, v) not in child:
                    child[x, v] = self._add(x, v, 0)
                depth[x := child[x, v]] = length
        suffix: dict[int, int] = {}
        for x in sorted(depth, key=depth.__getitem__):
            y = suffix.get(self.parent[x])
            while y is not None and (y, self.last[x]) not in child:
                y = suffix.get(y)
            suffix[x] = self.last[x] if y is None else child[y, self.last[x]]
            self.arcs[x][suffix[x]] = 0
        leaves = depth.keys() - {x for x, _ in child} - set(suffix.values())
        for x in leaves:
            self.demand[x] = 1
        return leaves

    def cost(self, x: int, y: int) -> int:
        """Return how many vertices the arc from x to y spells."""
        return self.arcs[x][y]

    def sequence(self, x: int) -> Path:
        """Return the vertices that a state stands for."""
        backwards = []
        while x >= 0:
            backwards.append(self.last[x])
            x = self.parent[x]
        return backwards[::-1]

    def spell(self, walk: Path) -> Path:
        """Return the walk in the graph that a walk of states spells."""
        return self.sequence(walk[0]) + [self.last[y] for x, y in pairwise(walk) if self.cost(x, y)]
