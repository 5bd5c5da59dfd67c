"""Run pytest in a forked process, on a copy of the checkout, with limits on time and memory."""

import gc
import importlib
import os
import resource
import signal
import sys
from multiprocessing import get_context

import pytest

LIBRARIES = "hypothesis.strategies networkx pandas scipy.sparse.csgraph scipy.spatial"
ENVIRONMENT = {
    "HYPOTHESIS_PROFILE": "quick",  # A record holds only if a test draws the same examples again.
    "CORPUS_SEED": "0",
    "PATHCOVER_PUBLIC_DATA": "",
    "OMP_NUM_THREADS": "1",  # Threads do not survive a fork.
    "OPENBLAS_NUM_THREADS": "1",
    "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1",
}
MAX_BYTES = 4 << 30
MAX_WAITING_SECONDS = 600  # By the clock, for a test that waits without using the CPU.


def warm_up():
    """Import once what every forked process would otherwise import again."""
    os.environ.update(ENVIRONMENT)
    for name in LIBRARIES.split():
        importlib.import_module(name)
    gc.freeze()


def in_fork(root, function, *arguments):
    """Call a function in a silent process that imports from `root`, and return its exit code."""

    def prepared():
        os.chdir(root)
        os.environ["PYTHONPATH"] = sys.path[0] = str(root)
        for name in [name for name in sys.modules if name.partition(".")[0] == "tests"]:
            del sys.modules[name]
        resource.setrlimit(resource.RLIMIT_AS, (MAX_BYTES, MAX_BYTES))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        for stream in (sys.stdout, sys.stderr):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        os._exit(function(*arguments))

    process = get_context("fork").Process(target=prepared)
    process.start()
    process.join()
    return process.exitcode


def run_pytest(files, plugin):
    """Hypothesis's plugin is the only one needed: it gives each case of a test its own examples."""
    options = ["--tb=no", "--assert=plain", "-p", "no:cacheprovider", "-p", "hypothesispytest"]
    without_doctests = ["-o", "addopts=--import-mode=importlib"]
    return int(pytest.main([*options, *without_doctests, *files], plugins=[plugin]))


def limit_time(cpu_seconds):
    """Have the process killed after so much more CPU time, even within compiled code."""
    signal.setitimer(signal.ITIMER_PROF, cpu_seconds)
    signal.alarm(MAX_WAITING_SECONDS)
