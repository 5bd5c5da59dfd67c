"""Check arrays of weights or costs, and scale them to whole numbers.

This is the array form of `mpc_ref.validation.amounts.scaled`, which still handles the arrays that
are short or hold other objects than plain numbers.
"""

from collections.abc import Callable, Collection, Sequence
from fractions import Fraction
from itertools import chain
from math import gcd, lcm
from typing import Any, NamedTuple

import numpy as np

from mpc_fast.graph.arrays import Array
from mpc_fast.labels import label_array
from mpc_ref.validation import amounts
from mpc_ref.validation.amounts import Scale

FEW_FLOATS = 200  # Up to so many floats are scaled one at a time.
MAX_PLACES = 22  # 10^22 is the largest power of ten that a float holds exactly.


class Values(NamedTuple):
    """Amount i is values[i] / denominator. `items()` lists what each belongs to, for errors."""

    values: Array
    items: Callable[[], Sequence[Any]]
    denominator: int = 1


def number_array(values: Collection[Any]) -> Array:
    """Hold Python values in an array of ints or floats if that changes none, else as objects."""
    types = set(map(type, values))
    is_floats = bool(types - {int}) and types <= {float, np.float64, int}
    if is_floats and (int not in types or all(abs(value) < 2**53 for value in values)):
        return np.fromiter(values, float, len(values))
    return label_array(values)


def exact_sum(values: Array) -> int:
    """Add up non-negative 64-bit integers without overflow."""
    if int(values.max(initial=0)) * len(values) < 2**63:
        return int(values.sum())
    return (int((values >> 31).sum()) << 31) + int((values & (2**31 - 1)).sum())


def scaled_together(
    parts: Sequence[Values], what: str, *, ones: int, limit: int
) -> tuple[list[Array], Scale]:
    """Return the units of each part, and their common scale.

    `ones` counts further amounts of 1. Amounts whose units would add up to more than `limit` are
    rounded with a warning, or refused if even whole numbers would.
    """
    kinds = {part.values.dtype.kind for part in parts}
    count = sum(len(part.values) for part in parts)
    if kinds <= set("biu") or (kinds <= set("biuf") and count > FEW_FLOATS):
        parts = [_checked(part, what) for part in parts]
        is_fractional = any(part.denominator > 1 for part in parts)
        number_type = Fraction if is_fractional else float if "f" in kinds else int
        exact = [whole for part in parts if (whole := _in_whole_numbers(part))]
        if len(exact) == len(parts):
            denominator = lcm(*(own for _, own in exact))
            total = sum(exact_sum(units) * (denominator // own) for units, own in exact)
            if total + ones * denominator <= limit and denominator < 2**63:
                units = [units * (denominator // own) for units, own in exact]
                return units, Scale(denominator, number_type)
        if number_type is float and (rounded := _rounded(parts, what, ones, limit)):
            return rounded
    pairs = (pair for part in parts for pair in _pairs(part))
    listed, scale = amounts.scaled(pairs, what, ones=ones, limit=limit)
    bounds = np.cumsum([len(part.values) for part in parts])
    return np.split(np.array(listed, np.int64), bounds[:-1]), scale


def _checked(part: Values, what: str) -> Values:
    """Refuse a negative, infinite or undefined amount, and widen narrow floats."""
    values = part.values
    if len(values) and not 0 <= values.min() <= values.max() < np.inf:
        first = int(((values >= 0) & (values < np.inf)).argmin())
        amounts.checked_amount(values[first].item(), what, part.items()[first])
    is_float = values.dtype.kind == "f"
    return (
        part._replace(values=amounts.widened(values).astype(float, copy=False))
        if is_float
        else part
    )


def _in_whole_numbers(part: Values) -> tuple[Array, int] | None:
    """Return exact units and their denominator, or None if the units would have too many digits."""
    values, largest = part.values, part.values.max(initial=0)
    if values.dtype.kind != "f":
        return (values.astype(np.int64), part.denominator) if int(largest) < 2**62 else None
    inexact = values
    for places in range(MAX_PLACES + 1):
        power = 10.0**places
        if largest * power >= 1e15:  # Up to 15 digits, each float has only one decimal form.
            break
        inexact = inexact.compress(np.rint(inexact * power) / power != inexact)
        if not len(inexact):
            units = np.rint(values * power).astype(np.int64)
            common = gcd(int(np.gcd.reduce(units)), 10**places) if places else 1
            return units // common, 10**places // common
    return None


def _rounded(
    parts: Sequence[Values], what: str, ones: int, limit: int
) -> tuple[list[Array], Scale] | None:
    """Round floats to the decimal places that fit; None if they may fit exactly after all."""
    largest = max(float(part.values.max(initial=0)) for part in parts)
    if not 1e-200 < largest < 1e15:
        return None
    total = sum(float(part.values.sum(dtype=float)) for part in parts) + ones
    count = sum(len(part.values) for part in parts)
    places = amounts.decimal_places_that_fit(total * (1 + 1e-12), count, what, limit)
    power = 10.0**places
    units = [np.rint(part.values * power).astype(np.int64) for part in parts]
    # The exact denominator is a multiple of that of any few amounts. Those that rounding seems
    # to change nearly always prove it too large. If they do not, exact arithmetic must decide.
    changed = chain.from_iterable(
        part.values.compress(own / power != part.values)[:FEW_FLOATS].tolist()
        for part, own in zip(parts, units, strict=True)
    )
    denominator = lcm(*(Fraction(str(value)).denominator for value in changed))
    if Fraction(total * (1 - 1e-12)) * denominator <= limit:
        return None
    amounts.warn_of_rounding(what, places)
    return units, Scale(10**places, float)


def _pairs(part: Values) -> list[tuple[Any, Any]]:
    """Return (item, amount) pairs, in Python objects."""
    listed = amounts.widened(part.values).tolist()
    if part.denominator > 1:
        listed = [Fraction(value, part.denominator) for value in listed]
    return list(zip(part.items(), listed, strict=True))
