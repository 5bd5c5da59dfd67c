"""More augmenting paths from one search of `chain_matching`, where many ends lead to a hub.

The first tree to reach a hub owns all the starts behind it, but can use only one. So each tree that
found no start looks for an edge to a node above such a start, and takes over that node's subtree.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import Protocol

import numpy as np

from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array, flat


class Matching(Protocol):
    """The parts of a `ChainMatching` that are used here."""

    graph: Adjacency
    n: int
    arcs: Array
    linked_from: Array
    is_end: Array
    is_start_node: Array
    steps: int


def starts_taken_over(
    matching: Matching, starts: Array, parent_of: Array, above: Array
) -> Iterator[int]:
    """Yield start nodes, each after moving it to an unused tree, which then counts as used.

    The caller augments from each before it asks for the next.
    """
    n, parent, up, entries = matching.n, flat(parent_of), flat(above), _entries(matching, above)
    is_end, linked_from, dead_ends = flat(matching.is_end), flat(matching.linked_from), set()
    max_steps = matching.steps + n  # Many climbs may go up the same long way.
    for start in starts.tolist():
        if not entries or matching.steps > max_steps:
            return
        node, climbed = start, []
        while node >= n and node not in entries and node not in dead_ends:
            climbed.append(node)
            v, node = parent[node], up[node]
            if node >= n and node != n + v and linked_from[node - n] != v:
                node = v  # An augmentation has moved this link since the search, so the climb ends.
        matching.steps += len(climbed)
        if node not in entries:
            dead_ends.update(climbed)
            continue
        tail, root = entries[node].pop()
        if not entries[node]:
            del entries[node]
        parent[node], up[node], is_end[root] = tail, parent[tail], False
        yield start


def _entries(matching: Matching, above: Array) -> dict[int, list[tuple[int, int]]]:
    """Choose for each unused tree one edge to a node above a start.

    Returns, for each such node, the tail of each edge and the root of its tree.
    """
    graph, n = matching.graph, matching.n
    root_of, is_above_start = above, matching.is_start_node.copy()
    while True:  # Each round doubles the length of the jumps.
        is_above_start[root_of.compress(is_above_start)] = True
        root_of, before = root_of.take(root_of), root_of
        if np.array_equal(root_of, before):
            break
    is_unused = np.concatenate([matching.is_end, np.zeros(n + 1, bool)]).take(root_of[:n])
    is_entry = is_unused.repeat(graph.degrees) & is_above_start[n:].take(graph.heads)
    tails, nodes = graph.tails().compress(is_entry), matching.arcs[: graph.m].compress(is_entry)
    roots, last_of = root_of.take(tails), np.full(n, -1)
    last_of[roots] = np.arange(len(roots))
    chosen, entries = last_of.compress(last_of >= 0), defaultdict(list)
    columns = (column.take(chosen).tolist() for column in (nodes, tails, roots))
    for node, tail, root in zip(*columns, strict=True):
        entries[node].append((tail, root))
    return entries
