"""Refuse the faulty trips of a table or a feed, or leave them out if the user allows it."""

from collections.abc import Callable

import numpy as np

from mpc_fast.graph.arrays import Array
from mpc_fast.labels.remarks import Remarks
from mpc_ref.errors import Advice, FormatError
from mpc_ref.validation.faults import counted

_SKIP_OPTION = Advice("read_trips(skip_bad_rows=True)", "--skip-bad-rows")


class BadRows:
    """Keeps track of which of some trips are still to be read, in `is_kept`."""

    def __init__(self, count: int, may_skip: bool, noun: str = "trip") -> None:
        self.is_kept, self.may_skip = np.ones(count, bool), may_skip
        self.noun = noun
        self._skipped, self._first_error = 0, FormatError("")
        self._held: list[tuple[Array, Callable[[int], FormatError]]] | None = None

    def hold(self) -> None:
        """Put off the errors until `release`, when it is known which trips are wanted."""
        self._held = []

    def release(self, is_wanted: Array) -> None:
        """Keep only the marked trips, and reject those of them that were found faulty."""
        held, self._held = self._held or [], None
        for is_bad, _ in held:
            self.is_kept |= is_bad
        self.is_kept &= is_wanted
        for is_bad, error_of in held:
            self.reject(is_bad, error_of)

    def reject(self, is_bad: Array, error_of: Callable[[int], FormatError]) -> None:
        """Raise the error of the first marked trip, or else leave all the marked trips out."""
        if not len(bad := np.flatnonzero(is_bad & self.is_kept)):
            return
        if self._held is not None:
            self._held.append((is_bad & self.is_kept, error_of))
            self.is_kept[bad] = False
            return
        error = error_of(int(bad[0]))
        if not self.may_skip:
            error.advice += f", or leave such {self.noun}s out with " + _SKIP_OPTION
            raise error
        if not self._skipped:
            self._first_error = error
        self._skipped += len(bad)
        self.is_kept[bad] = False

    def reject_owners(
        self, trips: Array, rows: Array, error_of: Callable[[int], FormatError]
    ) -> None:
        """Reject the trips of some faulty rows in another file. `error_of` takes such a row."""
        is_bad = np.zeros(len(self.is_kept), bool)
        is_bad[trips] = True
        self.reject(is_bad, lambda trip: error_of(int(rows[(trips == trip).argmax()])))

    def warn(self, remarks: Remarks) -> None:
        """Say how many trips were left out, if any, and why the first one was."""
        if self._skipped:
            first = self._first_error
            reason = f"{counted(self._skipped, self.noun)} left out, such as this one"
            warning = FormatError(f"{reason}: {first.reason}", first.path, first.line)
            remarks.warnings.append(str(warning))
