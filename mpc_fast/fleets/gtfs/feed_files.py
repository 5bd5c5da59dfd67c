"""The files of a GTFS feed, in a zip file or a folder, as columns of text."""

import io
import os
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Any, NamedTuple, Self, TypeAlias

import numpy as np

from mpc_fast.fleets.trips.bad_rows import BadRows
from mpc_fast.graph.arrays import Array
from mpc_fast.labels.remarks import Remarks
from mpc_fast.readers import limits
from mpc_fast.readers.named_columns import TextColumns, read_named_columns
from mpc_fast.readers.text.source import Source
from mpc_fast.tables.columns import Columns
from mpc_ref.errors import Advice, FormatError
from mpc_ref.validation.faults import counted
from mpc_ref.validation.memory import check_fits

REQUIRED = ("trips.txt", "stop_times.txt", "stops.txt")
CALENDARS = ("calendar.txt", "calendar_dates.txt")
USED = (*REQUIRED, *CALENDARS, "agency.txt", "routes.txt", "frequencies.txt", "transfers.txt")
A_TIME = "a time such as 08:05:00"
INVALID = -2  # Stands for a cell that cannot be parsed.
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, OSError)

Parser: TypeAlias = Callable[[str], int | None]  # It returns None for text that it refuses.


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
    """One file of a feed. `table[name]` is a column, which is blank if the file lacks it.

    The columns in `names` are read in one pass, and any other when it is first used.
    """

    def __init__(self, source: Source, table: Columns, lines: Array, names: Sequence[str]) -> None:
        self.source, self.table, self.lines = source, table, lines
        self.header = [name.lower() for name in table.header]
        self.delimiter, self.header_line = None, 1
        if isinstance(table, TextColumns):
            self.delimiter, self.header_line = table.dialect.delimiter, table.header_line
        present = [name for name in names if name in self.header]
        cells = table.distinct([self.header.index(name) for name in present])
        self._columns = {name: Column(*each) for name, each in zip(present, cells, strict=True)}

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, name: str) -> Column:
        if name not in self._columns:
            self._columns[name] = Column([""], np.zeros(len(self), np.int32))
            if name in self.header:
                self._columns[name] = Column(*self.table.distinct([self.header.index(name)])[0])
        return self._columns[name]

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

    def parsed(self, name: str, parse: Parser, rows: Array | None = None) -> Array:
        """Parse a column, or some of its rows. A cell that `parse` refuses gives INVALID."""
        values, codes = self[name]
        codes = codes if rows is None else codes[rows]
        numbers = np.full(len(values), INVALID)
        for code in np.flatnonzero(np.bincount(codes)).tolist():
            if (number := parse(values[code])) is not None:
                numbers[code] = number
        return numbers[codes]

    def is_not(self, expected: str, name: str, row: int) -> FormatError:
        """Return the error for a cell that cannot be parsed."""
        cell = repr(text) if (text := self[name](row)) else "blank"
        return self.error(row, f"{name} is {cell}, but it must be {expected}", "correct it")

    def row_of_each(self, name: str, bad_rows: BadRows) -> dict[str, int]:
        """Map each id in a column to its first row, and reject the rows that repeat one."""
        row_of: dict[str, int] = {}
        ids = self[name].texts().tolist()
        first = np.array([row_of.setdefault(value, row) for row, value in enumerate(ids)])

        def repeated(row: int) -> FormatError:
            reason = f"{name} {ids[row]!r} is repeated from line {self.lines[first[row]]}"
            return self.error(row, reason, "remove one")

        bad_rows.reject(first != np.arange(len(ids)), repeated)
        return row_of


class Member(NamedTuple):
    """A file of a feed, and its size when it is unpacked."""

    open: Callable[[], IO[bytes]]
    size: int


class FeedFiles:
    """Opens the files of one feed. Their warnings are collected in `remarks`.

    `members` has every file by its name within the feed. `packed` is the size of a zip file.
    """

    def __init__(
        self,
        remarks: Remarks,
        members: dict[str, Member],
        encoding: str | None,
        packed: int | None = None,
    ) -> None:
        self.remarks, self.members, self.encoding, self.packed = remarks, members, encoding, packed
        self._name_of = {name.lower(): name for name in members}
        missing = [name for name in REQUIRED if name not in self._name_of]
        if not any(name in self._name_of for name in CALENDARS):
            missing.append("calendar.txt or calendar_dates.txt")
        if missing:
            raise remarks.error(f"it is not a GTFS feed: it has no {', no '.join(missing)}")
        self.check_size(self._name_of[name] for name in USED if name in self._name_of)

    @classmethod
    def of_folder(cls, remarks: Remarks, encoding: str | None) -> Self:
        """Return the files in the folder that `remarks` is named after, or in the feed below it."""
        members, seen = {}, set()
        for folder, folders, names in os.walk(remarks.name, followlinks=True):
            seen.add(os.path.realpath(folder))
            folders[:] = [
                name
                for name in folders
                if not _is_hidden(name) and os.path.realpath(Path(folder, name)) not in seen
            ]
            for path in (Path(folder, name) for name in sorted(names)):
                if path.is_file():
                    relative = PurePosixPath(path.relative_to(remarks.name).as_posix())
                    members[relative] = Member(partial(io.FileIO, path), path.stat().st_size)
            if folder == remarks.name and "stop_times.txt" in map(str.lower, names):
                break
        # A zip file beside the feed's files is the feed itself, as it was fetched or written.
        own = _members_of_feed(remarks, members)
        return cls(
            remarks,
            {name: own[name] for name in own if not name.lower().endswith(".zip")},
            encoding,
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
        # A member is never unpacked past the size that it states.
        members = {
            PurePosixPath(name): Member(partial(archive.open, each), each.file_size)
            for each in archive.infolist()
            if not (name := each.filename.replace("\\", "/")).endswith("/")
        }
        own = _members_of_feed(source, members)
        return cls(source, own, source.encoding, len(stream.getbuffer()))

    def with_new_remarks(self) -> "FeedFiles":
        """Return the same files, for reading them again without repeating the warnings."""
        return FeedFiles(Remarks(self.remarks.name), self.members, self.encoding, self.packed)

    def check_size(self, names: Iterable[str]) -> None:
        """Refuse some members of a zip file if they unpack past the limits."""
        if self.packed is not None:
            name, size = self.remarks.name, sum(self.members[each].size for each in names)
            limits.check_unpacked(name, size, self.packed)
            check_fits(2 * size, f"{name} unpacks to {size:,} bytes", "use a smaller feed")

    def content(self, name: str) -> bytes:
        """Return the bytes of a member."""
        with self._opened(name) as (stream, _):
            return stream.read()

    def table(self, name: str, required: str, optional: str = "") -> FeedTable | None:
        """Read some columns of a file, given as words. Return None if it is missing or empty."""
        if name not in self._name_of:
            return None
        names = f"{required} {optional}".split()

        def is_header(row: list[str]) -> bool:
            return not {*names, "trip_id"}.isdisjoint(map(str.lower, row))

        with self._opened(self._name_of[name]) as (stream, path):
            source = Source(stream, path, self.encoding)
            source.suffix = ".csv"
            if not source.head.strip():
                return None
            table, lines = read_named_columns(source, is_header, has_comments=False)
        self.remarks.warnings += source.warnings
        source.warnings = self.remarks.warnings  # The table's later warnings are the feed's too.
        feed_table = FeedTable(source, table, lines, names)
        for column in required.split():
            if column not in feed_table.header and len(lines):
                raise source.error(f"the column {column} is missing, which GTFS requires", 1)
        return feed_table if len(lines) else None

    def required_table(self, name: str, required: str, optional: str = "") -> FeedTable:
        """Read some columns of a file that must have rows."""
        if (table := self.table(name, required, optional)) is None:
            raise self.remarks.error(f"its {name} has no rows, so there are no trips to run")
        return table

    @contextmanager
    def _opened(self, name: str) -> Iterator[tuple[IO[bytes], str]]:
        """Open a member, and give the path by which messages call it."""
        path = f"{self.remarks.name.rstrip('/')}/{name}"
        try:
            with self.members[name].open() as stream:
                yield stream, path
        except _DAMAGE as error:
            reason = f"it cannot be read ({error}); copy or fetch it again"
            raise FormatError(reason, path) from None


def _members_of_feed(remarks: Remarks, members: dict[PurePosixPath, Member]) -> dict[str, Member]:
    """Return by name all files if the feed is at the top, or else those in the feed's folder."""
    folders = sorted({path.parent for path in members if path.name.lower() == "stop_times.txt"})
    if folders[1:] and folders[0].name:
        names = ", ".join(map(str, folders[:5]))
        raise remarks.error(f"it holds several feeds ({names}); give the folder of one of them")
    if not folders and any(path.suffix.lower() == ".zip" for path in members):
        raise remarks.error("it is not a GTFS feed, but holds zip files; give one of those")
    top = folders[0] if folders else PurePosixPath()
    own = {path.relative_to(top): members[path] for path in members if path.is_relative_to(top)}
    return {str(path): own[path] for path in own if not any(map(_is_hidden, path.parts))}


def _is_hidden(name: str) -> bool:
    return name.startswith((".", "__"))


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
