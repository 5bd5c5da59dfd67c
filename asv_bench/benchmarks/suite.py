"""The named graphs that the benchmarks and the comparison run on."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy.sparse import csr_array

import mpc_fast
from mpc_fast.graph.order import in_depth_first_order
from mpc_fast.intake.dag import ordered

from . import families, field


def as_matrix(graph: Any) -> csr_array:
    """Return any graph as a matrix in topological order."""
    rows = ordered(graph).graph
    return rows.matrix(np.ones(rows.m, bool))


def random(exponent: int, n: int = 50_000) -> csr_array:
    """The paper's Random DAG, with 2^exponent edges."""
    return as_matrix(mpc_fast.random_dag(n, 2**exponent, seed=0))


def partition(exponent: int, n: int = 50_000, parts: int = 173) -> csr_array:
    """A Random DAG of 2^exponent edges, with a path through each part in the DAG's own order."""
    part_of = np.random.default_rng(0).integers(parts, size=n)
    by_part = part_of.argsort(kind="stable")
    steps = np.flatnonzero(np.diff(part_of[by_part]) == 0)
    return random(exponent, n) + families.from_edges(n, by_part[steps], by_part[steps + 1])


def partition_depth_first(exponent: int, n: int = 50_000, parts: int = 173) -> csr_array:
    """The same with the paths in a depth-first order, as in the paper's Table 2."""
    return as_matrix(mpc_fast.path_partition(n, 2**exponent, parts, seed=0))


def closure(exponent: int, n: int = 20_000) -> csr_array:
    """The paper's Transitive Closure, of 2^exponent random edges."""
    return as_matrix(mpc_fast.closure_dag(n, 2**exponent, seed=0))


SUITE: dict[str, Callable[[], csr_array]] = {
    **{f"random-{e}": partial(random, e) for e in (16, 18, 20, 22, 24, 27)},
    **{f"partition-{e}": partial(partition, e) for e in (16, 20, 24)},
    **{f"closure-{e}": partial(closure, e) for e in (17, 20)},
    "bubbles": lambda: families.bubbles(600_000),
    "trips": lambda: families.trips(100_000),
    "random-22-shuffled": lambda: families.shuffled(random(22)),
    "bubbles-shuffled": lambda: families.shuffled(families.bubbles(600_000)),
}
# Shapes between and outside the suite, where a cliff in auto's choice of route would show.
SHAPES: dict[str, Callable[[], csr_array]] = {
    "grid": lambda: families.grid(500, 500),
    "tree": lambda: families.tree(500_000),
    "layered": lambda: families.layered(1000, 200, 3),
    "burst": lambda: families.in_series(
        families.bubbles(50_000), families.layered(3, 5000, 3), families.bubbles(50_000)
    ),
    "components": lambda: families.components(50_000),
    "hubs": lambda: families.hubs(300_000, 20),
    "chain-and-block": lambda: families.in_series(families.two_paths(300_000), random(20, 5000)),
    "wide-bubbles": lambda: families.bubbles(20_000, alleles=30, haplotypes=90),
    **{f"partition-{e}-depth-first": partial(partition_depth_first, e) for e in (16, 20, 24)},
}
FIELD: dict[str, Callable[[], csr_array]] = {
    "pangenome": lambda: field.pangenome(110_000),
    "history": lambda: field.history(500_000),
    "eight-paths": lambda: partition(19, 500_000, 8),
    "band": lambda: field.band(300_000),
    "circuit": lambda: field.circuit(500_000),
    "citations": lambda: field.citations(300_000),
    "subsets": lambda: field.subsets(18),
    "points": lambda: field.points(40_000),
    "timetable": lambda: families.trips(50_000),
    "tangled-pangenome": lambda: field.pangenome(50_000, is_tangled=True),
    "cholesky": lambda: field.cholesky(120),
    "butterfly": lambda: field.butterfly(14),
    "packages": lambda: field.packages(300_000),
    "workflow": lambda: field.workflow(300),
}
GRAPHS = SUITE | SHAPES | FIELD


def depth_first(graph: csr_array) -> csr_array:
    """Renumber the vertices in the order of a depth-first search that meets them at random."""
    rows, _ = in_depth_first_order(ordered(families.shuffled(graph)).graph)
    return rows.pattern()


ORDERS = {"own": lambda graph: graph, "depth-first": depth_first, "shuffled": families.shuffled}


def weights_of(graph: csr_array) -> np.ndarray:
    """Give each vertex a random weight from 1 to 999."""
    return np.random.default_rng(0).integers(1, 1000, graph.shape[0])
