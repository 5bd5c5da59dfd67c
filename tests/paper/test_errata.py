"""Each fault on the errata page: the rule as the paper prints it fails, and ours does not."""

from collections import deque

import pytest

from docs.tutorial_source.notation import LETTERS, parse_graph
from mpc_ref.flow.augment import path_to
from mpc_ref.flow.flow import S, T, node_in, node_out
from mpc_ref.methods.invariants import broken_invariants
from mpc_ref.methods.k2 import K2
from tests import oracles
from tests.paper.layered_checks import SOLVERS, counting_solver, graph_of, rows_of
from tests.paper.layered_checks import run_checking_every_step as run_checking


class PrintedLinks(K2):
    """k2, with the two loops by which Algorithm 2 decomposes layer l and fixes the back links.

    The paper does not say how to decompose layer 0, so its paths begin at our roots.
    """

    def __init__(self, graph):
        super().__init__(graph)
        self.nl = {}

    def decomposed_paths(self, lowest):
        for u in self.segment_beginnings(lowest):
            path = [u, self.start[u - self.n] if u >= self.n else self.follow_flow(u)]
            while not self.is_antichain_vertex(path[-1]):
                path.append(self.follow_flow(path[-1]))
            yield path

    def repair(self, v, lowest):
        bl, nl, ids, level = self.back_link, self.nl, self.stored_id, self.level
        for path in self.decomposed_paths(lowest):
            u, w = path[0], path[-1]
            ids[w] = ids[u]
            for x in path:
                if x != u:
                    bl[x] = u
                nl[x] = w
        for u in range(v + 1):
            if level[node_in(u)] > lowest or level[node_out(u)] > lowest:
                link_level = 0 if bl[u] >= self.n else level[node_out(bl[u])]
                if link_level != level[node_in(u)]:
                    bl[u] = nl[bl[u]]
                if level[node_in(u)] != level[node_out(u)]:
                    ids[u] = ids[bl[u]]


class PrintedSearch(K2):
    """k2, with the search of Algorithm 1. `removed` counts the nodes taken from its queues."""

    removed = 0

    def search(self, v):
        visited = {node_in(v): None}  # The set S, in the order of the visits.
        parent = {node_in(v): S}  # Algorithm 1 does not show how it recovers the path.
        queues = [deque() for _ in self.layer]
        for x in self.flow.arcs(node_in(v)):
            parent[x] = node_in(v)
            queues[self.level[x]].append(x)
        for queue in reversed(queues):
            while queue:
                x = queue.popleft()
                self.removed += 1
                visited[x] = None
                for y in self.flow.arcs(x):
                    if y == T:
                        return [*path_to(x, parent), T], list(visited)[1:]
                    if y not in visited:
                        parent.setdefault(y, x)
                        queues[self.level[y]].append(y)
        return [], list(visited)[1:]


WRONG_WIDTH = parse_graph(["ae", "bf", "cd", "df", "dh", "fg", "gi", "hi", "hj"])


def test_the_printed_new_links_give_two_paths_one_id():
    d, g, h = map(LETTERS.index, "dgh")
    solver = PrintedLinks(WRONG_WIDTH)
    for v in range(h):
        solver.step(v)
        assert broken_invariants(solver) == []
    assert solver.back_link[g] == d
    solver.step(h)
    assert solver.nl[d] == h
    assert solver.path_id(g) == solver.path_id(h)
    assert broken_invariants(solver) == ["ids", "links"]


def test_the_printed_new_links_give_a_wrong_width():
    solver = PrintedLinks(WRONG_WIDTH)
    solver.run()
    assert (len(solver.start), oracles.width(dict(enumerate(WRONG_WIDTH)))) == (4, 3)


@pytest.mark.parametrize("name", SOLVERS)
def test_our_new_links_give_the_right_width(name):
    assert len(run_checking(name, dict(enumerate(WRONG_WIDTH))).start) == 3


def diamonds(count):
    """Return diamonds in a row, and then three sinks."""
    diamond = [(0, 1), (0, 2), (1, 3), (2, 3)]
    edges = [(3 * i + u, 3 * i + w) for i in range(count) for u, w in diamond]
    return graph_of(edges + [(3 * count, 3 * count + i) for i in (1, 2, 3)])


@pytest.mark.parametrize(
    ("count", "printed", "ours"), [(4, 156, 60), (8, 2104, 112), (12, 32852, 164)]
)
def test_the_printed_search_takes_exponential_time(count, printed, ours):
    solver = PrintedSearch(rows_of(diamonds(count)))
    solver.run()
    assert broken_invariants(solver) == []
    assert solver.removed == printed > 2**count
    for name in SOLVERS:
        solver = counting_solver(name, diamonds(count))
        solver.run()
        assert solver.visits == ours
