"""A file as UTF-8 lines, whatever its compression, encoding and line ends."""

import codecs
import io
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from functools import cached_property
from itertools import chain
from pathlib import PurePath
from typing import IO, Any, NamedTuple

import numpy as np

from mpc_fast.labels.remarks import Remarks, option
from mpc_fast.readers import limits
from mpc_fast.readers.text.decompress import unpacked
from mpc_ref.errors import LimitError
from mpc_ref.validation.memory import check_fits

BLOCK = 1 << 19
_NAME_ENCODING = "name its encoding with " + option("encoding")
_WIDE_ENCODINGS = {
    rb"\xff\xfe\0\0|\0\0\xfe\xff": "utf-32",
    rb"\xff\xfe|\xfe\xff": "utf-16",
    rb"([^\0]\0){2}": "utf-16-le",
    rb"(\0[^\0]){2}": "utf-16-be",
}
_XML_ENCODING = re.compile(rb"""<\?xml[^>]*encoding=["'](?!utf)([\w-]+)""", re.IGNORECASE)
_MAKEFILE_NAME = re.compile(r"(gnu)?makefile(\.(in|am|inc|deps?|depend))?|\.depend")
_UTF8_LETTER = re.compile(rb"[\xc3-\xd1][\x80-\xbf]|[\xe2-\xe9][\x80-\xbf]{2}")


class Block(NamedTuple):
    """Whole lines, each with its line end, and the number of the first."""

    line: int
    data: bytes


class Source(Remarks):
    """An input file, and the notes and warnings about it. Its content can be read only once.

    With `keep`, its text is also saved in `kept`, for output formats that repeat the input.
    """

    def __init__(
        self, stream: IO[Any], name: str, encoding: str | None = None, *, keep: bool = False
    ) -> None:
        super().__init__(name)
        self.encoding, self.title = encoding, "text"
        path = PurePath(re.sub(r"\.(gz|bgz|bz2|xz)$", "", name.lower()))
        self.suffix = ".mk" if _MAKEFILE_NAME.fullmatch(path.name) else path.suffix
        self.kept: list[bytes] | None = [] if keep else None
        self._line, self._has_utf8, self._is_windows_1252 = 1, False, False
        chunks = unpacked(stream, name, BLOCK)
        self.start = next(chunks, b"")
        self.chunks = chain([self.start], chunks)
        self._blocks = self._checked_blocks()

    @cached_property
    def first_block(self) -> Block:
        """The first lines, with their original line ends. `blocks` still yields them."""
        return next(self._blocks, Block(1, b""))

    @cached_property
    def head(self) -> str:
        """The first lines, as text."""
        return plain_line_ends(self.first_block.data).decode()

    def blocks(self, *, keep_returns: bool = False) -> Iterator[Block]:
        """Yield the whole file; every line end becomes a newline unless returns are kept."""
        for line, data in chain([self.first_block], self._blocks):
            plain = plain_line_ends(data)
            if self.kept is not None:
                self.kept.append(plain)
            if data:
                yield Block(line, data if keep_returns else plain)

    def text(self) -> str:
        """Return the whole file, for a parser that needs it at once."""
        parts, size = [], 0
        for _, data in self.blocks():
            size += len(data)
            check_fits(12 * size, f"{self.name}: over {size:,} bytes to parse", "use an edge list")
            parts.append(data)
        return b"".join(parts).decode() if parts[1:] else self.head

    def binary(self) -> io.BytesIO:
        """Return the whole file, for a format that is not text."""
        stream = io.BytesIO()
        for chunk in self.chunks:
            check_fits(stream.tell(), f"{self.name} holds over {stream.tell():,} bytes", "split it")
            stream.write(chunk)
        return stream

    def _recoded(self) -> Iterator[bytes]:
        """Yield UTF-8 if the user or the file names an encoding, and else the bytes unchanged."""
        marked = (name for mark, name in _WIDE_ENCODINGS.items() if re.match(mark, self.start))
        declared = _XML_ENCODING.match(self.start)
        encoding = self.encoding or next(marked, declared and declared[1].decode())
        if not encoding:
            yield from self.chunks
            return
        try:
            "".encode(encoding)  # Refuses codecs that are not for text, such as "zip".
            decoder = codecs.getincrementaldecoder(encoding)()
            for chunk in self.chunks:
                yield str.encode(decoder.decode(chunk))
            yield decoder.decode(b"", True).encode()
        except (UnicodeError, LookupError, TypeError) as error:
            reason = f"cannot be read as {encoding} ({error})"
            raise self.error(reason, advice=_NAME_ENCODING) from None

    def _whole_lines(self) -> Iterator[bytes]:
        pending: list[bytes] = []
        for chunk in self._recoded():
            if b"\0" in chunk:
                raise self.error(
                    f"not a {self.title} file: it holds binary data; check that it is the right "
                    f"file, and unpack or export it as text"
                )
            # A return at the very end may be half of a Windows line end.
            end = max(chunk.rfind(b"\n"), chunk.rfind(b"\r", 0, -1)) + 1
            if end:
                yield b"".join([*pending, chunk[:end]])
                pending = []
            pending.append(chunk[end:])
            if len(pending) * BLOCK > limits.LINE_BYTES:
                place = f"{self.name}:{self._line}"
                raise LimitError(f"{place}: a line is past the limit of 1 GB; check the file")
        if pending := list(filter(None, pending)):
            pending[-1] = pending[-1].removesuffix(b"\x1a")  # MS-DOS's end-of-file mark.
        if any(pending):
            yield b"".join([*pending, b"\n"])

    def _checked_blocks(self) -> Iterator[Block]:
        parts = self._whole_lines()
        first = next(parts, b"") + next(parts, b"")  # A short file's unended last line is a part.
        for data in chain([first], parts):
            yield Block(self._line, data if data.isascii() else self._as_utf8(data))
            self._line += _count_lines(plain_line_ends(data))

    def _as_utf8(self, data: bytes) -> bytes:
        try:
            data.decode()
        except UnicodeDecodeError as error:
            line = self._line + plain_line_ends(data[: error.start]).count(b"\n")
            return self._from_windows_1252(data, line)
        if self._is_windows_1252:
            return self._from_windows_1252(data, self._line)
        self._has_utf8 = True
        return re.sub(rb"(?m)^(\xef\xbb\xbf)+", b"", data) if codecs.BOM_UTF8 in data else data

    def _from_windows_1252(self, data: bytes, line: int) -> bytes:
        advice = "save it as UTF-8, or " + _NAME_ENCODING
        if self._has_utf8 or _UTF8_LETTER.search(data):
            raise self.error("the file is not UTF-8, or only partly", line, advice)
        if not self._is_windows_1252:
            reason = "not UTF-8, so read as Windows-1252"
            self.warn(reason, line, option("encoding") + " names another")
        self._is_windows_1252 = True
        try:
            return data.decode("cp1252").encode()
        except UnicodeDecodeError:
            raise self.error("neither UTF-8 nor Windows-1252", line, advice) from None


@contextmanager
def opened(path: Any, encoding: str | None) -> Iterator[Source]:
    """Read the file at a path, or one that is open already and then stays open."""
    is_open = hasattr(path, "read")
    name = getattr(path, "name", None) if is_open else path
    name = os.fsdecode(name) if name and not isinstance(name, int) else "<file>"
    with nullcontext(path) if is_open else open(path, "rb") as stream:
        yield Source(stream, name, "utf-8" if isinstance(stream, io.TextIOBase) else encoding)


def _count_lines(data: bytes) -> int:
    if data and data.find(b"\n") == len(data) - 1:  # JSON often comes as one very long line.
        return 1
    return int(np.count_nonzero(np.frombuffer(data, np.uint8) == ord("\n")))


def plain_line_ends(data: bytes) -> bytes:
    """Turn Windows and old Macintosh line ends into newlines."""
    return data.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in data else data
