"""How long an empty vehicle takes from one numbered place to another, in microseconds."""

from collections.abc import Mapping
from contextlib import suppress
from functools import cached_property
from itertools import chain, pairwise, repeat
from typing import Any, Self, TypeAlias

import numpy as np

from mpc_fast.fleets.trips.types import Places, Trips, convert_places
from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array
from mpc_ref.validation import fleets
from mpc_ref.validation.fleets import Rules
from mpc_ref.validation.times import LONGEST, MINUTE, SECOND

NO_WAY = 1 << 60  # Longer than any wait, and small enough to be added to a time.
MAX_MATRIX_PLACES = 3000  # Up to this many places, moves are also kept as a matrix, for lookups.
MAX_LISTED_POINTS = 500  # Up to this many places, all their distances are computed beforehand.
CACHED_ENTRIES = 1 << 15  # So many entries of a matrix are converted at once, to stay in the cache.


class EmptyMoves:
    """The possible moves as a graph of places, with the time of each edge.

    Every place has a move to itself, which takes no time.
    """

    circle: "GreatCircle | None" = None  # Where the times come from, if from coordinates.

    def __init__(self, graph: Adjacency, times: Array) -> None:
        self.graph, self.times = graph, times

    @classmethod
    def of_entries(cls, count: int, origins: Array, destinations: Array, times: Array) -> Self:
        """Return these moves between `count` places, together with those that stay in one."""
        is_move, stays = origins != destinations, np.arange(count)
        origins, destinations = origins[is_move], destinations[is_move]
        graph = Adjacency.from_edges(count, np.r_[origins, stays], np.r_[destinations, stays])
        time_of = np.zeros(graph.m, np.int64)
        time_of[graph.find(origins, destinations)] = times[is_move]
        return cls(graph, time_of)

    @classmethod
    def none(cls, count: int) -> Self:
        """Return the moves of vehicles that never drive empty."""
        return cls.of_entries(count, *np.zeros((3, 0), np.int64))

    @property
    def place_count(self) -> int:
        """The number of places."""
        return self.graph.n

    def count_within(self, longest: int) -> int:
        """Count the moves that take at most this time."""
        return int(np.count_nonzero(self.times <= longest))

    def within(self, longest: int) -> "EmptyMoves":
        """Return the moves that take at most this time."""
        return self.select(self.times <= longest)

    def select(self, is_kept: Array) -> "EmptyMoves":
        """Return the marked moves. For `between`, they must include those within a place."""
        return EmptyMoves(self.graph.select(is_kept), self.times.compress(is_kept))

    def between(self, origins: Array, destinations: Array) -> Array:
        """Return the time for each pair of places, or NO_WAY. The two arrays are broadcast."""
        count = self.graph.n
        if self.graph.m == count:
            return (origins != destinations) * NO_WAY
        keys = origins.astype(np.int64) * count + destinations
        if count <= MAX_MATRIX_PLACES:
            return self._flat_matrix.take(keys)
        moves = self._keys.searchsorted(keys)  # The last move has the largest key possible.
        return np.where(self._keys.take(moves) == keys, self.times.take(moves), NO_WAY)

    @cached_property
    def _keys(self) -> Array:
        return self.graph.tails().astype(np.int64) * self.graph.n + self.graph.heads

    @cached_property
    def _flat_matrix(self) -> Array:
        matrix = np.full(self.graph.n**2, NO_WAY)
        matrix[self._keys] = self.times
        return matrix


class MoveMatrix(EmptyMoves):
    """Moves from a square matrix of times, which has NO_WAY where there is none.

    A large matrix is mostly used for lookups, so its moves are listed only if they are asked for.
    """

    def __init__(self, matrix: Array) -> None:
        np.fill_diagonal(matrix, 0)
        self.matrix = matrix

    @cached_property
    def graph(self) -> Adjacency:  # type: ignore[override]
        """The graph of all the moves."""
        return self._listed.graph

    @cached_property
    def times(self) -> Array:  # type: ignore[override]
        """The time of each edge."""
        return self._listed.times

    @cached_property
    def _listed(self) -> EmptyMoves:
        return self.within(NO_WAY - 1)

    @property
    def place_count(self) -> int:
        """The number of places."""
        return len(self.matrix)

    def count_within(self, longest: int) -> int:
        """Count the moves that take at most this time."""
        return int(np.count_nonzero(self.matrix <= min(longest, NO_WAY - 1)))

    def within(self, longest: int) -> EmptyMoves:
        """Return the moves that take at most this time."""
        count, entries = len(self.matrix), np.flatnonzero(self.matrix <= min(longest, NO_WAY - 1))
        times, row_starts = self.matrix.take(entries), np.arange(count + 1) * count
        degrees = np.diff(entries.searchsorted(row_starts))
        entries -= row_starts[:-1].repeat(degrees)
        return EmptyMoves(Adjacency.from_degrees(degrees, entries.astype(np.int32)), times)

    def between(self, origins: Array, destinations: Array) -> Array:
        """Return the time for each pair of places, or NO_WAY. The two arrays are broadcast."""
        return self.matrix.take(origins.astype(np.int64) * len(self.matrix) + destinations)


class GreatCircle:
    """Driving at one speed along the great circle, rounded up to a second."""

    def __init__(self, coordinates: Array, speed: float) -> None:
        latitude, longitude = np.radians(coordinates).T
        # On a sphere of diameter 1, the chord between two points is the sine of half their angle.
        ring = np.cos(latitude) / 2
        self.axes = ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude) / 2
        self.seconds_per_half_angle = 2 * fleets.EARTH_RADIUS / speed * 3600

    def between(self, origins: Array, destinations: Array) -> Array:
        """Return the time for each pair of places. The two arrays are broadcast."""
        length = np.zeros(np.broadcast_shapes(origins.shape, destinations.shape))
        for axis in self.axes:
            difference = axis.take(origins) - axis.take(destinations)
            length += np.square(difference, out=difference)
        return self.along_chords(np.sqrt(length, out=length))

    def along_chords(self, length: Array) -> Array:
        """Return the time between points that are so far apart. The array is overwritten."""
        np.arcsin(np.minimum(length, 1, out=length), out=length)
        length *= self.seconds_per_half_angle
        length -= fleets.ROUNDING_ALLOWANCE
        np.ceil(np.minimum(length, LONGEST // SECOND, out=length), out=length)
        return length.astype(np.int64) * SECOND


Travel: TypeAlias = EmptyMoves | GreatCircle


def speed_for(trips: Trips, rules: Rules) -> float | None:
    """Return the speed of empty driving, or None if travel times are given."""
    if rules.travel is not None or rules.speed is not None:
        return rules.speed
    places = trips.points or trips.places
    return fleets.DEFAULT_SPEED if places and places.coordinates is not None else 0


def places_and_travel(trips: Trips, rules: Rules) -> tuple[Places, Travel]:
    """Return the places that the rules refer to, and the driving times between them."""
    if trips.places is None:
        if len(trips):
            fleets.check_has_places(rules)
        everywhere = np.zeros(len(trips), np.int32)
        return Places(np.array([None]), everywhere, everywhere), EmptyMoves.none(1)
    if rules.travel is not None:
        travel = rules.travel
        if hasattr(travel, "iloc"):  # A pandas table is read by its labels.
            travel = travel.to_dict("index") if hasattr(travel, "columns") else travel.to_dict()
        read = _moves_of_mapping if isinstance(travel, Mapping) else _moves_of_array
        return trips.places, read(trips, trips.places, travel)
    if not (speed := speed_for(trips, rules)):
        return trips.places, EmptyMoves.none(len(trips.places.labels))
    places = trips.points or trips.places
    circle = GreatCircle(_checked_coordinates(trips, places), speed)
    if len(places.labels) > MAX_LISTED_POINTS:
        return places, circle
    every = np.arange(len(places.labels))
    moves = MoveMatrix(circle.between(every[:, None], every))
    moves.circle = circle
    return places, moves


def _checked_coordinates(trips: Trips, places: Places) -> Array:
    coordinates = places.coordinates
    if coordinates is None:
        coordinates = np.full((len(places.labels), 2), np.nan)
    for place in np.flatnonzero(~(abs(coordinates) <= (90, 360)).all(axis=1)).tolist():
        pair = None if np.isnan(coordinates[place]).any() else tuple(coordinates[place].tolist())
        try:
            fleets.check_coordinates(places.labels.tolist()[place], pair)
        except ValueError as refusal:
            raise trips.error(places.first_trip_at(place), str(refusal)) from None
    return coordinates


def _moves_of_mapping(trips: Trips, places: Places, travel: Mapping[Any, Any]) -> EmptyMoves:
    number_of = {label: place for place, label in enumerate(places.labels.tolist())}
    if trips.path is None and (times := _plain_times(travel)) is not None:
        ends = np.fromiter(map(number_of.get, chain.from_iterable(travel), repeat(-1)), np.int64)
        is_used = (ends[::2] >= 0) & (ends[1::2] >= 0)
        origins, destinations = ends[::2][is_used], ends[1::2][is_used]
        return EmptyMoves.of_entries(len(number_of), origins, destinations, times[is_used])
    entries = []
    for origin, destination, length in fleets.travel_entries(travel):
        if trips.path is not None:  # Places read from a file are text, so zone 7 is "7".
            origin, destination = (p if p in number_of else str(p) for p in (origin, destination))
        if origin in number_of and destination in number_of:
            entries.append((number_of[origin], number_of[destination], length))
    return EmptyMoves.of_entries(len(number_of), *np.array(entries, np.int64).reshape(-1, 3).T)


def _plain_times(travel: Mapping[Any, Any]) -> Array | None:
    """Convert the times all at once, if the mapping has only pairs and valid numbers of minutes."""
    has_pairs = set(map(type, travel)) == {tuple} and set(map(len, travel)) == {2}
    if has_pairs and set(map(type, travel.values())) <= {int, float, np.int64, np.float64}:
        with suppress(OverflowError):
            minutes = np.fromiter(travel.values(), float)
            if ((minutes >= 0) & (minutes < LONGEST // MINUTE)).all():
                return np.rint(minutes * MINUTE).astype(np.int64)
    return None


def _moves_of_array(trips: Trips, places: Places, travel: Any) -> EmptyMoves:
    size = fleets.square_size(travel)
    rows = convert_places(places, lambda place: fleets.place_number(place, size), trips.error)
    minutes = np.asarray(travel)
    if (
        minutes.dtype.kind in "iuf"
        and (times := _plain_matrix(minutes, np.array(rows, int))) is not None
    ):
        return MoveMatrix(times)
    times = np.full((size, size), NO_WAY)
    for p, row in enumerate(travel):
        for q, entry in enumerate(row):
            if (length := fleets.travel_time(p, q, entry)) is not None:
                times[p, q] = length
    return MoveMatrix(times[np.ix_(rows, rows)])


def _plain_matrix(minutes: Array, places: Array) -> Array | None:
    """Convert the times between these places, unless some entry of the matrix is invalid."""
    step, too_long = CACHED_ENTRIES // (len(minutes) + 1) + 1, LONGEST // MINUTE
    times, row_of = np.empty((len(places), len(places)), np.int64), places.argsort()
    bounds = places.take(row_of).searchsorted(np.arange(0, len(minutes) + step, step))
    for lo, (i, j) in zip(range(0, len(minutes), step), pairwise(bounds.tolist()), strict=True):
        part, rows = minutes[lo : lo + step], row_of[i:j]
        has_gaps = not part.max() < too_long
        if (part < 0).any() or (has_gaps and ((part >= too_long) & (part < np.inf)).any()):
            return None
        part = part.take(places.take(rows) - lo, axis=0).take(places, axis=1)
        part = np.multiply(part, MINUTE, dtype=float)
        if has_gaps:
            np.fmin(part, NO_WAY, out=part)
        times[rows] = np.rint(part, out=part)
    return times
