"""The errors that both packages raise."""

import reprlib
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

__all__ = [
    "CertificateError",
    "CycleError",
    "FormatError",
    "InputError",
    "LimitError",
    "PathCoverError",
]


@dataclass(frozen=True)
class Advice:
    """What the user can do about a fault, worded for a Python caller and for the command.

    A form is empty if that user has no such way out. Text that is added goes into both forms.

    Examples
    --------
    >>> "choose two with " + Advice("columns=", "--columns")
    Advice(python='choose two with columns=', command='choose two with --columns')
    """

    python: str = ""
    command: str = ""

    def __add__(self, other: "Advice | str") -> "Advice":
        after = other if isinstance(other, Advice) else Advice(other, other)
        return Advice(self.python + after.python, self.command + after.command)

    def __radd__(self, before: str) -> "Advice":
        return Advice(before, before) + self


class PathCoverError(ValueError):
    """The base class of this library's errors: the input cannot be used, and the message says why.

    Examples
    --------
    >>> from mpc_ref import width
    >>> width([("a", "b", "c")])  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    mpc_ref.errors.PathCoverError: edge 0 is ('a', 'b', 'c'), not a (tail, head) pair; ...
    """

    advice: Advice | str = ""

    def __init__(self, *args: object, advice: Advice | str = "") -> None:
        super().__init__(*args)
        self.advice = advice

    def __str__(self) -> str:
        return self._worded(is_for_command=False)

    def _worded(self, *, is_for_command: bool) -> str:
        advice = Advice() + self.advice
        parts = self._fault(), advice.command if is_for_command else advice.python
        return "; ".join(filter(None, parts))

    def _fault(self) -> str:
        """Return the message without its advice."""
        return super().__str__()


def command_message(error: PathCoverError) -> str:
    """Return an error's message as the command prints it. `str(error)` is the form for Python."""
    return error._worded(is_for_command=True)  # noqa: SLF001


def fault_of(error: PathCoverError) -> str:
    """Return an error's message without its advice."""
    return error._fault()  # noqa: SLF001


class CycleError(PathCoverError):
    """The graph has a cycle, but the call needs a DAG.

    Attributes
    ----------
    cycle : list
        The vertices of one short cycle, each once. Each has an edge to the next, and the last has
        an edge to the first.
    place : str
        The file and line of that last edge, or the graph's position in a batch, if known.
    remedy : str
        The message's advice on how to condense the graph.
    walks : str
        The call or command that the message suggests for covering the graph with walks.
    """

    def __init__(
        self,
        cycle: Sequence[Hashable],
        place: str = "",
        remedy: str = "merge each cycle into one vertex with condensation()",
        walks: str = "minimum_walk_cover()",
    ) -> None:
        advice = "remove one of its edges, go through it with " + Advice(
            f"{walks}, or {remedy}", "pathcover walks, or merge each cycle with --condense"
        )
        super().__init__(list(cycle), place, remedy, walks, advice=advice)
        self.cycle: list[Any] = list(cycle)
        self.place = place
        self.remedy, self.walks = remedy, walks

    def _fault(self) -> str:
        names = [_one_line(vertex) for vertex in self.cycle]
        if len(names) > 12:
            names[8:-2] = [f"... ({len(names) - 10:,} more)"]
        prefix = f"{self.place}: " if self.place else ""
        cycle = " -> ".join([*names, names[0]])
        return f"{prefix}edge {names[-1]} -> {names[0]} closes the cycle {cycle}"


class FormatError(PathCoverError):
    """A file cannot be read.

    Attributes
    ----------
    reason : str
        What is wrong, without the name of the file.
    path : str or None
        The name of the file.
    line : int or None
        The line at fault, counting from 1, or None if it is not one particular line.
    advice
        What to do about it, if anything. The message ends with it.
    """

    def __init__(
        self,
        reason: str,
        path: str | None = None,
        line: int | None = None,
        *,
        advice: Advice | str = "",
    ) -> None:
        super().__init__(reason, path, line, advice=advice)
        self.reason = reason
        self.path = path
        self.line = line

    def _fault(self) -> str:
        place = ":".join(str(part) for part in (self.path, self.line) if part is not None)
        return ": ".join(filter(None, (place, self.reason)))


class InputError(PathCoverError):
    """One vertex, edge or subpath in an argument is at fault, such as one with a negative cost.

    Attributes
    ----------
    reason : str
        The message.
    item : object
        That vertex, edge or subpath, in the caller's labels.
    advice
        What to do about it, if anything. The message ends with it.
    """

    def __init__(self, reason: str, item: Any = None, *, advice: Advice | str = "") -> None:
        super().__init__(reason, item, advice=advice)
        self.reason = reason
        self.item = item

    def _fault(self) -> str:
        return self.reason


class LimitError(PathCoverError):
    """The answer would not fit in memory, or numbers are too large to be added exactly."""


class CertificateError(PathCoverError):
    """`verify` found that a result is not valid, or that its proof does not show it the best."""


def _one_line(vertex: Hashable) -> str:
    """Return a label as it is, or quoted if it is empty or would break the line."""
    text = str(vertex)
    return text if text.isprintable() and text else reprlib.repr(vertex)
