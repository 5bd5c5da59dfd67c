"""Shrink a graph by rules that keep its width, for any demands, and carry a flow back.

A flow is given by its units on edges; paths start and end wherever that is needed. Each rule
changes the kernel in place, and yields functions that turn a flow on the graph after a change
into an equally small one on the graph before it.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple, TypeAlias

from mpc_ref.graph.adjacency import Adjacency, transpose

Edge: TypeAlias = tuple[int, int]
Units: TypeAlias = Counter[Edge]
Undo: TypeAlias = Callable[[Units], None]
WORTHWHILE = 0.1  # The share of the edges that a round must remove.


class Kernel(NamedTuple):
    """A graph, seen forwards or backwards. A vertex that goes stays as a bare one of demand 0."""

    succ: list[set[int]]
    pred: list[set[int]]
    demand: list[int]
    step: int = 1

    def backwards(self) -> "Kernel":
        """Return the same graph, seen against its edges."""
        return Kernel(self.pred, self.succ, self.demand, -self.step)

    def edge(self, u: int, v: int) -> Edge:
        """Return the real edge that is seen as u -> v."""
        return (u, v) if self.step > 0 else (v, u)

    def drop(self, u: int, v: int) -> None:
        """Remove the edge that is seen as u -> v."""
        self.succ[u].remove(v)
        self.pred[v].remove(u)


def shrink(graph: Adjacency, demand: list[int]) -> tuple[Adjacency, list[int], list[Undo]]:
    """Return the kernel, its demands, and the ways back, to be taken last to first."""
    kernel = Kernel(list(map(set, graph)), list(map(set, transpose(graph))), list(demand))
    undos: list[Undo] = []
    while True:
        before = sum(map(len, kernel.succ))
        for rule in RULES:
            undos += rule(kernel)
        if sum(map(len, kernel.succ)) >= (1 - WORTHWHILE) * before:
            return list(map(sorted, kernel.succ)), kernel.demand, undos


def drop_shortcuts(kernel: Kernel) -> Iterator[Undo]:
    """Drop u -> v if u's nearest successor reaches v along a lane of nearest successors.

    Reachability stays the same, and a flow needs no change.
    """
    nearest = [min(heads, default=u) for u, heads in enumerate(kernel.succ)]
    lane_of: dict[int, int] = {}
    for first in range(len(nearest)):
        v = first
        while v not in lane_of:
            lane_of[v], v = first, nearest[v]
    for u, w in enumerate(nearest):
        for v in [v for v in kernel.succ[u] if v != w and lane_of[v] == lane_of[w]]:
            kernel.drop(u, v)
    yield from ()


def merge_twins(kernel: Kernel) -> Iterator[Undo]:
    """Merge vertices with the same one predecessor and the same one successor, or none.

    An antichain that holds one can hold them all, so their demands add up.
    """
    families = defaultdict(list)
    for v, (tails, heads) in enumerate(zip(kernel.pred, kernel.succ, strict=True)):
        if len(tails) <= 1 and len(heads) <= 1 and (tails or heads):
            families[tuple(tails), tuple(heads)].append(v)
    for (before, after), (first, *others) in families.items():
        for twin in others:
            sides = [((u, first), (u, twin)) for u in before]
            sides += [((first, w), (twin, w)) for w in after]
            for _, edge in sides:
                kernel.drop(*edge)
            yield partial(_hand_over, sides, kernel.demand[twin])
            kernel.demand[first] += kernel.demand[twin]
            kernel.demand[twin] = 0


def _hand_over(sides: list[tuple[Edge, Edge]], demand: int, units: Units) -> None:
    for shared, own in sides:
        units[own] = min(units[shared], demand)
        units[shared] -= units[own]


def excuse(kernel: Kernel) -> Iterator[Undo]:
    """Drop v's demand if the predecessors with no other way out demand as much together.

    Their paths can all go on to v. Later vertices go first, so that they see whole demands.
    """
    for v in range(len(kernel.demand))[:: -kernel.step]:
        wanted, givers = kernel.demand[v], [u for u in kernel.pred[v] if len(kernel.succ[u]) == 1]
        gifts = {kernel.edge(u, v): min(kernel.demand[u], wanted) for u in givers}
        if 0 < wanted <= sum(gifts.values()):
            kernel.demand[v] = 0
            yield partial(_extend, gifts)


def _extend(gifts: dict[Edge, int], units: Units) -> None:
    for edge, gift in gifts.items():
        units[edge] = max(units[edge], gift)


def contract(kernel: Kernel) -> Iterator[Undo]:
    """Remove a vertex of demand 0 with at most one way out, and lead its edges that way."""
    for v in range(len(kernel.demand))[:: -kernel.step]:
        if kernel.demand[v] or len(kernel.succ[v]) > 1:
            continue
        for u in list(kernel.pred[v]):
            kernel.drop(u, v)
            for w in kernel.succ[v] - kernel.succ[u]:
                kernel.succ[u].add(w)
                kernel.pred[w].add(u)
                yield partial(_detour, kernel.edge(u, w), [kernel.edge(u, v), kernel.edge(v, w)])
        for w in list(kernel.succ[v]):
            kernel.drop(v, w)


def _detour(edge: Edge, steps: list[Edge], units: Units) -> None:
    units.update(dict.fromkeys(steps, units.pop(edge, 0)))


RULES: list[Callable[[Kernel], Iterator[Undo]]] = [
    drop_shortcuts,
    merge_twins,
    excuse,
    lambda kernel: excuse(kernel.backwards()),
    contract,
    lambda kernel: contract(kernel.backwards()),
]
