"""Calls on the shapes that are hardest for them, and how their time and memory grow."""

from collections.abc import Callable
from functools import partial
from math import isqrt

import numpy as np
from scipy.sparse import csr_array

import mpc_fast

from .available import prepared
from .families import from_edges, grid, random_dag
from .measure import Work, allocated, ratio, unit
from .suite import weights_of

call = partial(prepared, mpc_fast)


def scattered_funnel(n: int) -> csr_array:
    """Sources, a path and sinks, n / 3 of each. Each source or sink joins at two random places."""
    k, rng = n // 3, np.random.default_rng(1)
    twice, waist = np.arange(k).repeat(2), np.arange(k, 2 * k - 1)
    exits, entries = 2 * k - 1 - rng.integers(k // 3, size=2 * k), rng.integers(k // 3, size=2 * k)
    tails, heads = np.r_[twice, waist, exits], np.r_[k + entries, waist + 1, 2 * k + twice]
    return from_edges(3 * k, tails, heads)


def funnel_with_late_parents(n: int) -> csr_array:
    """A funnel whose sinks each have a second parent, which comes later in the order.

    A spanning forest of last parents then shows no way from a source to a sink.
    """
    k = n // 5
    each, waist = np.arange(k), np.arange(k, 2 * k - 1)
    tails = np.r_[each, waist, np.full(k, 2 * k - 1), 2 * k + each, 2 * k + each]
    heads = np.r_[np.full(k, k), waist + 1, 4 * k + each, 3 * k + each, 4 * k + each]
    return from_edges(5 * k, tails, heads)


def verifying_chains(n: int) -> Work:
    graph = funnel_with_late_parents(n)
    return call("verify", graph, call("minimum_chain_cover", graph)())


def greedy_paths(n: int) -> Work:
    return call("greedy_path_cover", grid(8, n // 8))


def cheapest_across_a_grid(n: int) -> Work:
    graph = grid(isqrt(n), isqrt(n))
    return call("minimum_path_cover", graph, vertex_cost=weights_of(graph), end_to_end=True)


def all_the_weight_of_a_grid(n: int) -> Work:
    graph = grid(isqrt(n), isqrt(n))
    return call("best_paths", graph, share=1, weights=weights_of(graph))


def redundant_edges(n: int, degree: int) -> Work:
    return call("redundant_edges", random_dag(n, degree * n))


# Each entry makes a call on a graph of about so many vertices.
CASES: dict[str, Callable[[int], Work]] = {
    "chains of a funnel": lambda n: call("minimum_chain_cover", scattered_funnel(n)),
    "verify of chains": verifying_chains,
    "greedy paths of a narrow grid": greedy_paths,
    "vertex costs from end to end of a grid": cheapest_across_a_grid,
    "best paths for all the weight of a grid": all_the_weight_of_a_grid,
    "redundant edges, 3 random edges a vertex": partial(redundant_edges, degree=3),
    "redundant edges, 5 random edges a vertex": partial(redundant_edges, degree=5),
    "redundant edges, 20 random edges a vertex": partial(redundant_edges, degree=20),
}


class HardShapes:
    """From 3,000 vertices to 30,000."""

    params, param_names, timeout = (list(CASES),), ("work",), 300

    def setup(self, work: str) -> None:
        self.small, self.large = CASES[work](3000), CASES[work](30_000)
        self.small()  # Loads the modules.

    def time_the_larger(self, _: str) -> None:
        self.large()

    @unit("times")
    def track_growth_of_the_time(self, _: str) -> float:
        return ratio(self.large, self.small, 2)

    @unit("bytes")
    def track_memory_of_the_larger(self, _: str) -> int:
        return allocated(self.large)

    @unit("times")
    def track_growth_of_the_memory(self, _: str) -> float:
        return allocated(self.large) / allocated(self.small)
