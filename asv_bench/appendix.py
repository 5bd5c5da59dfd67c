"""Measure the tables of the manual's appendix again, and write each between its markers."""

import os
import re
import shlex
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from time import perf_counter
from typing import NamedTuple

import click

TOP = Path(__file__).resolve().parents[1]
PAGE = TOP / "docs" / "project" / "measurements.md"
PROGRAM = click.Path(exists=True, dir_okay=False, resolve_path=True)


class Table(NamedTuple):
    """A command that prints Markdown, as it follows `python -m asv_bench.`."""

    command: str
    quick: str = ""  # A command that takes less time, for --quick.
    programs: tuple[str, ...] = ()  # The command's options that name another program.
    needs_public_data: bool = False
    is_summary_only: bool = False  # Keep the lines below the table, and not its rows.


TABLES = {
    "real": Table("compare real", needs_public_data=True),
    "real-edges": Table("compare real --as-edges", needs_public_data=True, is_summary_only=True),
    "startup": Table("compare startup"),
    "sweep": Table("compare sweep"),
    "field": Table(
        "compare field --call paths --call antichain --limit 15",
        quick="compare field --call paths --call antichain --limit 15 --order own",
    ),
    "ablation": Table("compare ablation --seed 3000"),
    "deep": Table("compare deep"),
    "mixtures": Table("compare mixtures --seed 1000 --call paths --call antichain --limit 3"),
    "mixtures-growth": Table(
        "compare mixtures --growth --seed 2000 --count 20 --vertices 10000 50000 "
        "--call paths --call antichain"
    ),
    "suite": Table(
        "compare peers suite --limit 30",
        quick="compare peers random-16 random-18 random-20 random-22 partition-16 partition-20 "
        "bubbles --limit 15",
        programs=("cpp",),
    ),
    "shapes": Table("compare shapes --call paths --call antichain"),
    "costs": Table("compare costs", needs_public_data=True),
    "costs-large": Table("compare costs --large"),
    "greedy": Table("compare costs --greedy", needs_public_data=True),
    "hard-shapes": Table("tracked growth"),
    "counts": Table("tracked decomposing"),
    "schedules": Table("tracked schedules.Times"),
    "plans": Table("tracked schedules.Plans"),
    "workflows": Table("tracked schedules.Workflows", needs_public_data=True),
    "lattice": Table("tracked antichains"),
    "fleets": Table("tracked fleets"),
    "timetables": Table(
        "compare timetables --seed 5000 --count 30 --memory",
        quick="compare timetables --seed 5000 --count 12",
    ),
    "reach": Table(
        "compare reach random-16 random-18 random-20 partition-16 partition-20 field MHC_4.gfa "
        "git.revlist --limit 12",
        quick="compare reach random-18 partition-16 band points cholesky MHC_4.gfa git.revlist "
        "--limit 4",
        programs=("ppl", "oreach"),
        needs_public_data=True,
    ),
    "growth": Table(
        "tracked reaching.Growth.track_time_at_ten_times_the_size",
        quick="tracked reaching.Growth.track_time_at_ten_times_the_size --only history",
    ),
    "memory": Table(
        "tracked reaching.Growth.track_memory_at_ten_times_the_size reaching.Reduction.track_memory"
    ),
    "walks": Table("tracked walking.AgainstPaths walking.Growth.track_time"),
    "reading": Table(
        "tracked reading.LongLabels.track_time_against_a_compiled_reader "
        "reading.LongLabels.track_memory",
        quick="tracked reading.LongLabels.track_time_against_a_compiled_reader "
        "reading.LongLabels.track_memory --only 'csv|gfa|revlist|gra'",
    ),
    "strands": Table("tracked reading.OneStrand"),
    "files": Table(
        "tracked reading.track_the_command_against_loading_networkx "
        "uses.track_a_batch_against_a_loop",
        needs_public_data=True,
    ),
}


@click.command(epilog=f"The tables are {', '.join(TABLES)}.")
@click.argument("names", nargs=-1, type=click.Choice(list(TABLES)), metavar="[NAME]...")
@click.option("--quick", is_flag=True, help="Give the slowest tables fewer rows.")
@click.option("--cpp", type=PROGRAM, help="The paper's C++ program, `exp`.")
@click.option("--ppl", type=PROGRAM, help="The benchmark program of PrunedLabeling.")
@click.option("--oreach", type=PROGRAM, help="The reachability program of O'Reach.")
@click.option(
    "--allow-missing", is_flag=True, help="Leave the columns of a program empty if it is not given."
)
def main(names: tuple[str, ...], quick: bool, allow_missing: bool, **paths: str | None) -> None:
    """Measure the named tables, or all, and rewrite them in docs/project/measurements.md.

    Each table is saved as soon as it is complete. One that cannot be measured stays as it was.
    """
    given = {option: path for option, path in paths.items() if path}
    failed = []
    for name in names or TABLES:
        start, table = perf_counter(), TABLES[name]
        try:
            with_passage(PAGE.read_text("utf-8"), name, "")  # Miss the markers before measuring.
            check_inputs(table, given, allow_missing)
            passage = measured(table, given, quick)
            PAGE.write_text(with_passage(PAGE.read_text("utf-8"), name, passage), "utf-8")
        except click.ClickException as error:
            click.echo(f"{name}: {error.message}", err=True)
            failed.append(name)
        else:
            click.echo(f"{name}: rewritten in {perf_counter() - start:.0f} s", err=True)
    if failed:
        raise click.ClickException(f"these tables are unchanged: {', '.join(failed)}")


def check_inputs(table: Table, given: dict[str, str], allow_missing: bool) -> None:
    """Refuse a run that would replace a table by one with rows or columns missing."""
    if table.needs_public_data and not os.environ.get("PATHCOVER_PUBLIC_DATA"):
        raise click.ClickException("set PATHCOVER_PUBLIC_DATA to the folder of public graphs")
    missing = [f"--{option}" for option in table.programs if option not in given]
    if missing and not allow_missing:
        raise click.ClickException(f"give {' and '.join(missing)}, or --allow-missing")


def measured(table: Table, given: dict[str, str], quick: bool) -> str:
    """Run a table's command, and return its output under a line that says how it was made."""
    command = (quick and table.quick) or table.command
    module, *arguments = shlex.split(command)
    for option in table.programs:
        if option in given:
            arguments += [f"--{option}", given[option]]
            command += f" --{option} PATH"
    origin = f"From `python -m asv_bench.{command}`{at_commit()}."
    lines = printed_lines([sys.executable, "-m", f"asv_bench.{module}", *arguments])
    if table.is_summary_only:
        lines = [line for line in lines if not line.startswith("|")]
    return f"{origin}\n\n{''.join(lines).strip()}"


def printed_lines(command: Sequence[str]) -> list[str]:
    """Run a command, show its lines as they come, and return them if it succeeds."""
    lines = []
    with subprocess.Popen(command, cwd=TOP, stdout=subprocess.PIPE, text=True) as process:
        for line in process.stdout:
            click.echo(line, nl=False)
            lines.append(line)
    if process.returncode:
        raise click.ClickException(f"its command ended with status {process.returncode}")
    return lines


def at_commit() -> str:
    """Name the commit that is checked out, if this is a clone."""
    if not (TOP / ".git").exists():
        return ""
    commit = subprocess.check_output(["git", "rev-parse", "--short", "HEAD"], cwd=TOP, text=True)
    return f", at commit {commit.strip()}"


def with_passage(page: str, name: str, passage: str) -> str:
    """Return the page with the text between one table's markers replaced."""
    start, end = f"<!-- generated: {name} -->", "<!-- end -->"
    found = re.search(f"{re.escape(start)}(?:(?!<!--).)*{end}", page, re.DOTALL)
    if not found:
        raise click.ClickException(f"{PAGE.name} needs the lines {start} and {end}")
    return f"{page[: found.start()]}{start}\n\n{passage}\n\n{end}{page[found.end() :]}"


if __name__ == "__main__":
    main()
