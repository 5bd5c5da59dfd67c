"""Small array operations that the whole package uses. Nothing here knows about graphs."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import DTypeLike, NDArray

Array: TypeAlias = NDArray[Any]

# Temporaries of this many entries stay in cache; one gather over all the edges of a
# large graph is ten times as slow, and cannot be interrupted.
CHUNK = 1 << 18
LOW_HALF = 2**32 - 1  # Takes the second number out of a key `first << 32 | second`.
LONG_SORT = 1 << 22  # From this length on, sorting is faster on two threads.


class Runs(NamedTuple):
    """Many non-empty sequences, such as paths: run i is values[offsets[i]:offsets[i + 1]]."""

    values: Array
    offsets: Array

    @staticmethod
    def of(runs: Sequence[Array]) -> "Runs":
        """Put some arrays one after another."""
        return Runs(np.concatenate(runs), offsets_of(np.array([len(run) for run in runs])))

    @staticmethod
    def of_rows(rows: Array) -> "Runs":
        """Make each row of a matrix a run, or each entry of a vector."""
        if rows.ndim == 1:
            return Runs(rows, np.arange(len(rows) + 1))
        return Runs(rows.ravel(), np.arange(len(rows) + 1) * rows.shape[1])

    @staticmethod
    def join(parts: Sequence["Runs"]) -> "Runs":
        """Put the runs of all the parts one after another."""
        values = np.concatenate([np.zeros(0, np.int32), *(part.values for part in parts)])
        lengths = np.concatenate([np.zeros(0, np.int64), *(part.lengths for part in parts)])
        return Runs(values, offsets_of(lengths))

    @property
    def size(self) -> int:
        """The number of runs."""
        return len(self.offsets) - 1

    @property
    def lengths(self) -> Array:
        """The length of each run."""
        return self.offsets[1:] - self.offsets[:-1]

    @property
    def firsts(self) -> Array:
        """The first value of each run."""
        return self.values.take(self.offsets[:-1])

    @property
    def lasts(self) -> Array:
        """The last value of each run."""
        return self.values.take(self.offsets[1:] - 1)

    def mapped(self, table: Array) -> "Runs":
        """Replace each value by its entry in a table."""
        return Runs(table[self.values], self.offsets)

    def split(self) -> list[Array]:
        """Return each run as an array of its own."""
        return np.split(self.values, self.offsets[1:])[:-1]

    def owners(self) -> Array:
        """Return the run that each value belongs to."""
        return np.arange(self.size, dtype=index_type(self.size)).repeat(self.lengths)

    def ranks(self) -> Array:
        """Return each value's place in its run."""
        return np.arange(len(self.values)) - self.offsets[:-1].repeat(self.lengths)

    def steps(self) -> Array:
        """Return the index of every value that is not the last of its run."""
        is_step = np.ones(len(self.values), bool)
        is_step[self.offsets[1:] - 1] = False
        return np.flatnonzero(is_step)

    def pick(self, runs: Array) -> "Runs":
        """Return these runs, in this order."""
        if len(self.values) == self.size:  # Each run is a single value.
            return Runs(self.values.take(runs), np.arange(len(runs) + 1))
        lengths = self.lengths.take(runs)
        offsets = offsets_of(lengths)
        if 0 < len(runs) < offsets[-1] >> 8:  # Long runs are quicker to copy whole.
            spans = zip(self.offsets[runs].tolist(), lengths.tolist(), strict=True)
            return Runs.of([self.values[first : first + length] for first, length in spans])
        places = (self.offsets.take(runs) - offsets[:-1]).repeat(lengths)
        places += np.arange(len(places))
        return Runs(self.values.take(places), offsets)

    def keep(self, is_kept: Array) -> "Runs":
        """Keep the marked values, and the runs that have any left."""
        offsets = offsets_of(is_kept).take(self.offsets)
        return Runs(self.values.compress(is_kept), offsets[run_starts(offsets)])


def index_type(largest: int) -> type[np.signedinteger[Any]]:
    """Return the narrower of SciPy's two index types that holds `largest`."""
    return np.int32 if largest < 2**31 - 1 else np.int64


def count_type(total: int) -> type[np.signedinteger[Any]]:
    """Return a type for counts that add up to `total`, with room to add two such sums."""
    return np.int32 if total < 2**30 else np.int64


def ones(n: int) -> Array:
    """Return n ones, in a type that holds their total."""
    result = np.empty(n, count_type(n))
    result.fill(1)  # On a short array, np.ones takes three times as long.
    return result


def flat(array: Array) -> Any:
    """Return a memory view for Python loops, which index it several times as fast as the array."""
    return array.data


def offsets_of(counts: Array, dtype: DTypeLike = np.int64) -> Array:
    """Return where consecutive runs of these lengths begin, and then their total."""
    offsets = np.zeros(len(counts) + 1, dtype)
    counts.cumsum(out=offsets[1:], dtype=dtype)
    return offsets


def ranges(starts: Array, counts: Array) -> Array:
    """Concatenate range(start, start + count) over the pairs."""
    indices = (starts - counts.cumsum() + counts).repeat(counts)
    indices += np.arange(len(indices))
    return indices


def run_starts(values: Array) -> Array:
    """Mark the first entry of each run of equal values."""
    is_first = np.ones(len(values), bool)
    np.not_equal(values[1:], values[:-1], out=is_first[1:])
    return is_first


def is_ascending(values: Array) -> bool:
    """Tell whether no value is less than the one before."""
    return not np.count_nonzero(values[1:] < values[:-1])


def sort_in_place(values: Array) -> None:
    """Sort an array, unless it is sorted already. A long one is sorted on two threads."""
    if is_ascending(values):
        return
    if len(values) < LONG_SORT:
        values.sort()
        return
    from concurrent.futures import ThreadPoolExecutor

    values.partition(half := len(values) // 2)
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(np.ndarray.sort, (values[:half], values[half:])))


def distinct(values: Array) -> Array:
    """Return the sorted distinct values; several times as fast as np.unique's hashing."""
    values = np.sort(values)
    return values[run_starts(values)]


def stable_order(values: Array) -> Array:
    """Do a stable argsort of numbers from 0 to 2^31, several times as fast as NumPy does."""
    keys = values.astype(np.int64) << 32
    keys |= np.arange(len(keys))
    sort_in_place(keys)
    return keys & LOW_HALF


def inserted(values: Array, places: Array, new: Array) -> Array:
    """Do what np.insert does, but faster, for places in ascending order."""
    result = np.empty(len(values) + len(new), values.dtype)
    is_old, places = np.ones(len(result), bool), places + np.arange(len(new))
    result[places], is_old[places] = new, False
    result[is_old] = values
    return result


def inverse(permutation: Array) -> Array:
    """Return the permutation that undoes this one."""
    place_of = np.empty_like(permutation)
    place_of[permutation] = np.arange(len(permutation), dtype=permutation.dtype)
    return place_of


def scattered(values: Array, is_place: Array) -> Array:
    """Put the values at the marked places, and 0 at the others."""
    result = np.zeros(len(is_place), values.dtype)
    result[np.flatnonzero(is_place)] = values  # Twice as fast as through the mask.
    return result


def sum_by(groups: Array, amounts: Array, size: int) -> Array:
    """Add up the amounts of each group exactly; np.bincount would round them to floats."""
    totals = np.zeros(size, amounts.dtype)
    np.add.at(totals, groups, amounts)
    return totals


def grouped_by(groups: Array, count: int) -> tuple[Array, Array]:
    """Return the stable order that sorts numbers below `count`, and where each number's run begins.

    It transposes a matrix with one entry in each row, which takes linear time.
    """
    from scipy.sparse import csr_array

    size = len(groups)
    dtype = index_type(2 * (size + count))  # Leaves callers room to add nodes and arcs.
    rows = np.ones(size, bool), groups.astype(dtype, copy=False), np.arange(size + 1, dtype=dtype)
    columns = csr_array(rows, shape=(size, count)).tocsc()
    return columns.indices.astype(dtype, copy=False), columns.indptr.astype(dtype, copy=False)


def share_out(wanted: Array, is_first: Array, available: Array) -> Array:
    """Return how much each entry gets when its run's amount is handed out in order.

    Entry i takes up to wanted[i]. `is_first` marks where runs begin, and `available` has each
    run's amount, repeated along the run.
    """
    before = wanted.cumsum() - wanted  # May wrap around; differences within a run are right.
    before -= before[np.maximum.accumulate(np.arange(len(wanted)) * is_first)]
    return np.minimum(np.maximum(available - before, 0), wanted).astype(wanted.dtype)


def chunks(offsets: Array, size: int = CHUNK) -> Iterator[tuple[int, int]]:
    """Cut runs into spans (first run, one past the last) of about `size` entries."""
    if offsets[-1] <= size:
        return iter([(0, len(offsets) - 1)])
    cuts = offsets.searchsorted(np.arange(size, offsets[-1], size, dtype=offsets.dtype))
    return pairwise(sorted({0, *cuts.tolist(), len(offsets) - 1}))


def bisect_runs(values: Array, lo: Array, hi: Array, targets: Array | int) -> Array:
    """Return bisect_left(values, target, lo, hi) for many sorted runs at once."""
    found = lo.astype(np.int64)
    for bit in reversed(range(int((hi - lo).max(initial=0)).bit_length())):
        probe = found + ((1 << bit) - 1)
        found += ((probe < hi) & (values.take(probe, mode="clip") < targets)) << bit
    return found
