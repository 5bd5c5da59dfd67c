"""Turn a flow into chains, without writing out paths whose total length can be k times n."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from random import Random

from mpc_ref.flow.flow import Flow

OUTSIDE = -1  # Where a path is before its first vertex and after its last.


def chains_of(flow: Flow) -> tuple[list[list[int]], list[list[int]]]:
    """Split a minimum flow into chains that hold each vertex once, and return their detours too.

    One of the paths through v keeps v. The others skip it: each joins its arc (u, v) to its arc
    (v, w), which makes an arc (u, w). When every vertex has had its turn, each has one arc in and
    one arc out, and the paths have become chains.

    A turn takes a step for each arc at v, and adds at most two to the number of arcs. The turns
    come in random order, so the expected time is O((|V| + |E|) log |V|).
    """
    vertices = range(len(flow.starts))
    into = {v: Counter[int]() for v in (OUTSIDE, *vertices)}
    out = {v: Counter[int]() for v in (OUTSIDE, *vertices)}

    def add(u: int, w: int, units: int) -> None:
        out[u][w] = into[w][u] = out[u][w] + units
        if not out[u][w]:
            del out[u][w], into[w][u]

    for v in vertices:
        add(OUTSIDE, v, flow.starts[v])
        add(v, OUTSIDE, flow.ends[v])
        for w, units in flow.out[v].items():
            add(v, w, units)

    skipped_by: dict[tuple[int, int], int] = {}
    for v in Random(0).sample(vertices, len(vertices)):
        for u, w, units in _pair_all_but_one(into[v], out[v]):
            add(u, v, -units)
            add(v, w, -units)
            add(u, w, units)
            if OUTSIDE not in (u, w) and w not in flow.out[u]:
                skipped_by.setdefault((u, w), v)

    next_of = {v: w for v in vertices for w in out[v]}
    chains = [[v] for v in sorted(out[OUTSIDE])]
    for chain in chains:
        while (v := next_of[chain[-1]]) != OUTSIDE:
            chain.append(v)
    return chains, _detours(chains, skipped_by)


def _pair_all_but_one(into: Counter[int], out: Counter[int]) -> Iterator[tuple[int, int, int]]:
    """Yield (u, w, units) to pair the paths that enter a vertex with those that leave, but one."""
    arriving, leaving, left = list(into.items()), list(out.items()), into.total() - 1
    while left:
        (u, from_u), (w, to_w) = arriving.pop(), leaving.pop()
        units = min(from_u, to_w, left)
        yield u, w, units
        left -= units
        if from_u > units:
            arriving.append((u, from_u - units))
        if to_w > units:
            leaving.append((w, to_w - units))


def _detours(chains: list[list[int]], skipped_by: dict[tuple[int, int], int]) -> list[list[int]]:
    """Return [u, v, w] for each joined arc that the chains rest on. Each is listed once."""
    detours = []
    steps = [step for chain in chains for step in pairwise(chain)]
    while steps:
        u, w = steps.pop()
        if (v := skipped_by.pop((u, w), None)) is not None:
            detours.append([u, v, w])
            steps += (u, v), (v, w)
    return detours
