"""Read a lag such as "+2 days", and convert it to the unit of the durations."""

import re
from collections.abc import Iterable
from fractions import Fraction
from typing import Any, NamedTuple

from mpc_fast.tables.values import NUMBER, exact_number

PERCENT = "%"

_SPELLINGS = {
    "millisecond": "ms|msecs?|millis|milliseconds?",
    "second": "s|secs?|seconds?",
    "minute": "mins?|minutes?",
    "hour": "h|hrs?|hours?",
    "day": "d|dys?|days?",
    "week": "w|wks?|weeks?",
    "month": "mos?|mons?|months?",
    "year": "y|yrs?|years?",
    # Microsoft Project's elapsed time counts nights and weekends too.
    "elapsed-hour": "eh|ehrs?|ehours?",
    "elapsed-day": "ed|edays?",
    "elapsed-week": "ew|ewks?|eweeks?",
}
# Only these convert without asking. A day may have 8 or 24 hours, and a week 5 or 7 days.
_MILLISECONDS = {"millisecond": 1, "second": 1000, "minute": 60_000, "hour": 3_600_000}
# As in "+2 days", "-50%", "3 wks?" and GanttProject's "=P-1D".
_LAG = re.compile(r"[=> ]*([-+]?) *(?:PT?)?(-?[\d.,]*\d) *([^\W\d_]*|%)\.?\??")


class Lag(NamedTuple):
    """An amount of time. `unit` is empty where it is that of the durations."""

    amount: Fraction
    unit: str


def parsed_lag(text: str) -> Lag | None:
    """Return the lag that a text states, or None if it states none."""
    match = _LAG.fullmatch(text.strip().replace("\N{MINUS SIGN}", "-"))
    if not match or (number := exact_number(match[2], may_be_grouped=True)) is None:
        return None
    return Lag(Fraction(-number if match[1] == "-" else number), unit_named(match[3]))


def is_negative(text: str) -> bool:
    """Tell whether the text of a lag has a minus sign before its number."""
    return bool(re.match(r"\D*[-\N{MINUS SIGN}]", text))


def unit_named(text: str) -> str:
    """Return the one name of a unit, however it is spelled. An unknown one loses its plural."""
    text = text.strip().casefold()
    known = (unit for unit, spellings in _SPELLINGS.items() if re.fullmatch(spellings, text))
    return next(known, re.sub(r"(?<=...)(s|en?)$", "", text))


def unit_in_title(title: str) -> str:
    """Return the unit in a title such as "Duration (h)" or "runtimeInSeconds", or nothing."""
    words = re.findall(r"[A-Z]?[a-z]+|[A-Z]+", title) if title[1:] else []  # "d" may be duration.
    return next((unit for unit in map(unit_named, reversed(words)) if unit in _SPELLINGS), "")


def unit_of_column(title: str, cells: Iterable[Any]) -> str:
    """Return the unit that a column's numbers carry, or else that of its title, or nothing.

    Of several units it is the day if that is among them, and otherwise the first.
    """
    units = [amount.unit for amount in amounts_with_unit(cells).values()]
    return "day" if "day" in units else next(iter(units), unit_in_title(title))


def amounts_with_unit(cells: Iterable[Any]) -> dict[str, Lag]:
    """Return the amount in each text such as "2 wks". Zero is the same in any unit, so has none."""
    texts = dict.fromkeys(cell for cell in cells if isinstance(cell, str))
    amounts = ((text, parsed_lag(text)) for text in texts if not NUMBER.fullmatch(text))
    return {text: lag for text, lag in amounts if lag and lag.amount and lag.unit}


def conversion(unit: str, to: str) -> Fraction | None:
    """Return how many of `to` make one `unit`, or None if that depends on a calendar."""
    if unit == to:
        return Fraction(1)
    if unit in _MILLISECONDS and to in _MILLISECONDS:
        return Fraction(_MILLISECONDS[unit], _MILLISECONDS[to])
    return None
