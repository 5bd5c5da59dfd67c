"""Cut a block of lines into fields, and read integers from them, all in array operations."""

import numpy as np

from mpc_fast.graph.arrays import Array
from mpc_fast.readers.names import Names

_PAD = 16
# Keeps the last i bytes of a little-endian word.
_LAST_BYTES = np.array([(1 << 64) - (1 << 64 - 8 * i) for i in range(9)], np.uint64)
_ZEROS = np.uint64(0x3030303030303030)


class Fields:
    """Line i has count[i] fields from first[i] on; field j is data[starts[j]:ends[j]]."""

    def __init__(self, block: bytes, delimiter: bytes | None = None) -> None:
        """Cut at a one-byte delimiter, or else at runs of white space."""
        self.text = b"\xff" * _PAD + block  # Lets a word be read before any field's end.
        self.data = data = np.frombuffer(self.text, np.uint8)
        is_cut = data <= 32 if delimiter is None else (data == 10) | (data == delimiter[0])
        self.ends = np.flatnonzero(is_cut)
        self.starts = np.append(_PAD, self.ends[:-1] + 1)
        after_line = np.flatnonzero(data.take(self.ends) == 10) + 1
        if delimiter is None and not (is_field := self.ends > self.starts).all():
            self.starts, self.ends = self.starts[is_field], self.ends[is_field]
            after_line = is_field.cumsum().take(after_line - 1)
        self.first = np.append(0, after_line[:-1])
        self.count = after_line - self.first

    def letters(self, fields: Array) -> Array:
        """Return the byte that each field consists of, or 0 where it is longer."""
        starts = self.starts.take(fields)
        return self.data.take(starts) * (self.ends.take(fields) - starts == 1)

    def integers(self, fields: Array | slice) -> Array | None:
        """Return the fields' values if all are plain integers of at most 16 digits."""
        starts, ends = self.starts[fields], self.ends[fields]
        lengths = ends - starts
        longest = lengths.max(initial=0)
        has_leading_zero = (self.data.take(starts) == ord("0")) & (lengths > 1)
        if longest > 16 or not lengths.all() or has_leading_zero.any():
            return None
        low = self._eight_digits(ends, lengths)
        if low is None or longest <= 8:
            return low
        high = self._eight_digits(ends - 8, lengths - 8)
        return None if high is None else high * 10**8 + low

    def keys(self, fields: Array, names: Names) -> Array:
        """Return the keys of the labels in these fields."""
        if (values := self.integers(fields)) is not None:
            return values
        spans = map(slice, self.starts[fields].tolist(), self.ends[fields].tolist())
        return names.keys_of(map(bytes.decode, map(self.text.__getitem__, spans)))

    def _eight_digits(self, ends: Array, lengths: Array) -> Array | None:
        """Read the bytes before each end as one word, and add its digits up pairwise."""
        overlapping = np.ndarray(len(self.data) - 7, "V8", self.text, strides=(1,))
        words = overlapping.take(ends - 8).view("<u8")
        words ^= _ZEROS
        words &= _LAST_BYTES.take(lengths, mode="clip")
        if words.view(np.uint8).max(initial=0) > 9:
            return None
        for bits, mask in ((8, 0x00FF00FF00FF00FF), (16, 0x0000FFFF0000FFFF), (32, 0xFFFFFFFF)):
            words *= np.uint64(10 ** (bits // 8) << bits | 1)
            words >>= np.uint64(bits)
            words &= np.uint64(mask)
        return words.view(np.int64)
