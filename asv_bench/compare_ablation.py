"""What each route of method="auto" is worth: the time without it, over the time with it."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from statistics import geometric_mean
from typing import Any
from unittest import mock

from scipy.sparse import csr_array

from asv_bench import tables
from asv_bench.benchmarks import measure, suite
from asv_bench.compare_ortools import CALLS, import_everything
from mpc_fast import auto
from mpc_fast.auto import choice, core
from mpc_fast.flow import push_relabel

# A route is taken when its function returns something true. It is off if that returns None.
SWITCHES = {
    "bitsets": (auto, "solve_with_bitsets"),
    "shrinking": (choice, "_reason_to_shrink"),
    "windows": (choice, "_suits_windows"),
    "chain matching": (choice, "_suits_matching"),
    "Dinitz": (choice, "suits_dinitz"),
    "a sparse core": (core, "is_dense"),
    "wide arcs": (push_relabel, "_try_wide_arcs"),
}


def takes(route: str, work: Callable[[], Any]) -> bool:
    """Tell whether some work takes a route."""
    function, results = getattr(*SWITCHES[route]), []

    def recording(*arguments: Any, **keywords: Any) -> Any:
        results.append(function(*arguments, **keywords))
        return results[-1]

    with mock.patch.object(*SWITCHES[route], recording):
        work()
    return any(results)


def gain(route: str, work: Callable[[], Any]) -> float:
    """Return the time of some work without a route, over its time with it."""
    with_it = measure.best_times([work], budget=0.1)[0]
    with mock.patch.object(*SWITCHES[route], lambda *_, **__: None):
        return measure.best_times([work], budget=0.1)[0] / with_it


def table(graphs: Iterable[csr_array], calls: Sequence[str]) -> Iterator[str]:
    """Yield a row for each route, from the cases that take it."""
    import_everything()
    gains: dict[str, list[float]] = {route: [] for route in SWITCHES}
    for graph in graphs:
        for call in calls:
            work = partial(CALLS[call], graph, suite.weights_of(graph))
            for route, ratios in gains.items():
                if takes(route, work):
                    ratios.append(gain(route, work))
    yield tables.header(["Route", "Cases", "Mean", "Least", "Most"])
    for route, ratios in gains.items():
        if ratios:
            figures = geometric_mean(ratios), min(ratios), max(ratios)
            yield tables.row([route, str(len(ratios)), *map(tables.times, figures)])
