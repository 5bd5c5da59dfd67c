"""Run the tests that cover a mutant, until one fails."""

import json
import py_compile
import signal
from collections import Counter
from contextlib import contextmanager
from importlib.util import cache_from_source
from itertools import accumulate
from pathlib import Path

import pytest
from hypothesis import Phase, settings

from tests.mutants import forking
from tests.mutants.recording import Record, digest

# A test may take this many times its recorded CPU time, and these seconds for its imports.
MAX_SLOWDOWN, SPARE_SECONDS = 3, 3
MAX_COLLECTION_SECONDS = 30
REPEAT_FACTOR = 10  # See `covering_tests`.


def covering_tests(mutant, records: list[Record]) -> list[Record]:
    """Return the tests that run a mutant's statement, those likeliest to catch it soon first.

    Further cases of one test function count as slower, since they seldom find what it missed. So
    does a test that runs no line of the file that the quicker tests leave out.
    """
    tests = [record for record in records if mutant.file in record.lines]
    if mutant.statement:
        tests = [test for test in tests if {*mutant.statement} & {*test.lines[mutant.file]}]
    cases, cost, lines_so_far = Counter(), {}, set()
    for test in sorted(tests, key=lambda test: test.seconds):
        function = test.name.partition("[")[0]
        cases[function] += 1
        runs_new_lines = not lines_so_far.issuperset(test.lines[mutant.file])
        lines_so_far.update(test.lines[mutant.file])
        cost[test.name] = test.seconds * (1 if runs_new_lines else REPEAT_FACTOR * cases[function])
    return sorted(tests, key=lambda test: cost[test.name])


def first_within(seconds: float, tests: list[Record]) -> list[Record]:
    spent = accumulate((test.seconds for test in tests), initial=0)
    return [test for test, before in zip(tests, spent, strict=False) if before <= seconds]


def first_failure(file: Path, mutated: str, tests: list[Record], root: Path, cache: Path):
    """Name a test that fails on a mutated file, or return None. No test meets a mutant twice."""
    stored = cache / f"mutant-{digest(mutated.encode())}.json"
    failure_of = json.loads(stored.read_text()) if stored.exists() else {}
    if known := next(filter(None, (failure_of.get(test.key) for test in tests)), None):
        return known
    if not (tests := [test for test in tests if test.key not in failure_of]):
        return None
    with _replaced(file, mutated):
        passed, failure = _run_in_fork(tests, root)
    failure_of |= dict.fromkeys(test.key for test in tests[:passed])
    if failure:
        failure_of[tests[passed].key] = failure
    stored.write_text(json.dumps(failure_of))
    return failure


def failure_without_mutant(records: list[Record], root: Path):
    """Run the quickest test of each file. A broken runner would seem to catch every mutant."""
    slowest_first = sorted(records, key=lambda test: -test.seconds)
    quickest_of = {test.name.partition("::")[0]: test for test in slowest_first}
    return _run_in_fork(list(quickest_of.values()), root)[1]


def _run_in_fork(tests, root):
    """Return how many tests pass, and a description of the failure after them, if there is one."""
    current = root / "current-test"  # A file, since the process may be killed.
    current.write_text("0")
    if not (status := forking.in_fork(root, _run, tests, current)):
        return len(tests), None
    index = int(current.read_text())
    return index, tests[index].name + (f" ({signal.strsignal(-status)})" if status < 0 else "")


@contextmanager
def _replaced(file, source):
    """Replace a module for a while. Python would miss a change of the same size in one second."""
    original = file.read_bytes()
    file.write_text(source, encoding="utf-8")
    Path(cache_from_source(file)).unlink(missing_ok=True)
    try:
        yield
    finally:
        file.write_bytes(original)
        py_compile.compile(file)


class _Runner:
    """Runs tests in a given order, and collects a file only when its first test is due."""

    def __init__(self, tests, current):
        self.tests, self.current, self.postponed = tests, current, {}

    def pytest_sessionstart(self):
        """Shrinking a failure would take longer than finding it."""
        phases = [Phase.explicit, Phase.generate]
        settings.register_profile("unshrunk", settings.default, phases=phases)
        settings.load_profile("unshrunk")

    def pytest_make_collect_report(self, collector):
        if isinstance(collector, pytest.File) and collector.nodeid not in self.postponed:
            self.postponed[collector.nodeid] = collector
            return pytest.CollectReport(collector.nodeid, "passed", None, [])
        return None

    def pytest_runtestloop(self, session):
        item_named = {}
        for index, test in enumerate(self.tests):
            self.current.write_text(str(index))
            if test.name not in item_named:
                forking.limit_time(MAX_COLLECTION_SECONDS)
                file = self.postponed[test.name.partition("::")[0]]
                item_named |= {item.nodeid: item for item in session.genitems(file)}
            if not session.testsfailed:
                forking.limit_time(MAX_SLOWDOWN * test.seconds + SPARE_SECONDS)
                session.ihook.pytest_runtest_protocol(item=item_named[test.name], nextitem=None)
            if session.testsfailed:
                break
        session.testscollected = len(item_named)
        return True


def _run(tests, current):
    files = sorted({test.name.partition("::")[0] for test in tests})
    forking.limit_time(MAX_COLLECTION_SECONDS)
    return forking.run_pytest(files, _Runner(tests, current))
