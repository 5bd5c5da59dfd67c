"""Write a file all or nothing, and catch what C libraries print."""

import os
import re
import secrets
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, BinaryIO


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Write beside a file, and take its place only when all went well."""
    if (descriptor := _descriptor(path)) is not None:  # The shell has opened it, perhaps to append.
        with open(descriptor, "wb", closefd=False) as stream:
            yield stream
        return
    if os.path.exists(path) and not os.path.isfile(path):  # A pipe or a device.
        with open(path, "wb") as stream:
            yield stream
        return
    target = Path(path).resolve()
    draft = target.with_name(f".{target.name[:100]}.{secrets.token_hex(4)}.part")
    try:
        with open(draft, "xb") as stream:
            yield stream
        if target.exists():
            shutil.copymode(target, draft)
        os.replace(draft, target)
    except OSError as error:
        if error.filename in (None, str(draft)):
            error.filename, error.filename2 = os.fspath(path), None
        raise
    finally:
        if draft.exists():
            draft.unlink()


def _descriptor(path: str | os.PathLike[str]) -> int | None:
    """Return the open file that a name such as /dev/stdout stands for."""
    name = os.path.abspath(path)
    for _ in range(10):
        if found := re.fullmatch(r"/(?:dev|proc/self)/fd/(\d{1,9})", name):
            return int(found[1])
        if not os.path.islink(name):
            break
        name = os.path.abspath(os.path.join(os.path.dirname(name), os.readlink(name)))
    return None


@contextmanager
def standard_error_to(stream: IO[bytes]) -> Iterator[None]:
    """Send there what C libraries print. Standard error may be closed."""
    saved = None
    if sys.stderr and not sys.stderr.closed:
        with suppress(OSError):
            sys.stderr.flush()
    with suppress(OSError):
        saved = os.dup(2)
    os.dup2(stream.fileno(), 2)
    try:
        yield
    finally:
        if saved is not None:
            os.dup2(saved, 2)
        os.close(2 if saved is None else saved)
