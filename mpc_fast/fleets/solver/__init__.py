"""The smallest fleet: a maximum matching from the ends of trips to the starts of later trips.

Every matched pair saves a vehicle. There can be n^2 / 2 compatible pairs, so they are not listed.
Where the places have few moves between them and there is no longest wait, `time_space` reaches all
the pairs through a sparse network. Otherwise `pairs` lists a few for each trip, and adds others
only if the proof needs them.
"""

import numpy as np

from mpc_fast.fleets.solver import pairs, time_space
from mpc_fast.fleets.solver.matching import TripMatching
from mpc_fast.fleets.trips.timetable import Timetable


def smallest_fleet(timetable: Timetable) -> TripMatching:
    """Return a maximum matching, and the cut that proves it."""
    if not timetable.n:
        return TripMatching(np.zeros(0, np.int64), np.zeros(0, bool), np.zeros(0, bool))
    if time_space.has_few_moves(timetable) and time_space.is_suitable(timetable):
        return time_space.maximum_matching(timetable)
    return pairs.maximum_matching(timetable)
