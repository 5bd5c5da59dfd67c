"""Tables of the cheapest cover and the best paths: beside OR-Tools, at scale, beside greedy."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from graphlib import TopologicalSorter
from statistics import geometric_mean

import click
import numpy as np
from scipy.sparse import csr_array

import mpc_fast
from asv_bench import tables
from asv_bench.benchmarks import costs, real, suite
from asv_bench.benchmarks.measure import allocated, best_times
from asv_bench.limited import time_limited

CALLS = ("cheapest cover", f"best {costs.PATHS} paths")
GREEDY_BUDGETS = (2, 4, 16)
MIN_GREEDY_VERTICES = 1000


def beside_ortools(graphs: Iterable[tuple[str, csr_array]], limit: float) -> Iterator[str]:
    """Yield a table of our times and of ratios. Where OR-Tools is stopped, a ratio is a minimum."""
    columns = [column for call in CALLS for column in (f"{call.capitalize()}, ms", "Ratio")]
    yield tables.header(["Graph", "Vertices", "Edges", *columns])
    ratios: dict[str, dict[str, float]] = {call: {} for call in CALLS}
    for name, graph in graphs:
        cells = [name, f"{graph.shape[0]:,}", f"{graph.nnz:,}"]
        for call, (solve, peer) in zip(CALLS, _contenders(graph), strict=True):
            ours, theirs = time_limited(solve, 600), time_limited(peer, limit)
            if ours.width is None or theirs.width not in (None, ours.width):
                raise click.ClickException(f"{name}: the answers differ: {ours}, {theirs}")
            ratios[call][name] = ratio = theirs.seconds / ours.seconds
            stopped = ">" if theirs.width is None else ""
            cells += [tables.milliseconds(ours.seconds), stopped + tables.times(ratio)]
        yield tables.row(cells)
    yield ""
    for call, ratio_of in ratios.items():
        if ratio_of:
            mean, worst = geometric_mean(ratio_of.values()), min(ratio_of, key=ratio_of.__getitem__)
            yield (
                f"- {call}: geometric mean {tables.times(mean)}; "
                f"worst {tables.times(ratio_of[worst])}, on {worst}"
            )


def _contenders(graph: csr_array) -> list[tuple[Callable[[], int], Callable[[], int]]]:
    """Return our function and OR-Tools' for each call. Each gives the optimal value."""
    cheapest, best = costs.cheapest_cover(graph), costs.best_paths(graph)
    width, weights = mpc_fast.width(graph), suite.weights_of(graph)
    return [
        (lambda: cheapest().cost, partial(costs.ortools_least_cost, costs.costs_of(graph), width)),
        (lambda: best().covered, partial(costs.ortools_most_weight, graph, weights)),
    ]


def at_scale(sizes: Iterable[int]) -> Iterator[str]:
    """Yield a table of the best paths of large pangenomes, beside their minimum path covers."""
    columns = ["Vertices", "Best paths, ms", "Minimum cover, ms", "Times as long"]
    yield tables.header([*columns, "Best paths, bytes a vertex", "Cover, bytes a vertex"], 0)
    for millions in sizes:
        graph = costs.long_pangenome(millions)
        calls = costs.best_paths(graph), partial(mpc_fast.minimum_path_cover, graph)
        (best, cover), n = best_times(calls), graph.shape[0]
        times = [*map(tables.milliseconds, (best, cover)), tables.times(best / cover)]
        yield tables.row([f"{n:,}", *times, *(f"{allocated(call) / n:.0f}" for call in calls)])


def weighted_files(names: Iterable[str]) -> Iterator[tuple[str, csr_array, list[int]]]:
    """Yield the larger public graphs. A pangenome weighs its bases, and any other its vertices."""
    for name in names:
        path = real.files()[name]
        if name.endswith(".gfa"):
            pangenome = mpc_fast.read(path)
            length_of = dict(pangenome.attribute_items("length", of_edges=False))
            merged = mpc_fast.condensation(pangenome)
            graph = real.as_matrix(merged.dag)
            weights = [
                sum(map(length_of.__getitem__, merged.members[v])) for v in merged.dag.vertices
            ]
        else:
            graph = real.load(path)[0]
            weights = [1] * graph.shape[0]
        if graph.shape[0] >= MIN_GREEDY_VERTICES:
            yield name, graph, weights


def beside_greedy(graphs: Iterable[tuple[str, csr_array, list[int]]]) -> Iterator[str]:
    """Yield a table of how much more the best paths hold than greedy ones, for these weights."""
    columns = [f"k = {k}" for k in GREEDY_BUDGETS]
    yield tables.header(["Graph", "Vertices", *columns, f"Share held by {GREEDY_BUDGETS[-1]}"])
    for name, graph, weights in graphs:
        best = mpc_fast.best_paths(graph, GREEDY_BUDGETS[-1], weights=weights)
        greedy = greedy_curve(graph, weights, GREEDY_BUDGETS[-1])
        gains = [f"{best.curve[:k][-1] / greedy[k - 1] - 1:.2%}" for k in GREEDY_BUDGETS]
        yield tables.row([name, f"{graph.shape[0]:,}", *gains, f"{best.covered / best.total:.1%}"])


def greedy_curve(graph: csr_array, weights: list[int], paths: int) -> list[int]:
    """Return the weight held after each path, when each takes the most that is still uncovered."""
    successors = [row.tolist() for row in np.split(graph.indices, graph.indptr[1:-1])]
    sinks_first = list(TopologicalSorter(dict(enumerate(successors))).static_order())
    uncovered, total, curve = list(weights), sum(weights), []
    for _ in range(paths):
        gain_of = uncovered.copy()
        for v in sinks_first:
            gain_of[v] += max(map(gain_of.__getitem__, successors[v]), default=0)
        choices = list(range(len(weights)))
        while choices:
            v = max(choices, key=gain_of.__getitem__)
            uncovered[v], choices = 0, successors[v]
        curve.append(total - sum(uncovered))
    return curve
