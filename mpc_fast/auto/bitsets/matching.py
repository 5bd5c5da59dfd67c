"""A maximum matching in the closure: `links` for the case in which every demand is 1."""

from mpc_fast.auto.bitsets.closure import Closure

NOBODY = -1


class BitsetMatching:
    """Links each vertex to at most one descendant, rank by rank. Vertices are ranks here."""

    def __init__(self, closure: Closure) -> None:
        n = len(closure.vertex_at)
        self.closure = closure
        self.linked_to, self.linked_from = [NOBODY] * n, [NOBODY] * n
        # A failed search proves that no later one can get through the vertices that it saw.
        self.searchable = (1 << n) - 1
        self.exhausted: list[int] = []  # The vertices for which the failed searches sought a link.
        self.steps = 0

    def maximize(self, max_steps: int) -> bool:
        """Link as many vertices as possible, or return False once the searches take too long."""
        linked_to, linked_from, starts = self.linked_to, self.linked_from, 0
        bits = self.closure.bits
        for v, below in enumerate(self.closure.descendants):
            if candidates := below & starts:
                w = candidates.bit_length() - 1  # The highest rank is a nearest descendant.
                linked_to[v] = w
                linked_from[w] = v
                starts ^= bits[w]
            elif below & self.searchable:
                starts ^= self._augment(v, starts)
                if self.steps > max_steps:
                    return False
            else:
                self.exhausted.append(v)
            starts |= bits[v]
        return True

    def _augment(self, root: int, starts: int) -> int:
        """Link the root by moving other links aside. Return the start that this used, as a set.

        This is a breadth-first search for an augmenting path: u can take over another vertex's
        link into one of u's descendants, if that other vertex finds a new start.
        """
        descendants, linked_to = self.closure.descendants, self.linked_to
        linked_from, unseen, bits = self.linked_from, self.searchable, self.closure.bits
        displaced_by, queue = {root: NOBODY}, [root]
        for u in queue:  # The queue grows as it is read.
            newly_seen = descendants[u] & unseen
            unseen ^= newly_seen
            while newly_seen:
                w = newly_seen.bit_length() - 1
                newly_seen ^= bits[w]
                displaced_by[v := linked_from[w]] = u
                if candidates := descendants[v] & starts:
                    w = start = candidates.bit_length() - 1
                    while v != NOBODY:
                        linked_from[w] = v
                        linked_to[v], w = w, linked_to[v]
                        v = displaced_by[v]
                    self.steps += len(queue)
                    return bits[start]
                queue.append(v)
        self.searchable = unseen
        self.exhausted += queue
        return 0

    def paths(self) -> list[list[int]]:
        """Follow the links from each start, and fill each link with real edges."""
        closure, linked_to, paths = self.closure, self.linked_to, []
        successors, vertex_at = closure.successors, closure.vertex_at
        for rank in [rank for rank, before in enumerate(self.linked_from) if before == NOBODY]:
            path = [v := vertex_at[rank]]
            while (rank := linked_to[rank]) != NOBODY:
                if (w := vertex_at[rank]) in successors[v]:
                    path.append(w)
                else:
                    path += closure.way(v, rank)
                v = w
            paths.append(path)
        return paths
