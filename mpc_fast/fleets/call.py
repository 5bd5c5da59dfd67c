"""The public call: solve each group of trips, and name the answer in the caller's ids."""

from collections.abc import Iterable, Mapping
from datetime import timedelta
from typing import Any

import numpy as np

from mpc_fast.fleets.solver import smallest_fleet
from mpc_fast.fleets.solver.matching import TripMatching
from mpc_fast.fleets.trips.groups import group_numbers, parts
from mpc_fast.fleets.trips.timetable import Timetable, as_trips
from mpc_fast.fleets.trips.types import Trips
from mpc_fast.graph.arrays import Array, Runs, offsets_of, ranges
from mpc_fast.labels import label_array
from mpc_fast.results import Paths
from mpc_ref.results import Fleet
from mpc_ref.validation.fleets import Rules, given_or_read
from mpc_ref.validation.inputs import warn
from mpc_ref.validation.times import as_minutes


def minimum_fleet(
    trips: Any,
    *,
    turnaround: float | timedelta = 0,
    max_wait: float | timedelta | None = None,
    travel: Any = None,
    speed: float | None = None,
    cheapest: bool = False,
    groups: Mapping[Any, Any] | None = None,
    links: Iterable[tuple[Any, Any]] | None = None,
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
    groups, links = given_or_read(groups, trips, "groups"), given_or_read(links, trips, "links")
    rules = Rules.checked(turnaround, max_wait, travel, speed, groups, links)
    checked = as_trips(trips, rules.groups)
    fleet = fleet_under(checked, rules, cheapest=cheapest)
    if checked.is_on_rails is not None and travel is None and speed is None:
        from mpc_fast.fleets.output import Schedule
        from mpc_fast.fleets.summary import rail_warnings

        for message in rail_warnings(Schedule(checked, rules, fleet)):
            warn(message)
    return fleet


def fleet_under(trips: Trips, rules: Rules, *, cheapest: bool) -> Fleet[Paths]:
    """Return the smallest fleet for validated trips. The blocks of a group are consecutive."""
    timetable, chains = Timetable.of(trips, rules).with_links_joined(rules.links)
    group_of = group_numbers(timetable, rules.groups)
    matching, prices = _matching_within_groups(timetable, group_of, cheapest)
    costs: dict[str, Any] = {}
    if cheapest:
        costs["cost"] = as_minutes(int(timetable.drive(*matching.pairs()).sum()))
        minutes = map(as_minutes, prices.tolist())
        costs["prices"] = dict(zip(timetable.ids.all().tolist(), minutes, strict=True))
    blocks = matching.blocks()
    if rules.groups is not None:
        order = group_of[blocks.lasts].argsort(kind="stable")
        lengths = blocks.lengths[order]
        blocks = Runs(blocks.values[ranges(blocks.offsets[order], lengths)], offsets_of(lengths))
    ids, offsets = timetable.ids.take(blocks.values), blocks.offsets
    if chains:
        runs = [chains.get(trip, [trip]) for trip in ids.tolist()]
        ids = label_array([trip for run in runs for trip in run])
        offsets = offsets_of(np.array(list(map(len, runs))))[offsets]
    witness = timetable.ids.name(np.flatnonzero(matching.is_witness))
    return Fleet(Paths(ids, offsets), blocks.size, witness, **costs, **rules.as_fields())


def _matching_within_groups(
    timetable: Timetable, group_of: Array, is_cheapest: bool
) -> tuple[TripMatching, Array]:
    """Return a maximum matching, and if it must be a cheapest one, the price of each trip."""
    next_of, prices = np.zeros((2, timetable.n), np.int64)
    is_witness, is_follower = np.zeros((2, timetable.n), bool)
    for trips, part in parts(timetable, group_of):
        matching = smallest_fleet(part)
        if is_cheapest:
            from mpc_fast.fleets.solver.cheapest import cheapest_matching

            matching, prices[trips] = cheapest_matching(part, matching)
        next_of[trips] = trips[matching.next_of]
        is_witness[trips], is_follower[trips] = matching.is_witness, matching.is_follower
    return TripMatching(next_of, is_witness, is_follower), prices
