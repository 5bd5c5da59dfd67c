"""Where long work says how far it is. The command shows it; the library stays silent."""

from contextvars import ContextVar
from dataclasses import dataclass


@dataclass(frozen=True)
class Status:
    """What is going on; `total` is 0 where the end is not known."""

    stage: str
    done: int = 0
    total: int = 0


@dataclass
class Board:
    """Holds the latest status, for another thread to read."""

    status: Status


board: ContextVar[Board | None] = ContextVar("board", default=None)


def report(stage: str, done: int = 0, total: int = 0) -> None:
    """Post a status, if anyone is watching."""
    if (watched := board.get()) is not None:
        watched.status = Status(stage, done, total)
