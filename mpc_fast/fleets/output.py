"""A fleet as text, CSV or JSON, and the figures that its summary and its chart show."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np

from mpc_fast.fleets.trips.columns import plain_name
from mpc_fast.fleets.trips.travel import places_and_travel
from mpc_fast.fleets.trips.types import Trips
from mpc_fast.graph.arrays import Array, Runs, run_starts
from mpc_fast.labels import Labels
from mpc_fast.results import Paths
from mpc_fast.tables.columns import text_of
from mpc_fast.writers.json_results import json_line
from mpc_fast.writers.tables import TableStyle
from mpc_ref.results import Fleet
from mpc_ref.validation.fleets import Rules


class Schedule:
    """A fleet together with its trips. `blocks` holds each trip as its position in `trips`.

    `drives` has the empty driving before each trip of the blocks, in microseconds.
    """

    def __init__(self, trips: Trips, rules: Rules, fleet: Fleet[Paths]) -> None:
        self.trips, self.rules, self.fleet = trips, rules, fleet
        ids = Labels(trips.ids)
        self.blocks = Runs(ids.find(fleet.blocks.vertices), fleet.blocks.offsets)
        self.is_witness = np.zeros(len(trips), bool)
        self.is_witness[ids.find(fleet.witness)] = True
        places, travel = places_and_travel(trips, rules)
        order, steps = self.blocks.values, self.blocks.steps()
        self.drives = np.zeros(len(trips), np.int64)
        self.drives[steps + 1] = travel.between(
            places.destination[order[steps]], places.origin[order[steps + 1]]
        )
        is_linked = np.zeros(len(trips), bool)  # To the trip before it, with no drive between.
        is_linked[ids.find([later for _, later in rules.links])] = True
        self.drives[is_linked[order]] = 0

    def vehicles_of_groups(self) -> dict[Any, int]:
        """Map each group to its number of vehicles, in the order of the blocks."""
        if (groups := self.rules.groups) is None:
            return {}
        return Counter(groups[trip] for trip in self.trips.ids[self.blocks.lasts].tolist())

    def block_numbers(self) -> Array:
        """Return for each trip the number of its vehicle, from 1."""
        numbers = np.empty(len(self.trips), np.int64)
        numbers[self.blocks.values] = self.blocks.owners() + 1
        return numbers

    def tight_trips(self) -> Array:
        """Return each vehicle's first trip in the witness.

        These are the trips at which the blocks cross the minimum cut, so they make the fleet as
        large as it is. Every block has one, since its last trip is in the witness.
        """
        positions = np.flatnonzero(self.is_witness[self.blocks.values])
        return self.blocks.values[positions[run_starts(self.blocks.owners()[positions])]]

    def tight_time(self) -> int:
        """Return the first time at which the most of the tight trips are under way."""
        tight = self.tight_trips()
        starts = np.sort(self.trips.start[tight])
        ready = np.maximum(
            self.trips.end[tight] + self.rules.turnaround, self.trips.start[tight] + 1
        )
        under_way = starts.searchsorted(starts, "right") - np.sort(ready).searchsorted(
            starts, "right"
        )
        return int(starts[under_way.argmax()])

    def text_lines(self, style: TableStyle) -> Iterator[str]:
        """Yield one line a vehicle."""
        return (style.line(map(style.cell, block)) for block in self.fleet.blocks)

    def csv_lines(self, style: TableStyle) -> Iterator[str]:
        """Yield the input's own row for each trip, with the number of its vehicle as block_id."""
        trips, table = self.trips, self.trips.table
        assert table is not None
        header, block_of = list(table.header), self.block_numbers()
        columns = []
        for values, codes in table.distinct(list(range(len(header)))):
            cells = [text and style.cell(text) for text in map(text_of, values)]
            columns.append(np.array(cells, object)[codes[trips.table_rows]].tolist())
        if trips.id_column is not None:  # The trips of frequencies.txt have new ids.
            columns[trips.id_column] = list(map(style.cell, trips.ids.tolist()))
        names = [*map(plain_name, header), "blockid"]
        position = names.index("blockid")
        header[position : position + 1] = ["block_id"]
        columns[position : position + 1] = [list(map(str, block_of.tolist()))]
        yield style.line(name and style.cell(name) for name in header)
        yield from map(style.line, zip(*columns, strict=True))

    def json(self, reading: dict[str, Any]) -> str:
        """Return the fleet with its rules and the way that it was read, all that verify needs."""
        fleet = self.fleet
        fields = {
            "vehicles": fleet.vehicles,
            "blocks": list(fleet.blocks),
            "witness": fleet.witness,
        }
        if fleet.cost is not None:
            fields |= {"cost": fleet.cost, "prices": fleet.prices}
        fields |= reading | {"turnaround": fleet.turnaround, "max_wait": fleet.max_wait}
        if fleet.groups is not None:
            fields |= {"groups": fleet.groups, "vehicles_by_group": self.vehicles_of_groups()}
        if fleet.links:
            fields["links"] = fleet.links
        if fleet.travel is None:
            return json_line("fleet", **fields, speed=fleet.speed)
        moves = [[*pair, minutes] for pair, minutes in fleet.travel.items()]
        return json_line("fleet", **fields, travel=moves)


def stored_fleet(document: dict[str, Any]) -> dict[str, Any]:
    """Return the fields of a JSON result, whose numbers are still text, in their proper types."""
    fields = {name: value for name, value in document.items() if value is not None}
    blocks, witness = fields.get("blocks"), fields.get("witness")
    if not isinstance(blocks, list) or not all(isinstance(x, list) for x in (*blocks, witness)):
        raise ValueError('"blocks" must be a list of lists of trips, and "witness" a list of trips')
    for name, kind in (
        ("columns", dict),
        ("route_types", list),
        ("where", dict),
        ("by", list),
        ("groups", dict),
        ("links", list),
        ("encoding", str),
        ("time_format", str),
    ):
        if not isinstance(fields.get(name, kind()), kind):
            raise ValueError(f'"{name}" has the wrong type')
    for name in {"vehicles", "cost", "turnaround", "max_wait", "speed"} & set(fields):
        number = float(fields[name])
        fields[name] = int(number) if number.is_integer() else number
    for name in {"prices", "vehicles_by_group"} & set(fields):
        fields[name] = {key: float(number) for key, number in fields[name].items()}
    if "travel" in fields:
        fields["travel"] = {(p, q): float(minutes) for p, q, minutes in fields["travel"]}
    return fields
