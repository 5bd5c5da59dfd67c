"""Timetables that nobody chose: a seed draws each of their properties, for any number of trips."""

from math import isqrt
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

DAY = 1200  # In minutes, like every time here.
KM_PER_DEGREE, SPEED = 111.2, 25
MAX_MATRIX_PLACES = 2000

CHOICES: dict[str, list[Any]] = {
    "starts": ["even", "two rush hours", "one peak", "bursts", "hourly", "rising", "many days"],
    "durations": ["short", "mixed", "long", "equal", "heavy-tailed", "zero", "half zero"],
    "clock": ["minutes", "seconds"],
    "travel": ["coordinates"] * 4 + ["matrix", "non-metric", "sparse", "hubs", "no driving"],
    "places": ["1", "5", "50", "400", "sqrt(n)", "n/50", "n/5", "2n"],
    "layout": ["square", "centre", "towns", "line"],
    "crossing": [5, 30, 30, 120, 2000],  # The drive across the whole area.
    "demand": ["uniform", "popular places", "commuting", "round trips"],
    "turnaround": [0, 0, 5, 30],
    "max_wait": [None, None, None, 10, 60, 300],  # In addition to the turnaround.
    "rows": ["sorted", "reversed", "shuffled"],
}


class Drawn(NamedTuple):
    """The arguments of `minimum_fleet`."""

    trips: list[Any]
    rules: dict[str, Any]

    @property
    def size(self) -> int:
        """The number of trips and of travel times."""
        travel = self.rules.get("travel", ())
        return len(self.trips) + (travel.size if isinstance(travel, np.ndarray) else len(travel))


def design(seed: int) -> dict[str, Any]:
    """Return one choice for each property."""
    random = np.random.default_rng(seed)
    return {name: each[random.integers(len(each))] for name, each in CHOICES.items()}


def describe(seed: int) -> str:
    """Return the choices of a seed in words."""
    return (
        "{starts}; {durations} trips; {places} places, {layout}, {crossing} min across; {travel}; "
        "{demand}; turnaround {turnaround}; wait {max_wait}"
    ).format(**design(seed))


def draw(seed: int, n: int, **changes: Any) -> Drawn:
    """Return n trips of a seed's design, in which some choices may be changed."""
    chosen, random = design(seed) | changes, np.random.default_rng([seed, n])
    start = _starts(chosen["starts"], n, random)
    end = start + _durations(chosen["durations"], n, random)
    ticks = 1 if chosen["clock"] == "minutes" else 60
    start, end = np.floor(start * ticks) / ticks, np.floor(end * ticks) / ticks

    count = _place_count(chosen, n)
    points = chosen["crossing"] * _layout(chosen["layout"], count, random)
    origin, destination = _ends(chosen["demand"], points, start, random)
    rules = {"turnaround": chosen["turnaround"]}
    if chosen["max_wait"] is not None:
        rules["max_wait"] = chosen["turnaround"] + chosen["max_wait"]
    names: list[Any] = list(range(count))
    if chosen["travel"] == "coordinates":
        names = list(map(tuple, (points * SPEED / 60 / KM_PER_DEGREE + (20, 10)).tolist()))
    elif chosen["travel"] != "no driving":
        rules["travel"] = _travel(chosen["travel"], points, random)
    if chosen["travel"] == "hubs":  # Every trip leaves the first hub or goes to it.
        origin[::2] = destination[1::2] = 0

    order = np.arange(n) if chosen["rows"] == "shuffled" else start.argsort()
    order = order[::-1] if chosen["rows"] == "reversed" else order
    places = ([names[p] for p in ends[order].tolist()] for ends in (origin, destination))
    times = start[order].tolist(), end[order].tolist()
    return Drawn(list(zip(range(n), *times, *places, strict=True)), rules)


def _starts(pattern: str, n: int, random: Generator) -> np.ndarray:
    even = random.random(n)
    patterns: dict[str, np.ndarray] = {
        "even": DAY * even,
        "two rush hours": random.normal(np.where(even < 0.5, 480, 1020), 30),
        "one peak": random.normal(DAY / 2, 90, n),
        "bursts": random.choice(DAY * random.random(12), n) + 5 * even,
        "hourly": 60 * np.floor(DAY / 60 * even),
        "rising": DAY * np.sqrt(even),
        "many days": 1440 * random.integers(n // 1000 + 1, size=n) + DAY * even,
    }
    return patterns[pattern]


def _durations(pattern: str, n: int, random: Generator) -> np.ndarray:
    even = random.random(n)
    patterns: dict[str, np.ndarray] = {
        "short": 2 + 10 * even,
        "mixed": 10 + 50 * even,
        "long": 120 + 360 * even,
        "equal": np.full(n, 30),
        "heavy-tailed": random.lognormal(2.5, 1.2, n),
        "zero": np.zeros(n),
        "half zero": np.maximum(120 * even - 60, 0),
    }
    return patterns[pattern]


def _place_count(chosen: dict[str, Any], n: int) -> int:
    growing = {"sqrt(n)": isqrt(n), "n/50": n // 50 + 1, "n/5": n // 5 + 1, "2n": 2 * n}
    count = growing.get(chosen["places"]) or int(chosen["places"])
    return min(count, MAX_MATRIX_PLACES) if chosen["travel"] in ("matrix", "non-metric") else count


def _layout(pattern: str, count: int, random: Generator) -> np.ndarray:
    """Return points that lie about 1 apart at most, from west to east."""
    patterns: dict[str, np.ndarray] = {
        "square": random.random((count, 2)),
        "centre": random.laplace(0, 0.12, (count, 2)),
        "towns": random.normal(random.choice(random.random((6, 2)), count), 0.02),
        "line": random.random((count, 2)) * (0.001, 1),
    }
    return patterns[pattern][patterns[pattern][:, 1].argsort()]


def _ends(
    pattern: str, points: np.ndarray, start: np.ndarray, random: Generator
) -> tuple[np.ndarray, np.ndarray]:
    """Return the origins and the destinations."""
    shares = random.random((2, len(start)))
    if pattern == "commuting":  # Eastwards in the first half of the trips, and then back.
        shares.sort(axis=0)
        shares = np.where(start < np.median(start), shares, shares[::-1])
    ends = (len(points) * shares).astype(int)
    if pattern == "popular places":
        ends = random.permutation(len(points))[((len(points) + 1) ** shares).astype(int) - 1]
    return ends[0], ends[0].copy() if pattern == "round trips" else ends[1]


def _travel(kind: str, points: np.ndarray, random: Generator) -> Any:
    """Return a square array or a mapping of whole minutes."""
    count, every = len(points), np.arange(len(points))

    def minutes(origins: np.ndarray, destinations: np.ndarray) -> np.ndarray:
        return np.ceil(np.hypot(*(axis[origins] - axis[destinations] for axis in points.T)))

    if kind == "matrix":
        return minutes(every[:, None], every)
    if kind == "non-metric":
        factors = random.choice([0.3, 1, 3, np.inf], (count, count))
        return np.ceil((minutes(every[:, None], every) + 1) * factors)
    if kind == "sparse":
        origins, destinations = every.repeat(6), random.integers(count, size=6 * count)
    else:
        hubs, spokes = np.r_[0 * every, every % 4], np.r_[every, every]
        origins, destinations = np.r_[hubs, spokes], np.r_[spokes, hubs]
    moves = zip(origins.tolist(), destinations.tolist(), strict=True)
    return dict(zip(moves, minutes(origins, destinations).tolist(), strict=True))
