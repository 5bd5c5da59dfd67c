"""Write a result as one line of JSON, with exact numbers. `checks.stored` reads it back."""

from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

from mpc_ref import results

# JSON allows these characters in strings, but some tools split lines at them.
_LINE_BREAKS = {code: f"\\u{code:04x}" for code in (0x85, 0x2028, 0x2029)}


def json_line(kind: str, /, **fields: Any) -> str:
    """Return one result as a JSON object, which begins with its format version and its kind."""
    return to_json({"format": results.RESULT_FORMAT, "kind": kind, **fields}) + "\n"


def to_json(value: Any) -> str:
    """Return a value as JSON. A `Decimal` or a `Fraction` is written without rounding."""
    if isinstance(value, Decimal | Fraction):
        text = number_text(value)
        return f'"{text}"' if "/" in text else text
    import json  # Text output does without it.

    try:
        return json.dumps(value, ensure_ascii=False).translate(_LINE_BREAKS)
    except TypeError:  # It holds an exact number, which the json module cannot write.
        if isinstance(value, dict):
            members = (f"{to_json(str(key))}: {to_json(item)}" for key, item in value.items())
            return "{" + ", ".join(members) + "}"
        return "[" + ", ".join(map(to_json, value)) + "]"


def number_text(number: int | float | Decimal | Fraction, *, grouped: bool = False) -> str:
    """Write a number exactly: as a terminating decimal if it is one, or else in the form 1/3.

    `grouped` puts commas between thousands, for people to read.
    """
    grouping = "," if grouped else ""
    if isinstance(number, int):
        return format(number, grouping)
    exact = Fraction(str(number)) if isinstance(number, float) else Fraction(number)
    places = exact.denominator.bit_length()  # Enough for any product of twos and fives.
    digits, remainder = divmod(abs(exact.numerator) * 10**places, exact.denominator)
    if remainder:
        return str(exact)
    whole, fraction = divmod(digits, 10**places)
    text = f"{'-' if exact < 0 else ''}{whole:{grouping}}.{fraction:0{places}}"
    return text.rstrip("0").rstrip(".")


def result_fields(result: Any) -> dict[str, Any]:
    """Return the paths, the proof, and the options that the result records, unless empty."""
    fields = _best_fields(result) if result.kind == "best" else _cover_fields(result)
    for name in results.NUMBER_FIELDS:
        if (number := getattr(result, name, None)) is not None:
            fields[name] = number
    for name in (*results.SWITCH_FIELDS, *results.LABEL_LIST_FIELDS, *results.PATH_LIST_FIELDS):
        if value := getattr(result, name, None):
            fields[name] = value if value is True else list(value)
    for name in results.AMOUNT_FIELDS:
        amounts = getattr(result, name, None)
        if amounts or (name == "prices" and amounts is not None):  # Prices of 0 are a proof too.
            fields[name] = amounts_for_json(amounts)
    return fields


def _best_fields(result: Any) -> dict[str, Any]:
    paths_field = "walks" if hasattr(result, "walks") else "paths"
    return {
        "covered": result.covered,
        "total": result.total,
        paths_field: list(getattr(result, paths_field)),
        "curve": list(result.curve),
    }


def _cover_fields(cover: Any) -> dict[str, Any]:
    paths_field, proof_field = results.FIELDS[cover.kind]
    proof = [  # A named edge becomes an object, since a list of three would be a subpath.
        {"edge": member[:2], "key": member[2]}
        if isinstance(member, tuple) and len(member) == 3
        else member
        for member in getattr(cover, proof_field)
    ]
    return {
        "width": cover.width,
        paths_field: list(getattr(cover, paths_field)),
        **({} if getattr(cover, "counts", None) is None else {"counts": cover.counts}),
        proof_field: proof,
    }


def amounts_for_json(amounts: Mapping[Any, Any]) -> dict[str, Any] | list[list[Any]]:
    """Return amounts for JSON: an object for vertices, or [tail, head, amount] rows for edges.

    An edge cannot be the key of a JSON object. The row of a named edge also has its key.
    """
    items = list(amounts.items())
    if items and isinstance(items[0][0], tuple):
        return [[*edge, amount] for edge, amount in items]
    return dict(items)
