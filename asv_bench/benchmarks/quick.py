"""The quick set: every public call of both packages, in a few minutes a commit.

Select it with `--bench '^quick\\.'`.
"""

import subprocess
import sys
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from tempfile import TemporaryDirectory
from types import ModuleType
from typing import Any, ClassVar

import numpy as np

import mpc_fast
import mpc_ref

from . import families, field, suite
from .available import prepared, require
from .reading import write_labelled

Work = Callable[[], Any]
# The package and the number of vertices. The smallest size shows the fixed cost of a call.
SIZES = {"fast-30": (mpc_fast, 30), "fast-10000": (mpc_fast, 10_000), "ref-200": (mpc_ref, 200)}


class Inputs:
    """Arguments for the calls of one package, around a random graph with two edges a vertex."""

    def __init__(self, package: ModuleType, n: int) -> None:
        self.package, self.n = package, n
        rng = np.random.default_rng(0)
        matrix = families.random_dag(n, 2 * n)
        self.edges = list(zip(*(ends.tolist() for ends in matrix.nonzero()), strict=True))
        self.graph = package.Dag(self.edges, vertices=range(n))
        self.cyclic = self.edges + [(v, u) for u, v in self.edges[::20]]
        self.weights = dict(enumerate(rng.integers(1, 1000, n).tolist()))
        self.costs = dict(zip(self.edges, rng.integers(1, 1000, 2 * n).tolist(), strict=True))
        self.pairs = rng.integers(n, size=(2, 10 * n)).tolist()
        self.folder = TemporaryDirectory()

    def call(self, name: str, /, *args: Any, **options: Any) -> Work:
        """Return a call with these arguments, or skip if this commit or package lacks it."""
        return prepared(self.package, name, *args, **options)

    def path(self, name: str) -> Path:
        """Return the path of a temporary file."""
        return Path(self.folder.name, name)


inputs_of = cache(Inputs)  # asv runs `setup` again before every sample.


class _Quick:
    """Fewer samples than asv takes by default, but enough for `asv continuous` to judge by."""

    rounds = 2
    repeat = (4, 8, 0.3)  # At least 4 and at most 8 samples a round, aiming at 0.3 s.
    warmup_time = 0.01
    timeout = 120


class _Calls(_Quick):
    """Times each entry of CALLS at each size. An entry makes the call from the `Inputs`."""

    CALLS: ClassVar[dict[str, Callable[[Inputs], Work]]]
    param_names = ("call", "size")

    def setup(self, call: str, size: str) -> None:
        self.work = self.CALLS[call](inputs_of(*SIZES[size]))
        self.work()  # The first call may import libraries.

    def time_call(self, *_: str) -> None:
        self.work()


def on_graph(name: str, **options: Any) -> Callable[[Inputs], Work]:
    """Return the entry for a call that takes the graph and constant options."""
    return lambda given: given.call(name, given.graph, **options)


def verifying(given: Inputs) -> Work:
    return given.call("verify", given.graph, given.package.minimum_path_cover(given.graph))


def batch_of(name: str) -> Callable[[Inputs], Work]:
    """Return the entry for a call on many graphs, which here have 20 edges each."""
    return lambda given: given.call(
        name, [given.edges[start : start + 20] for start in range(0, len(given.edges), 20)]
    )


class Covers(_Calls):
    """Covers and antichains."""

    CALLS: ClassVar = {
        "width": on_graph("width"),
        "minimum_path_cover": on_graph("minimum_path_cover"),
        "minimum_path_cover, shortest": on_graph("minimum_path_cover", shortest=True),
        "minimum_path_cover, counts": lambda given: given.call(
            "minimum_path_cover", given.graph, demand=given.weights, counts=True
        ),
        "minimum_chain_cover": on_graph("minimum_chain_cover"),
        "minimum_disjoint_path_cover": on_graph("minimum_disjoint_path_cover"),
        "minimum_edge_path_cover": on_graph("minimum_edge_path_cover"),
        "greedy_path_cover": on_graph("greedy_path_cover"),
        "maximum_antichain": lambda given: given.call(
            "maximum_antichain", given.graph, weights=given.weights
        ),
        "maximum_antichain, edges": on_graph("maximum_antichain", edges=True),
        "antichain_lattice": lambda given: given.call(
            "antichain_lattice", given.graph, weights=given.weights
        ),
        "minimum_walk_cover": lambda given: given.call("minimum_walk_cover", given.cyclic),
        "minimum_path_covers": batch_of("minimum_path_covers"),
        "minimum_walk_covers": batch_of("minimum_walk_covers"),
        "verify": verifying,
    }
    params = (list(CALLS), list(SIZES))


def trips(count: int) -> list[tuple[int, ...]]:
    """Return a day's trips among ten places, as (id, start, end, origin, destination)."""
    rng = np.random.default_rng(0)
    starts = rng.integers(1380, size=count)
    columns = [starts, starts + rng.integers(5, 60, count), *rng.integers(10, size=(2, count))]
    return list(zip(range(count), *(column.tolist() for column in columns), strict=True))


TRAVEL = {(a, b): 3 * abs(a - b) for a in range(10) for b in range(10) if a != b}


class Planning(_Calls):
    """Costs, budgets, schedules and fleets."""

    CALLS: ClassVar = {
        "minimum_path_cover, cost": lambda given: given.call(
            "minimum_path_cover", given.graph, cost=given.costs
        ),
        "best_paths": lambda given: given.call("best_paths", given.graph, 4, weights=given.weights),
        "best_walks": lambda given: given.call("best_walks", given.cyclic, 4),
        "schedule": lambda given: given.call("schedule", given.graph, durations=given.weights),
        "schedule, workers": lambda given: given.call(
            "schedule", given.graph, durations=given.weights, workers=4
        ),
        "minimum_fleet": lambda given: given.call("minimum_fleet", trips(given.n), travel=TRAVEL),
    }
    params = (list(CALLS), list(SIZES))


def asking_one_by_one(given: Inputs) -> Work:
    index = given.package.ReachabilityIndex(given.graph)
    return lambda: list(map(index.reaches, *(ends[:300] for ends in given.pairs)))


class Graphs(_Calls):
    """The calls that build or transform a graph, and reachability."""

    CALLS: ClassVar = {
        "Dag": lambda given: given.call("Dag", given.edges),
        "random_dag": lambda given: given.call("random_dag", given.n, 4 * given.n, seed=0),
        "path_partition": lambda given: given.call("path_partition", given.n, given.n, 8, seed=0),
        "closure_dag": lambda given: given.call("closure_dag", given.n, given.n, seed=0),
        "condensation": lambda given: given.call("condensation", given.cyclic),
        "dfs_sparsify": on_graph("dfs_sparsify"),
        "greedy_sparsify": on_graph("greedy_sparsify"),
        "transitive_closure": on_graph("transitive_closure"),
        "transitive_reduction": on_graph("transitive_reduction"),
        "redundant_edges": on_graph("redundant_edges"),
        "ReachabilityIndex": on_graph("ReachabilityIndex"),
        "ReachabilityIndex.reaches": asking_one_by_one,
        "ReachabilityIndex.reaches_many": lambda given: partial(
            given.package.ReachabilityIndex(given.graph).reaches_many, *given.pairs
        ),
    }
    params = (list(CALLS), list(SIZES))


def reading(name: str, suffix: str) -> Callable[[Inputs], Work]:
    """Return the entry for a call that reads a file of this format."""

    def entry(given: Inputs) -> Work:
        path = given.path(f"graph.{suffix}")
        if not path.exists():
            write_labelled(path, suffix, given.n)
        return given.call(name, path)

    return entry


def reading_trips(given: Inputs) -> Work:
    rows = [("id", "start", "end", "origin", "destination"), *trips(given.n)]
    given.path("trips.csv").write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
    return given.call("read_trips", given.path("trips.csv"))


def saving(given: Inputs) -> Work:
    # A narrow graph has a small index. A large one would measure little but the disk.
    index = mpc_fast.ReachabilityIndex(field.circuit(given.n, wires=10))
    return partial(index.save, given.path("index.npz"))


def loading(given: Inputs) -> Work:
    saving(given)()
    return partial(mpc_fast.ReachabilityIndex.load, given.path("index.npz"))


def drawing(given: Inputs) -> Work:
    if given.n > 100:
        raise NotImplementedError("a picture of this size is of no use")
    cover = mpc_fast.minimum_path_cover(given.graph)
    return given.call("draw", given.graph, cover, given.path("cover.svg"))


class Files(_Calls):
    """The calls that read or write a file, which only `mpc_fast` has."""

    CALLS: ClassVar = {
        **{f"read, {suffix}": reading("read", suffix) for suffix in ("csv", "gfa", "json", "dot")},
        "read_all": reading("read_all", "revlist"),
        "read_trips": reading_trips,
        "ReachabilityIndex.save": saving,
        "ReachabilityIndex.load": loading,
        "draw": drawing,
    }
    params = (list(CALLS), ["fast-30", "fast-10000"])


class Methods(_Quick):
    """Each named method, on a Random DAG of 128 vertices and 1,024 edges."""

    params = (["dfs", "bfs", "blocking", "k3", "k2", "divide", "matching"], ["fast", "ref"])
    param_names = ("method", "package")

    def setup(self, method: str, package: str) -> None:
        mpc = mpc_fast if package == "fast" else mpc_ref
        dag = mpc.Dag(mpc_fast.Dag(families.random_dag(128, 1024)))
        self.work = partial(require(mpc, "minimum_path_cover"), dag, method=method)
        self.work()

    def time_cover(self, *_: str) -> None:
        self.work()


SHAPES = {
    "dense": cache(lambda: families.random_dag(5000, 500_000)),
    "pangenome": cache(lambda: families.bubbles(30_000)),
    "shuffled history": cache(lambda: families.shuffled(field.history(30_000))),
    "deep circuit": cache(lambda: field.circuit(20_000, wires=20)),
}


class Shapes(_Quick):
    """The default solver, on graphs that take other routes through it than the random one does."""

    params = (list(SHAPES),)
    param_names = ("graph",)

    def setup(self, name: str) -> None:
        self.graph = SHAPES[name]()
        self.weights = suite.weights_of(self.graph)
        mpc_fast.width(self.graph)

    def time_paths(self, _: str) -> None:
        mpc_fast.minimum_path_cover(self.graph)

    def time_heaviest_antichain(self, _: str) -> None:
        mpc_fast.maximum_antichain(self.graph, weights=self.weights)


class Command(_Quick):
    """The whole command on a file of four edges, which is nearly all start-up."""

    def time_paths(self) -> None:
        command = [sys.executable, "-m", "mpc_fast", "paths", "-"]
        subprocess.run(command, input=b"a b\na c\nb d\nc d\n", check=True, capture_output=True)
