"""The notes, warnings and errors that tell the user how an input was read."""

from collections.abc import Iterable
from typing import Any

from mpc_ref.errors import Advice, FormatError, PathCoverError, command_message

_FLAG_OF = {"format": "from", "relations": "relation"}


def option(keyword: str, value: object = None) -> Advice:
    """Name an argument of `read`, and its value if one is given, or the command's flag for it.

    >>> option("format", "csv"), option("header", False)  # doctest: +NORMALIZE_WHITESPACE
    (Advice(python="format='csv'", command='--from csv'),
     Advice(python='header=False', command='--no-header'))
    """
    flag = "--" + "no-" * (value is False) + _FLAG_OF.get(keyword, keyword).replace("_", "-")
    if value is not None and not isinstance(value, bool):
        flag += " " + (",".join(map(str, value)) if isinstance(value, tuple) else str(value))
    return Advice(f"{keyword}={'' if value is None else repr(value)}", flag)


class Remark(str):
    """A note or a warning. As text it is the form for Python, and `source` holds its parts."""

    source: FormatError

    def __new__(cls, source: FormatError) -> "Remark":
        """Word a remark as the error `source` is worded."""
        remark = super().__new__(cls, source)
        remark.source = source
        return remark

    def __reduce__(self) -> tuple[Any, ...]:
        return str, (str(self),)  # A stored result must not depend on this class.


def for_command(message: str | PathCoverError) -> str:
    """Return a note, a warning or an error as the command prints it."""
    if isinstance(message, Remark):
        message = message.source
    return message if isinstance(message, str) else command_message(message)


class Remarks:
    """Collects a reader's notes and warnings about the input called `name`.

    `notes` describe how it was read, for the summary. `warnings` are assumptions that may be wrong.
    A flag or a keyword argument is only ever named in an `Advice`.
    """

    choose_columns: Advice | str = "choose two columns with " + option("columns")

    def __init__(self, name: str) -> None:
        self.name = name
        self.notes: list[str] = []
        self.warnings: list[str] = []
        self._topics: set[str] = set()

    def is_first(self, topic: str) -> bool:
        """Tell whether nothing has been said on a topic yet, and record that something now is."""
        is_new = topic not in self._topics
        self._topics.add(topic)
        return is_new

    def error(self, reason: str, line: int | None = None, advice: Advice | str = "") -> FormatError:
        """Return an error that names the file and the line. Line 0 stands for no line."""
        return FormatError(reason, self.name, int(line) if line else None, advice=advice)

    def adopt(self, error: PathCoverError, line: int | None = None) -> FormatError:
        """Return an error with the reason and advice of another, which names this file."""
        return self.error(str(error.args[0]) if error.args else "", line, error.advice)

    def warn(self, reason: str, line: int | None = None, advice: Advice | str = "") -> None:
        """Record a warning that names the file and the line."""
        self.warnings.append(Remark(self.error(reason, line, advice)))

    def note(self, text: str, advice: Advice | str = "") -> None:
        """Record a note, unless an earlier graph of the file has left the same one."""
        note = Remark(FormatError(text, advice=advice))
        if for_command(note) not in map(for_command, self.notes):
            self.notes.append(note)

    def offer_names(self, attribute: str) -> None:
        """Note, once for each file, that an attribute has better names for the vertices."""
        if self.is_first("names"):
            self.note("", Advice(command=f"--names {attribute} shows names for ids"))


def listed(values: Iterable[str], most: int = 12) -> str:
    """Join some values with commas, or the first of them if there are many."""
    texts = list(values)
    hidden = len(texts) - most
    return ", ".join(texts[:most]) + (f" and {hidden:,} more" if hidden > 0 else "")
