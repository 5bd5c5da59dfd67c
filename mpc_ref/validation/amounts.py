"""Check weights and costs, and scale them to the whole numbers that the solvers need.

An *amount* is a weight or a cost as the caller gives it: an int, a float, a Decimal or a
Fraction. Its *units* are the whole number that the solvers see: the amount times a denominator
that all the amounts of one problem share.
"""

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from math import lcm
from numbers import Integral, Rational, Real
from typing import Any, NamedTuple, TypeAlias

from mpc_ref.errors import InputError, LimitError
from mpc_ref.validation.inputs import shown_value, warn

Number: TypeAlias = int | float | Decimal | Fraction

# The most units that all the costs, or all the weights of the best paths, may add up to. A few
# such sums can be added in a 64-bit float, as SciPy's shortest paths do, and still be exact.
MAX_TOTAL_UNITS = 2**50
# A Decimal such as 1e-999999999 is short, but the Fraction that equals it would fill the memory.
_MAX_EXPONENT = 400


class Scale(NamedTuple):
    """Converts units back to amounts. `number_type` is the type of the caller's amounts."""

    denominator: int = 1
    number_type: type = int

    def exact(self, units: int) -> int | Fraction:
        """Convert units to an exact int or Fraction. Prices are reported in this form."""
        whole, remainder = divmod(units, self.denominator)
        return Fraction(units, self.denominator) if remainder else whole

    def amount(self, units: int) -> Number:
        """Convert units to the caller's number type. Totals are reported in this form."""
        if self.number_type is float:
            return units / self.denominator
        if self.number_type is Decimal:
            return as_decimal(Fraction(units, self.denominator))
        return self.exact(units)


def as_decimal(value: Fraction) -> Decimal:
    """Return a fraction whose denominator divides a power of ten as the Decimal that equals it."""
    places = next(
        p for p in range(value.denominator.bit_length()) if 10**p % value.denominator == 0
    )
    return Decimal(f"{value * 10**places}e-{places}")


def as_exact(value: Any) -> int | Fraction | None:
    """Return the exact value of a finite number, or None for anything else.

    A float counts as its shortest decimal form, so 0.1 is one tenth.
    """
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, Real):  # `str` gives the shortest form for NumPy's narrow floats too.
        value = Decimal(str(value))
    if isinstance(value, Decimal):
        is_usable = value.is_finite() and (not value or abs(value.adjusted()) <= _MAX_EXPONENT)
        return Fraction(value) if is_usable else None
    is_numpy_bool = getattr(value, "shape", None) == () and value.dtype.kind == "b"
    return int(value) if is_numpy_bool else None


def widened(array: Any) -> Any:
    """Turn a NumPy array of narrow floats into the 64-bit floats with the same decimal forms.

    A plain conversion would turn the 32-bit 0.1 into 0.10000000149011612.
    """
    return array.astype(str).astype(float) if is_narrow_float(array) else array


def is_narrow_float(array: Any) -> bool:
    """Tell whether a NumPy array holds floats of fewer than 64 bits."""
    return bool(array.dtype.kind == "f" and array.dtype.itemsize < 8)


def entries_of(mapping: Any) -> Iterable[tuple[Any, Any]]:
    """Return the items of a mapping, or of a pandas Series with its narrow floats widened."""
    if hasattr(mapping, "to_numpy") and mapping.ndim == 1:
        array = mapping.to_numpy()
        if is_narrow_float(array):
            return zip(mapping.index, widened(array).tolist(), strict=True)
    return mapping.items()


def checked_amount(value: Any, what: str, item: object) -> int | Fraction:
    """Return the exact value of the weight or cost of a vertex or an edge, or refuse it."""
    exact = as_exact(value)
    if exact is None or exact < 0:
        raise InputError(
            f"the {what} of {item!r} is {shown_value(value)}, but must be a finite number, "
            f"0 or more",
            item,
        )
    return exact


def number_type_of(values: Iterable[Any]) -> type:
    """Return the type in which to report sums of these amounts."""
    types = {each for each in set(map(type, values)) if not issubclass(each, Integral)}
    for family, number_type in ((Rational, Fraction), (Decimal, Decimal), (Real, float)):
        if any(issubclass(each, family) for each in types):
            return number_type
    return int


def scaled(
    amounts: Iterable[tuple[Any, Any]], what: str, *, ones: int = 0, limit: int = MAX_TOTAL_UNITS
) -> tuple[list[int], Scale]:
    """Check (item, amount) pairs, and return the units of each amount and their scale.

    `ones` counts further amounts of 1, such as missing weights, whose units are the denominator.
    The units are exact if their sum is at most `limit`. Otherwise the amounts are rounded to as
    many decimal places as fit, with a warning.

    >>> scaled([("a", 0.1), ("b", 2.25)], "cost")
    ([2, 45], Scale(denominator=20, number_type=<class 'float'>))
    """
    pairs = list(amounts)
    values = [checked_amount(value, what, item) for item, value in pairs]
    number_type = number_type_of(value for _, value in pairs)
    denominator = 1
    for each in {value.denominator for value in values}:
        if denominator.bit_length() <= 4 * _MAX_EXPONENT:  # Many primes would make it grow forever.
            denominator = lcm(denominator, each)
    units = [value.numerator * denominator // value.denominator for value in values]
    total = Fraction(sum(units), denominator) + ones
    is_exact = all(denominator % value.denominator == 0 for value in values)
    if is_exact and total * denominator <= limit:
        return units, Scale(denominator, number_type)
    places = decimal_places_that_fit(total, len(values), what, limit)
    warn_of_rounding(what, places)
    return [round(value * 10**places) for value in values], Scale(10**places, number_type)


def decimal_places_that_fit(total: Fraction | float, count: int, what: str, limit: int) -> int:
    """Return how many decimal places `count` amounts with this positive total can keep."""
    room = limit - count  # Rounding may add to each amount.
    if total > room:
        raise too_large(total, what, limit)
    places, exact_total = 0, Fraction(total)
    while exact_total * 10 ** (places + 1) <= room:
        places += 1
    return places


def too_large(total: Fraction | float, what: str, limit: int) -> LimitError:
    """Return the error for amounts whose sum is past the limit even as whole numbers."""
    shown = f"{int(total):,}" if total < 10**24 else "more than 10^24"
    return LimitError(
        f"the total {what} is {shown}, past the limit of 2^{limit.bit_length() - 1} "
        f"up to which sums are exact; scale the {what}s down"
    )


def warn_of_rounding(what: str, places: int) -> None:
    """Say that amounts were rounded, and by how much."""
    warn(
        f"the {what}s have too many digits to be added exactly, so they were rounded to "
        f"{places} decimal places; the result is the best for the rounded {what}s"
    )
