"""Counted work, which does not depend on the clock: each route and each kind of problem.

Select it with `--bench '^counted\\.'`. `python -m asv_bench.check_counts` compares the same cases
with a baseline.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
from scipy.sparse import csr_array

import mpc_fast

from . import costs, fleets, growth
from .available import prepared
from .counting import Counts, Tally
from .families import bubbles, funnel, random_dag, shuffled, tree, with_paths
from .field import band, circuit, citations, history, packages, pangenome, workflow
from .measure import Work, unit
from .schedules import scheduling
from .suite import weights_of

SCALES = {"small": 1, "large": 3}

call = partial(prepared, mpc_fast)
cover = partial(call, "minimum_path_cover")


def heaviest(graph: csr_array, factor: int = 1) -> Work:
    return call("maximum_antichain", graph, weights=weights_of(graph) * np.int64(factor))


def lattice(graph: csr_array) -> Work:
    return call("antichain_lattice", graph, weights=weights_of(graph))


def with_demands(graph: csr_array, least: int, most: int) -> Work:
    return cover(graph, demand=np.random.default_rng(0).integers(least, most + 1, graph.shape[0]))


def with_counts(graph: csr_array) -> Work:
    return cover(graph, demand=weights_of(graph) * np.int64(10**9), counts=True)


def partition(n: int, parts: int = 8) -> csr_array:
    return with_paths(random_dag(n, 4 * n), parts)


def with_cycles(graph: csr_array) -> np.ndarray:
    edges = np.column_stack(graph.nonzero())
    return np.concatenate([edges, edges[::20, ::-1]])


def reaching(graph: csr_array, **options: Any) -> Work:
    """Return a call that builds an index and asks it about 5,000 random pairs."""
    build = call("ReachabilityIndex", graph, **options)
    pairs = np.random.default_rng(0).integers(graph.shape[0], size=(2, 5000))
    return lambda: build().reaches_many(*pairs)


def verifying(graph: csr_array) -> Work:
    return call("verify", graph, cover(graph)())


# Each entry makes a call for a scale. Its name says which route the graph was chosen to take.
CASES: dict[str, Callable[[int], Work]] = {
    "cover-bitsets": lambda s: cover(random_dag(40 * s, 80 * s)),
    "cover-matching": lambda s: cover(random_dag(2000 * s, 4000 * s)),
    "cover-matching-deep": lambda s: cover(circuit(2000 * s)),
    "cover-matching-optional": lambda s: with_demands(random_dag(2000 * s, 4000 * s), 0, 1),
    "cover-matching-then-push": lambda s: cover(citations(3000 * s, memory=200)),
    "cover-shrink": lambda s: cover(bubbles(3000 * s, alleles=12)),
    "cover-matching-hubs": lambda s: cover(workflow(10, 500 * s)),
    "cover-matching-then-forests": lambda s: cover(workflow(30, 500 * s)),
    "cover-core": lambda s: cover(random_dag(2000 * s, 160_000 * s)),
    "cover-unordered": lambda s: cover(shuffled(tree(4000 * s))),
    "cover-long-paths": lambda s: with_demands(bubbles(2000 * s), 100, 100),
    "cover-demands": lambda s: with_demands(random_dag(1000 * s, 3000 * s), 0, 9),
    "antichain-bitsets": lambda s: heaviest(random_dag(20 * s, 40 * s)),
    "antichain-dinitz": lambda s: heaviest(random_dag(500 * s, 1500 * s)),
    "antichain-shrink": lambda s: heaviest(bubbles(1000 * s)),
    "antichain-windows": lambda s: heaviest(circuit(5000 * s, wires=10)),
    "antichain-push": lambda s: heaviest(packages(15_000 * s)),
    "antichain-push-huge-weights": lambda s: heaviest(random_dag(1000 * s, 3000 * s), 2**24),
    "antichain-edges": lambda s: call("maximum_antichain", packages(5000 * s), edges=True),
    "lattice-flow": lambda s: lattice(random_dag(2000 * s, 6000 * s)),
    "lattice-windows": lambda s: lattice(circuit(5000 * s, wires=10)),
    "antichain-push-wide-arcs": lambda s: heaviest(funnel(1000 * s, 1000 * s)),
    "antichain-core": lambda s: heaviest(random_dag(1500 * s, 80_000 * s)),
    "k2": lambda s: cover(partition(100 * s), method="k2"),
    "k3": lambda s: cover(partition(100 * s), method="k3"),
    "chains": lambda s: call("minimum_chain_cover", citations(1000 * s, memory=200)),
    "chains-funnel": lambda s: call("minimum_chain_cover", growth.scattered_funnel(2400 * s)),
    "chains-verify": lambda s: growth.verifying_chains(2000 * s),
    "chains-bitsets": lambda s: call("minimum_chain_cover", random_dag(40 * s, 80 * s)),
    "disjoint": lambda s: call("minimum_disjoint_path_cover", band(2000 * s)),
    "edges": lambda s: call("minimum_edge_path_cover", random_dag(1000 * s, 3000 * s)),
    "counts-widest": lambda s: with_counts(bubbles(300 * s)),
    "counts-sweep": lambda s: with_counts(random_dag(5000 * s, 15_000 * s)),
    "walks": lambda s: call("minimum_walk_cover", with_cycles(circuit(500 * s, wires=10))),
    "verify": lambda s: verifying(random_dag(2000 * s, 4000 * s)),
    "costs-cheapest": lambda s: costs.cheapest_cover(random_dag(500 * s, 1500 * s)),
    "costs-shortest": lambda s: cover(history(1000 * s), shortest=True),
    "costs-end-to-end": lambda s: growth.cheapest_across_a_grid(1000 * s),
    "costs-all-the-weight": lambda s: growth.all_the_weight_of_a_grid(500 * s),
    "costs-best-paths-pangenome": lambda s: costs.best_paths(pangenome(1000 * s)),
    "costs-best-paths": lambda s: costs.best_paths(band(1000 * s)),
    "schedule-deep": lambda s: scheduling(circuit(5000 * s, wires=10)),
    "schedule-wide": lambda s: scheduling(random_dag(10_000 * s, 15_000 * s)),
    "schedule-workers": lambda s: scheduling(random_dag(5100 * s, 5100 * s), 16),
    "fleet-time-space": lambda s: fleets.solving(700 * s, places=10),
    "fleet-pairs": lambda s: fleets.solving(300 * s, places=0),
    "fleet-max-wait": lambda s: fleets.solving(500 * s, max_wait=60),
    "fleet-cheapest": lambda s: fleets.solving(150 * s, cheapest=True),
    "reach-table": lambda s: reaching(circuit(1000 * s, wires=10)),
    "reach-intervals": lambda s: reaching(tree(3000 * s), memory=600_000 * s),
    "reach-sketch": lambda s: reaching(random_dag(400 * s, 2000 * s), memory=0),
    "reduction-searches": lambda s: call(
        "transitive_reduction", random_dag(40_000 * s, 50_000 * s)
    ),
    "reduction-bits": lambda s: growth.redundant_edges(3000 * s, degree=5),
    "reduction-table": lambda s: call("transitive_reduction", random_dag(300 * s, 12_000 * s)),
    "closure-table": lambda s: call("transitive_closure", partition(200 * s)),
    "closure-intervals": lambda s: call("transitive_closure", tree(14_000 + 3000 * s)),
}


def tracking(name: str, unit_name: str) -> Callable[..., int]:
    """Return the benchmark of one count."""

    @unit(unit_name)
    def track(_: object, counts_of: dict[tuple[str, str], Counts], case: str, size: str) -> int:
        return getattr(counts_of[case, size], name)

    return track


class Counted:
    """Each count of each case, at two sizes."""

    params = (list(CASES), list(SCALES))
    param_names = ("case", "size")

    def setup_cache(self) -> dict[tuple[str, str], Counts]:
        counts_of = {}
        for case, make_call in CASES.items():
            for size, scale in SCALES.items():
                with suppress(NotImplementedError):
                    counts_of[case, size] = Tally(make_call(scale)).counts()
        return counts_of

    def setup(self, counts_of: dict[tuple[str, str], Counts], case: str, size: str) -> None:
        if (case, size) not in counts_of:
            raise NotImplementedError("this commit lacks the call")

    track_lines = tracking("lines", "lines")
    track_elements = tracking("elements", "elements")
    track_searches = tracking("searches", "searches")
    track_searched = tracking("searched", "nodes and arcs")
    track_flowed = tracking("flowed", "nodes and arcs")
    track_allocated = tracking("allocated", "bytes")
    track_peak = tracking("peak", "bytes")
