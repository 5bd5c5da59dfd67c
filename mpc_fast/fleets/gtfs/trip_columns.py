"""The columns by which a feed's trips are chosen: those of trips.txt, and those of their routes."""

import numpy as np

from mpc_fast.fleets.gtfs.feed_files import FeedFiles, FeedTable
from mpc_fast.graph.arrays import Array


class TripColumns:
    """Call it with the name of a column to get its text for each row of trips.txt."""

    def __init__(self, files: FeedFiles, trips: FeedTable) -> None:
        self.files, self.trips = files, trips
        self.routes = files.table("routes.txt", "route_id", "route_type agency_id")
        route_ids = self.routes["route_id"].texts().tolist() if self.routes else []
        self.route_of = trips["route_id"].looked_up({id: row for row, id in enumerate(route_ids)})

    def __call__(self, name: str) -> Array:
        names = [*self.trips.header, *(self.routes.header if self.routes else ())]
        if name.lower() not in (*names, "agency_id"):
            raise self.files.remarks.error(
                f"neither trips.txt nor routes.txt has a column {name!r}; "
                f"the columns are {', '.join(dict.fromkeys(names))}"
            )
        cells = self.or_blank(name.lower())
        if name.lower() == "agency_id" and (is_blank := cells == "").any():
            agencies = self.files.table("agency.txt", "", "agency_id")
            if agencies and len(agencies) == 1:  # Then routes need not name their agency.
                cells[is_blank] = agencies["agency_id"](0)
        return cells

    def or_blank(self, name: str) -> Array:
        """Return a column, which is blank if neither file has it."""
        if name in self.trips.header or self.routes is None:
            return self.trips[name].texts()
        return np.append(self.routes[name].texts(), "")[self.route_of]
