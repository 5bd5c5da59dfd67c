"""The files of a GTFS feed, in a zip file or a folder, as columns of text."""

import io
import zipfile
import zlib
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Any, NamedTuple, Self

import numpy as np

from mpc_fast.fleets.trips.comments import read_rows
from mpc_fast.graph.arrays import Array
from mpc_fast.labels.remarks import Remarks
from mpc_fast.readers import limits
from mpc_fast.readers.text.source import Source
from mpc_fast.tables.columns import Columns
from mpc_ref.errors import Advice, FormatError
from mpc_ref.validation.faults import counted
from mpc_ref.validation.memory import check_fits

REQUIRED = ("trips.txt", "stop_times.txt", "stops.txt")
CALENDARS = ("calendar.txt", "calendar_dates.txt")
USED = (*REQUIRED, *CALENDARS, "routes.txt", "frequencies.txt")
A_TIME = "a time such as 08:05:00"
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, OSError)


class Column(NamedTuple):
    """Row i holds the text values[codes[i]]."""

    values: Sequence[str]
    codes: Array

    def __call__(self, row: int | np.integer[Any]) -> str:
        return self.values[self.codes[row]]

    def texts(self) -> Array:
        """Return the text of every row."""
        return np.array(self.values, object)[self.codes]

    def looked_up(self, number_of: Mapping[str, int]) -> Array:
        """Return the number that a mapping gives each row's text, or -1."""
        return np.array([number_of.get(value, -1) for value in self.values], np.int64)[self.codes]


class FeedTable:
    """One file of a feed. `table[name]` is a column, which is blank if the file lacks it."""

    def __init__(self, source: Source, table: Columns, lines: Array, names: Sequence[str]) -> None:
        self.source, self.table, self.lines = source, table, lines
        self.header = [name.lower() for name in table.header]
        present = [name for name in names if name in self.header]
        cells = table.distinct([self.header.index(name) for name in present])
        self._columns = {name: Column(*each) for name, each in zip(present, cells, strict=True)}

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, name: str) -> Column:
        return self._columns.get(name) or Column([""], np.zeros(len(self), np.int32))

    def error(
        self, row: int | np.integer[Any], reason: str, advice: Advice | str = ""
    ) -> FormatError:
        """Return an error that names the file and the line of a row."""
        return self.source.error(reason, self.lines[row], advice)

    def warn(self, reason: str, row: int | np.integer[Any]) -> None:
        """Record a warning that names the file and the line of a row."""
        self.source.warn(reason, self.lines[row])

    def warn_of_unknown_ids(self, name: str, is_unknown: Array, others: str) -> None:
        """Warn that the marked rows have no effect, since the files `others` lack their ids."""
        if len(rows := np.flatnonzero(is_unknown)):
            reason = f"{counted(len(rows), 'row')} left out, such as this one"
            self.warn(f"{reason}: {name} {self[name](rows[0])!r} is not in {others}", rows[0])

    def rows_of_known_trips(self, row_of: dict[str, int]) -> tuple[Array, Array]:
        """Return the rows whose trip exists, and for each that trip's row in trips.txt."""
        trip = self["trip_id"].looked_up(row_of)
        self.warn_of_unknown_ids("trip_id", trip < 0, "trips.txt")
        return np.flatnonzero(trip >= 0), trip[trip >= 0]

    def numbers(
        self,
        name: str,
        parse: Callable[[str], int | None],
        expected: str,
        rows: Array | None = None,
    ) -> Array:
        """Parse a column, or some of its rows. `parse` returns None for text that it refuses."""
        values, codes = self[name]
        codes = codes if rows is None else codes[rows]
        parsed = np.zeros(len(values), np.int64)
        for code in np.flatnonzero(np.bincount(codes)).tolist():
            if (number := parse(values[code])) is None:
                position = (codes == code).argmax()
                reason = f"{name} is {repr(values[code]) if values[code] else 'blank'}"
                row = position if rows is None else rows[position]
                raise self.error(row, f"{reason}, but it must be {expected}")
            parsed[code] = number
        return parsed[codes]

    def row_of_each(self, name: str) -> dict[str, int]:
        """Map each id in a column to its row, and refuse one that is repeated."""
        row_of: dict[str, int] = {}
        for row, value in enumerate(self[name].texts().tolist()):
            if row_of.setdefault(value, row) != row:
                first = self.lines[row_of[value]]
                raise self.error(
                    row, f"{name} {value!r} is repeated from line {first}", "remove one"
                )
        return row_of


class FeedFiles:
    """Opens the files of one feed. Their warnings are collected in `remarks`."""

    def __init__(
        self,
        remarks: Remarks,
        openers: dict[str, Callable[[], IO[bytes]]],
        encoding: str | None,
    ) -> None:
        self.remarks, self.openers, self.encoding = remarks, openers, encoding
        missing = [name for name in REQUIRED if name not in openers]
        if not any(name in openers for name in CALENDARS):
            missing.append("calendar.txt or calendar_dates.txt")
        if missing:
            raise remarks.error(f"it is not a GTFS feed: it has no {', no '.join(missing)}")

    @classmethod
    def of_folder(cls, remarks: Remarks, encoding: str | None) -> Self:
        """Return the files in the folder that `remarks` is named after, or in its only folder."""
        paths = [Path(remarks.name)]
        while len(paths) == 1 and paths[0].is_dir():
            paths = [path for path in paths[0].iterdir() if not path.name.startswith((".", "__"))]
        return cls(
            remarks, {path.name.lower(): partial(io.FileIO, path) for path in paths}, encoding
        )

    @classmethod
    def of_zip(cls, source: Source, stream: io.BytesIO) -> Self:
        """Return the files of a zip file, at its top or in the one folder that holds a feed."""
        try:
            archive = zipfile.ZipFile(stream)
        except _DAMAGE as error:
            raise source.error(
                f"the zip file is damaged ({error}); copy or fetch it again"
            ) from None
        paths = {
            PurePosixPath(m.filename.replace("\\", "/").lower()): m for m in archive.infolist()
        }
        folders = sorted({path.parent for path in paths if path.name == "stop_times.txt"})
        if folders[1:] and folders[0].name:
            names = ", ".join(map(str, folders[:5]))
            raise source.error(f"it holds several feeds ({names}); unpack it, and give one folder")
        if not folders and any(path.suffix == ".zip" for path in paths):
            raise source.error(
                "it is not a GTFS feed, but holds zip files; unpack it, and give one"
            )
        members = {
            path.name: member
            for path, member in paths.items()
            if path.name in USED and (not folders or path.parent == folders[0])
        }
        # A member is never unpacked past the size that it states.
        size = sum(member.file_size for member in members.values())
        limits.check_unpacked(source.name, size, len(stream.getbuffer()))
        check_fits(2 * size, f"{source.name} unpacks to {size:,} bytes", "use a smaller feed")
        openers = {name: partial(archive.open, member) for name, member in members.items()}
        return cls(source, dict(openers), source.encoding)

    def table(self, name: str, required: str, optional: str = "") -> FeedTable | None:
        """Read some columns of a file, given as words. Return None if it is missing or empty."""
        if name not in self.openers:
            return None
        path = f"{self.remarks.name.rstrip('/')}/{name}"
        key = required.split()[0]
        try:
            with self.openers[name]() as stream:
                source = Source(stream, path, self.encoding)
                source.suffix = ".csv"
                if not source.head.strip():
                    return None
                table, lines = read_rows(source, lambda row: key in map(str.lower, row))
        except _DAMAGE as error:
            raise FormatError(
                f"it cannot be read ({error}); copy or fetch it again", path
            ) from None
        self.remarks.warnings += source.warnings
        source.warnings = self.remarks.warnings  # The table's later warnings are the feed's too.
        feed_table = FeedTable(source, table, lines, f"{required} {optional}".split())
        for column in required.split():
            if column not in feed_table.header and len(lines):
                raise source.error(f"the column {column} is missing, which GTFS requires", 1)
        return feed_table if len(lines) else None

    def required_table(self, name: str, required: str, optional: str = "") -> FeedTable:
        """Read some columns of a file that must have rows."""
        if (table := self.table(name, required, optional)) is None:
            raise self.remarks.error(f"its {name} has no rows, so there are no trips to run")
        return table


def is_workbook(stream: io.BytesIO) -> bool:
    """Tell whether a zip file is a spreadsheet."""
    with suppress(*_DAMAGE):
        names = zipfile.ZipFile(stream).namelist()
        return "[Content_Types].xml" in names or "mimetype" in names
    return False


def whole_number(text: str) -> int | None:
    """Return the number that a cell holds, or None if it is not a whole number."""
    digits = text.removesuffix(".0")  # A data frame with blanks writes its integers so.
    return int(digits) if digits.isdecimal() and len(digits) < 13 else None
