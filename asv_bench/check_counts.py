"""The command that compares counted work with the baseline in `counts.tsv`, or accepts it."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

import click

from asv_bench.benchmarks.counted import CASES, SCALES
from asv_bench.benchmarks.counting import Counts, Tally

COMMAND = "python -m asv_bench.check_counts"
BASELINE = Path(__file__).with_name("counts.tsv")
# A count may grow by a percentage of its baseline, and by a fixed amount more. The fixed amount is
# for small counts, in which one more step is a large share.
PERCENT = Counts(lines=20, elements=15, searches=15, searched=15, flowed=15, allocated=25, peak=25)
FIXED = Counts(
    lines=200, elements=2000, searches=1, searched=2000, flowed=2000, allocated=100_000, peak=50_000
)
BYTE_COUNTS = ("allocated", "peak")  # They include Python's caches, so they are never exact.

Table = dict[str, Counts]


def read_baseline() -> Table:
    """Return the accepted counts of each row."""
    table = {}
    for number, line in enumerate(BASELINE.read_text("utf-8").splitlines()[1:], 2):
        try:
            row, *counts = line.split()
            table[row] = Counts(*map(int, counts))
        except (TypeError, ValueError):
            raise click.ClickException(
                f"{BASELINE}:{number}: expected a name and {len(Counts._fields)} whole numbers; "
                f"delete the line and run: {COMMAND} --accept"
            ) from None
    return table


def write_baseline(table: Table) -> None:
    """Write the rows in alphabetical order, so that branches seldom add theirs in one place."""
    lines = [("case", *Counts._fields), *((row, *table[row]) for row in sorted(table))]
    BASELINE.write_text("".join("\t".join(map(str, line)) + "\n" for line in lines), "utf-8")


def changes(old: Counts, new: Counts, exact: bool) -> Iterator[tuple[bool, str]]:
    """For each count that moved past the margin, yield whether it grew, and a description."""
    columns = zip(Counts._fields, old, new, PERCENT, FIXED, strict=True)
    for name, before, after, percent, fixed in columns:
        has_margin = not exact or name in BYTE_COUNTS
        margin = min(before, after) * percent // 100 + fixed if has_margin else 0
        if abs(after - before) > margin:
            verb = "grew" if after > before else "fell"
            ratio = f" ({after / before:.2f} times)" if before else ""
            yield after > before, f"{name} {verb} from {before:,} to {after:,}{ratio}"


@click.command()
@click.option("--only", default="", metavar="REGEX", help="Only rows whose name matches.")
@click.option("--accept", is_flag=True, help="Rewrite the rows that are new or past the margin.")
@click.option("--exact", is_flag=True, help="Allow no margin, except for bytes.")
@click.option("--files", is_flag=True, help="Show each row's counts, and its lines by file.")
def main(only: str, accept: bool, exact: bool, files: bool) -> None:
    """Count the work of each case, and fail if it has grown past the margin."""
    rows = {f"{case}/{size}": (case, size) for case in CASES for size in SCALES}
    try:
        chosen = list(filter(re.compile(only).search, rows))
    except re.error as error:
        raise click.BadParameter(str(error), param_hint="--only") from None
    if not chosen:
        raise click.BadParameter("no row matches", param_hint="--only")

    baseline, moved, fails = read_baseline(), {}, False
    for row in chosen:
        case, size = rows[row]
        tally = Tally(CASES[case](SCALES[size]))
        counts = tally.counts()
        if files:
            click.echo(f"{row}: {counts}")
            for file, lines in tally.lines_in.most_common():
                click.echo(f"{lines:>10,}  {file}")
        old = baseline.get(row)
        found = changes(old, counts, exact) if old else [(True, "has no baseline")]
        for is_failure, description in found:
            click.echo(f"{row}: {description}")
            moved[row], fails = counts, fails or is_failure
    for row in sorted(baseline.keys() - rows.keys()):
        click.echo(f"{row}: has a baseline but no case")
        del baseline[row]
        fails = True

    accepting = f"{COMMAND}{' --exact' if exact else ''} --accept"
    if accept:
        write_baseline(baseline | moved)
        click.echo(f"Wrote {len(moved)} of {len(chosen)} rows to {BASELINE.name}.")
    elif fails:
        click.echo(f"The counted work is off its baseline. To accept it, run: {accepting}")
        sys.exit(1)
    elif moved:
        click.echo(f"No count grew, and some fell. To keep that gain, run: {accepting}")
    else:
        click.echo(f"All {len(chosen)} rows agree with the baseline.")


if __name__ == "__main__":
    main()
