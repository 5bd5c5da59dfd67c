"""The file that holds a `ReachabilityIndex`: an .npz archive, whose checksums reveal damage.

The array `header` is JSON, with the format's version, the name of the form and the number of
vertices. Each field of the form is an integer array of the same name. The array `labels` is absent
if the labels are 0..n-1. It is int64 if they are other integers, and otherwise JSON, in which a
tuple is a list. Format 2 adds the form "sketch".
"""

import json
import os
from dataclasses import fields
from typing import Any

import numpy as np

from mpc_fast.archives import read_arrays
from mpc_fast.files import replacing
from mpc_fast.graph.arrays import Array
from mpc_fast.labels import Labels, is_integers, label_array
from mpc_fast.reach.forms import Form
from mpc_fast.reach.intervals import Intervals
from mpc_fast.reach.search import Search
from mpc_fast.reach.sketch import Sketch
from mpc_fast.reach.table import ChainTable
from mpc_ref.errors import FormatError, PathCoverError

FORMAT = 2
FORMS: dict[str, type[Form]] = {
    "table": ChainTable,
    "intervals": Intervals,
    "search": Search,
    "sketch": Sketch,
}


def save(path: str | os.PathLike[str], labels: Labels, form: Form) -> None:
    """Write an index."""
    arrays: dict[str, Any] = {field.name: getattr(form, field.name) for field in fields(form)}
    name = next(name for name, kind in FORMS.items() if isinstance(form, kind))
    arrays["header"] = _as_json({"format": FORMAT, "form": name, "vertices": labels.n})
    if labels.values is not None:
        values = labels.values
        arrays["labels"] = (
            values.astype(np.int64) if is_integers(values) else _as_json(values.tolist())
        )
    with replacing(path) as stream:
        np.savez(stream, **arrays)


def load(path: str | os.PathLike[str]) -> tuple[Labels, Form]:
    """Read an index."""
    name = os.fspath(path)
    with open(path, "rb") as stream:
        arrays = read_arrays(stream, name, "a saved ReachabilityIndex")
    try:
        header = json.loads(arrays.pop("header").tobytes())
        if header["format"] in range(1, FORMAT + 1):
            return _assemble(header, arrays)
        reason = f"the index has format {header['format']}, but this pathcover reads up to {FORMAT}"
        advice = "upgrade pathcover"
    except (LookupError, TypeError, ValueError, RecursionError):
        reason, advice = (
            "not a saved ReachabilityIndex, or a damaged one",
            "build and save it again",
        )
    raise FormatError(f"{reason}; {advice}", name)


def _assemble(header: dict[str, Any], arrays: dict[str, Array]) -> tuple[Labels, Form]:
    """Make the labels and the form from a file's arrays, and check that they fit together."""
    n, values = int(header["vertices"]), arrays.pop("labels", None)
    if values is not None and values.dtype == np.uint8:
        values = label_array(list(map(_decode, json.loads(values.tobytes()))))
    labels, form = Labels(n if values is None else values), FORMS[header["form"]](**arrays)
    if labels.n != n or not all(map(is_integers, arrays.values())) or not form.is_consistent(n):
        raise ValueError("the arrays do not fit together")
    return labels, form


def _as_json(value: object) -> Array:
    """Return the bytes of a value's JSON text."""
    return np.frombuffer(json.dumps(value, default=_encode).encode(), np.uint8)


def _encode(label: object) -> object:
    """Convert a label that JSON has no type for."""
    if isinstance(label, np.number | np.bool_):
        return label.item()
    if isinstance(label, bytes):
        return {"bytes": label.hex()}
    if isinstance(label, frozenset):
        return {"frozenset": sorted(label, key=repr)}
    raise PathCoverError(
        f"the label {label!r} cannot be saved; use text, bytes, numbers, or tuples of those"
    )


def _decode(item: Any) -> Any:
    """Convert a value from JSON back to the label that it stands for."""
    if isinstance(item, list):
        return tuple(map(_decode, item))
    if isinstance(item, dict):
        if "bytes" in item:
            return bytes.fromhex(item["bytes"])
        return frozenset(map(_decode, item["frozenset"]))
    return item
