"""Write a file atomically, and redirect what C libraries print to standard error."""

import os
import re
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, BinaryIO


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Open a temporary file that replaces `path` only if the block ends without an error.

    A pipe, a device and a name such as /dev/stdout cannot be replaced, and are written directly.
    """
    # Opening such a name again would empty a file that the shell has opened for appending.
    if (descriptor := _descriptor_named_by(path)) is not None:
        with open(descriptor, "wb", closefd=False) as stream:
            yield stream
        return
    if os.path.exists(path) and not os.path.isfile(path):  # A pipe or a device.
        with open(path, "wb") as stream:
            yield stream
        return
    target = Path(path).resolve()
    temporary = target.with_name(f".{target.name[:100]}.{os.urandom(4).hex()}.part")
    try:
        with open(temporary, "xb") as stream:
            yield stream
        if target.exists():
            temporary.chmod(stat.S_IMODE(target.stat().st_mode))
        os.replace(temporary, target)
    except OSError as error:  # The user knows only the final name.
        if error.filename in (None, str(temporary)):
            error.filename, error.filename2 = os.fspath(path), None
        raise
    finally:
        if temporary.exists():
            temporary.unlink()


def _descriptor_named_by(path: str | os.PathLike[str]) -> int | None:
    """Return the file descriptor that a name such as /dev/stdout links to, or None."""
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
    """Redirect file descriptor 2, where C libraries print, to a file. It may have been closed."""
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
