"""Reachability, reduction, batches and workers, each beside what it is measured against."""

from concurrent.futures import ProcessPoolExecutor
from functools import partial
from tempfile import TemporaryDirectory

import numpy as np

import mpc_fast
from mpc_fast.reach.table import ChainTable

from . import inputs, suite
from .measure import allocated, ratio, unit


@unit("times as fast")
def track_reduction_against_rustworkx() -> float:
    import rustworkx

    graph, theirs = suite.random(16, n=5000), rustworkx.PyDiGraph()
    theirs.extend_from_edge_list(mpc_fast.Dag(graph).edges())
    ours = partial(mpc_fast.transitive_reduction, graph)
    return ratio(partial(rustworkx.transitive_reduction, theirs), ours, 5)


@unit("bytes")
def track_memory_of_a_pangenomes_reduction() -> int:
    with TemporaryDirectory() as folder:
        graph = mpc_fast.read(inputs.pangenome(folder))
    return allocated(lambda: mpc_fast.transitive_reduction(graph))


class Queries:
    params = (["partition-16", "random-22", "bubbles"],)
    param_names = ("graph",)

    def setup(self, name: str) -> None:
        self.graph = suite.GRAPHS[name]()

    def time_build(self, _: str) -> None:
        mpc_fast.ReachabilityIndex(self.graph)

    @unit("gathers")
    def track_cost_of_a_million_queries(self, _: str) -> float:
        index, rng = mpc_fast.ReachabilityIndex(self.graph), np.random.default_rng(0)
        assert isinstance(index._form, ChainTable)
        cells = index._form.first.ravel()
        tails, heads = rng.integers(self.graph.shape[0], size=(2, 10**6))
        places = rng.integers(len(cells), size=10**6)
        return ratio(lambda: index.reaches_many(tails, heads), lambda: cells[places], 20)


@unit("times as fast")
def track_a_batch_against_a_loop() -> float:
    with TemporaryDirectory() as folder:
        graphs = mpc_fast.read_all(inputs.splice_graphs(folder))
    batch = partial(mpc_fast.minimum_path_covers, graphs)
    return ratio(lambda: list(map(mpc_fast.minimum_path_cover, graphs)), batch, 2)


@unit("times as fast")
def track_divide_on_two_workers() -> float:
    solve = partial(mpc_fast.minimum_path_cover, suite.partition(22), method="divide")
    with ProcessPoolExecutor(1) as one, ProcessPoolExecutor(2) as two:
        return ratio(partial(solve, executor=one), partial(solve, executor=two))


class OtherCovers:
    params = (["random-18", "partition-20", "burst"], ["chain", "disjoint_path", "edge_path"])
    param_names = ("graph", "kind")

    def setup(self, name: str, kind: str) -> None:
        self.solve = partial(getattr(mpc_fast, f"minimum_{kind}_cover"), suite.GRAPHS[name]())

    def time_cover(self, *_: str) -> None:
        self.solve()
