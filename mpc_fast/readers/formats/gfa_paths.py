"""The P and W lines of a GFA file, and their steps as text or as nodes of the doubled graph."""

import re
from collections.abc import Iterable

import numpy as np

from mpc_fast.graph.arrays import Array, offsets_of
from mpc_fast.labels.integers import IntegerIndex
from mpc_fast.readers.text.fields import PAD, Fields
from mpc_fast.readers.text.names import Names, Spans

_JUMP = re.compile("(?<=[+-]);")
_FIRST_STEP = re.compile(r"[<>][^<>]+|.*?[+-](?=,|$)")


def steps_of(text: str) -> list[str]:
    """Return the oriented segments of a P line's `1+,2-` or a W line's `>1<2`."""
    if text.startswith(("<", ">")):
        return [name + "+-"[way == "<"] for way, name in re.findall("([<>])([^<>]+)", text)]
    return re.split("(?<=[+-]),", text.rstrip(","))


def first_step(text: str) -> str:
    """Return the first of `steps_of`, without parsing the others."""
    found = _FIRST_STEP.match(text)
    return steps_of(found[0])[0] if found else text


def opposite_strand(step: str) -> str:
    """Turn `1+` into `1-`, and back."""
    return step[:-1] + {"+": "-", "-": "+"}.get(step[-1:], "?")


def unbroken_parts(texts: Iterable[str]) -> list[str]:
    """Split paths at their semicolons. These mark jumps, which are no edges."""
    parts = (part for text in texts for part in (_JUMP.split(text) if ";" in text else [text]))
    return [part for part in parts if part not in ("", "*")]


def path_texts(fields: Fields, kinds: Array) -> list[str]:
    """Return the steps of each P and W line of a block, as they are written."""
    rows = np.flatnonzero((kinds == ord("P")) | (kinds == ord("W")))
    columns = np.where(kinds[rows] == ord("P"), 2, 6)
    return fields.texts(np.where(fields.count[rows] > columns, fields.first[rows] + columns, -1))


class SegmentIndex:
    """Finds segments by name, given the key that `names` has for each."""

    def __init__(self, names: Names, keys: Array) -> None:
        self.names, self.index = names, IntegerIndex(keys)

    def nodes_of_steps(self, steps: list[str]) -> Array:
        """Return the node of each oriented segment, such as `12+`; negative if it is unknown."""
        texts = [step.encode() for step in steps]
        text, data = _padded(b"".join(texts))
        bounds = PAD + offsets_of(np.fromiter(map(len, texts), np.int64))
        signs = np.maximum(bounds[1:] - 1, bounds[:-1])
        return self._nodes(Spans(text, data, bounds[:-1], signs), data[signs] == ord("-"))

    def nodes_of_paths(self, paths: list[str]) -> Array:
        """Return the known nodes of some paths that have no jumps, those of W lines last."""
        text, data = _padded("".join(f"{p}," for p in paths if p[0] not in "<>").encode())
        is_sign = (data[:-1] == ord("+")) | (data[:-1] == ord("-"))
        signs = np.flatnonzero(is_sign & (data[1:] == ord(",")))
        spans = Spans(text, data, np.r_[PAD, signs + 2][:-1], signs)
        of_p_lines = self._nodes(spans, data[signs] == ord("-"))

        text, data = _padded("".join(p for p in paths if p[0] in "<>").encode())
        arrows = np.flatnonzero((data == ord(">")) | (data == ord("<")))
        spans = Spans(text, data, arrows + 1, np.r_[arrows, len(text) - PAD][1:])
        nodes = np.r_[of_p_lines, self._nodes(spans, data[arrows] == ord("<"))]
        return nodes[nodes >= 0]

    def _nodes(self, spans: Spans, is_reversed: Array) -> Array:
        keys = self.names.keys(spans, np.arange(len(is_reversed)))
        return 2 * self.index.find(keys) + is_reversed


def _padded(text: bytes) -> tuple[bytes, Array]:
    text = b"".join([b"\n" * PAD, text, b"\n" * PAD])
    return text, np.frombuffer(text, np.uint8)
