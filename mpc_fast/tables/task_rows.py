"""The rows of a task sheet that are not one task each: totals, and a task with several rows."""

import re
from collections.abc import Sequence
from math import isclose
from typing import Any, NamedTuple

import numpy as np

from mpc_fast.graph.arrays import Array
from mpc_fast.labels.remarks import Remarks
from mpc_fast.tables.headers import TOTAL, word
from mpc_fast.tables.types import Roles, Samples
from mpc_fast.tables.values import Conflicting, as_list, number_with_unit, picked

# The labels of other rows of sums, as in "Subtotal", "Project total" and "Total (days)".
_LIKE_TOTAL = re.compile(r"(?i)\W*(sub\W?)?totals?\b.*|.*\b(sub)?totals?\W*")
_DURATION = re.compile(
    r"(task|activity|planned|estimated|est)?"
    r"(duration|runtime|effort|estimate|time|days|hours|weeks|minutes|seconds)"
    r"(in)?([dhms]|days|hours|hrs|weeks|minutes|mins?|seconds|secs?)?"
)
MAX_SHEET_ROWS = 10_000  # Longer tables come from programs, so only their last row is tested.
MIN_TERMS = 4  # A number may be the sum of fewer numbers by chance.


class TaskRows(NamedTuple):
    """Row i is on lines[i], and is the task labels[tasks[i]], or no task if that code is -1."""

    roles: Roles
    labels: Array
    tasks: Array
    lines: Array
    samples: Samples

    def label(self, row: int) -> str:
        """Return the name of a row's task."""
        return str(self.labels[self.tasks[row]])

    def without_totals(self, remarks: Remarks, linked: Sequence[Array]) -> "TaskRows":
        """Leave out each row that is named as a total and holds a sum, and warn of likely ones.

        `linked` has the codes of the tasks that have a link, which are never left out.
        """
        is_linked = np.zeros(len(self.labels) + 1, bool)
        for codes in linked:
            is_linked[codes] = True
        rows, tasks = np.flatnonzero(self.tasks >= 0), self.tasks.copy()
        tested = rows[1:] if len(rows) <= MAX_SHEET_ROWS else rows[-1:]
        section_start = 0  # A subtotal adds up only the rows since the one before.
        for row in tested[~is_linked[tasks[tested]]].tolist():
            label = self.label(row)
            is_named = bool(TOTAL.fullmatch(label) or _LIKE_TOTAL.fullmatch(label))
            if is_named and self._is_sum(tasks, row, {0, section_start}, 1):
                remarks.warn(f"{label!r} holds the sum of the rows above it, so it was left out")
                tasks[row], section_start = -1, row
            elif is_named or (row == rows[-1] and self._is_sum(tasks, row, {0}, MIN_TERMS)):
                self._warn_of_total(remarks, row)
        last = list(map(self.label, rows[-3:].tolist()))
        follows_numbers = last[1:] and all(map(str.isdecimal, last[:-1]))
        if follows_numbers and TOTAL.fullmatch(last[-1]) and is_linked[tasks[rows[-1]]]:
            self._warn_of_total(remarks, int(rows[-1]))  # Its "link" may be a count of the links.
        return self._replace(tasks=tasks)

    def _warn_of_total(self, remarks: Remarks, row: int) -> None:
        place = "the last row" if row == len(self.tasks) - 1 else f"row {self.lines[row]}"
        remarks.warn(f"{place}, {self.label(row)!r}, was read as a task; delete it if it is a sum")

    def _is_sum(self, tasks: Array, row: int, starts: set[int], min_terms: int) -> bool:
        """Tell whether a row has the sum of some column's tasks, counted from one of `starts`."""
        for cells in map(self._sampled_cells, self.samples):
            if row >= len(cells) or not (total := number_with_unit(cells[row])):
                continue
            for start in starts:
                above = (cells[i] for i in range(start, row) if tasks[i] >= 0)
                terms = list(filter(None, map(number_with_unit, above)))
                if len(terms) >= min_terms and isclose(sum(terms), total):
                    return True
        return False

    def _sampled_cells(self, column: int) -> list[str | None]:
        """Return a column by row, as far as it was sampled. The rest may not have been kept."""
        return list(map(self.samples[column].get, self.lines[:MAX_SHEET_ROWS].tolist()))

    def warn_of_two_durations(self, remarks: Remarks) -> None:
        """Warn of a task whose rows differ in their duration, and so may be two tasks."""
        for column in sorted(self.samples.keys() - {*self.roles.lags}):
            if _DURATION.fullmatch(word(self.roles.title(column))):
                for cell in self._merged_cells(column, self._sampled_cells(column)).values():
                    if isinstance(cell, Conflicting):
                        remarks.warn(f"{cell.reason}, but was read as one task; {cell.advice}")
                        return

    def by_task(self, first_rows: Array, column: int, values: Any) -> list[Any]:
        """Turn a whole column into a cell for each task, given the task's first row or -1."""
        cells = picked(values, first_rows)
        if merged := self._merged_cells(column, values):
            return list(map(merged.get, first_rows.tolist(), cells))
        return cells

    def first_rows(self) -> Array:
        """Return the first row of each code, or -1. The extra last entry is that of the code -1."""
        first = np.full(len(self.labels) + 1, -1)
        first[self.tasks[::-1]] = np.arange(len(self.tasks))[::-1]
        return first

    def _later_rows(self) -> Array:
        is_later = self.first_rows()[self.tasks] < np.arange(len(self.tasks))
        return np.flatnonzero(is_later & (self.tasks >= 0))

    def _merged_cells(self, column: int, values: Any) -> dict[int, Any]:
        """Map the first row of a task to the cell that stands for all its rows, if that is another.

        A blank gives way to a number, and two different numbers are `Conflicting`.
        """
        if not len(later := self._later_rows()):
            return {}
        cells, merged, row_with_number = as_list(values), {}, dict[int, int]()
        later = later[later < len(cells)]  # The values may be only a sample.
        firsts = self.first_rows()[self.tasks[later]]
        for first, row in zip(firsts.tolist(), later.tolist(), strict=True):
            earlier = row_with_number.get(first, first)
            if cells[row] == cells[earlier] or (number := number_with_unit(cells[row])) is None:
                continue
            if cells[earlier] in (None, "", "-"):
                merged[first], row_with_number[first] = cells[row], row
            elif number_with_unit(cells[earlier]) not in (None, number):
                merged[first] = Conflicting.of(
                    cells[earlier],
                    f"{self.label(row)!r} has {self.roles.title(column)} {cells[earlier]} in row "
                    f"{self.lines[earlier]} and {cells[row]} in row {self.lines[row]}",
                )
        return merged
