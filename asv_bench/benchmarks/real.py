"""The set "real": public graphs, each numbered in the order in which its file gives it.

The files are in the folders `data`, `real` and `more` of $PATHCOVER_PUBLIC_DATA.
docs/project/benchmarks.md says where each comes from.
"""

import os
import warnings
from pathlib import Path
from typing import Any
from zipfile import ZipFile

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

import mpc_fast

from . import families, suite

NOT_GRAPHS = ("README.md", "expected.tsv", "fleets.tsv", "graphs.tsv", "sources.tsv", "walks.tsv")
SAMPLE_SIZE = 100  # A file of many graphs is represented by at most this many, evenly spaced.


def files() -> dict[str, Path]:
    """Return the public files by name; there are none if the variable is not set."""
    if not (top := os.environ.get("PATHCOVER_PUBLIC_DATA")):
        return {}
    return {
        path.name.removesuffix(".gz").removesuffix(".tsv"): path
        for folder in ("data", "real", "more")
        for path in sorted(Path(top, folder).glob("[!.]*"))
        if path.name not in NOT_GRAPHS
    }


def load(path: Path) -> list[csr_array]:
    """Return the graph of a file, or a sample of its graphs, with any cycles condensed."""
    if path.name.endswith("gtfs.zip"):
        return [connections(path)]
    with warnings.catch_warnings(action="ignore"):
        graphs = mpc_fast.read_all(path)
    step = len(graphs) // SAMPLE_SIZE + 1
    return [condensed(as_matrix(graph)) for graph in graphs[::step]]


def as_matrix(graph: Any) -> csr_array:
    """Return a `Dag`, or a graph from `read`, as a matrix in the order of its vertices."""
    number_of = {vertex: number for number, vertex in enumerate(graph.vertices)}
    edges = np.array([(number_of[u], number_of[v]) for u, v in graph.edges()], int)
    return families.from_edges(len(number_of), *edges.reshape(-1, 2).T)


def condensed(graph: csr_array) -> csr_array:
    """Merge each strong component into its first vertex, and keep the order of the vertices."""
    count, component_of = connected_components(graph, connection="strong")
    _, first_vertex_of = np.unique(component_of, return_index=True)
    number_of = first_vertex_of.argsort().argsort()[component_of]
    tails, heads = (number_of[ends] for ends in graph.nonzero())
    return families.from_edges(count, tails[tails != heads], heads[tails != heads])


def connections(feed: Path, turnaround: int = 5, speed: int = 25) -> csr_array:
    """Return the trips of a GTFS feed's largest service, each joined to all that can follow it.

    Between two trips a vehicle waits `turnaround` minutes, and drives straight at `speed` km/h.
    """
    import pandas

    with ZipFile(feed) as archive:
        trips, calls, stops = (
            pandas.read_csv(archive.open(f"{name}.txt"))
            for name in ("trips", "stop_times", "stops")
        )
    trip_ids = trips.trip_id[trips.service_id == trips.service_id.mode()[0]]
    by_trip = calls.merge(stops, on="stop_id").sort_values("stop_sequence").groupby("trip_id")
    first, last = by_trip.first().loc[trip_ids], by_trip.last().loc[trip_ids]
    start, end = (
        pandas.to_timedelta(times).dt.total_seconds().to_numpy() / 60
        for times in (first.departure_time, last.arrival_time)
    )
    north, east = (
        first[axis].to_numpy() - last[axis].to_numpy()[:, None] for axis in ("stop_lat", "stop_lon")
    )
    kilometres = 111.2 * np.hypot(north, east * np.cos(np.radians(first.stop_lat.mean())))
    can_follow = end[:, None] + turnaround + 60 * kilometres / speed <= start
    return families.from_edges(len(start), *np.nonzero(can_follow))


class Real:
    """The three main calls on each public graph. Skipped without $PATHCOVER_PUBLIC_DATA."""

    params = (list(files()) or ["none"],)
    param_names = ("file",)

    def setup(self, name: str) -> None:
        if name not in files():
            raise NotImplementedError("set PATHCOVER_PUBLIC_DATA to the folder of public graphs")
        try:
            self.graphs = load(files()[name])
        except mpc_fast.FormatError as error:
            raise NotImplementedError("this commit cannot read the file") from error
        self.weights = list(map(suite.weights_of, self.graphs))

    def time_width(self, _: str) -> None:
        for graph in self.graphs:
            mpc_fast.width(graph)

    def time_paths(self, _: str) -> None:
        for graph in self.graphs:
            mpc_fast.minimum_path_cover(graph)

    def time_heaviest_antichain(self, _: str) -> None:
        for graph, weights in zip(self.graphs, self.weights, strict=True):
            mpc_fast.maximum_antichain(graph, weights=weights)
