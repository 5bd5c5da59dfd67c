"""Turn a flow into chains, without writing out paths whose total length can be k times n."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from mpc_fast.flow.decompose import decompose
from mpc_fast.flow.flow import Flow, Solution
from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array, Runs, distinct, index_type, offsets_of, ranges, run_starts
from mpc_fast.graph.traverse import follow

SHORT_PATHS = 8  # Paths up to this many times n long are quicker to write out, dropping repeats.


class Chains(NamedTuple):
    """Chains, and a function that builds the detours which prove their steps (see `ChainCover`)."""

    chains: Runs
    build_detours: Callable[[], Runs]


def chains_of(solution: Solution, n: int) -> Chains:
    """Split a minimum cover of n vertices into chains that hold each vertex once."""
    cover = solution.cover
    if isinstance(cover, Flow):
        if cover.units.sum(dtype=float) > SHORT_PATHS * n:
            return _chains_of_flow(cover)
        cover = decompose(cover, np.ones(n, np.int32))
    places = np.arange(len(cover.values), dtype=index_type(len(cover.values)))
    place_of = np.empty(n, places.dtype)
    place_of[cover.values] = places
    is_kept = place_of.take(cover.values) == places
    return Chains(cover.keep(is_kept), partial(_stretches_between, cover, is_kept))


def _stretches_between(paths: Runs, is_kept: Array) -> Runs:
    """Return each stretch of a path that skips from one kept vertex to the next."""
    kept = np.flatnonzero(is_kept)
    lengths = np.diff(kept, append=0) + 1
    lengths[kept.searchsorted(paths.offsets[1:]) - 1] = 0  # A path's last kept vertex has no next.
    firsts, lengths = kept.compress(lengths > 2), lengths.compress(lengths > 2)
    return Runs(paths.values.take(ranges(firsts, lengths)), offsets_of(lengths))


def linked(links: Adjacency) -> Runs:
    """Return the runs of a graph in which no vertex has two successors or two predecessors."""
    next_of, is_first = np.arange(links.n), np.ones(links.n, bool)
    next_of[links.degrees > 0] = links.heads
    is_first[links.heads] = False
    return follow(next_of, np.flatnonzero(is_first))


class _Arcs(NamedTuple):
    """Arcs with their units of flow. `origins` has the join that made each, or 0 for an edge."""

    tails: Array
    heads: Array
    units: Array
    origins: Array

    def take(self, arcs: Array) -> "_Arcs":
        return _Arcs(*(column.take(arcs) for column in self))


class _Joins:
    """A log of the arcs (u, v) and (v, w) that were joined into (u, w), numbered from 1."""

    def __init__(self, n: int) -> None:
        self.n, self.count = n, 1
        # A round's rows are u, v, w and the origins of the two arcs.
        self.rounds: list[Array] = []

    def add(self, ins: _Arcs, outs: _Arcs) -> Array:
        """Record that ins[i] is joined to outs[i], and return the numbers of these joins."""
        first, self.count = self.count, self.count + len(ins.tails)
        rows = ins.tails, ins.heads, outs.heads, ins.origins, outs.origins
        self.rounds.append(np.array(rows, index_type(max(self.count, 2 * self.n))))
        return np.arange(first, self.count)

    def detours(self, needed: list[Array]) -> Runs:
        """Return (u, v, w) for these joins, and for all the earlier ones that they rest on."""
        is_needed, end, triples = np.zeros(self.count, bool), self.count, [np.zeros((0, 3), int)]
        is_needed[np.concatenate(needed)] = True
        for rows in reversed(self.rounds):
            first = end - rows.shape[1]
            used, end = rows.compress(is_needed[first:end], axis=1), first
            is_needed[used[3:]] = True
            triples.append(used[:3].T % self.n)
        return Runs.of_rows(np.concatenate(triples, dtype=index_type(self.n)))


def _chains_of_flow(flow: Flow) -> Chains:
    """Link each vertex to the next one of its chain.

    One path through v is v's own: it brings v its predecessor in the chain and leaves to find
    a successor. The other paths only pass through, so v can be cut out of them by joining its
    in-edges straight to its out-edges, which never adds to the number of edges. Each round
    does that to many vertices at once. Time and memory do not depend on the paths' length.
    """
    n = flow.support.n
    _, starts, ends = flow.loads(np.ones(n, np.int64))
    # Node v is v as passed through, n + v is v as a chain's member, and 2n is off the paths.
    vertices = np.arange(n)
    tails = np.concatenate([flow.support.tails(), np.full(n, 2 * n), vertices])
    heads = np.concatenate([flow.support.heads, vertices, np.full(n, 2 * n)])
    units = np.concatenate([flow.units, starts, ends])
    tails, heads, units = tails[units > 0], heads[units > 0], units[units > 0]
    heads, tails, units = _split_off_members(heads, tails, units, n)
    tails, heads, units = _split_off_members(tails, heads, units, n)

    arcs, joins = _Arcs(tails, heads, units, np.zeros_like(tails)), _Joins(n)
    next_of, origins_of_links = vertices.copy(), []
    priority = np.random.default_rng(0).permutation(2 * n + 1)
    while len(arcs.tails):
        is_done = (arcs.tails >= n) & (arcs.heads >= n)
        links = arcs.take(np.flatnonzero(is_done & (arcs.tails < 2 * n) & (arcs.heads < 2 * n)))
        next_of[links.tails - n] = links.heads - n
        origins_of_links.append(links.origins)
        arcs = _merge_parallel(arcs, np.flatnonzero(~is_done))
        # Neighbours cannot go in the same round: the one of lower priority waits.
        is_removed = np.arange(2 * n + 1) < n
        both = np.flatnonzero((arcs.tails < n) & (arcs.heads < n))
        u, v = arcs.tails.take(both), arcs.heads.take(both)
        is_removed[np.where(priority.take(u) < priority.take(v), u, v)] = False
        arcs = _bypass(is_removed, arcs, joins)
    has_next = next_of != vertices
    chains = linked(Adjacency.from_degrees(has_next, next_of[has_next]))
    return Chains(chains, partial(joins.detours, origins_of_links))


def _split_off_members(near: Array, far: Array, units: Array, n: int) -> tuple[Array, ...]:
    """Move one unit at each vertex from the node that is passed through to the member."""
    edge_at = np.empty(2 * n + 1, np.intp)
    edge_at[near] = np.arange(len(near))
    edges = edge_at[:n]
    units[edges] -= 1
    is_left = units > 0
    return (
        np.concatenate([near[is_left], np.arange(n, 2 * n)]),
        np.concatenate([far[is_left], far[edges]]),
        np.concatenate([units[is_left], np.ones(n, units.dtype)]),
    )


def _merge_parallel(arcs: _Arcs, kept: Array) -> _Arcs:
    """Sort the kept arcs by tail, and add up those that join the same two nodes."""
    keys = (arcs.tails << 32 | arcs.heads).take(kept)
    order = keys.argsort(kind="stable")
    kept, firsts = kept.take(order), np.flatnonzero(run_starts(keys.take(order)))
    units = np.add.reduceat(arcs.units.take(kept), firsts)
    return arcs.take(kept.take(firsts))._replace(units=units)


def _bypass(is_removed: Array, arcs: _Arcs, joins: _Joins) -> _Arcs:
    """Join the arcs into the marked nodes to the arcs out of them. All are sorted by tail."""
    is_out, is_in = is_removed.take(arcs.tails), is_removed.take(arcs.heads)
    outs, ins = np.flatnonzero(is_out), np.flatnonzero(is_in)
    ins = ins.take(arcs.heads.take(ins).argsort(kind="stable"))
    # Flow is conserved, so the two running sums are equal wherever one node's arcs end.
    in_ends, out_ends = arcs.units.take(ins).cumsum(), arcs.units.take(outs).cumsum()
    ends = distinct(np.concatenate([in_ends, out_ends]))
    before = arcs.take(ins.take(in_ends.searchsorted(ends)))
    after = arcs.take(outs.take(out_ends.searchsorted(ends)))
    joined = _Arcs(before.tails, after.heads, np.diff(ends, prepend=0), joins.add(before, after))
    untouched = arcs.take(np.flatnonzero(~(is_out | is_in)))
    return _Arcs(*map(np.concatenate, zip(untouched, joined, strict=True)))
