"""Read the covers and best paths that `--to json` wrote, so that `verify` can check them."""

import re
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from types import SimpleNamespace
from typing import Any

from mpc_fast.readers.text.json_text import Number
from mpc_ref import results
from mpc_ref.errors import PathCoverError
from mpc_ref.validation.schedules import FIGURES, TIME_FIELDS

_VERSION = str(results.RESULT_FORMAT)  # JSON numbers are read as text.
_ADVICE = "write the result again, with --to json"


def stored_result(document: Any) -> SimpleNamespace:
    """Check the form of one JSON document, and return it with a result's attributes."""
    if not isinstance(document, dict):
        raise PathCoverError(f"a result is a JSON object; {_ADVICE}")
    if document.get("format", _VERSION) not in (_VERSION, f"{_VERSION}.0"):
        raise PathCoverError(
            f"the result has format {document['format']}, but this version of pathcover reads "
            f"only format {results.RESULT_FORMAT}; upgrade pathcover"
        )
    kind = str(document.get("kind", results.kind_of(SimpleNamespace(**dict.fromkeys(document)))))
    if kind == "schedule":
        attributes = _optional_attributes(document) | _schedule_attributes(document)
        return SimpleNamespace(kind=kind, **attributes)
    if kind == "antichain":
        required = {"antichain": _list(document, "antichain"), "which": document.get("which")}
        required["width"] = _number_or_none(document.get("width"), "width")
    elif kind == "best":
        required = _best_attributes(document)
    elif kind in results.FIELDS:
        required = _cover_attributes(document, kind)
    else:
        raise PathCoverError(
            f"a result of kind {kind!r} holds no proof; "
            f"use that of paths, walks, chains, antichain or best"
        )
    return SimpleNamespace(kind=kind, **required | _optional_attributes(document))


def _cover_attributes(document: dict[str, Any], kind: str) -> dict[str, Any]:
    paths_field, proof_field = results.FIELDS[kind]
    paths, proof = _paths(document, paths_field), _list(document, proof_field)
    if kind == "walks":  # A named edge is an object, since a list of three would be a subpath.
        proof = [
            (*member["edge"], member.get("key"))
            if isinstance(member, dict) and isinstance(member.get("edge"), list)
            else member
            for member in proof
        ]
    attributes = {paths_field: paths, proof_field: proof}
    if document.get("counts") is not None:
        if kind not in ("paths", "edges"):
            raise PathCoverError(f'a result of kind {kind!r} has no "counts"; {_ADVICE}')
        attributes["counts"] = [_number(count, "counts") for count in _list(document, "counts")]
    width = document.get("width", sum(map(int, attributes.get("counts", ()))) or len(paths))
    if isinstance(width, Number) and re.fullmatch(r"\d{1,19}", width):
        width = int(width)
    return {**attributes, "width": width}


def _best_attributes(document: dict[str, Any]) -> dict[str, Any]:
    paths_field = "walks" if "walks" in document else "paths"
    for field in ("covered", "total", "prices"):
        if document.get(field) is None:
            raise PathCoverError(f'the result has no "{field}"; write it with pathcover best')
    curve = [_number(value, "curve") for value in _list(document, "curve")]
    return {paths_field: _paths(document, paths_field), "curve": curve}


def _schedule_attributes(document: dict[str, Any]) -> dict[str, Any]:
    """Return every attribute of a `Schedule`, as None where the document lacks it."""
    found = {name: _number_or_none(document.get(name), name) for name in (*FIGURES, "worker_limit")}
    if found["lower_bound"] is None:
        found["lower_bound"] = found["critical_length"]
    for name in (*TIME_FIELDS, "worker", "durations", "lag_units"):
        if not isinstance(mapping := document.get(name), dict | None):
            raise PathCoverError(f'"{name}" must be an object of numbers; {_ADVICE}')
        found[name] = mapping and {
            key: _number_or_none(each, name) for key, each in mapping.items()
        }
    margins = _list(document, "margins") if document.get("margins") else []
    found["margins"] = [_number(margin, "margins") for margin in margins]
    return {**found, "critical_path": _labels(_list(document, "critical_path"), "critical_path")}


def _optional_attributes(document: dict[str, Any]) -> dict[str, Any]:
    attributes: dict[str, Any] = {}
    for field, value in document.items():
        if value is None:
            continue
        if field in results.SWITCH_FIELDS:
            attributes[field] = value is True
        elif field in results.NUMBER_FIELDS:
            attributes[field] = _number(value, field)
        elif field in results.LABEL_LIST_FIELDS:
            attributes[field] = _labels(value, field)
        elif field in results.PATH_LIST_FIELDS:
            attributes[field] = [_labels(path, field) for path in _paths(document, field)]
        elif field in results.AMOUNT_FIELDS:
            attributes[field] = _amounts(value, field)
        elif field == "columns" and isinstance(value, dict):
            attributes[field] = {flag: str(name) for flag, name in value.items()}
    return attributes


def _list(document: dict[str, Any], field: str) -> list[Any]:
    if not isinstance(document.get(field), list):
        raise PathCoverError(f'the result has no list of "{field}"; {_ADVICE}')
    return document[field]


def _paths(document: dict[str, Any], field: str) -> list[list[Any]]:
    if not all(isinstance(path, list) for path in _list(document, field)):
        raise PathCoverError(f'each of "{field}" must be a list; {_ADVICE}')
    return document[field]


def _labels(value: Any, field: str) -> list[str]:
    if not (isinstance(value, list) and all(isinstance(label, str) for label in value)):
        raise PathCoverError(f'"{field}" must hold lists of labels; {_ADVICE}')
    return value


def _amounts(value: Any, field: str) -> dict[Any, Any]:
    """Read an object of vertices, or rows of [tail, head, number] or [tail, head, key, number]."""
    if isinstance(value, dict):
        return {vertex: _number(amount, field) for vertex, amount in value.items()}
    if isinstance(value, list) and all(isinstance(row, list) and row[2:] for row in value):
        return {tuple(_labels(row[:-1], field)): _number(row[-1], field) for row in value}
    raise PathCoverError(
        f'"{field}" must map vertices to numbers, or list edges as [tail, head, number]; {_ADVICE}'
    )


def _number_or_none(value: Any, field: str) -> Any:
    return None if value is None else _number(value, field)


def _number(value: Any, field: str) -> int | Decimal | Fraction:
    """Read a JSON number exactly. A string such as "1/3" is a fraction with no decimal form."""
    try:
        if isinstance(value, Number):
            return int(value) if value.lstrip("-").isdigit() else Decimal(value)
        if isinstance(value, str) and re.fullmatch(r"-?\d+/\d+", value):
            return Fraction(value)
    except (ValueError, InvalidOperation, ZeroDivisionError):
        pass
    raise PathCoverError(f'"{field}" holds {value!r:.60}, which is not a number; {_ADVICE}')
