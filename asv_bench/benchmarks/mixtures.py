"""Graphs that nobody chose: one to three families with random settings, joined and renumbered.

A seed fixes the families, their settings, the join and the order, whatever the size. So one seed
gives graphs of one kind at any two sizes.
"""

from collections.abc import Callable
from math import isqrt
from typing import NamedTuple

import numpy as np
from scipy.sparse import block_diag, csr_array

from . import families, field


class Settings:
    """Draws the settings of one family."""

    def __init__(self, seed: int) -> None:
        self.seed, self.rng = seed, np.random.default_rng(seed)

    def real(self, least: float, most: float) -> float:
        """Draw a number whose logarithm is uniform."""
        return float(least * (most / least) ** self.rng.random())

    def whole(self, least: int, most: int) -> int:
        """Draw a whole number in the same way."""
        return int(self.real(least, most + 1))


def _funnel(n: int, s: Settings) -> csr_array:
    waist = s.whole(3, 100)  # Most paths pass through it, so a long one gives a quadratic cover.
    return families.funnel(n // 2, waist, s.whole(1, 3), s.real(0.05, 1), seed=s.seed)


def _layers(n: int, s: Settings) -> csr_array:
    size = min(s.whole(10, 2000), n // 3)
    return families.layered(n // size, size, s.whole(2, 5), seed=s.seed)


def _grid(n: int, s: Settings) -> csr_array:
    rows = max(2, int(isqrt(n) * s.real(0.05, 1)))
    return families.grid(rows, n // rows)


def _workflow(n: int, s: Settings) -> csr_array:
    jobs = min(s.whole(20, 3000), n // 2)
    return field.workflow(max(3, 2 * n // jobs), jobs, seed=s.seed)


# Each makes a graph of about n vertices.
FAMILIES: dict[str, Callable[[int, Settings], csr_array]] = {
    "tree": lambda n, s: families.tree(n, seed=s.seed),
    "funnel": _funnel,
    "layers": _layers,
    "grid": _grid,
    "scattered": lambda n, s: families.random_dag(n, int(n * s.real(1, 8)), seed=s.seed),
    "band": lambda n, s: field.band(n, s.whole(2, 6), s.whole(10, 3000), seed=s.seed),
    "log": lambda n, s: field.event_log(n, s.whole(3, 500), s.real(0.05, 1), seed=s.seed),
    "history": lambda n, s: field.history(n, s.whole(10, 500), seed=s.seed),
    "citations": lambda n, s: field.citations(n, s.whole(2, 10), s.whole(100, 5000), seed=s.seed),
    "circuit": lambda n, s: field.circuit(n, s.whole(5, 500), seed=s.seed),
    "packages": lambda n, s: field.packages(n, seed=s.seed),
    "workflow": _workflow,
    "bubbles": lambda n, s: families.bubbles(n // 4, s.whole(3, 8), s.whole(4, 40), seed=s.seed),
    "pangenome": lambda n, s: field.pangenome(
        n // 4, s.whole(8, 90), is_tangled=s.whole(1, 3) > 1 and n > 1000, seed=s.seed
    ),
}


def _side_by_side(parts: list[csr_array], _: Settings) -> csr_array:
    return csr_array(block_diag(parts, format="csr"))


def _by_random_edges(parts: list[csr_array], s: Settings) -> csr_array:
    """Add edges from each part to the next, between random vertices."""
    graph = _side_by_side(parts, s)
    bounds, share = np.cumsum([0, *(part.shape[0] for part in parts)]), s.real(0.001, 0.3)
    for lo, middle, hi in zip(bounds, bounds[1:], bounds[2:], strict=False):
        count = 1 + int(share * (hi - lo))
        ends = s.rng.integers(lo, middle, count), s.rng.integers(middle, hi, count)
        graph += families.from_edges(graph.shape[0], *ends)
    return graph


JOINS: dict[str, Callable[[list[csr_array], Settings], csr_array]] = {
    "in series": lambda parts, _: families.in_series(*parts),
    "side by side": _side_by_side,
    "by random edges": _by_random_edges,
}
ORDERS: dict[str, Callable[[csr_array], csr_array]] = {
    "own": lambda graph: graph,
    "depth-first": families.depth_first,
    "shuffled": families.shuffled,
}


class Mixture(NamedTuple):
    """A drawn graph, and what it is made of."""

    name: str
    graph: csr_array


def draw_size(seed: int, least: int, most: int) -> int:
    """Return the number of vertices for a seed."""
    return Settings(seed + 10**9).whole(least, most)


def draw(seed: int, n: int) -> Mixture:
    """Return the mixture of a seed, with about n vertices."""
    rng = np.random.default_rng(seed)
    names = rng.choice(list(FAMILIES), rng.integers(1, 4)).tolist()
    join, order = rng.choice(list(JOINS)), rng.choice(list(ORDERS))
    shares = rng.uniform(1, 3, len(names))
    parts = [
        FAMILIES[name](int(n * share / shares.sum()), Settings(int(rng.integers(2**31))))
        for name, share in zip(names, shares, strict=True)
    ]
    graph = JOINS[join](parts, Settings(seed)) if len(parts) > 1 else parts[0]
    described = " + ".join(names) + (f" {join}" if len(parts) > 1 else "")
    return Mixture(f"{seed}: {described}, {order}", ORDERS[order](graph))
