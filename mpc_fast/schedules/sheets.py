"""Turn the links of a task sheet into edges and lags, in the unit of its durations."""

from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array
from mpc_fast.intake.attributes import links_of
from mpc_fast.intake.graphs import number
from mpc_fast.intake.libraries import is_frame
from mpc_fast.intake.scaling import Values, number_array
from mpc_fast.labels import Labels
from mpc_fast.labels.numbered import Numbered, Ordered
from mpc_fast.tables.lags import (
    PERCENT,
    Lag,
    amounts_with_unit,
    conversion,
    parsed_lag,
    unit_named,
    unit_of_column,
)
from mpc_fast.tables.links import Link, Links
from mpc_fast.tables.values import attribute_numbers, find_attribute
from mpc_ref.errors import Advice, CycleError, FormatError
from mpc_ref.validation.amounts import Number, as_decimal, checked_amount
from mpc_ref.validation.inputs import warn


class Sheet(NamedTuple):
    """The graph of a sheet's links. Link i runs from tails[i] to heads[i], and has lags[i].

    `lag_units` gives the length of each unit that a lag uses, in the unit of the durations.
    """

    dag: Ordered
    tails: Array
    heads: Array
    types: list[str]
    stated_lags: list[Lag]
    lag_units: dict[str, Number]

    def lags(self, durations: Values) -> tuple[Array, Values]:
        """Return the edge and the lag of each link. A percentage is of its tail's duration."""
        size_of = {"": Fraction(1)} | {u: Fraction(size) for u, size in self.lag_units.items()}
        lags = []
        for (amount, unit), tail in zip(self.stated_lags, self.tails.tolist(), strict=True):
            if unit == PERCENT:
                task = self.dag.labels.name_one(tail)
                whole = checked_amount(durations.values[tail], "duration", task)
                size_of[PERCENT] = Fraction(whole, 100 * durations.denominator)
            lags.append(_plainest(amount * size_of[unit], durations.values.dtype.kind == "f"))
        pairs = self.dag.labels.name_pairs(self.tails, self.heads)
        edges = self.dag.graph.find(self.tails, self.heads)
        return edges, Values(number_array(lags), lambda: pairs)

    def offsets_without_lags(self, duration: Array) -> Array:
        """Return the least time from the start of each link's tail to that of its head."""
        from_finish, to_finish = ([kind[end] == "F" for kind in self.types] for end in (0, 1))
        return duration.take(self.tails) * from_finish - duration.take(self.heads) * to_finish


def sheet_of(graph: Any, durations: Any, lag_units: Mapping[str, Number] | None) -> Sheet | None:
    """Return the links of a file or a frame, unless its edges say all that they do."""
    if (links := links_of(graph)[0]) is None:
        return None
    labels, place = _labels(graph), _place(graph)
    for assumption in links.assumptions:
        warn(f"{place}: {assumption}")
    if durations is None and any(link.lag for link in links.each):
        warn(f"{place}: no durations were given, so its lags were left out")
        links = Links([link._replace(lag="") for link in links.each])
    stated = _parsed_lags(graph, links.each)
    unit = duration_unit(graph, durations if isinstance(durations, str) else None)
    lag_units = resolved_units(graph, unit, lag_units) if durations is not None else {}
    tails, heads = np.array([link[:2] for link in links.each]).T
    try:
        dag = Numbered(labels, Adjacency.from_edges(labels.n, tails, heads)).ordered()
    except CycleError as error:
        raise CycleError(error.cycle, place) from None
    types, place_of = [link.type for link in links.each], dag.listing()
    return Sheet(dag, place_of.take(tails), place_of.take(heads), types, stated, lag_units)


def duration_unit(graph: Any, column: str | None) -> str:
    """Return the unit that a column of durations has in its cells or its title, or nothing."""
    if column is None:
        return ""
    return unit_of_column(column, find_attribute(links_of(graph)[1], column) or ())


def resolved_units(
    graph: Any, own_unit: str, given: Mapping[str, Number] | None
) -> dict[str, Number]:
    """Return the length of each unit of a sheet's lags, or ask for one that cannot be converted.

    `own_unit` is that of the durations, if it is known.
    """
    links = links_of(graph)[0]
    each = links.each if links else []
    stated = zip(_parsed_lags(graph, each), each, strict=True)
    text_with = {lag.unit: link.lag for lag, link in stated if lag.unit not in ("", PERCENT)}
    if not (own_unit or given) and list(text_with) == ["day"]:  # The unit of most plans.
        warn(f"{_place(graph)}: its lags are in days, so the durations are taken to be days too")
        own_unit = "day"
    return {
        unit: _size(graph, unit, own_unit, given, f"a link has the lag {text!r}")
        for unit, text in text_with.items()
    }


def in_one_unit(
    graph: Any, column: str, given: Mapping[str, Number] | None
) -> tuple[list[Any], dict[str, Number]]:
    """Convert a column of durations that mixes units, such as "3 days" and "2 wks".

    Return its cells, and the length of each unit. Both are empty if there is nothing to convert.
    """
    cells = find_attribute(links_of(graph)[1], column) or []
    amounts = amounts_with_unit(cells)
    text_with = {amount.unit: text for text, amount in amounts.items()}
    if len(text_with) < 2:
        return [], {}
    own_unit = unit_of_column(column, cells)
    sizes = {
        unit: _size(graph, unit, own_unit, given, f"a task takes {text!r}")
        for unit, text in text_with.items()
    }
    number_of = {text: _plainest(n * Fraction(sizes[unit])) for text, (n, unit) in amounts.items()}
    # A cell of a subclass of str marks a conflict, which must still be refused.
    return [number_of.get(cell, cell) if type(cell) is str else cell for cell in cells], sizes


def converted_durations(
    graph: Any, column: str, given: Mapping[str, Number] | None
) -> tuple[Any, dict[str, Number]]:
    """Return `in_one_unit` by task, or the column's name if it has only one unit."""
    cells, sizes = in_one_unit(graph, column, given)
    if not sizes:
        return column, sizes
    items = attribute_numbers(
        {column: cells}, column, _labels(graph).all().tolist(), of_edges=False
    )
    return {task: duration for task, duration in items if duration is not None}, sizes


def _size(
    graph: Any, unit: str, own_unit: str, given: Mapping[str, Number] | None, use: str
) -> Number:
    """Return the length of a unit in `own_unit`, or ask for it. `use` says where it occurs."""
    known = {unit_named(u): checked_amount(size, "length", u) for u, size in (given or {}).items()}
    for other, size in [(own_unit, 1), *known.items()]:
        if ratio := conversion(unit, other):
            return _plainest(ratio * size)
    durations_are = f"are in {own_unit}s" if own_unit else "have no unit"
    question = f"say how long one {unit} is in the durations' unit, with "
    raise FormatError(
        f"{use}, but the durations {durations_are}",
        _place(graph),
        advice=question + Advice(f"lag_units={{{unit!r}: N}}", f"--lag-unit {unit}=N"),
    )


def _labels(graph: Any) -> Labels:
    if is_frame(graph):
        from mpc_fast.tables.frames import from_frame

        return from_frame(graph, honours_lags=True).labels
    return number(graph).labels


def _place(graph: Any) -> str:
    return "the frame" if is_frame(graph) else str(graph.path)


def _parsed_lags(graph: Any, links: list[Link]) -> list[Lag]:
    lag_of = {"": Lag(Fraction(0), "")}
    for tail, head, _, text in links:
        if text not in lag_of:
            if (lag := parsed_lag(text)) is None:
                ends = " -> ".join(map(str, _labels(graph).name(np.array([tail, head]))))
                raise FormatError(
                    f"the lag of the link {ends} is {text!r}; give one amount, such as +2 days",
                    _place(graph),
                )
            lag_of[text] = lag
    return [lag_of[link.lag] for link in links]


def _plainest(value: Fraction, as_float: bool = False) -> int | float | Decimal | Fraction:
    """Return a number as an integer if it is one, or else as a decimal if it is one."""
    if value.denominator == 1:
        return value.numerator
    if 10 ** value.denominator.bit_length() % value.denominator:
        return value
    return float(value) if as_float else as_decimal(value)
