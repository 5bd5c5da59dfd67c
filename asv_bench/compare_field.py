"""Paths and weighted antichains on the field set, beside OR-Tools' bare number."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from statistics import geometric_mean
from typing import Any

import click

import mpc_fast
from asv_bench.benchmarks import peers, suite
from asv_bench.limited import time_limited


def table(graphs: dict[str, Callable[[], Any]], limit: float) -> Iterator[str]:
    """Yield the lines of a Markdown table, and then the means."""
    kinds, ratios = ("paths", "weighted"), {}
    columns = [f"{kind}, {order}" for kind, order in product(kinds, suite.ORDERS)]
    yield f"| Graph | Vertices | Edges | {' | '.join(columns)} |\n|---|{'--:|' * 8}"
    for name, make in graphs.items():
        graph, cells = make(), []
        for kind, order in product(kinds, suite.ORDERS):
            ours, theirs = _both(suite.ORDERS[order](graph), kind == "weighted", limit)
            ratios[kind, f"{name}, {order}"] = theirs / ours
            cells.append(f"{theirs / ours:.1f}x" + f" ({ours:.2f} s)" * (order == "own"))
        yield f"| {name} | {graph.shape[0]:,} | {graph.nnz:,} | {' | '.join(cells)} |"
    for kind in kinds:
        own = {case: value for (each, case), value in ratios.items() if each == kind}
        mean, worst = geometric_mean(own.values()), min(own, key=own.__getitem__)
        yield f"{kind}: geometric mean {mean:.1f}x; worst {own[worst]:.2f}x, on {worst}"


def _both(graph: Any, is_weighted: bool, limit: float) -> tuple[float, float]:
    weights = suite.weights_of(graph) if is_weighted else None

    def solve() -> int:
        if weights is None:
            return mpc_fast.minimum_path_cover(graph).width
        return int(weights[mpc_fast.maximum_antichain(graph, weights=weights)].sum())

    ours = time_limited(solve, 10 * limit)
    theirs = time_limited(partial(peers.ortools_width, graph, weights), limit)
    if ours.width is None or theirs.width not in (None, ours.width):
        raise click.ClickException(f"the answers differ or ours is missing: {ours}, {theirs}")
    return ours.seconds, theirs.seconds
