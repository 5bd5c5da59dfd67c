"""Count the work of a call without a clock, and without any help from the code that is counted.

The counts come from Python's tracing hooks, from `tracemalloc`, and from wrappers that stand in
for NumPy and for SciPy's graph routines during the call. No name within the project is used, so
any commit can be counted.
"""

import ast
import gc
import linecache
import sys
import tracemalloc
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from types import FrameType, ModuleType
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csgraph, issparse

from .measure import Work

PACKAGES = ("mpc_fast", "mpc_ref")
# Less than this is Python's own small objects, whose sizes depend on its version.
MIN_ALLOCATION = 1024
# The methods that go through a whole array, and may allocate next to nothing.
SCANNING_METHODS = frozenset(
    {"all", "any", "argmax", "argmin", "argpartition", "argsort", "compress", "cumsum", "dot"}
    | {"fill", "max", "mean", "min", "nonzero", "partition", "sort", "sum"}
)
# The functions that read only a part of their first argument, or none of it.
SELECTING_FUNCTIONS = frozenset({"asarray", "at", "put", "searchsorted", "split", "take"})


class Counts(NamedTuple):
    """The work of one call. docs/project/benchmarks.md defines each count."""

    lines: int
    elements: int
    searches: int
    searched: int
    flowed: int
    allocated: int
    peak: int


class _Watched:
    """Stands in for a module or a function, and reports the arguments of each call through it."""

    def __init__(self, target: Any, report: Callable[[list[Any]], None]) -> None:
        self._target, self._report = target, report
        self._first = 1 if getattr(target, "__name__", None) in SELECTING_FUNCTIONS else 0

    def __call__(self, *args: Any, **options: Any) -> Any:
        self._report([*args[self._first :], *options.values()])
        return self._target(*args, **options)

    def __getattr__(self, name: str) -> Any:
        value = getattr(self._target, name)
        if callable(value) and not isinstance(value, type):
            value = _Watched(value, self._report)
        setattr(self, name, value)
        return value


class Tally:
    """The counts of one call, with its lines by file."""

    def __init__(self, work: Work) -> None:
        self.lines_in: Counter[str] = Counter()
        self.elements = self.searches = self.searched = self.flowed = 0
        self.allocated = self.peak = 0
        self._held = 0  # The bytes in use when the current line began.
        work()  # The first call may import libraries and fill caches.
        for module in _project_modules():  # Parse them now, so that this memory is not counted.
            _updates_in(getattr(module, "__file__", None) or "")
        with self._libraries_watched(), self._traced():
            work()

    def counts(self) -> Counts:
        """Return the totals."""
        others = (getattr(self, name) for name in Counts._fields[1:])
        return Counts(self.lines_in.total(), *others)

    @contextmanager
    def _libraries_watched(self) -> Iterator[None]:
        """Replace NumPy and SciPy's graph routines, under whatever names the project has them."""
        stand_in_for = {id(np): _Watched(np, self._add_elements)}
        for routine in (getattr(csgraph, name) for name in csgraph.__all__):
            if not isinstance(routine, type):
                stand_in_for[id(routine)] = _Watched(routine, self._add_search)
        stand_in_for[id(csgraph.maximum_flow)] = _Watched(csgraph.maximum_flow, self._add_flow)
        with ExitStack() as restoring:
            for module in [csgraph, *_project_modules()]:
                for name, value in list(vars(module).items()):
                    if id(value) in stand_in_for:
                        restoring.callback(setattr, module, name, value)
                        setattr(module, name, stand_in_for[id(value)])
            yield

    @contextmanager
    def _traced(self) -> Iterator[None]:
        with ExitStack() as restoring:
            if gc.isenabled():  # When the collector runs depends on what ran before.
                restoring.callback(gc.enable)
            gc.disable()
            restoring.callback(tracemalloc.stop)
            tracemalloc.start()
            restoring.callback(sys.settrace, sys.gettrace())
            restoring.callback(sys.setprofile, sys.getprofile())
            sys.settrace(self._on_frame)
            sys.setprofile(self._on_builtin)
            yield
            self._add_memory()

    def _on_frame(self, frame: FrameType, *_: Any) -> Any:
        return self._on_line if _is_in_project(frame) else None

    def _on_line(self, frame: FrameType, event: str, _: Any) -> Any:
        if event == "line":
            file = frame.f_code.co_filename
            self.lines_in[file] += 1
            self._add_memory()
            if names := _updates_in(file).get(frame.f_lineno):
                self._add_elements(map(frame.f_locals.get, names))
        return self._on_line

    def _add_memory(self) -> None:
        """Add the most that the last line held at once, beyond what was held when it began."""
        held, peak = tracemalloc.get_traced_memory()
        if peak - self._held >= MIN_ALLOCATION:
            self.allocated += peak - self._held
        if peak > self.peak:
            self.peak = peak
        self._held = held
        tracemalloc.reset_peak()

    def _on_builtin(self, frame: FrameType, event: str, function: Any) -> None:
        if event == "c_call" and function.__name__ in SCANNING_METHODS and _is_in_project(frame):
            self._add_elements([function.__self__])

    def _add_elements(self, arguments: Iterable[Any]) -> None:
        self.elements += sum(each.size for each in arguments if isinstance(each, np.ndarray))

    def _add_search(self, arguments: list[Any]) -> None:
        self.searches += 1
        self.searched += sum(each.shape[0] + each.nnz for each in arguments if issparse(each))

    def _add_flow(self, arguments: list[Any]) -> None:
        """Count a maximum flow apart from the searches, because it hides many of them.

        Otherwise a graph that was wrongly sent to it would seem to take less work. Edmonds-Karp
        searches anew for each path, so it is charged once for each arc that leaves the source.
        """
        network, source, *others = arguments
        is_path_by_path = "edmonds_karp" in others
        repeats = network.indptr[source + 1] - network.indptr[source] if is_path_by_path else 1
        self.flowed += int(repeats) * (network.shape[0] + network.nnz)


def _is_in_project(frame: FrameType) -> bool:
    return frame.f_globals.get("__name__", "").startswith(PACKAGES)


def _project_modules() -> list[ModuleType]:
    return [module for name, module in sys.modules.items() if name.startswith(PACKAGES)]


@cache
def _updates_in(file: str) -> dict[int, list[str]]:
    """Map each line that may update an array in place to the variables that give its extent.

    They are `a` in `a += ...` and in `a[:] = ...`, and `places` in `a[places] = ...`. Such lines
    neither call a function nor allocate, so nothing else would count them.
    """
    names_on: dict[int, list[str]] = {}
    for node in ast.walk(ast.parse("".join(linecache.getlines(file)))):
        match node:
            case (
                ast.AugAssign(target=ast.Name(name))
                | ast.Subscript(ast.Name(name), ast.Slice(None, None), ast.Store())
                | ast.Subscript(_, ast.Name(name), ast.Store())
            ):
                names_on.setdefault(node.lineno, []).append(name)
    return names_on
