"""Look for slow shapes among graphs that nobody chose."""

import re
from collections.abc import Iterator, Sequence
from functools import partial
from statistics import median

from asv_bench import tables
from asv_bench.benchmarks import measure, mixtures, suite
from asv_bench.compare_ortools import CALLS, Comparison, Row, import_everything


def drawn(sizes: dict[int, int], only: str) -> Iterator[tuple[int, mixtures.Mixture]]:
    """Yield each seed and its mixture, if the regular expression is found in its name."""
    for seed, n in sizes.items():
        if re.search(only, (mixture := mixtures.draw(seed, n)).name):
            yield seed, mixture


def worst_ratios(sizes: dict[int, int], only: str, comparison: Comparison, count: int) -> list[str]:
    """Return the rows on which some call does worst beside OR-Tools, and the summary of all."""
    rows = (Row(name, {"": [graph]}) for _, (name, graph) in drawn(sizes, only))
    header, *lines = comparison.table(rows)
    names = list(comparison.timings)
    worst = sorted(names, key=lambda name: min(comparison.ratio(name, c) for c in comparison.calls))
    return [header, *(lines[names.index(name)] for name in worst[:count]), *lines[len(names) :]]


def worst_growth(
    sizes: dict[int, int], only: str, calls: Sequence[str], count: int
) -> Iterator[str]:
    """Yield the rows on which ten times the vertices cost most, and the summary of all."""
    import_everything()
    columns = [f"{call}, {what}" for call in calls for what in ("time", "memory")]
    growths: dict[tuple[str, str], list[float]] = {}
    for seed, (name, small) in drawn(sizes, only):
        graphs = mixtures.draw(seed, 10 * sizes[seed]).graph, small
        row = growths[name, f"{small.shape[0]:,}"] = []
        for call in calls:
            larger, smaller = (partial(CALLS[call], g, suite.weights_of(g)) for g in graphs)
            row.append(measure.ratio(larger, smaller, repeats=2))
            row.append(measure.allocated(larger) / measure.allocated(smaller))
    yield tables.header(["Graph", "Vertices", *columns])
    for cells in sorted(growths, key=lambda cells: -max(growths[cells]))[:count]:
        yield tables.row([*cells, *map(tables.times, growths[cells])])
    yield ""
    for column, ratios in zip(columns, zip(*growths.values(), strict=True), strict=True):
        yield (
            f"- {column}, at ten times the vertices: median {median(ratios):.1f} times as much; "
            f"worst {max(ratios):.1f}; over 15 on {sum(r > 15 for r in ratios)} of {len(ratios)}"
        )
