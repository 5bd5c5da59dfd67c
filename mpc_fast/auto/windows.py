"""Small intervals of the order, in which the narrow route proves a cover or mends it.

An interval holds every path between its vertices, so an antichain of it is one of the graph.
"""

import numpy as np

from mpc_fast.auto.core import solve_by_core
from mpc_fast.flow.decompose import decompose
from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array, Runs, offsets_of, ranges

# A proof is sought around this many vertices, this far to either side of each.
TRIES = ((64, 30), (4, 1000))
MARGIN = 100  # Paths are rerouted this far to either side of a vertex that they miss.
COST = 4000  # Rerouting in one window costs about as much as the flow on this many vertices.


def antichain_near(graph: Adjacency, demand: Array, suspects: Array, wanted: int) -> Array:
    """Return the largest antichain found around some of the suspects; `wanted` is enough."""
    best = suspects[:0]
    for count, reach in TRIES:
        centres = suspects[:: -(-len(suspects) // count)]
        los, his = np.maximum(centres - reach, 0), np.minimum(centres + reach, graph.n)
        windows = Adjacency.side_by_side(list(map(graph.interval, los.tolist(), his.tolist())))
        vertices = Runs(ranges(los, his - los), offsets_of(his - los))
        _, cut = solve_by_core(windows, demand[vertices.values])
        members = cut.antichain(demand[vertices.values])
        window_of = vertices.owners()[members]
        best = max(
            best, vertices.values[members[window_of == np.bincount(window_of).argmax()]], key=len
        )
        if len(best) >= wanted:
            break
    return best


def reroute(
    graph: Adjacency, demand: Array, paths: list[Array], missed: Array
) -> list[Array] | None:
    """Make the same number of paths take in the missed vertices too, if local changes can."""
    if not len(missed):
        return paths
    gaps = np.flatnonzero(np.diff(missed) > 2 * MARGIN)
    los = np.maximum(missed[np.append(0, gaps + 1)] - MARGIN, 0)
    his = np.minimum(missed[np.append(gaps, -1)] + MARGIN, graph.n)
    if (his - los + COST).sum() > graph.n:
        return None
    cuts = [path.searchsorted(np.c_[los, his].ravel().astype(path.dtype)) for path in paths]
    # Each old path falls into pieces that lie alternately between windows and inside one.
    pieces = [np.split(path, places) for path, places in zip(paths, cuts, strict=True)]
    routes = [[own[0]] for own in pieces]  # Route i goes on along old path i.
    for w, (lo, hi) in enumerate(zip(los.tolist(), his.tolist(), strict=True)):
        inside = [own[2 * w + 1] - lo for own in pieces]
        crossings = _cross(graph.interval(lo, hi), demand[lo:hi], inside)
        if crossings is None:
            return None
        for route, (vertices, leaves_as) in zip(list(routes), crossings, strict=True):
            route += (lo + vertices, pieces[leaves_as][2 * w + 2])
            routes[leaves_as] = route
    return [np.concatenate(route) for route in routes]


def _cross(window: Adjacency, demand: Array, inside: list[Array]) -> list[tuple[Array, int]] | None:
    """Cover a window by paths that enter and leave where the old ones did, paired in any way.

    Returns, for each entry, the new path and the old path whose exit it takes. Entries and
    exits are vertices of their own, before and after the window's.
    """
    k, n = len(inside), window.n
    old = [np.r_[i, k + piece, k + n + i] for i, piece in enumerate(inside)]
    ends = np.array([(*path[:2], *path[-2:]) for path in old]).reshape(-1, 2)
    tails, heads = np.r_[ends[:, 0], k + window.tails()], np.r_[ends[:, 1], k + window.heads]
    demands = np.pad(demand, k, constant_values=1)
    flow, _ = solve_by_core(Adjacency.from_edges(n + 2 * k, tails, heads), demands)
    new = decompose(flow, demands)
    if new.size > k:
        return None
    return [(path[1:-1] - k, path[-1] - k - n) for path in new.split()]
