"""The command that times pathcover beside other programs, and prints Markdown tables."""

import re
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

import click
from scipy.sparse import csr_array

import mpc_fast
from asv_bench import (
    compare_ablation,
    compare_costs,
    compare_mixtures,
    compare_peers,
    compare_reach,
    compare_startup,
    compare_timetables,
)
from asv_bench.benchmarks import costs, families, mixtures, real, suite
from asv_bench.compare_ortools import CALLS, Comparison, Row

SETS = {"suite": suite.SUITE, "shapes": suite.SHAPES, "field": suite.FIELD}
LARGE_VERTICES = 10_000  # The real graphs above this size get a summary of their own.
PROGRAM = click.Path(exists=True, dir_okay=False, resolve_path=True)

limit_option = click.option(
    "--limit", default=10.0, show_default=True, help="Stop another program after so many seconds."
)


def ortools_options(command: Callable[..., None]) -> Callable[..., None]:
    """Add the options of every table that compares with OR-Tools."""
    options = [
        click.option("--only", default="", metavar="REGEX", help="Only rows whose name matches."),
        click.option(
            "--call",
            "calls",
            type=click.Choice(list(CALLS)),
            multiple=True,
            default=list(CALLS),
            help="Time only this call (repeatable). The antichain has weights from 1 to 999.",
        ),
        click.option(
            "--as-edges",
            is_flag=True,
            help="Give both sides an (m, 2) array of edges, not the arrays of a CSR matrix.",
        ),
    ]
    for option in options:
        command = option(command)
    return command


@click.group()
def main() -> None:
    """Time pathcover beside other programs, and check that the answers agree.

    A ratio is the other program's time over ours, unless its column says otherwise.
    """


@main.command("real")
@click.argument("files", nargs=-1, type=click.Path(exists=True, dir_okay=False, path_type=Path))
@ortools_options
def real_set(files: tuple[Path, ...], only: str, **options: Any) -> None:
    """The public graphs in $PATHCOVER_PUBLIC_DATA, or FILES, beside OR-Tools."""
    paths = {path.name: path for path in files} or real.files()
    if not paths:
        raise click.UsageError("name some files, or set PATHCOVER_PUBLIC_DATA")
    rows = []
    for name in matching(paths, only):
        try:
            graphs = real.load(paths[name])
        except mpc_fast.FormatError as error:
            click.echo(f"{name} is left out: {error}", err=True)
            continue
        if not any(graph.nnz for graph in graphs):
            click.echo(f"{name} is left out: its condensation has no edges", err=True)
            continue
        rows.append(
            Row(name if len(graphs) == 1 else f"{name} ({len(graphs)} graphs)", {"": graphs})
        )
    vertices_of = {row.name: sum(graph.shape[0] for graph in row.variants[""]) for row in rows}
    comparison = Comparison(**options)
    show(comparison.table(sorted(rows, key=lambda row: vertices_of[row.name])))
    if large := [name for name, vertices in vertices_of.items() if vertices > LARGE_VERTICES]:
        click.echo(f"\nOn the graphs of over {LARGE_VERTICES:,} vertices:\n")
        show(comparison.summary(large))


@main.command()
@ortools_options
def sweep(only: str, **options: Any) -> None:
    """Generated graphs of 10 to 100,000 vertices, beside OR-Tools."""
    click.echo(f"Ratios are for {' / '.join(suite.SWEEP)}. Edges and times are for the first.\n")
    rows = (
        Row(f"n = {n}", {name: [make(n)] for name, make in suite.SWEEP.items()})
        for n in suite.SWEEP_SIZES
        if re.search(only, f"n = {n}")
    )
    show(Comparison(**options).table(rows))


@main.command()
@ortools_options
@limit_option
def deep(only: str, **options: Any) -> None:
    """Deep, narrow graphs, and the same ten times as deep, beside OR-Tools."""
    names, comparison = matching(suite.DEEP, only), Comparison(**options)
    rows = (
        Row(f"{name} x{depth}", {"": [suite.DEEP[name](depth)]})
        for name in names
        for depth in (1, 10)
    )
    show(comparison.table(rows))
    for call in comparison.calls:
        growths = []
        for name in names:
            shallow, deeper = (comparison.timings[f"{name} x{depth}"][call] for depth in (1, 10))
            growths.append(f"{deeper.seconds / shallow.seconds:.1f} times as long on {name}")
        click.echo(f"- {call} at ten times the depth: {', '.join(growths)}")


@main.command("mixtures")
@click.option("--seed", default=0, show_default=True, help="The seed of the first graph.")
@click.option("--count", default=60, show_default=True, help="The number of graphs.")
@click.option(
    "--vertices",
    nargs=2,
    default=(10_000, 100_000),
    show_default=True,
    help="The least and most vertices.",
)
@click.option("--worst", default=10, show_default=True, help="List so many of the worst graphs.")
@click.option("--growth", is_flag=True, help="Compare with ten times the vertices instead.")
@ortools_options
@limit_option
def mixtures_set(
    seed: int,
    count: int,
    vertices: tuple[int, int],
    worst: int,
    growth: bool,
    only: str,
    **options: Any,
) -> None:
    """Random mixtures of generated shapes: the worst ratios to OR-Tools, or the worst growth."""
    sizes = {each: mixtures.draw_size(each, *vertices) for each in range(seed, seed + count)}
    if growth:
        show(compare_mixtures.worst_growth(sizes, only, options["calls"], worst))
    else:
        show(compare_mixtures.worst_ratios(sizes, only, Comparison(**options), worst))


@main.command()
@click.option("--seed", default=0, show_default=True, help="The seed of the first mixture.")
@click.option("--count", default=40, show_default=True, help="The number of mixtures.")
def ablation(seed: int, count: int) -> None:
    """Switch each route of method="auto" off in turn, on mixtures and a few other graphs."""
    seeds = range(seed, seed + count)
    graphs = [mixtures.draw(each, mixtures.draw_size(each, 300, 100_000)).graph for each in seeds]
    graphs += [families.random_dag(n, m) for n, m in ((30, 60), (200, 400), (5000, 400_000))]
    graphs.append(families.funnel(3000, 100))
    show(compare_ablation.table(graphs, ["paths", "antichain"]))


@main.command()
def startup() -> None:
    """The command on a file of four edges, beside `python -c "import networkx"`."""
    show(compare_startup.table())


@main.command()
@click.option(
    "--order",
    "orders",
    type=click.Choice(list(suite.ORDERS)),
    multiple=True,
    default=list(suite.ORDERS),
    help="Number the vertices only in this order (repeatable).",
)
@ortools_options
@limit_option
def field(orders: tuple[str, ...], only: str, **options: Any) -> None:
    """Large generated graphs like those of users, each in three orders, beside OR-Tools."""
    click.echo(f"Ratios are for the orders {' / '.join(orders)}. Times are for the first.\n")
    rows = (
        Row(name, {order: [suite.ORDERS[order](graph)] for order in orders})
        for name, graph in load(matching(suite.FIELD, only))
    )
    show(Comparison(**options).table(rows))


@main.command("suite")
@ortools_options
@limit_option
def suite_set(only: str, **options: Any) -> None:
    """The paper's data sets, a generated pangenome and a timetable, beside OR-Tools."""
    rows = (Row(name, {"": [graph]}) for name, graph in load(matching(suite.SUITE, only)))
    show(Comparison(**options).table(rows))


@main.command()
@ortools_options
@limit_option
def shapes(only: str, **options: Any) -> None:
    """Grids, trees and other generated shapes, beside OR-Tools."""
    rows = (Row(name, {"": [graph]}) for name, graph in load(matching(suite.SHAPES, only)))
    show(Comparison(**options).table(rows))


@main.command()
@click.argument("graphs", nargs=-1)
@click.option("--cpp", "executable", type=PROGRAM, help="The paper's C++ program, `exp`.")
@limit_option
def peers(graphs: tuple[str, ...], executable: str | None, limit: float) -> None:
    """GRAPHS beside the paper's C++ program, OR-Tools, SciPy and NetworkX.

    GRAPHS are sets (suite, which is the default, shapes or field), names of their graphs or of
    public graphs, or files.
    """
    show(compare_peers.table(load(expanded(graphs or ["suite"])), executable, limit))


@main.command()
@click.argument("graphs", nargs=-1)
@click.option("--ppl", type=PROGRAM, help="The benchmark program of PrunedLabeling.")
@click.option("--oreach", type=PROGRAM, help="The reachability program of O'Reach.")
@limit_option
def reach(graphs: tuple[str, ...], ppl: str | None, oreach: str | None, limit: float) -> None:
    """The reachability index and the transitive reduction, beside other programs for them.

    GRAPHS are sets (field, which is the default, suite or shapes), names of their graphs or of
    public graphs, or files.
    """
    show(compare_reach.table(load(expanded(graphs or ["field"])), ppl, oreach, limit))


@main.command("costs")
@click.option("--only", default="", metavar="REGEX", help="Only rows whose name matches.")
@click.option(
    "--limit", default=4.0, show_default=True, help="Stop OR-Tools after so many seconds."
)
@click.option("--large", is_flag=True, help="Time pangenomes of 1 and 10 million vertices instead.")
@click.option("--greedy", is_flag=True, help="Compare with greedy paths on public graphs instead.")
def costs_and_budgets(only: str, limit: float, large: bool, greedy: bool) -> None:
    """The cheapest cover and the best 16 paths, beside OR-Tools' minimum-cost flow."""
    files = real.files()
    if large:
        show(compare_costs.at_scale([1, 10]))
    elif greedy:
        show(compare_costs.beside_greedy(compare_costs.weighted_files(matching(files, only))))
    else:
        names = matching([*costs.SHAPES, *(name for name in costs.REAL if name in files)], only)
        show(compare_costs.beside_ortools(((name, costs.load(name)) for name in names), limit))


@main.command()
@click.option("--seed", default=0, show_default=True, help="The first seed.")
@click.option("--count", default=20, show_default=True, help="The number of timetables.")
@click.option("--trips", default=5000, show_default=True, help="Growth is to ten times as many.")
@click.option("--enough", default=12.0, show_default=True, help="Stop listing at this ratio.")
@click.option("--memory", is_flag=True, help="Also measure the growth in memory, which is slow.")
def timetables(seed: int, count: int, trips: int, enough: float, memory: bool) -> None:
    """Drawn timetables: the worst beside listing the pairs for OR-Tools, and the worst growth."""
    show(compare_timetables.table(range(seed, seed + count), trips, enough, memory))


def matching(names: Iterable[str], pattern: str) -> list[str]:
    """Return the names in which a regular expression is found."""
    return [name for name in names if re.search(pattern, name)]


def expanded(arguments: Iterable[str]) -> list[str]:
    """Replace the name of each set by the names of its graphs, and refuse unknown names."""
    names = [name for argument in arguments for name in SETS.get(argument, [argument])]
    for name in names:
        if name not in suite.GRAPHS | real.files() and not Path(name).is_file():
            known = ", ".join([*SETS, *suite.GRAPHS, *real.files()])
            raise click.BadParameter(f"{name} is neither a file nor one of {known}")
    return names


def load(names: Iterable[str]) -> Iterator[tuple[str, csr_array]]:
    """Generate or read the graphs one at a time, since some take gigabytes."""
    for name in names:
        if name in suite.GRAPHS:
            yield name, suite.GRAPHS[name]()
        else:
            yield Path(name).name, real.load(real.files().get(name, Path(name)))[0]


def show(lines: Iterable[str]) -> None:
    """Print each line as soon as it has been measured."""
    for line in lines:
        click.echo(line)


if __name__ == "__main__":
    main()
