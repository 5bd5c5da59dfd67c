"""Measurements that asv does not make by itself: ratios within one run, and allocations."""

import gc
import tracemalloc
from collections.abc import Callable
from time import perf_counter
from typing import Any, TypeAlias

Work: TypeAlias = Callable[[], object]


def seconds(work: Work) -> float:
    """Time one call."""
    gc.collect()
    start = perf_counter()
    work()
    return perf_counter() - start


def ratio(first: Work, second: Work, repeats: int = 3) -> float:
    """Return the first's best time over the second's, running them by turns."""
    times = [(seconds(first), seconds(second)) for _ in range(repeats)]
    return min(a for a, _ in times) / min(b for _, b in times)


def allocated(work: Work) -> int:
    """Return the peak of the bytes that a call allocates."""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def unit(name: str) -> Callable[[Any], Any]:
    """Name the unit of a tracked number."""

    def decorate(benchmark: Any) -> Any:
        benchmark.unit = name
        return benchmark

    return decorate
