"""The linked trips of a GTFS feed: rows of transfers.txt that put two trips on one vehicle."""

import numpy as np

from mpc_fast.fleets.gtfs.feed_files import FeedFiles, FeedTable, whole_number
from mpc_fast.fleets.trips.types import Trips
from mpc_fast.graph.arrays import Array
from mpc_ref.validation.faults import counted
from mpc_ref.validation.groups_and_links import Links

ENDS = "from_trip_id", "to_trip_id"


def is_link(table: FeedTable) -> Array:
    """Mark the rows of transfers.txt that link trips, with (4) or without (5) riders on board."""
    return np.isin(table.parsed("transfer_type", whole_number), (4, 5))


def read_links(files: FeedFiles, trips: Trips, repeated: Array) -> Links:
    """Return the links between these trips that a single vehicle can keep, and warn of the others.

    `repeated` has the ids of the trips that frequencies.txt has replaced by departures.
    """
    table = files.table("transfers.txt", "", f"transfer_type {' '.join(ENDS)}")
    if table is None or not len(rows := np.flatnonzero(is_link(table))):
        return ()
    n, ids = len(trips), trips.ids.tolist()
    number_of = dict(zip(ids, range(n), strict=True)) | dict.fromkeys(repeated.tolist(), n)
    a, b = (table[name].looked_up(number_of)[rows] for name in ENDS)
    is_kept = np.zeros(len(rows), bool)
    is_kept[np.unique([a, b], axis=1, return_index=True)[1]] = True
    is_kept &= (a >= 0) & (b >= 0)  # Otherwise the link is for other days, or for other trips.

    def leave_out(is_bad: Array, cause: str) -> None:
        if len(bad := rows[is_bad & is_kept]):
            reason = f"{counted(len(bad), 'pair')} of linked trips need not share a vehicle here"
            table.warn(f"{reason}, such as this one: {cause}", bad[0])
            is_kept[is_bad] = False

    leave_out(
        (a == n) | (b == n), "frequencies.txt repeats one of them, so the departure is unclear"
    )
    a, b = a * is_kept, b * is_kept
    if not is_kept.any():
        return ()
    # Trips of no length at one moment must keep their order, or the links could form a cycle.
    is_early = (trips.start[b] < trips.end[a]) | ((trips.end[b] == trips.start[a]) & (b <= a))
    leave_out(is_early, "the second starts before the first ends, as it may on the next day")
    is_shared = np.bincount(a[is_kept], minlength=n)[a] > 1
    is_shared |= np.bincount(b[is_kept], minlength=n)[b] > 1
    leave_out(is_shared, "vehicles are coupled or divided there, which a fleet cannot express")
    return tuple(zip(trips.ids[a[is_kept]].tolist(), trips.ids[b[is_kept]].tolist(), strict=True))
