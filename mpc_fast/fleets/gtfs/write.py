"""Write a feed again as a zip file, with a fleet's blocks as the `block_id`s of the day's trips.

Two departures of one trip in frequencies.txt may need different vehicles. So each becomes a trip
of its own, with a copy of every row that refers to the trip.
"""

import io
import re
import zipfile
from collections import defaultdict
from collections.abc import Iterable
from itertools import count, product
from typing import NamedTuple

import numpy as np

from mpc_fast.fleets.gtfs import transfers
from mpc_fast.fleets.gtfs.feed_files import A_TIME, FeedFiles, FeedTable
from mpc_fast.fleets.trips.types import Trips
from mpc_fast.graph.arrays import Array
from mpc_ref.validation.faults import counted
from mpc_ref.validation.times import clock_text, parse_clock

_TRIP_COLUMNS = "trip_id", *transfers.ENDS
_TIME_COLUMNS = (
    *("arrival_time", "departure_time"),
    *("start_pickup_drop_off_window", "end_pickup_drop_off_window"),
)
_FIRST_LINES = 1 << 12  # In bytes.
_NAMES_TRIPS = re.compile(rb"trip_id|record_id", re.IGNORECASE)


class EditedFile:
    """The bytes of a file that was read as `table`. Cells keep their quotes and their encoding."""

    def __init__(self, table: FeedTable, data: bytes) -> None:
        if b"\0" in data or table.delimiter is None:
            reason = "it is not plain CSV text, so it cannot be written again; save it as UTF-8"
            raise table.source.error(reason)
        self.data, self.delimiter = data, table.delimiter.encode()
        cut = re.escape(self.delimiter)
        self._cell = re.compile(rb' *"(?:[^"]|"")*+" *(?=%s|[\r\n]|\Z)|[^%s\r\n]*' % (cut, cut))
        text = np.frombuffer(data, np.uint8)
        is_end = text == ord("\n")
        is_end[:-1] |= (text[:-1] == ord("\r")) & ~is_end[1:]
        line_starts = np.append(0, np.flatnonzero(is_end) + 1)
        # Row -1 is the header.
        self._starts = line_starts[np.append(table.lines, table.header_line) - 1]
        self._width = len(self._parse(-1)[0])
        self._edits: dict[int, tuple[int, bytes]] = {}

    def cells(self, row: int) -> list[bytes]:
        """Return the cells of a row, or with -1 of the header. A short row is filled up."""
        cells = self._parse(row)[0]
        return cells + [b""] * (self._width - len(cells))

    def replace(self, row: int, new_rows: Iterable[list[bytes]]) -> None:
        """Put any number of rows in the place of one. They end as it does."""
        end = self._parse(row)[1]
        line_end = self._line_end_at(end)
        between = line_end or self._line_end_at(self._parse(-1)[1])  # The last row may have none.
        lines = list(map(self.delimiter.join, new_rows))
        text = between.join(lines) + line_end if lines else b""
        self._edits[int(self._starts[row])] = end + len(line_end), text

    def edited(self) -> bytes:
        """Return the file with its changes."""
        pieces, position = [], 0
        for start, (end, lines) in sorted(self._edits.items()):
            pieces += [self.data[position:start], lines]
            position = end
        return b"".join([*pieces, self.data[position:]])

    def _line_end_at(self, position: int) -> bytes:
        pair = self.data[position : position + 2]
        return pair if pair == b"\r\n" else pair[:1]

    def _parse(self, row: int) -> tuple[list[bytes], int]:
        """Return a row's cells, and the position of its line end."""
        cells, position = [], int(self._starts[row])
        while found := self._cell.match(self.data, position):
            cells.append(found[0])
            position = found.end()
            if not self.data.startswith(self.delimiter, position):
                break
            position += len(self.delimiter)
        return cells, position


class Departure(NamedTuple):
    """What a departure adds to the id of its trip, and how much later it runs than that trip."""

    suffix: bytes
    shift: int


def feed_with_blocks(trips: Trips, vehicle_of: Array) -> tuple[bytes, list[str]]:
    """Return the zip file of the feed that the trips were read from, and the warnings about it."""
    assert trips.feed is not None
    files: FeedFiles = trips.feed.files.with_new_remarks()
    files.check_size(files.members)
    writer = _FeedWriter(files, trips, vehicle_of)
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name in files.members:
            member = zipfile.ZipInfo(name)  # Its date is fixed, so equal output gives equal bytes.
            member.external_attr = 0o100644 << 16
            archive.writestr(member, writer.content(name), zipfile.ZIP_DEFLATED)
    if days := trips.feed.other_days:
        writer.warnings.append(
            f"the new blocks also apply on {counted(days, 'day')} on which the timetable differs "
            f"from that of {trips.date}, since a trip has one block_id for all its days; they are "
            f"proved fewest only for the days with this timetable"
        )
    return stream.getvalue(), writer.warnings


class _FeedWriter:
    """Gives the new content of each file."""

    def __init__(self, files: FeedFiles, trips: Trips, vehicle_of: Array) -> None:
        assert trips.feed is not None
        assert trips.table_rows is not None
        self.files, self.date = files, trips.date
        self.warnings: list[str] = []
        self.table = files.required_table("trips.txt", "trip_id", "block_id")
        # For each row of trips.txt that was solved, the vehicle of each of its runs.
        self.vehicles: dict[int, list[int]] = defaultdict(list)
        for row, vehicle in zip(trips.table_rows.tolist(), vehicle_of.tolist(), strict=True):
            self.vehicles[row].append(vehicle)
        self.departures: dict[str, list[Departure]] = {}
        for trip in np.flatnonzero(trips.feed.is_departure).tolist():
            old_id = self.table["trip_id"](trips.table_rows[trip])
            departure = Departure(
                trips.ids[trip][len(old_id) :].encode(), int(trips.feed.shift[trip])
            )
            self.departures.setdefault(old_id, []).append(departure)

    def content(self, member: str) -> bytes:
        """Return the bytes of a file of the new feed."""
        name, data = member.lower(), self.files.content(member)
        if name == "trips.txt":
            return self._trips(EditedFile(self.table, data))
        is_table = name.endswith(".txt") and _NAMES_TRIPS.search(data, 0, _FIRST_LINES)
        if self.departures and is_table and (table := self.files.table(name, "")):
            return self._with_departures(name, table, data)
        return data

    def _trips(self, file: EditedFile) -> bytes:
        header, prefix = self.table.header, self._unused_prefix()
        is_new_column = "block_id" not in header
        block = len(file.cells(-1)) if is_new_column else header.index("block_id")
        if is_new_column:
            file.replace(-1, [[*file.cells(-1), b"block_id"]])
        for row in range(len(self.table)) if is_new_column else self.vehicles:
            cells = file.cells(row)
            if is_new_column:
                cells.insert(block, b"")
            copies = [cells]
            if row in self.vehicles:
                if departures := self.departures.get(self.table["trip_id"](row)):
                    copies = [
                        _renamed(cells, {header.index("trip_id"): each}) for each in departures
                    ]
                for copy, vehicle in zip(copies, self.vehicles[row], strict=True):
                    copy[block] = f"{prefix}{vehicle}".encode()
            file.replace(row, copies)
        return file.edited()

    def _unused_prefix(self) -> str:
        """Return a beginning, such as "20140606-", that no block_id of the feed has."""
        taken, day = self.table["block_id"].values, f"{self.date:%Y%m%d}"
        prefixes = (f"{day}-" if attempt == 1 else f"{day}.{attempt}-" for attempt in count(1))
        return next(p for p in prefixes if not any(block.startswith(p) for block in taken))

    def _with_departures(self, name: str, table: FeedTable, data: bytes) -> bytes:
        """Replace each row that refers to a repeated trip by a row for each departure."""
        columns = [column for column in _TRIP_COLUMNS if column in table.header]
        may_refer = np.ones(len(table), bool)
        if name == "translations.txt":
            columns = ["record_id"]
            may_refer = table["table_name"].looked_up({"trips": 0, "stop_times": 0}) == 0
        refers = np.zeros(len(table), bool)
        for column in columns:
            refers |= may_refer & (table[column].looked_up(dict.fromkeys(self.departures, 0)) == 0)
        if not refers.any():
            return data
        file, is_removed = EditedFile(table, data), refers & (name == "frequencies.txt")
        if name == "transfers.txt" and (is_removed := refers & transfers.is_link(table)).any():
            self.warnings.append(
                f"the new transfers.txt lacks {counted(int(is_removed.sum()), 'row')} of linked "
                f"trips that frequencies.txt repeats, since their departures cannot be paired"
            )
        for row in np.flatnonzero(refers).tolist():
            file.replace(
                row,
                () if is_removed[row] else self._copies(name, table, file.cells(row), row, columns),
            )
        return file.edited()

    def _copies(
        self, name: str, table: FeedTable, cells: list[bytes], row: int, columns: list[str]
    ) -> list[list[bytes]]:
        """Return a copy of a row for each departure, or each pair if it names two trips."""
        choices = {
            table.header.index(column): self.departures[trip]
            for column in columns
            if (trip := table[column](row)) in self.departures
        }
        times = _times(table, row) if name == "stop_times.txt" else {}
        copies = []
        for departures in product(*choices.values()):
            renamed = dict(zip(choices, departures, strict=True))
            if name == "attributions.txt" and table["attribution_id"](row):  # It must be unique.
                renamed[table.header.index("attribution_id")] = departures[0]
            copies.append(_renamed(cells, renamed))
            for column, time in times.items():
                # Only the arrival at the first stop can fall before midnight.
                shifted = max(time + departures[0].shift, 0)
                copies[-1][column] = clock_text(shifted, with_seconds=True).encode()
        return copies


def _renamed(cells: list[bytes], departure_in: dict[int, Departure]) -> list[bytes]:
    """Return a copy of a row, in which some columns have the ids of departures."""
    copy = cells.copy()
    for column, departure in departure_in.items():
        copy[column] = with_suffix(cells[column], departure.suffix)
    return copy


def _times(table: FeedTable, row: int) -> dict[int, int]:
    """Map each column of stop_times.txt in which a row has a time to that time."""
    times = {}
    for name in _TIME_COLUMNS:
        if text := table[name](row):
            if (time := parse_clock(text)) is None:
                raise table.is_not(A_TIME, name, row)
            times[table.header.index(name)] = time
    return times


def with_suffix(cell: bytes, suffix: bytes) -> bytes:
    """Add some text that needs no quotes to a cell, which may have them."""
    text = cell.strip()
    is_quoted = len(text) > 1 and text.startswith(b'"') and text.endswith(b'"')
    return text[:-1] + suffix + b'"' if is_quoted else text + suffix
