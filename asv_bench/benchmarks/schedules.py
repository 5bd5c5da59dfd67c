"""Schedules: the passes beside NetworkX, the growth of a plan, and plans for public workflows."""

import os
from functools import partial
from pathlib import Path
from time import process_time
from typing import Any

import numpy as np
from scipy.sparse import csr_array

import mpc_fast

from . import families, field
from .available import prepared
from .measure import Work, unit

MILLION = 1_000_000
SHAPES = {
    "deep: a chain": lambda n: field.band(n, degree=1, span=1),
    "deep: a circuit of 100 wires": field.circuit,
    "wide: 10 layers": lambda n: families.layered(10, n // 10, 2),
    "wide: random": lambda n: families.random_dag(n, 2 * n),
}
WORKFLOWS = [
    "sarek-dirt02",
    "rnaseq-dirt02",
    "montage-chameleon-2mass-05d",
    *(f"{name}-dirt02" for name in ("airrflow", "atacseq", "bacass", "chipseq", "cutandrun")),
    *(f"{name}-dirt02" for name in ("hic", "mag", "methylseq", "taxprofiler", "viralrecon")),
    "blast-chameleon-large",
    "bwa-chameleon-medium",
    "1000genome-chameleon-10ch-250k",
    "cycles-chameleon-2l-2c-9p",
    "epigenomics-chameleon-hep-3seq-100k",
    "epigenomics-chameleon-ilmn-2seq-50k",
    "montage-chameleon-dss-10d",
    "seismology-chameleon-500p",
    "soykb-chameleon-20fastq-10ch",
    "srasearch-chameleon-30a",
]


def durations_of(graph: csr_array) -> np.ndarray:
    return np.random.default_rng(0).integers(1, 1000, graph.shape[0])


def scheduling(graph: csr_array, workers: int | str | None = None) -> Work:
    """Return a call that schedules a graph with random durations."""
    return prepared(mpc_fast, "schedule", graph, durations=durations_of(graph), workers=workers)


def slack_in_networkx(graph: Any, duration: list[int]) -> dict[int, int]:
    """Make the two passes of the critical path method, as a user of NetworkX would."""
    import networkx as nx

    order, earliest, latest = list(nx.topological_sort(graph)), {}, {}
    for v in order:
        earliest[v] = max((earliest[u] + duration[u] for u in graph.predecessors(v)), default=0)
    length = max(earliest[v] + duration[v] for v in order)
    for v in reversed(order):
        latest[v] = min((latest[w] for w in graph.successors(v)), default=length) - duration[v]
    return {v: latest[v] - earliest[v] for v in order}


def cpu_seconds(work: Work, repeats: int = 1) -> float:
    times = []
    for _ in range(repeats):
        start = process_time()
        work()
        times.append(process_time() - start)
    return min(times)


class Times:
    """Earliest and latest starts and slack, for a million generated tasks."""

    params = (list(SHAPES),)
    param_names = ("graph",)
    timeout = 300

    def setup(self, name: str) -> None:
        self.graph = SHAPES[name](MILLION)
        self.work = scheduling(self.graph)

    def time_schedule(self, _: str) -> None:
        self.work()

    @unit("times as fast")
    def track_speed_against_networkx(self, _: str) -> float:
        import networkx as nx

        graph = nx.DiGraph()
        graph.add_nodes_from(range(self.graph.shape[0]))
        graph.add_edges_from(zip(*(ends.tolist() for ends in self.graph.nonzero()), strict=True))
        passes = partial(slack_in_networkx, graph, durations_of(self.graph).tolist())
        return cpu_seconds(passes) / cpu_seconds(self.work, 3)


class Plans:
    """A plan for 16 workers, with its bound, on a million generated tasks and on 100,000."""

    params = (list(SHAPES)[1:],)
    param_names = ("graph",)
    timeout = 300

    @unit("times as long")
    def track_time_at_ten_times_the_size(self, name: str) -> float:
        small, large = (scheduling(SHAPES[name](n), 16) for n in (MILLION // 10, MILLION))
        return cpu_seconds(large) / cpu_seconds(small, 3)


class Workflows:
    """Public workflows: the fewest workers with their bound, and a plan for half as many."""

    params = (WORKFLOWS,)
    param_names = ("workflow",)

    def setup(self, name: str) -> None:
        path = Path(os.environ.get("PATHCOVER_PUBLIC_DATA", ""), "workflows", f"{name}-001.json")
        if not path.exists():
            raise NotImplementedError(f"{path} is missing")
        self.graph = mpc_fast.read(path)
        self.plan = prepared(mpc_fast, "schedule", self.graph, durations="runtimeInSeconds")

    @unit("tasks")
    def track_all_tasks(self, _: str) -> int:
        return len(self.graph.vertices)

    @unit("tasks")
    def track_at_most_at_once(self, _: str) -> int:
        return mpc_fast.width(self.graph)

    @unit("workers")
    def track_fewest_found(self, _: str) -> int:
        return self.plan(workers="fewest").workers

    @unit("workers")
    def track_fewest_possible(self, _: str) -> int:
        return self.plan(workers="fewest").min_workers

    @unit("percent")
    def track_length_over_its_bound_with_half(self, _: str) -> float:
        plan = self.plan(workers=max(2, self.plan(workers="fewest").workers // 2))
        return 100 * (float(plan.length / plan.lower_bound) - 1)
