"""Time pathcover beside SciPy, OR-Tools, NetworkX and the paper's C++ program."""

from functools import partial
from pathlib import Path
from statistics import geometric_mean
from typing import Any, NamedTuple

import click
from tqdm import tqdm

import mpc_fast
from asv_bench import compare_field, compare_reach, cpp
from asv_bench.benchmarks import peers, suite
from asv_bench.limited import Timing, time_limited

CONTESTANTS = {
    "cover": lambda graph: mpc_fast.minimum_path_cover(graph).width,
    "width": lambda graph: mpc_fast.width(graph),
    "OR-Tools": peers.ortools_width,
    "SciPy": peers.scipy_width,
    "NetworkX": peers.networkx_width,
}
PEERS = ("C++", "OR-Tools", "SciPy", "NetworkX")
GROUPS = {"suite": list(suite.SUITE), "shapes": list(suite.SHAPES), "field": list(suite.FIELD)}
PROGRAM = click.Path(exists=True, resolve_path=True)
NETWORKX_FITS = 2_000_000  # Edges of the transitive closure.


class Row(NamedTuple):
    """One graph's results. A peer that did not finish gives a lower bound on each ratio."""

    name: str
    shape: tuple[int, int]
    timings: dict[str, Timing]
    setting: str

    def speed_up(self, ours: str) -> float | None:
        rivals = ["C++"] if ours == "cover" else PEERS
        timings = [self.timings[name] for name in rivals if name in self.timings]
        times = [t.seconds for t in timings if t.width is not None or t.failure == "time-out"]
        return min(times) / self.timings[ours].seconds if times else None


@click.command()
@click.argument("graphs", nargs=-1)
@click.option("--cpp", "executable", type=PROGRAM, help="The paper's exp.")
@click.option("--ppl", type=PROGRAM, help="PrunedLabeling's benchmark.")
@click.option("--oreach", type=PROGRAM, help="O'Reach's reachability.")
@click.option("--reach", is_flag=True, help="Compare the index and the reduction instead.")
@click.option("--limit", default=60.0, show_default=True, help="Seconds for each run.")
def main(
    graphs: tuple[str, ...],
    executable: str | None,
    ppl: str | None,
    oreach: str | None,
    reach: bool,
    limit: float,
) -> None:
    """Compare on GRAPHS: suite (the default), shapes, field, the name of one of those, or a file.

    With field, each graph is run plain and weighted, in three orders, beside OR-Tools alone.
    """
    names = [name for given in graphs or ["suite"] for name in GROUPS.get(given, [given])]
    for name in names:
        if name not in suite.GRAPHS and not Path(name).is_file():
            raise click.BadParameter(f"{name} is no file, nor one of {', '.join(suite.GRAPHS)}")
    for solve in CONTESTANTS.values():  # Imports are not timed.
        solve(suite.random(3, n=9))
    if reach or "field" in graphs:
        makers = {Path(name).name: partial(load, name) for name in names}
        table = (
            partial(compare_reach.table, ppl=ppl, oreach=oreach) if reach else compare_field.table
        )
        for line in table(makers, limit=limit):
            click.echo(line)
        return
    columns = ["Graph", "Vertices", "Edges", "Width", "`minimum_path_cover`", "`width`", *PEERS]
    columns += ["Cover vs C++", "Width vs best"]
    click.echo(f"| {' | '.join(columns)} |\n|---|{'--:|' * (len(columns) - 1)}")
    rows = []
    with tqdm(names, leave=False, disable=None) as bar:
        for name in bar:
            bar.set_description(name)
            rows.append(measure(name, executable, limit))
            with tqdm.external_write_mode():
                click.echo(format_row(rows[-1]))
    click.echo()
    in_suite = [row for row in rows if row.name in suite.SUITE]
    for ours, rival in (("cover", "C++"), ("width", "the best peer")):
        if all(row.speed_up(ours) for row in rows):
            mean = geometric_mean(row.speed_up(ours) or 0 for row in in_suite or rows)
            worst = min(rows, key=lambda row: row.speed_up(ours) or 0)
            click.echo(
                f"{ours} against {rival}: geometric mean {mean:.1f}x over {len(in_suite or rows)} "
                f"graphs; worst {worst.speed_up(ours):.1f}x, on {worst.name}"
            )


def load(name: str) -> Any:
    """Return a named graph, or a file's."""
    return suite.GRAPHS[name]() if name in suite.GRAPHS else suite.as_matrix(mpc_fast.read(name))


def measure(name: str, executable: str | None, limit: float) -> Row:
    """Run everyone on one graph, one after another, and check that the widths agree."""
    graph, timings, setting = load(name), {}, ""
    for who, solve in CONTESTANTS.items():
        if who != "NetworkX" or _closure_is_small(graph):
            timings[who] = time_limited(partial(solve, graph), limit)
    if executable:
        timings["C++"], setting = cpp.best_setting(executable, graph, limit)
    widths = {who: timing.width for who, timing in timings.items() if timing.width is not None}
    if len(set(widths.values())) != 1 or not {"cover", "width"} <= widths.keys():
        raise click.ClickException(f"on {name}, the widths differ or ours is missing: {widths}")
    return Row(Path(name).name, (graph.shape[0], graph.nnz), timings, setting)


def _closure_is_small(graph: Any) -> bool:
    """Estimate the closure's size from what a sample of the vertices reach."""
    from scipy.sparse.csgraph import breadth_first_order

    if graph.nnz > NETWORKX_FITS:
        return False
    step = graph.shape[0] // 50 + 1
    sizes = (len(breadth_first_order(graph, v)[0]) for v in range(0, graph.shape[0], step))
    return step * sum(sizes) <= NETWORKX_FITS


def format_row(row: Row) -> str:
    """Return a row of the Markdown table."""

    def shown(who: str) -> str:
        if (timing := row.timings.get(who)) is None:
            return ""
        if timing.width is None:
            return f"> {timing.seconds:.0f}" if timing.failure == "time-out" else timing.failure
        return f"{timing.seconds:#.3g}".rstrip(".") + f" ({row.setting})" * (who == "C++")

    counts = [f"{count:,}" for count in (*row.shape, row.timings["width"].width)]
    ratios = [f"{value:.1f}x" if value else "" for value in map(row.speed_up, ("cover", "width"))]
    return (
        f"| {' | '.join([row.name, *counts, *map(shown, ('cover', 'width', *PEERS)), *ratios])} |"
    )


if __name__ == "__main__":
    main()
