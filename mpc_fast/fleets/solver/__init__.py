"""The smallest fleet: a maximum matching from the ends of trips to the starts of later trips.

Every matched pair saves a vehicle. There can be n^2 / 2 compatible pairs, so they are not listed.
Among few places, `time_space` reaches them all through a sparse network. With many places or a
longest wait, `pairs` lists those with short waits, and adds others only if the proof needs them.
"""

from datetime import timedelta
from typing import Any

import numpy as np

from mpc_fast.fleets.solver import pairs, time_space
from mpc_fast.fleets.solver.matching import TripMatching
from mpc_fast.fleets.trips.timetable import Timetable, as_trips
from mpc_fast.results import Paths
from mpc_ref.results import Fleet
from mpc_ref.validation.fleets import Rules
from mpc_ref.validation.times import as_minutes


def minimum_fleet(
    trips: Any,
    *,
    turnaround: float | timedelta = 0,
    max_wait: float | timedelta | None = None,
    travel: Any = None,
    speed: float | None = None,
    cheapest: bool = False,
) -> Fleet[Paths]:
    """Return the fewest vehicles that run every trip of a timetable, and a proof.

    Trip b can follow trip a if ``end(a) + turnaround + travel(destination(a), origin(b))`` is
    at most ``start(b)``, and the wait ``start(b) - end(a)`` is at most `max_wait`. Trips of zero
    duration that start at the same time keep their input order.

    Parameters
    ----------
    trips : iterable of rows, data frame, or the result of `read_trips`
        Each row is ``(id, start, end)`` or ``(id, start, end, origin, destination)``. A time is
        a number of minutes, a clock time such as ``"25:10"``, or a datetime. A place is any
        hashable, or a pair ``(latitude, longitude)``. A frame is read by its column names.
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
        If the pairs of trips that are needed would not fit in memory.

    See Also
    --------
    read_trips : Reads a table of trips or a GTFS feed.
    verify : Checks the blocks and the proof.

    Notes
    -----
    The compatible pairs of trips are never all listed. With few places and no longest wait, the
    flow runs through a time-space network [1]_, which has at most one arc for each trip and
    place. Otherwise only pairs with short waits are listed, and those that the proof needs.

    References
    ----------
    .. [1] N. Kliewer, T. Mellouli and L. Suhl, "A time-space network based exact optimization
       model for multi-depot bus scheduling", 2006.

    Examples
    --------
    >>> trips = [
    ...     ("a", "8:00", "9:00", "port", "zoo"),
    ...     ("b", "8:30", "10:00", "zoo", "port"),
    ...     ("c", "9:30", "11:00", "port", "zoo"),
    ... ]
    >>> minimum_fleet(trips).vehicles
    3
    >>> minimum_fleet(trips, turnaround=5, travel={("zoo", "port"): 20}).blocks
    [['a', 'c'], ['b']]
    """
    rules = Rules.checked(turnaround, max_wait, travel, speed)
    timetable = Timetable.of(as_trips(trips), rules)
    matching = _smallest_fleet(timetable)
    costs: dict[str, Any] = {}
    if cheapest:
        from mpc_fast.fleets.solver.cheapest import cheapest_matching

        matching, prices = cheapest_matching(timetable, matching)
        costs["cost"] = as_minutes(int(timetable.drive(*matching.pairs()).sum()))
        minutes = map(as_minutes, prices.tolist())
        costs["prices"] = dict(zip(timetable.ids.all().tolist(), minutes, strict=True))
    blocks = matching.blocks()
    named = Paths(timetable.ids.take(blocks.values), blocks.offsets)
    witness = timetable.ids.name(np.flatnonzero(matching.is_witness))
    return Fleet(named, len(named), witness, **costs, **rules.as_fields())


def _smallest_fleet(timetable: Timetable) -> TripMatching:
    """Return a maximum matching, and the cut that proves it."""
    if not timetable.n:
        return TripMatching(np.zeros(0, np.int64), np.zeros(0, bool), np.zeros(0, bool))
    if time_space.is_suitable(timetable):
        return time_space.maximum_matching(timetable)
    return pairs.maximum_matching(timetable)
