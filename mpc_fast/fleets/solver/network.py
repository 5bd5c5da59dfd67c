"""The time-space network of Kliewer, Mellouli and Suhl (2006), for trips with no longest wait.

Each place has a line of its arrival times and a line of its departure times, and a vehicle waits by
moving along a line. A *drive* leads from an arrival to the first departure that it can reach at
some place, its own included. It is left out if the next arrival in the line reaches the same
departure. So one trip can follow another exactly if a path leads from the one's arrival to the
other's departure.

A trip takes a vehicle at its departure and supplies one at its arrival. No arc joins the two, so a
vehicle cannot ride along with another trip to get where it could not drive.
"""

from collections.abc import Iterator
from typing import NamedTuple, Self

import numpy as np

from mpc_fast.fleets.solver.matching import Pairs, next_trips
from mpc_fast.fleets.solver.search import BATCH, BUSIER
from mpc_fast.fleets.trips.timetable import Timetable
from mpc_fast.fleets.trips.travel import EmptyMoves
from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array, chunks, count_type, inverse, offsets_of, ranges, run_starts
from mpc_ref.validation.fleets import check_connections_fit

BYTES_PER_DRIVE = 100


class Lines(NamedTuple):
    """The arrivals, or the departures, as events that are sorted by place and then by time.

    An event holds the trips[offsets[e]:offsets[e + 1]] that share its place and time, and place p
    has the events from first[p] on. Trip a belongs to event_of[a].
    """

    trips: Array
    offsets: Array
    places: Array
    times: Array
    first: Array
    event_of: Array

    @classmethod
    def of(cls, place_of: Array, time_of: Array, place_count: int, is_instant: Array) -> Self:
        """Group trips into events. An instant trip is an event of its own, to keep its order."""
        by_time = time_of.argsort(kind="stable")
        narrow_places = place_of.take(by_time).astype(np.min_scalar_type(place_count))
        trips = by_time.take(narrow_places.argsort(kind="stable"))
        places, times, is_alone = place_of.take(trips), time_of.take(trips), is_instant.take(trips)
        is_new = run_starts(places) | run_starts(times) | is_alone | np.roll(is_alone, 1)
        offsets = np.append(np.flatnonzero(is_new), len(trips))
        first = offsets_of(np.bincount(places[is_new], minlength=place_count))
        event_of = (is_new.cumsum() - 1).take(inverse(trips))
        return cls(trips, offsets, places[is_new], times[is_new], first, event_of)

    @property
    def first_trips(self) -> Array:
        """One trip of each event."""
        return self.trips.take(self.offsets[:-1])

    def waits(self) -> Array:
        """Return the events after which the same line goes on."""
        return np.flatnonzero(self.places[1:] == self.places[:-1])


class TimeSpaceNetwork:
    """The network of some of the moves between places, and a flow in it.

    The vertices of `graph` are the arrivals and then the departures. Trip a supplies a vehicle at
    arrival_of[a], and takes one at departure_of[a]. `units` has the vehicles on each edge if the
    given pairs of trips are matched. The moves must include those of the pairs.
    """

    def __init__(self, timetable: Timetable, moves: EmptyMoves, pairs: Pairs) -> None:
        self.timetable, self.moves = timetable, moves
        ready, place_count = timetable.end + timetable.turnaround, moves.graph.n
        self.is_instant = ready == timetable.start  # No time passes until its vehicle is free.
        self.arrivals = Lines.of(timetable.destination, ready, place_count, self.is_instant)
        self.departures = Lines.of(timetable.origin, timetable.start, place_count, self.is_instant)
        self.first_departure = len(self.arrivals.times)
        self.arrival_of = self.arrivals.event_of
        self.departure_of = self.first_departure + self.departures.event_of

        keys, heads = self._drives()
        leaves, lands = self._drives_of_pairs(pairs, keys, heads)
        waits = np.append(self.arrivals.waits(), self.first_departure + self.departures.waits())
        self.graph = Adjacency.from_edges(
            self.first_departure + len(self.departures.times),
            np.concatenate([keys % self.first_departure, waits]),
            np.concatenate([heads, waits + 1]),
        )
        self.units = self._flow(pairs, leaves, lands)

    def _drives(self) -> tuple[Array, Array]:
        """Return the drives' keys, in order, and their heads.

        A key is the drive's move times the number of arrivals, plus its tail.
        """
        n, span = self.timetable.n, time_span(self.timetable)
        moves, arrivals, departures = self.moves, self.arrivals, self.departures
        # A place and a time, or a place and a trip, are searched for as one number.
        time_keys = departures.places * span + departures.times
        trip_keys = departures.places * n + departures.first_trips
        trips = arrivals.first_trips
        is_instant = self.is_instant.take(trips)

        keys, heads = [np.zeros(0, np.int64)], [np.zeros(0, np.int64)]
        for move, tails in self._possible_tails():
            goals = moves.graph.heads.take(move).astype(np.int64)
            there_at = np.minimum(arrivals.times.take(tails) + moves.times.take(move), span - 1)
            reached = time_keys.searchsorted(goals * span + there_at)
            # An instant trip can be followed only by trips that come after it in the order.
            ties = np.flatnonzero(is_instant.take(tails))
            after_it = trip_keys.searchsorted(goals[ties] * n + trips[tails[ties]], "right")
            reached[ties] = np.maximum(reached[ties], after_it)

            is_needed = reached < departures.first.take(goals + 1)
            is_needed[:-1] &= (reached[:-1] != reached[1:]) | (move[:-1] != move[1:])
            keys.append((move * self.first_departure + tails).compress(is_needed))
            heads.append(self.first_departure + reached.compress(is_needed))
        return np.concatenate(keys), np.concatenate(heads)

    def _possible_tails(self) -> Iterator[tuple[Array, Array]]:
        """Yield moves, each with the arrivals from which it may have a drive, in order.

        From a hub to a quiet place, those are only the last that are in time for each departure.
        """
        n, span = self.timetable.n, time_span(self.timetable)
        moves, arrivals, departures = self.moves, self.arrivals, self.departures
        here, there = moves.graph.tails().astype(np.int64), moves.graph.heads
        counts, wanted = np.diff(arrivals.first).take(here), np.diff(departures.first).take(there)
        is_to_quiet = counts > BUSIER * wanted
        counts[is_to_quiet] = wanted[is_to_quiet]
        check_connections_fit(int(counts.sum()), "arcs", BYTES_PER_DRIVE)
        time_keys = arrivals.places * span + np.minimum(arrivals.times, span - 1)
        rank_by_end = inverse(self.timetable.end.argsort(kind="stable"))
        rank_keys = arrivals.places * n + rank_by_end.take(arrivals.first_trips)
        first = np.where(is_to_quiet, departures.first.take(there), arrivals.first.take(here))
        trips = departures.first_trips
        for lo, hi in chunks(offsets_of(counts), BATCH):
            move = np.arange(lo, hi).repeat(counts[lo:hi])
            events = ranges(first[lo:hi], counts[lo:hi])
            if len(back := np.flatnonzero(is_to_quiet.take(move))):
                goals, places = events.take(back), here.take(move.take(back))
                latest = departures.times.take(goals) - moves.times.take(move.take(back))
                stop = np.minimum(
                    time_keys.searchsorted(places * span + latest, "right"),
                    rank_keys.searchsorted(places * n + rank_by_end.take(trips.take(goals))),
                )
                events[back] = np.maximum(stop - 1, arrivals.first.take(places))
            yield move, events

    def _drives_of_pairs(self, pairs: Pairs, keys: Array, heads: Array) -> tuple[Array, Array]:
        """Return the drive that each pair's vehicle takes: the next one of its move."""
        (earlier, later), timetable, size = pairs, self.timetable, self.first_departure
        move = self.moves.graph.find(timetable.destination[earlier], timetable.origin[later])
        drives = keys.searchsorted(move.astype(np.int64) * size + self.arrival_of.take(earlier))
        return keys.take(drives) % size, heads.take(drives)

    def _flow(self, pairs: Pairs, leaves: Array, lands: Array) -> Array:
        """Return the units on each edge, given the drive of each pair."""
        (earlier, later), dtype = pairs, count_type(self.timetable.n)
        units = np.zeros(self.graph.m, dtype)
        np.add.at(units, self.graph.find(leaves, lands), dtype(1))
        joining = self._count(self.arrival_of.take(earlier)) + self._count(lands)
        leaving = self._count(leaves) + self._count(self.departure_of.take(later))
        waiting = (joining - leaving).cumsum()
        # The next vertex in a line is the nearest successor, so a wait is the first edge of a row.
        units[self.graph.indptr[:-1][waiting > 0]] = waiting[waiting > 0]
        return units

    def _count(self, vertices: Array) -> Array:
        return np.bincount(vertices, minlength=self.graph.n)

    def supply(self, pairs: Pairs | None = None) -> Array:
        """Return the vehicles that each vertex supplies or takes, without those of some pairs."""
        supply = self._count(self.arrival_of) - self._count(self.departure_of)
        if pairs is not None:
            supply += self._count(self.departure_of[pairs[1]]) - self._count(
                self.arrival_of[pairs[0]]
            )
        return supply

    def drive_times(self) -> Array:
        """Return the empty driving on each edge."""
        place_of = np.concatenate([self.arrivals.places, self.departures.places])
        origins, destinations = place_of.take(self.graph.tails()), place_of.take(self.graph.heads)
        return self.timetable.travel.between(origins, destinations)

    def next_trips(self, units: Array) -> Array:
        """Turn a maximum flow into pairs of trips. In each line, vehicles leave in turn.

        Push-relabel may leave vehicles on drives that no trip supplies or needs; they are dropped.
        """
        graph, arrivals, departures = self.graph, self.arrivals, self.departures
        edges = np.flatnonzero(units[: graph.indptr[self.first_departure]])
        edges = edges.compress(graph.heads.take(edges) >= self.first_departure)
        edges = edges.repeat(units.take(edges))  # One entry for each vehicle that drives.
        leaves = graph.indptr.searchsorted(edges, "right") - 1
        lands = graph.heads.take(edges) - self.first_departure
        line_start = arrivals.first.take(arrivals.places.take(leaves))
        arrived = _serve_in_turn(arrivals.offsets[line_start], arrivals.offsets[leaves + 1])

        landed_before = offsets_of(np.bincount(lands, minlength=len(departures.times)))
        events = departures.event_of.take(departures.trips)
        line_start = departures.first.take(departures.places.take(events))
        vehicle = _serve_in_turn(landed_before[line_start], landed_before[events + 1])
        served = np.flatnonzero(vehicle >= 0)
        arrived = arrived.take(lands.argsort(kind="stable").take(vehicle.take(served)))
        is_paired = arrived >= 0
        earlier, later = arrivals.trips[arrived[is_paired]], departures.trips[served[is_paired]]
        return next_trips(self.timetable.n, earlier, later)


def time_span(timetable: Timetable) -> int:
    """Return a time that is later than every start by more than one microsecond."""
    return int(timetable.start[-1]) + 2


def _serve_in_turn(first: Array, stop: Array) -> Array:
    """Give each request the lowest unused item in range(first, stop), or -1 if none is left.

    Requests with the same `first` share a queue and are consecutive, and `stop` never falls.
    """
    # Within a queue, the items used up after request i end at min(stop[i], those before + 1). Less
    # the number of requests so far, that is a running minimum.
    starts_queue = run_starts(first)
    queue = starts_queue.cumsum() - 1
    count = np.arange(1, len(first) + 1) - np.flatnonzero(starts_queue).take(queue)
    drop = queue * (len(first) + int(stop.max(initial=0)) + 1)  # Restarts it with each queue.
    used = np.minimum.accumulate(np.minimum(stop - count, first) - drop) + drop + count
    used_before = np.where(starts_queue, first, np.roll(used, 1))
    return np.where(used > used_before, used - 1, -1)
