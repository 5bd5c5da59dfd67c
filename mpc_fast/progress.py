"""Progress reports from long computations. The command shows them; the library prints nothing."""

import math
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from logging import Logger


@dataclass(frozen=True)
class Status:
    """The current stage, and how much of it is done; `total` is 0 where the end is not known."""

    stage: str
    done: int = 0
    total: int = 0


@dataclass
class Board:
    """Holds the latest status, for another thread to read."""

    status: Status
    span: tuple[float, float] = (0, 1)  # The part of the progress bar that `report_decay` fills.


board: ContextVar[Board | None] = ContextVar("board", default=None)


def report(stage: str, done: int = 0, total: int = 0) -> None:
    """Record the status, if a progress bar is shown. Within a stage, progress never decreases."""
    if (watched := board.get()) is not None:
        last = watched.status
        if stage != last.stage or done * last.total >= last.done * total:
            watched.status = Status(stage, done, total)


def report_decay(stage: str, left: int, at_first: int) -> None:
    """Report work whose remainder, `left` of `at_first`, shrinks geometrically.

    A logarithmic scale makes the progress bar advance at a steady rate.
    """
    if (watched := board.get()) is not None:
        start, end = watched.span
        share_left = math.log(min(left, at_first) + 1, at_first + 2)
        report(stage, round(1000 * (end - share_left * (end - start))), 1000)


def log_route(route: str, n: int, m: int, reason: str, *, is_part: bool = False) -> None:
    """Log which algorithm takes a graph: at the level INFO, or DEBUG for a part of a graph."""
    # Importing `logging` would slow the start, and nobody listens until someone has imported it.
    if logging := sys.modules.get("logging"):
        logger, level = _logger(), logging.DEBUG if is_part else logging.INFO
        if logger.isEnabledFor(level):
            logger.log(level, "route %s, on %d vertices and %d edges: %s", route, n, m, reason)


@cache
def _logger() -> "Logger":
    import logging

    return logging.getLogger("mpc_fast")


@contextmanager
def part(start: float, end: float) -> Iterator[None]:
    """Make `report_decay` fill only this part of the progress bar."""
    watched = board.get() or Board(Status(""))
    watched.span = start, end
    try:
        yield
    finally:
        watched.span = 0, 1


@contextmanager
def muted() -> Iterator[None]:
    """Ignore progress reports within the block, where they describe only a part of the work."""
    token = board.set(None)
    try:
        yield
    finally:
        board.reset(token)
