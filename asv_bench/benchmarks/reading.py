"""Reading files, and the command from start to finish."""

import subprocess
import sys
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import mpc_fast

from . import inputs, suite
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

    params = (["sorted", "shuffled"],)
    param_names = ("rows",)

    def setup_cache(self) -> str:
        import pandas

        for size, n, m in (("large", 50_000, EDGES), ("small", 5000, EDGES // 10)):
            edges = suite.as_matrix(mpc_fast.random_dag(n, m, seed=0)).nonzero()
            table = pandas.DataFrame(dict(enumerate(edges)))
            for rows, form in (("sorted", table), ("shuffled", table.sample(m, random_state=0))):
                form.to_csv(f"{size}-{rows}", sep="\t", header=False, index=False)
        return str(Path.cwd())

    def setup(self, folder: str, rows: str) -> None:
        self.path = Path(folder, f"large-{rows}")
        self.large = partial(mpc_fast.read, self.path)
        self.small = partial(mpc_fast.read, Path(folder, f"small-{rows}"))

    @unit("times as long")
    def track_time_against_pandas(self, *_: str) -> float:
        import pandas

        return ratio(self.large, partial(pandas.read_csv, self.path, sep="\t", header=None), 5)

    @unit("bytes an edge")
    def track_memory(self, *_: str) -> float:
        return allocated(self.large) / EDGES

    @unit("times")
    def track_time_at_ten_times_the_size(self, *_: str) -> float:
        return ratio(self.large, self.small)

    @unit("times")
    def track_memory_at_ten_times_the_size(self, *_: str) -> float:
        return allocated(self.large) / allocated(self.small)


@unit("times as fast")
def track_the_command_against_loading_networkx() -> float:
    with TemporaryDirectory() as folder:
        path = inputs.pangenome(folder)
        ours = partial(python, "-m", "mpc_fast", "width", path)
        return ratio(partial(python, "-c", LOAD_LINKS, path), ours, 7)


def time_help() -> None:
    python("-m", "mpc_fast", "--help")
