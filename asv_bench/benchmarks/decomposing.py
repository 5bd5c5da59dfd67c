"""Covers with counts: large graphs as their demands grow, and a file of many small flows."""

from collections import Counter
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import ClassVar

import numpy as np

import mpc_fast

from . import families
from .available import prepared, require
from .measure import ratio, unit


class Counts:
    """One large graph, with a random demand on each vertex."""

    GRAPHS: ClassVar = {
        "bubbles": lambda: families.bubbles(20_000),
        "partition": lambda: families.with_paths(families.random_dag(50_000, 100_000), 100),
        "random": lambda: families.random_dag(50_000, 200_000),
    }
    params = (list(GRAPHS), [10**3, 10**12])
    param_names = ("graph", "largest demand")

    def setup(self, name: str, most: int) -> None:
        graph = self.GRAPHS[name]()
        demand = np.random.default_rng(0).integers(1, most + 1, graph.shape[0])
        self.solve = prepared(mpc_fast, "minimum_path_cover", graph, demand=demand, counts=True)

    def time_cover(self, *_: object) -> None:
        self.solve()

    @unit("paths")
    def track_distinct_paths(self, *_: object) -> int:
        return len(self.solve().paths)


def write_flows(path: Path, graphs: int) -> None:
    """Write splice graphs, each the sum of a few paths that skip some exons."""
    rng = np.random.default_rng(0)
    with path.open("w") as file:
        for index, n in enumerate(rng.integers(3, 20, graphs).tolist()):
            flow: Counter[tuple[int, int]] = Counter()
            for reads in rng.integers(1, 1000, rng.integers(1, 5)).tolist():
                exons = (1 + np.flatnonzero(rng.random(n - 2) < 0.9)).tolist()
                flow.update(dict.fromkeys(pairwise([0, *exons, n - 1]), reads))
            file.write(f"# Graph {index}\n{n}\n")
            file.writelines(f"{u} {v} {reads}\n" for (u, v), reads in flow.items())


class Batch:
    """A file of many small flows."""

    def setup(self) -> None:
        self.solve = require(mpc_fast, "minimum_path_covers", "counts")
        with TemporaryDirectory() as folder:
            write_flows(Path(folder, "flows.graph"), 15_000)
            self.graphs = mpc_fast.read_all(Path(folder, "flows.graph"))

    @unit("times as long")
    def track_decomposing_against_an_edge_cover(self) -> float:
        return ratio(
            lambda: self.solve(self.graphs, edges=True, demand="weight", counts=True),
            lambda: self.solve(self.graphs, edges=True),
            2,
        )
