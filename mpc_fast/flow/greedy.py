"""The greedy cover: take a path with the most uncovered vertices, again and again (Section 2.2)."""

import numpy as np

from mpc_fast import progress
from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array, Runs
from mpc_fast.graph.longest_paths import BestGains, best_gains
from mpc_fast.graph.traverse import follow
from mpc_ref.validation.memory import check_paths_fit

_BYTES_PER_VISIT = 56  # The paths end up as Python lists, or as the sorted steps of a flow.


def best_paths(gains: BestGains, is_uncovered: Array) -> Runs:
    """Return paths that share no vertex and each hold the most uncovered vertices possible.

    Gains only fall as vertices are covered, so each is still a best path when its turn comes.
    """
    gain_of, next_of = gains(is_uncovered)
    best = gain_of.max()
    walks = follow(next_of, np.flatnonzero((gain_of == best) & is_uncovered))
    gained = np.add.reduceat(is_uncovered[walks.values], walks.offsets[:-1], dtype=np.int64)
    return walks.keep((gained == best).repeat(walks.lengths) & (gain_of[walks.values] > 0))


def take_paths(paths: Runs, unmet: Array) -> Array:
    """Take as many copies of each path as its smallest unmet demand, and lower `unmet`.

    Return the number of copies of each path.
    """
    wanted = unmet[paths.values]
    wanted[wanted == 0] = np.iinfo(wanted.dtype).max
    copies = np.minimum.reduceat(wanted, paths.offsets[:-1])
    unmet[paths.values] = np.maximum(unmet[paths.values] - copies.repeat(paths.lengths), 0)
    progress.report("greedy paths", int((unmet == 0).sum()), len(unmet))
    return copies


def greedy_cover(graph: Adjacency, demand: Array) -> tuple[Runs, Array]:
    """Return the greedy paths and how often each is taken. O(k log |V|) passes.

    Raises `LimitError` as soon as the paths so far would not fit in memory.
    """
    gains, unmet = best_gains(graph), demand.copy()
    found, copies, length = [], [demand[:0]], 0
    while unmet.any():
        found.append(best_paths(gains, unmet > 0))
        length += len(found[-1].values)
        check_paths_fit(length, _BYTES_PER_VISIT, is_exact=False)
        copies.append(take_paths(found[-1], unmet))
    return Runs.join(found), np.concatenate(copies)
