"""A GFA file as it came, with the cover added as P lines."""

import re
from collections.abc import Iterator
from itertools import count

from mpc_fast.results import Paths
from mpc_ref.errors import PathCoverError


def gfa_lines(original: list[bytes], paths: Paths) -> Iterator[str]:
    """Yield the file, and then one P line a path, under names that it does not use yet."""
    taken = {
        name for block in original for name in re.findall(rb"(?m)^[PS]\s+(cover_\d+)\s", block)
    }
    names = (name for name in (f"cover_{i}" for i in count(1)) if name.encode() not in taken)
    if any(re.search(r"[+-],", step) for step in paths.vertices.tolist()):
        raise PathCoverError("a segment's name holds +, or -, so no P line is valid; rename it")
    yield from map(bytes.decode, original)
    for path, name in zip(paths, names, strict=False):
        yield f"P\t{name}\t{','.join(path)}\t*\n"
