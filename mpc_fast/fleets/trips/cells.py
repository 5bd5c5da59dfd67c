"""The cells of a table of trips, looked up by the role of their column."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from mpc_fast.fleets.trips.bad_rows import BadRows
from mpc_fast.fleets.trips.columns import column_called, find_roles
from mpc_fast.fleets.trips.types import TripOptions, as_number
from mpc_fast.graph.arrays import Array
from mpc_fast.labels import label_array
from mpc_fast.labels.remarks import Remarks
from mpc_fast.tables.columns import Columns, text_of
from mpc_ref.errors import Advice, FormatError, PathCoverError
from mpc_ref.validation.fleets import Fault, is_blank
from mpc_ref.validation.times import LONGEST, MINUTE, PAST_THE_LIMIT

COORDINATE_ROLES = ("origin_lat", "origin_lon", "destination_lat", "destination_lon")


class TripCells:
    """A table whose columns have roles. `lines` has the number of each row, for messages.

    With `has_text_labels`, ids and places become text, as all labels that are read from files do.
    """

    def __init__(
        self,
        table: Columns,
        lines: Array,
        remarks: Remarks,
        options: TripOptions,
        *,
        has_text_labels: bool = False,
    ) -> None:
        self.table, self.lines, self.remarks, self.options = table, lines, remarks, options
        self.has_text_labels = has_text_labels
        self.roles = self._checked_roles()
        self.bad_rows = BadRows(len(lines), options.skip_bad_rows)
        self._columns: dict[str, tuple[Sequence[Any], Array]] = {}

    def name(self, role: str) -> str:
        """Return the name of a role's column."""
        return self.table.header[self.roles[role]]

    def distinct(self, roles: Sequence[str]) -> list[tuple[Sequence[Any], Array]]:
        """Return for some roles the distinct cells, and which of them each row has."""
        if new := [role for role in roles if role not in self._columns]:
            found = self.table.distinct([self.roles[role] for role in new])
            self._columns.update(zip(new, found, strict=True))
        return [self._columns[role] for role in roles]

    def cell(self, role: str, row: int) -> Any:
        """Return one cell."""
        ((values, codes),) = self.distinct([role])
        return values[codes[row]]

    def texts(self, name: str) -> Array:
        """Return as text the cells of the column that the user names."""
        try:
            column = column_called(self.table.header, name)
        except PathCoverError as error:
            raise self.remarks.adopt(error) from None
        ((values, codes),) = self.table.distinct([column])
        return np.array(list(map(text_of, values)), object)[codes]

    def labels(self, values: Sequence[Any]) -> Array:
        """Return cells as ids or places. A frame's column with blanks holds integers as floats."""
        whole = [int(v) if isinstance(v, float) and v.is_integer() else v for v in values]
        return label_array(list(map(str, whole)) if self.has_text_labels else whole)

    def reject(self, is_bad: Array, fault: Callable[..., Fault], *arguments: Any) -> None:
        """Refuse or leave out the marked rows. fault(*arguments, row) says what is wrong."""

        def error_of(row: int) -> FormatError:
            trip = self.cell("id", row) if "id" in self.roles else ""
            prefix = "" if is_blank(trip) else f"trip {trip!r}: "
            reason, advice = fault(*arguments, row)
            return self.remarks.error(prefix + reason, self.lines[row], advice)

        self.bad_rows.reject(is_bad, error_of)

    def is_not(self, expected: str, role: str, row: int) -> Fault:
        """Say that a cell is blank, or is not what its role needs."""
        cell = self.cell(role, row)
        fault = "is missing" if is_blank(cell) else f"{str(cell)!r} is not {expected}"
        if role in ("start", "end", "duration") and abs(as_number(cell)) >= LONGEST // MINUTE:
            fault = f"{str(cell)!r} is {PAST_THE_LIMIT}"
        return f"the {role} {fault}", "correct it"

    def _checked_roles(self) -> dict[str, int]:
        try:
            roles = find_roles(self.table.header, self.options.columns)
        except PathCoverError as error:
            raise self.remarks.adopt(error) from None
        if "end" in roles:
            roles.pop("duration", None)
        needed = ["start"] if "duration" in roles else ["start", "end"]
        for group in (("origin", "destination"), COORDINATE_ROLES):
            if any(role in roles for role in group):
                needed += group
        if missing := [role for role in needed if role not in roles]:
            raise self.remarks.error(
                f"no column is named like the {' or the '.join(missing)} of a trip (the header is "
                f"{', '.join(self.table.header[:20])[:300]})",
                advice="use a header such as id, start, end, origin, destination, "
                "or say which it is with "
                + Advice(
                    f"read_trips(columns={{{missing[0]!r}: NAME}})", f"--columns {missing[0]}=NAME"
                ),
            )
        return roles
