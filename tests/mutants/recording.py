"""Record which lines each test runs, and how long it takes."""

import hashlib
import json
import sys
import time
from pathlib import Path
from typing import NamedTuple

import coverage
import pytest

from tests.mutants import forking, sampling


class Record(NamedTuple):
    """A test that passes, its CPU time, and the lines of each mutated file that it runs."""

    name: str
    seconds: float
    lines: dict[str, list[int]]
    version: str  # Changes with any module of the checkout that the test's file loads.

    @property
    def key(self):
        return f"{self.version} {self.name}"


def digest(*parts: bytes) -> str:
    return hashlib.sha256(b"\0".join(parts)).hexdigest()[:16]


def records_of(root: Path, file: str, cache: Path) -> list[Record]:
    """Record the tests of a file, unless the cache has them for the same code."""
    stored = cache / f"tests-{digest(file.encode(), repr(sampling.SOURCES).encode())}.json"
    content = json.loads(stored.read_text()) if stored.exists() else None
    if not content or content["version"] != _version(root, content["modules"]):
        print(f"recording {file}", file=sys.stderr)
        if forking.in_fork(root, _record, root, file, stored):
            sys.exit(f"{file} cannot be run even without a mutant; run it with pytest to see why")
        content = json.loads(stored.read_text())
    for name in content["failed"]:
        print(f"leaving out {name}, which fails without a mutant", file=sys.stderr)
    return [Record(*each, content["version"]) for each in content["tests"]]


def _version(root, modules):
    return digest(*(file.read_bytes() for name in modules if (file := root / name).exists()))


class _Recorder:
    def __init__(self, tracer):
        self.tracer, self.seconds, self.failed = tracer, {}, set()

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_protocol(self, item):
        self.tracer.switch_context(item.nodeid)
        start = time.process_time()
        result = yield
        self.seconds[item.nodeid] = time.process_time() - start
        return result

    def pytest_runtest_logreport(self, report):
        if report.failed:
            self.failed.add(report.nodeid)


def _record(root, file, stored):
    tracer = coverage.Coverage(data_file=None, include=list(map(str, sampling.source_files(root))))
    tracer.set_option("run:core", "ctrace")  # The other cores cannot tell the tests apart.
    tracer.set_option("run:disable_warnings", ["no-data-collected"])
    recorder = _Recorder(tracer)
    with tracer.collect():
        status = forking.run_pytest([file], recorder)
    if status not in (pytest.ExitCode.OK, pytest.ExitCode.TESTS_FAILED):
        return status
    data, lines = tracer.get_data(), {name: {} for name in recorder.seconds}
    for source in data.measured_files():
        relative = Path(source).relative_to(root).as_posix()
        for line, names in data.contexts_by_lineno(source).items():
            for name in filter(None, names):
                lines[name].setdefault(relative, []).append(line)
    paths = (Path(vars(module).get("__file__") or "") for module in [*sys.modules.values()])
    modules = sorted({file, *(str(p.relative_to(root)) for p in paths if p.is_relative_to(root))})
    passed = [name for name in lines if name not in recorder.failed]
    content = {
        "modules": modules,
        "version": _version(root, modules),
        "failed": sorted(recorder.failed),
        "tests": [(name, recorder.seconds[name], lines[name]) for name in passed],
    }
    stored.write_text(json.dumps(content))
    return 0
