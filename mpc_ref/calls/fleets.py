"""The smallest fleet for a timetable, as a disjoint path cover of the compatible pairs of trips."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Mapping, Sequence
from datetime import timedelta
from math import gcd
from typing import Any

from mpc_ref.calls.covers import minimum_disjoint_path_cover
from mpc_ref.intake.trips import Timetable
from mpc_ref.results import Fleet
from mpc_ref.validation.fleets import Rules, check_connections_fit, given_or_read
from mpc_ref.validation.times import as_minutes

BYTES_PER_PAIR = 250


def minimum_fleet(
    trips: Iterable[Sequence[Any]],
    *,
    turnaround: float | timedelta = 0,
    max_wait: float | timedelta | None = None,
    travel: Any = None,
    speed: float | None = None,
    cheapest: bool = False,
    groups: Mapping[Any, Any] | None = None,
    links: Iterable[tuple[Any, Any]] | None = None,
) -> Fleet[list[list[Any]]]:
    """Return the fewest vehicles that run every trip of a timetable, and a proof.

    Trip b can follow trip a if ``end(a) + turnaround + travel(destination(a), origin(b))`` is
    at most ``start(b)``, and the wait ``start(b) - end(a)`` is at most `max_wait`. Trips of zero
    duration that start at the same time keep their input order.

    Parameters
    ----------
    trips : iterable of rows
        Each row is ``(id, start, end)`` or ``(id, start, end, origin, destination)``. A time is
        a number of minutes, a clock time such as ``"25:10"``, or a datetime. A place is any
        hashable, or a pair ``(latitude, longitude)``.
    turnaround : float or timedelta, default 0
        The minutes that a vehicle needs after each trip.
    max_wait : float or timedelta, optional
        The most minutes between the end of a trip and the start of the vehicle's next.
    travel : mapping or square array, optional
        The minutes from one place to another, by ``(origin, destination)`` or, for numbered
        places, by row and column. A missing or infinite entry forbids that drive.
    speed : float, optional
        The km/h of an empty vehicle along the great circle; 0 forbids empty driving. Without
        `travel`, the default is 25 for places that have coordinates, and 0 for others.
    cheapest : bool, default False
        Among the smallest fleets, return one with the least empty driving.
    groups : mapping, optional
        The group of each trip, by its id. A vehicle runs the trips of one group only.
    links : iterable of pairs, optional
        Pairs of trips that one vehicle must run in a row, whatever the rules say. For the result
        of `read_trips`, its own `.groups` and `.links` are the defaults.

    Returns
    -------
    Fleet
        It has `.blocks`, `.vehicles` and `.witness`, and with `cheapest` also `.cost`, in
        minutes, and `.prices`.

    Raises
    ------
    PathCoverError
        If a trip ends before it starts, an id is repeated, or a place is unknown.
    LimitError
        If the pairs of trips would not fit in memory.

    See Also
    --------
    verify : Checks the blocks and the proof.
    minimum_disjoint_path_cover : Solves the same problem for any DAG.

    Notes
    -----
    This version lists every compatible pair, so n trips take O(n^2) space and O(n^2.5) time.

    Examples
    --------
    >>> trips = [("a", "8:00", "9:00"), ("b", "8:30", "10:00"), ("c", "9:15", "11:00")]
    >>> minimum_fleet(trips, turnaround=5).blocks
    [['a', 'c'], ['b']]
    """
    groups, links = given_or_read(groups, trips, "groups"), given_or_read(links, trips, "links")
    rules = Rules.checked(turnaround, max_wait, travel, speed, groups, links)
    timetable = Timetable.of(trips, rules)
    blocks, witness, driving, prices = [], [], 0, {}
    for group in timetable.by_group():
        ids = [trip.id for trip in group.trips]
        drives = compatible_pairs(group)
        followers = {a: list(drive_to) for a, drive_to in enumerate(drives)}
        if cheapest:
            # Dividing by a common unit, usually a second, keeps the sums of costs small.
            unit = gcd(*(drive for drive_to in drives for drive in drive_to.values())) or 1
            cost = {(a, b): drives[a][b] // unit for a in followers for b in followers[a]}
            cover = minimum_disjoint_path_cover(followers, cost=cost)
            driving += int(cover.cost or 0) * unit
            for a, trip in enumerate(ids):
                prices[trip] = as_minutes(int((cover.prices or {}).get(a, 0) * unit))
        else:
            cover = minimum_disjoint_path_cover(followers)
        for path in sorted(cover.paths):
            blocks.append([trip for a in path for trip in timetable.chains.get(ids[a], [ids[a]])])
        witness += [ids[a] for a in sorted(cover.witness)]
    costs: dict[str, Any] = {"cost": as_minutes(driving), "prices": prices} if cheapest else {}
    return Fleet(blocks, len(blocks), witness, **costs, **rules.as_fields())


def compatible_pairs(timetable: Timetable) -> list[dict[int, int]]:
    """For each trip, map the trips that can follow it to the empty driving between the two."""
    turnaround, max_wait = timetable.rules.turnaround, timetable.rules.max_wait
    starts = [trip.start for trip in timetable.trips]
    candidates = [
        range(
            bisect_left(starts, trip.end + turnaround),
            len(starts) if max_wait is None else bisect_right(starts, trip.end + max_wait),
        )
        for trip in timetable.trips
    ]
    check_connections_fit(sum(map(len, candidates)), "pairs", BYTES_PER_PAIR)
    return [
        {b: drive for b in later if (drive := timetable.connection(a, b)) is not None}
        for a, later in enumerate(candidates)
    ]
