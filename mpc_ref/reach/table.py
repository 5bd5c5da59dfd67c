"""For each vertex and each chain, the first vertex of the chain that it reaches.

A vertex that reaches one vertex of a chain reaches all the later ones, so this table holds the
whole transitive closure in O(k |V|) space. A vertex's row leaves out the chains that it does
not reach, which keeps the table small on wide graphs.
"""

from mpc_ref.flow.chains import chains_of
from mpc_ref.flow.minimum import minimum_flow
from mpc_ref.graph.adjacency import Adjacency
from mpc_ref.validation.memory import check_closure_fits, check_fits

BYTES_PER_ENTRY = 50
BYTES_PER_CLOSURE_EDGE = 200


class ChainTable:
    """The table, and the transitive reduction, which is found while filling it (Simon, 1988).

    A vertex's row is built from the rows of its successors, taken in topological order. If the
    row already reaches a successor, that edge is transitive and adds nothing. Once the chains
    are known, this takes O(|E| + k |reduction|).
    """

    def __init__(self, graph: Adjacency) -> None:
        self.chains, _ = chains_of(minimum_flow(graph, [1] * len(graph)))
        # The number of each vertex's chain, and its rank: its index in that chain.
        self.place_of = {
            v: (c, rank) for c, chain in enumerate(self.chains) for rank, v in enumerate(chain)
        }
        # first_reached[v][c] is the lowest rank that v reaches in chain c.
        self.first_reached: list[dict[int, int]] = [{} for _ in graph]
        self.reduction: Adjacency = [[] for _ in graph]
        entries = 0
        for v in reversed(range(len(graph))):
            for w in graph[v]:
                if not self.reaches(v, w):
                    self.reduction[v].append(w)
                    self._merge_row(v, w)
            c, rank = self.place_of[v]
            self.first_reached[v][c] = rank
            entries += len(self.first_reached[v])
            size = BYTES_PER_ENTRY * entries
            check_fits(size, "the reachability table is too large", "use mpc_fast")

    def _merge_row(self, v: int, w: int) -> None:
        """Record that v reaches everything that its successor w reaches."""
        row = self.first_reached[v]
        if not row:
            row.update(self.first_reached[w])
            return
        for c, rank in self.first_reached[w].items():
            row[c] = min(rank, row.get(c, rank))

    def reaches(self, u: int, v: int) -> bool:
        """Tell whether u is v or has a path to it. O(1)."""
        c, rank = self.place_of[v]
        row = self.first_reached[u]
        return c in row and row[c] <= rank

    def closure(self) -> Adjacency:
        """Return the transitive closure, or raise `LimitError` before building any of it."""
        sizes = [len(chain) for chain in self.chains]
        pairs = sum(sizes[c] - rank for row in self.first_reached for c, rank in row.items())
        edge_count = pairs - len(self.first_reached)  # Each vertex was paired with itself too.
        check_closure_fits(edge_count, BYTES_PER_CLOSURE_EDGE)
        return [
            sorted(w for c, rank in row.items() for w in self.chains[c][rank:] if w != v)
            for v, row in enumerate(self.first_reached)
        ]
