"""Drawn timetables: the worst ratios to listing the pairs for OR-Tools, and the worst growth."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from statistics import geometric_mean
from time import perf_counter
from typing import Any, NamedTuple

import mpc_fast
from asv_bench import tables
from asv_bench.benchmarks import timetables
from asv_bench.benchmarks.fleets import fleet_by_listing_pairs
from asv_bench.benchmarks.measure import allocated
from asv_bench.limited import time_limited

WORST_ROWS = 3  # For each column, so many of the worst timetables are shown.


class Row(NamedTuple):
    """The measurements of one seed. A growth is for ten times the trips and travel times."""

    seed: int
    seconds: float
    ratio: float
    is_stopped: bool  # Whether the listing was stopped, so that the true ratio is higher.
    verify_share: float
    time_growth: float
    memory_growth: float

    def cells(self) -> list[str]:
        """Return the row as text."""
        ratio = ("over " if self.is_stopped else "") + tables.times(self.ratio)
        shares = self.verify_share, self.time_growth, self.memory_growth
        name = f"{self.seed}: {timetables.describe(self.seed)}"
        return [name, tables.milliseconds(self.seconds), ratio, *map(tables.times, shares)]


def table(seeds: Sequence[int], n: int, enough: float, has_memory: bool) -> Iterator[str]:
    """Yield the worst rows and a summary. Listing stops once it is `enough` times as slow."""
    mpc_fast.minimum_fleet(timetables.draw(0, 1000).trips, max_wait=60)  # Loads the modules.
    rows = [measure(seed, n, enough, has_memory) for seed in seeds]
    badness: list[Callable[[Row], float]] = [
        lambda row: -row.ratio,
        lambda row: row.verify_share,
        lambda row: row.time_growth,
        lambda row: row.memory_growth,
    ]
    worst = [row for key in badness for row in sorted(rows, key=key, reverse=True)[:WORST_ROWS]]
    columns = ["Time, ms", "Listing over ours", "`verify` over solving", "Growth in time"]
    yield tables.header([f"Timetable of {n:,} trips", *columns, "In memory"][: 5 + has_memory])
    for row in dict.fromkeys(worst[: (3 + has_memory) * WORST_ROWS]):
        yield tables.row(row.cells()[: 5 + has_memory])
    growth = [row.time_growth for row in rows]
    yield (
        f"\nOf {len(rows)} timetables, {sum(row.ratio >= 2 for row in rows)} are solved at least "
        f"twice as fast as by listing, and {sum(row.ratio >= 10 for row in rows)} ten times. Ten "
        f"times the input takes {geometric_mean(growth):.1f} times as long (geometric mean), and "
        f"over 15 times for {sum(each > 15 for each in growth)}."
    )


def measure(seed: int, n: int, enough: float, has_memory: bool) -> Row:
    """Solve a seed's timetables of n and 10n trips, verify the larger, and list the smaller."""
    small, large = timetables.draw(seed, n), timetables.draw(seed, 10 * n)
    solve_small, solve_large = (
        partial(mpc_fast.minimum_fleet, each.trips, **each.rules) for each in (small, large)
    )
    seconds, fleet = min((_timed(solve_small) for _ in range(2)), key=lambda run: run[0])
    listing = time_limited(
        partial(fleet_by_listing_pairs, small.trips, **small.rules), enough * seconds
    )
    if listing.width not in (None, fleet.vehicles):
        raise AssertionError(f"seed {seed}: {fleet.vehicles} vehicles, but {listing.width} listed")
    large_seconds, fleet = _timed(solve_large)
    verify_seconds, _ = _timed(partial(mpc_fast.verify, large.trips, fleet))
    scale = 10 / max(large.size / small.size, 10)  # A matrix may grow faster than the trips.
    memory = allocated(solve_large) / allocated(solve_small) if has_memory else 0
    ratio, is_stopped = listing.seconds / seconds, listing.width is None
    shares = verify_seconds / large_seconds, scale * large_seconds / seconds, scale * memory
    return Row(seed, seconds, ratio, is_stopped, *shares)


def _timed(work: Callable[[], Any]) -> tuple[float, Any]:
    start = perf_counter()
    result = work()
    return perf_counter() - start, result
