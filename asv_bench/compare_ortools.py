"""The width, the paths and the heaviest antichain, beside the bare number from OR-Tools."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from statistics import geometric_mean
from typing import Any, NamedTuple

import click
import numpy as np
from scipy.sparse import csr_array

import mpc_fast
from asv_bench import tables
from asv_bench.benchmarks import families, measure, peers, suite
from asv_bench.limited import Timing, time_limited

# Each solver takes a graph and its weights.
CALLS: dict[str, Callable[[Any, Any], Any]] = {
    "width": lambda graph, _: mpc_fast.width(graph),
    "paths": lambda graph, _: mpc_fast.minimum_path_cover(graph).paths,
    "antichain": lambda graph, weights: mpc_fast.maximum_antichain(graph, weights=weights),
}
PEERS: dict[str, Callable[[Any, Any], int]] = {
    "OR-Tools": lambda graph, _: peers.ortools_width(graph),
    "OR-Tools with weights": peers.ortools_width,
}
PEER_OF = {"width": "OR-Tools", "paths": "OR-Tools", "antichain": "OR-Tools with weights"}
SOLVERS = CALLS | PEERS
OUR_LIMIT_FACTOR = 10  # Our own answer is needed, so we get this many times the peer's limit.


class Row(NamedTuple):
    """One row of the table, which has a ratio in each cell for each of its variants.

    A variant is a list of graphs, usually of one, which are solved one after another.
    """

    name: str
    variants: dict[str, list[csr_array]]


@dataclass
class Comparison:
    """Measures rows and keeps their timings, by row and variant, for the summary.

    With a `limit`, each program runs in a child process, and OR-Tools is stopped after that many
    seconds. Without one, they run by turns in this process, which is more exact on small graphs.
    """

    calls: Sequence[str]
    limit: float | None = None
    as_edges: bool = False
    timings: dict[str, dict[str, Timing]] = field(default_factory=dict)

    def table(self, rows: Iterable[Row]) -> Iterator[str]:
        """Yield the lines of the table, and then the geometric mean and the worst of each call."""
        import_everything()
        columns = [title for call in self.calls for title in (f"{call}, ms", "vs OR-Tools")]
        yield tables.header(["Graph", "Vertices", "Edges", *columns])
        for row in rows:
            yield tables.row(self._cells(row))
        if not self.timings:
            raise click.ClickException("no graph was selected")
        yield ""
        yield from self.summary(list(self.timings))

    def summary(self, cases: Sequence[str]) -> Iterator[str]:
        """Yield a line for each call, with its mean and its worst ratio on these cases."""
        for call in self.calls:
            ratios = {case: self.ratio(case, call) for case in cases}
            worst = min(ratios, key=ratios.__getitem__)
            yield (
                f"- {call}: geometric mean {geometric_mean(ratios.values()):.2f}x; "
                f"worst {ratios[worst]:.2f}x, on {worst}; "
                f"faster on {sum(ratio > 1 for ratio in ratios.values())} of {len(ratios)}"
            )

    def ratio(self, case: str, call: str) -> float:
        """Return OR-Tools' time over ours: a lower bound, if OR-Tools was stopped."""
        return self.timings[case][PEER_OF[call]].seconds / self.timings[case][call].seconds

    def _cells(self, row: Row) -> Iterator[str]:
        cases = [f"{row.name}, {variant}" if variant else row.name for variant in row.variants]
        for case, graphs in zip(cases, row.variants.values(), strict=True):
            self.timings[case] = self._measure(graphs)
            self._check(case)
        first_graphs = next(iter(row.variants.values()))
        yield row.name
        yield f"{sum(graph.shape[0] for graph in first_graphs):,}"
        yield f"{sum(graph.nnz for graph in first_graphs):,}"
        for call in self.calls:
            yield tables.milliseconds(self.timings[cases[0]][call].seconds)
            yield " / ".join(self._shown_ratio(case, call) for case in cases)

    def _shown_ratio(self, case: str, call: str) -> str:
        was_stopped = self.timings[case][PEER_OF[call]].width is None
        return ("> " if was_stopped else "") + tables.times(self.ratio(case, call))

    def _measure(self, graphs: list[csr_array]) -> dict[str, Timing]:
        inputs = [self._input(graph) for graph in graphs if graph.nnz or not self.as_edges]
        names = dict.fromkeys([*self.calls, *map(PEER_OF.get, self.calls)])
        if self.limit is not None:
            return {
                name: time_limited(
                    lambda name=name: total(name, solve_all(name, inputs), inputs),
                    self.limit * (OUR_LIMIT_FACTOR if name in CALLS else 1),
                )
                for name in names
            }
        results = {}

        def run(name: str) -> None:
            results[name] = solve_all(name, inputs)

        best = measure.best_times([partial(run, name) for name in names])
        return {
            name: Timing(seconds, total(name, results[name], inputs))
            for name, seconds in zip(names, best, strict=True)
        }

    def _input(self, graph: csr_array) -> tuple[Any, np.ndarray]:
        """Return the arrays that both sides start from: the graph, and the weights."""
        if not self.as_edges:
            return graph, suite.weights_of(graph)
        # An array of edges cannot hold isolated vertices, so they are left out of the numbering.
        vertices, edges = np.unique(np.column_stack(graph.nonzero()), return_inverse=True)
        return edges, suite.weights_of(graph)[vertices]

    def _check(self, case: str) -> None:
        for call in self.calls:
            ours, theirs = self.timings[case][call], self.timings[case][PEER_OF[call]]
            was_stopped = theirs.width is None and theirs.failure == "time-out"
            if ours.width is None or not (was_stopped or ours.width == theirs.width):
                raise click.ClickException(f"on {case}, {call} gave {ours} and OR-Tools {theirs}")


def solve_all(name: str, inputs: list[tuple[Any, np.ndarray]]) -> list[Any]:
    """Return a solver's result for each graph."""
    return [SOLVERS[name](graph, weights) for graph, weights in inputs]


def total(name: str, results: list[Any], inputs: list[tuple[Any, np.ndarray]]) -> int:
    """Add up a solver's results into the one number that OR-Tools must confirm."""
    if name == "antichain":
        pairs = zip(results, inputs, strict=True)
        return sum(int(weights[antichain].sum()) for antichain, (_, weights) in pairs)
    return sum(map(len, results) if name == "paths" else results)


def import_everything() -> None:
    """Solve a small and a large graph with each program, so that no import is timed later."""
    for n in (10, 30_000):
        graph = families.shuffled(families.random_dag(n, 2 * n))
        for solve in SOLVERS.values():
            solve(graph, suite.weights_of(graph))
