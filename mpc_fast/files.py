"""Write a file all or nothing, and read arrays from one that may be damaged."""

import os
import secrets
import shutil
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from math import prod
from pathlib import Path
from typing import IO, Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from mpc_ref.errors import FormatError, LimitError
from mpc_ref.errors.memory import check_fits


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Write beside a file, and take its place only when all went well."""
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


def read_arrays(stream: IO[bytes], name: str, what: str) -> dict[str, NDArray[Any]]:
    """Read an .npz archive, with no pickle, and no memory spent on what a header only promises."""
    try:
        with zipfile.ZipFile(stream) as archive:
            size = sum(member.file_size for member in archive.infolist())
            check_fits(size, f"{name} holds {size:,} bytes", "use a smaller graph")
            return {
                member.filename.removesuffix(".npy"): _read_array(archive, member)
                for member in archive.infolist()
            }
    except (LimitError, MemoryError):
        raise
    except Exception as error:  # Damage surfaces as almost any error of zipfile, zlib or NumPy.
        raise FormatError(f"not {what}, or a damaged one ({error}); save it again", name) from None


def _read_array(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> NDArray[Any]:
    with archive.open(member) as stream:
        is_old = np.lib.format.read_magic(stream) == (1, 0)
        read = (
            np.lib.format.read_array_header_1_0 if is_old else np.lib.format.read_array_header_2_0
        )
        shape, _, dtype = read(stream)
        if prod(shape) * dtype.itemsize != member.file_size - stream.tell():
            raise ValueError(f"{member.filename} is not of the size that it states")
        stream.seek(0)
        return np.lib.format.read_array(stream, allow_pickle=False)
