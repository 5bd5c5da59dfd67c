"""Reading files, and the command from start to finish."""

import subprocess
import sys
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import mpc_fast

from . import inputs
from .measure import allocated, ratio, unit

LOAD_LINKS = """
import gzip, sys, networkx
graph = networkx.DiGraph()
for line in gzip.open(sys.argv[1], "rt"):
    if line.startswith("L"):
        _, u, a, v, b = line.split("\\t")[:5]
        graph.add_edge(u + a, v + b)
"""
EDGES = 2**24


def python(*arguments: object) -> None:
    subprocess.run([sys.executable, *map(str, arguments)], check=True, capture_output=True)


class EdgeList:
    """An integer edge list of 2^24 rows, and one a tenth as long."""

    def setup_cache(self) -> str:
        for name, n, m in (("large", 50_000, EDGES), ("small", 5000, EDGES // 10)):
            python(
                "-m", "mpc_fast", "generate", "random", "-n", n, "-m", m, "--to", "text", "-o", name
            )
        return str(Path.cwd())

    def setup(self, folder: str) -> None:
        self.large = partial(mpc_fast.read, Path(folder, "large"))
        self.small = partial(mpc_fast.read, Path(folder, "small"))

    @unit("times as long")
    def track_time_against_pandas(self, folder: str) -> float:
        import pandas

        return ratio(
            self.large, partial(pandas.read_csv, Path(folder, "large"), sep="\t", header=None)
        )

    @unit("bytes an edge")
    def track_memory(self, _: str) -> float:
        return allocated(self.large) / EDGES

    @unit("times")
    def track_time_at_ten_times_the_size(self, _: str) -> float:
        return ratio(self.large, self.small)

    @unit("times")
    def track_memory_at_ten_times_the_size(self, _: str) -> float:
        return allocated(self.large) / allocated(self.small)


@unit("times as fast")
def track_the_command_against_loading_networkx() -> float:
    with TemporaryDirectory() as folder:
        path = inputs.pangenome(folder)
        ours = partial(python, "-m", "mpc_fast", "width", path)
        return ratio(partial(python, "-c", LOAD_LINKS, path), ours, 7)


def time_help() -> None:
    python("-m", "mpc_fast", "--help")
