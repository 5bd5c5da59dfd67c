"""Read the cells in which a table of tasks lists other tasks.

How a cell is split depends on the tasks that the table has: a cell that is itself a task stays
whole, whatever it contains.
"""

import re
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from mpc_fast.graph.arrays import Array, offsets_of, ranges
from mpc_fast.labels import label_array
from mpc_fast.tables.schedules import FINISH_TO_START
from mpc_fast.tables.types import Coded, Several
from mpc_fast.tables.values import float_number

_NOTHING = re.compile(
    r"[-\u2013\u2014_./?]*|\(?(none|null|nil|nan|n\.?/?a\.?|nothing)\)?|<na>|#n/a|\\n",
    re.IGNORECASE,
)
_BRACKETED = re.compile(r"\[(.*)\]|\{(.*)\}|c?\((.*)\)|(?:'([^']*)'|\"([^\"]*)\")", re.DOTALL)
_WITH_POINT = re.compile(r"(\d+)\.0+")  # pandas writes 3 as 3.0 if the column has blanks.
_REFORMATTED = re.compile(r"\d(\.\d+)?[Ee]\+\d\d?|\d+,0+")  # As spreadsheets show whole numbers.
# A task with the type of its link and a lag, as in "2SS", "2FS+1 day", "2-FS=P1D" or "A20: FF 3".
_LAG = r"(?P<lag>(?:[-+=> ]+P?T?-?\d[\w.,%? ]*)?)"
_TYPED = re.compile(rf"(?P<task>.+?)[-: ]*\(?(?P<type>(?i:FS|SS|FF|SF)){_LAG}\)?")
_LAGGED = re.compile(r"(?P<task>.+?) ?(?P<lag>[-+] ?[\d.]+ ?(?:%|e?[dwhm][a-z]*))")
_LAG_WITH_COMMA = re.compile(r"([FS][FS] ?[-+] ?\d+),(\d+ ?(?![FS][FS])[^\W\d]+)")
_SEPARATORS = ("\n", ";", "&&", "|", ",")
_OPERATOR = re.compile(r"&&|[=<>*{]|\$\(|^!")
_CELL_ERROR = re.compile(r"#[A-Z/0]+[!?]")  # As spreadsheets show a formula that failed.
_PLAIN_NAME = re.compile(r"[^\W\d][\w-]*")


class Mention(NamedTuple):
    """One task that a cell names, with the type and the lag of the link to it."""

    task: Any
    link_type: str = FINISH_TO_START
    lag: str = ""  # As it is written.


class Dependencies:
    """The meaning of a table's dependency cells, supposing that one column holds its tasks.

    `tasks` and `cells` are codes of that column and of the dependency columns. `matches` counts
    the distinct cells and list items that name a task, so that candidate columns can be compared.
    """

    def __init__(self, coded: Coded, tasks: Array, cells: Array) -> None:
        self.labels = coded.labels
        # Both have an extra last entry for the blank, whose code is -1.
        self.is_task, is_listed = np.zeros((2, len(coded.labels) + 1), bool)
        self.is_task[tasks], is_listed[cells] = True, True
        self.is_task[-1] = is_listed[-1] = False
        self.matches = int((is_listed & self.is_task).sum())
        # Most cells are just one task. Only the others are parsed, each distinct cell once.
        self.parsed_codes = np.flatnonzero(is_listed & ~self.is_task)
        self.parsed: list[list[Mention]] = []
        self.code_of: dict[str, int] = {}
        self.task_characters: set[str] = set()
        self.no_task_has_comma = False  # No task has a comma in its name.
        if len(self.parsed_codes):
            self._index_tasks()
            self.parsed = list(map(self._parse, self.labels[self.parsed_codes].tolist()))
        self.mentions = list(chain.from_iterable(self.parsed))
        named = {str(mention.task): mention.task for mention in self.mentions}
        self.unknown = [task for text, task in named.items() if text not in self.code_of]
        self.matches += sum(str(mention.task) in self.code_of for mention in self.mentions)
        if self.unknown:
            self.labels = np.append(self.labels.astype(object), label_array(self.unknown))

    def expand(self, cells: Array) -> tuple[Array, Array, Array]:
        """Return three arrays with an entry for each task that a column's cells name.

        They hold its row, its code in `labels`, and its place in `mentions`, which is -1 where
        the cell is simply a task.
        """
        first_unknown = len(self.is_task) - 1
        code_of = self.code_of | {str(t): i for i, t in enumerate(self.unknown, first_unknown)}
        counts = np.append(np.ones(first_unknown, np.int64), 0)
        counts[self.parsed_codes] = list(map(len, self.parsed))
        offsets = offsets_of(counts)
        codes, places = np.arange(len(counts)).repeat(counts), np.full(offsets[-1], -1)
        parsed = ranges(offsets[self.parsed_codes], counts[self.parsed_codes])
        codes[parsed] = [code_of[str(mention.task)] for mention in self.mentions]
        places[parsed] = np.arange(len(parsed))
        chosen = ranges(offsets[:-1][cells], counts[cells])
        return np.arange(len(cells)).repeat(counts[cells]), codes[chosen], places[chosen]

    def first_unparsed(self, *, lists_every_task: bool) -> Any:
        """Return the first of `unknown` that is an expression rather than a name, or None."""
        are_numbers = bool(self.code_of) and all(map(str.isdecimal, self.code_of))
        punctuation = r"[^\w\s-]" if lists_every_task else r"[][()|&!?%]"
        for text in self.unknown:
            if not isinstance(text, str) or text.isdecimal() or _PLAIN_NAME.fullmatch(text):
                continue
            foreign = "".join(c if c not in self.task_characters else " " for c in text)
            names = [part.strip() for part in re.split(r"[^\w\s-]|\b(?i:or|and|not)\b", text)]
            holds_task = any(name in self.code_of for name in names + text.split())
            has_logic = re.search(r"\b(?i:or|and|not)\b", text) or re.search(punctuation, foreign)
            is_decorated_number = are_numbers and re.match(r"\d+[^\d.]", text)
            has_operator = "||" in text or _OPERATOR.search(foreign) or _CELL_ERROR.fullmatch(text)
            if has_operator or (holds_task and has_logic) or is_decorated_number:
                return text
        return None

    def _index_tasks(self) -> None:
        codes = np.flatnonzero(self.is_task)
        names = list(map(str, self.labels[codes].tolist()))
        self.code_of = dict(zip(names, codes.tolist(), strict=True))
        self.task_characters = set("".join(names))
        self.no_task_has_comma = "," not in self.task_characters
        for name in names if "." in self.task_characters else ():
            if whole := _WITH_POINT.fullmatch(name):
                self.code_of.setdefault(whole[1], self.code_of[name])

    def _parse(self, cell: Any) -> list[Mention]:
        is_list_of_tasks = isinstance(cell, tuple | frozenset) and (
            not cell or any(str(item) in self.code_of for item in cell)
        )
        if isinstance(cell, Several) or is_list_of_tasks:
            items = sorted(cell, key=str) if isinstance(cell, frozenset) else cell
            return [self._list_item(item) for item in items]
        if isinstance(cell, str) and self.no_task_has_comma:  # The usual cell is read quickly.
            names = list(map(str.strip, cell.split(",")))
            if all(map(self.code_of.__contains__, names)):
                return list(map(Mention, names))
        found, waiting = [], [cell]
        while waiting:
            text = waiting.pop()
            if not isinstance(text, str) or (text := text.strip()) in self.code_of:
                found.append(Mention(text))
            elif (parts := self._split_list(text)) is not None:
                waiting += reversed(parts)
            elif mention := self._typed_link(text):
                found.append(mention)
            else:
                words = self._split_words(text)
                waiting += reversed(words)
                found += [] if words else [Mention(text)]
        return found

    def _list_item(self, item: Any) -> Mention:
        """Read an item of a cell that is already a list, which is never split further."""
        may_have_type = isinstance(item, str) and item not in self.code_of
        return (may_have_type and self._typed_link(item)) or Mention(item)

    def _split_list(self, text: str) -> list[str] | None:
        """Undo one level of brackets, separators or number formatting; None if there is none."""
        if _NOTHING.fullmatch(text):
            return []
        if "||" in text or (text.startswith(("{'", '{"')) and ":" in text):
            return None  # Alternatives and objects are not lists.
        if (match := _BRACKETED.fullmatch(text)) and text[0] not in self.task_characters:
            return [match[match.lastindex or 0]]
        if _REFORMATTED.fullmatch(text) and not ("," in text and "0" in self.code_of):
            number = f"{float_number(text):.15g}"
            if number in self.code_of:
                return [number]
        # The comma in a lag such as "+1,5 days" separates nothing.
        text = _LAG_WITH_COMMA.sub(r"\1.\2", text) if "+" in text or "-" in text else text
        for separator in _SEPARATORS:
            parts = text.split(separator)
            is_in_no_task = separator not in self.task_characters
            if parts[1:] and (is_in_no_task or any(part.strip() in self.code_of for part in parts)):
                return parts
        return [whole[1]] if (whole := _WITH_POINT.fullmatch(text)) else None

    def _typed_link(self, text: str) -> Mention | None:
        match = _TYPED.fullmatch(text) or _LAGGED.fullmatch(text)
        if not match or match["task"] not in self.code_of:
            return None
        link_type = match.groupdict().get("type", FINISH_TO_START)
        if link_type.islower() and text[len(match["task"])].isalpha() and text[0].isalpha():
            return None  # "class" is not a start-to-start link to "cla".
        if re.search("[FS][FS]", match["lag"]):
            return None  # Several links with spaces between them.
        return Mention(match["task"], link_type.upper(), match["lag"].strip())

    def _split_words(self, text: str) -> list[str]:
        """Split at "and", &, +, / or spaces, if that gives known tasks; else return nothing."""
        if re.search(r"\s(?i:or|not)\s", text):
            return []
        for separator in (r"\s+and\s+|[&+/]", r"\s+"):
            parts = [part.strip(" '\"") for part in re.split(separator, text)]
            known = sum(part in self.code_of or bool(self._typed_link(part)) for part in parts)
            no_task_has_spaces = separator == r"\s+" and " " not in self.task_characters
            are_names = not any(re.search(r"^[^\w#@./]|^and$", part) for part in parts)
            if parts[1:] and (known == len(parts) or (known and no_task_has_spaces and are_names)):
                return parts
        return []
