"""Parse JSON documents, keeping numbers as they were written and refusing repeated keys."""

import gc
import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain, pairwise
from typing import Any

import numpy as np

from mpc_fast.readers import limits
from mpc_fast.readers.text.source import Source
from mpc_ref.errors import FormatError

_SPACE = re.compile(r"\s*")
# GraphWalker's parser allows comments. One that is never closed ends the search, and stays.
_STRING_OR_COMMENT = re.compile(r'"(?:[^"\\\n]|\\.)*+"?|//.*|/\*(?s:.*?)(?P<close>\*/|\Z)')
_CHUNK = 1 << 18  # Characters. This much text stays in the processor's cache.


class Number(str):
    """A JSON number as it was written, so that as a label it stays text."""


def documents(source: Source) -> list[tuple[int, Any]]:
    """Return each JSON document of a file, with the line where it starts."""
    text = source.text()

    def refuse_repeats(items: list[tuple[str, Any]]) -> None:
        for key, other in pairwise(sorted(key for key, _ in items)):
            if key == other:
                raise source.error(f"the key {key!r} occurs twice in one object; merge the two")

    try:
        found = list(_parse(source, text))
    except FormatError:  # Few files have comments, so only now is it worth looking for them.
        text = _STRING_OR_COMMENT.sub(_blank_if_comment, text)
        found = list(_parse(source, text))
    if _may_have_lost_keys(text, [document for _, document in found]):
        list(_parse(source, text, object_pairs_hook=refuse_repeats))
    return found


def _blank_if_comment(found: re.Match[str]) -> str:
    """Turn a comment into spaces, so that what follows keeps its line and column."""
    return re.sub(".", " ", found[0]) if found[0].startswith("//") or found["close"] else found[0]


def _may_have_lost_keys(text: str, values: list[Any]) -> bool:
    """Tell whether the text may have more keys than the values that were parsed from it.

    Comparing two counts is much faster than checking every object while it is parsed.
    """
    colons, keys = _count_key_colons(text), 0
    while values and keys < colons:  # Each round goes one level deeper.
        kinds = set(map(type, values))
        objects = values if kinds == {dict} else _of_type(dict, values, kinds)
        if (keys := keys + sum(map(len, objects))) < colons:
            inner = chain(map(dict.values, objects), _of_type(list, values, kinds))
            values = list(chain.from_iterable(inner))
    return keys < colons


def _count_key_colons(text: str) -> int:
    """Count the colons that follow a quote or white space, as the colon after every key does."""
    count = 0
    for start in range(0, len(text), _CHUNK):
        data = np.frombuffer(text[start : start + _CHUNK + 1].encode(), np.uint8)
        before = data[np.flatnonzero(data[1:] == ord(":"))]
        count += int(np.count_nonzero((before == ord('"')) | (before <= ord(" "))))
    return count


def _of_type(kind: type, values: list[Any], kinds: set[type]) -> list[Any]:
    return [value for value in values if type(value) is kind] if kind in kinds else []


def _parse(source: Source, text: str, **hook: Any) -> Iterator[tuple[int, Any]]:
    decoder = json.JSONDecoder(parse_int=Number, parse_float=Number, **hook)
    start, end, line = 0, 0, 1
    while (space := _SPACE.match(text, end)) and space.end() < len(text):
        line += text.count("\n", start, space.end())
        start = space.end()
        try:
            document, end = decoder.raw_decode(text, start)
        except json.JSONDecodeError as error:
            reason = f"bad JSON at column {error.colno}: {error.msg}; correct it"
            raise source.error(reason, error.lineno) from None
        except RecursionError:
            raise limits.too_deep(f"{source.name}:{line}") from None
        yield line, document


@contextmanager
def collector_paused() -> Iterator[None]:
    """Pause the garbage collector, which would double the time to parse a large file."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()
