"""Attributes of vertices and edges: find one by its name. Also the one parser of numbers."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from mpc_fast.graph.arrays import Array
from mpc_ref.errors import PathCoverError

# Each name has a list, an array or `Categories`, with a value for each vertex or for each
# listed edge. A missing value is None or "".
Attributes: TypeAlias = Mapping[str, Any]

NUMBER = re.compile(r"[-+]?(?:\d+[.,]?\d*|\.\d+)(?:[eE][-+]?\d{1,9})?")
_UNCLEAR_COMMA = re.compile(r",(\d{3})?(?!\d)")  # 1,500 may be thousands or a fraction.
# Planning tools write "6 days", and "1 day?" for an estimate.
_WITH_UNIT = re.compile(rf"([$€£]?) ?({NUMBER.pattern}) ?([^\W\d_]*|[%$€£])\.?\??")


class Categories(NamedTuple):
    """A column with few distinct values, held compactly: cell i is values[codes[i]]."""

    values: list[Any]
    codes: Array


class Conflicting(str):
    """The first of the different numbers that a vertex's rows hold. It is refused if it is used."""

    advice = "keep one of the numbers, or give each task its own name"
    reason: str

    @classmethod
    def of(cls, cell: object, reason: str) -> "Conflicting":
        """Mark a cell, with a sentence that names the vertex and its rows."""
        marked = cls(cell)
        marked.reason = reason
        return marked


class LazyAttributes(Mapping[str, Any]):
    """Attributes that `load(name)` reads on first use. They are pickled as a plain dict."""

    def __init__(self, names: Iterable[str], load: Callable[[str], Any]) -> None:
        self._values: dict[str, Any] = dict.fromkeys(names)
        self.load = load

    def __getitem__(self, name: str) -> Any:
        if self._values[name] is None:
            self._values[name] = self.load(name)
        return self._values[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, ({name: as_list(values) for name, values in self.items()},)


def find_attribute(attributes: Attributes | None, name: str) -> list[Any] | None:
    """Return the values of the attribute with this name, in any case; None if there is none."""
    keys = list(attributes or ())
    matches = [name] if name in keys else [key for key in keys if key.casefold() == name.casefold()]
    return as_list(attributes[matches[0]]) if attributes and matches else None


def missing_attribute(attributes: Attributes | None, name: str, holder: str) -> str:
    """Say that no vertex or edge (the `holder`) has an attribute, and list those that exist."""
    keys = list(attributes or ())
    titles = [key for key in keys if not key.isdecimal()] or keys
    advice = f"choose one of {', '.join(titles[:20])}" if titles else "the file gives them none"
    return f"no {holder} has the attribute or column {name!r}; {advice}"


def as_list(values: Any) -> list[Any]:
    """Return a list, an array or `Categories` as a list of Python objects."""
    if isinstance(values, Categories):
        return picked(values.values, values.codes)
    return values.tolist() if isinstance(values, np.ndarray) else values


def picked(values: Any, places: Array) -> list[Any]:
    """Return the values at these places. Place -1 gives None."""
    return list(map([*as_list(values), None].__getitem__, places.tolist()))


def float_number(text: str, *, may_be_grouped: bool = False) -> float:
    """Read a number with a decimal point or a decimal comma. Return NaN for anything else.

    With `may_be_grouped`, a comma that could separate thousands, as in 1,500, gives NaN too.
    """
    return float(_with_point(text, may_be_grouped) or "nan")


def exact_number(text: str, *, may_be_grouped: bool = False) -> int | Decimal | None:
    """Read what `float_number` does, exactly. Return None for anything else, or past 1e100."""
    plain = _with_point(text, may_be_grouped)
    if not plain or abs((number := Decimal(plain)).adjusted()) >= 100:
        return None
    return int(number) if number == int(number) else number


def number_with_unit(cell: object) -> int | Decimal | None:
    """Return the number in a cell such as 6, "6" or "6 days", or None if it holds none."""
    match = _WITH_UNIT.fullmatch(str(cell).strip())
    return exact_number(match[2]) if match else None


def _with_point(text: str, may_be_grouped: bool) -> str:
    text = text.strip().replace("\N{MINUS SIGN}", "-")
    is_number = NUMBER.fullmatch(text) and not (may_be_grouped and _UNCLEAR_COMMA.search(text))
    return text.replace(",", ".") if is_number else ""


def attribute_numbers(
    attributes: Attributes | None, name: str, keys: Sequence[Any], *, of_edges: bool
) -> list[tuple[Any, Any]]:
    """Pair the vertices or edges `keys` with an attribute's values, as `int`, `Decimal` or None.

    Values that are not text stay as they are. Numbers may carry a unit, as in "6 days", if it is
    the same unit throughout.
    """
    if (values := find_attribute(attributes, name)) is None:
        raise PathCoverError(missing_attribute(attributes, name, "edge" if of_edges else "vertex"))
    if Conflicting in set(map(type, values)):
        cell = next(value for value in values if isinstance(value, Conflicting))
        raise PathCoverError(f"{cell.reason}; {cell.advice}")
    number_of: dict[str, Any] = {"": None, "-": None}
    text_with_unit: dict[str, str] = {}
    for text in dict.fromkeys(value for value in values if isinstance(value, str)):
        if text in number_of:
            continue
        match = _WITH_UNIT.fullmatch(text.strip())
        if not match or (number := exact_number(match[2], may_be_grouped=True)) is None:
            raise PathCoverError(
                f"the {name} of {keys[values.index(text)]!r} is {text!r}, which is not a plain "
                f"number; write it with digits and at most a decimal point"
            )
        number_of[text] = number
        if number and (unit := (match[1] + match[3]).casefold()):
            text_with_unit.setdefault(unit.removesuffix("s") if unit[2:] else unit, text)
    if len(text_with_unit) > 1:
        first, second, *_ = text_with_unit.values()
        raise PathCoverError(f"{name} mixes units, as in {first!r} and {second!r}; use one unit")
    numbers = (number_of[value] if isinstance(value, str) else value for value in values)
    return list(zip(keys, numbers, strict=True))
