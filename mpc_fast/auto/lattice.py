"""Find all the heaviest antichains, by the routes that find one.

The lattice is read off a minimum flow, which a deep graph with weights is slow to give. Such a
graph is shrunk by rules that keep ties, and cut into windows. Each heaviest antichain lies in a
window, so only the windows that tie for the greatest weight need a flow. Spans only grow along an
edge, so the first of them holds the earliest antichain, and the last holds the latest.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from mpc_fast import progress
from mpc_fast.auto import minimum_flow, routes
from mpc_fast.auto.choice import Task, choose
from mpc_fast.auto.windows import Batch, GraphWindows
from mpc_fast.flow.lattice import Lattice, lattice_of_flow
from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array, distinct
from mpc_fast.shrink import Kernel, shrink

# If this share of a batch's windows tie for the greatest weight, the next batch is likely to need
# a flow too, and gets one without being weighed first.
MANY_TIES = 0.5


def heaviest_antichains(graph: Adjacency, weights: Array) -> Lattice:
    """Return the lattice of a graph in topological order. Each set is in ascending order."""
    if not weights.any():
        return Lattice(*np.zeros((3, 0), np.intp))
    kernel = Kernel(graph, weights, [])
    task = Task(graph, weights, needs_cover=False)
    if task.is_weighted and choose(task).route == "shrinking":
        kernel = shrink(graph, weights, keeps_ties=True)
    task = Task(kernel.graph, kernel.demand, needs_cover=False, tried={"shrinking"})
    if (
        task.is_weighted
        and choose(task).route == "windows"
        and (windows := routes.windows_of(task))
    ):
        progress.log_route("windows", task.graph.n, task.graph.m, choose(task).reason)
        return _of_windows(windows, task.demand).mapped(kernel.antichain)
    return _by_flow(kernel.graph, kernel.demand).mapped(kernel.antichain)


def _by_flow(graph: Adjacency, weights: Array) -> Lattice:
    return lattice_of_flow(graph, weights, minimum_flow(graph, weights))


def _of_windows(windows: GraphWindows, weights: Array) -> Lattice:
    best_weight, has_many_ties = 1, False
    tied: list[
        Callable[[], Lattice]
    ] = []  # These are put off, since a later window may be heavier.
    for batch in windows.batches(weights):
        lattice = None
        if has_many_ties:
            with progress.muted():
                lattice = _by_flow(batch.graph, batch.weights)
            totals = batch.totals(lattice.earliest)
        else:
            totals = batch.totals(batch.antichains(best_weight - 1, routes.antichain_if_easy))
        if totals.max() > best_weight:
            best_weight, tied = int(totals.max()), []
        is_tied = totals == best_weight
        if is_tied.any():
            tied.append(partial(_of_tied_windows, batch, is_tied, lattice))
        has_many_ties = len(totals) > 2 and bool(is_tied.mean() >= MANY_TIES)
    with progress.muted():
        parts = [lattice_of() for lattice_of in tied]
    in_some = distinct(np.concatenate([part.in_some for part in parts]))
    return Lattice(parts[0].earliest, parts[-1].latest, in_some)


def _of_tied_windows(batch: Batch, is_tied: Array, lattice: Lattice | None) -> Lattice:
    """Combine the lattices of a batch's marked windows, in the numbers of the original graph.

    `lattice` is that of the whole batch, if it is known.
    """
    is_kept = is_tied.repeat(np.diff(batch.starts, append=batch.graph.n))
    if lattice is None:
        of_kept = _by_flow(batch.graph.induced(is_kept), batch.weights.compress(is_kept))
        lattice = of_kept.mapped(np.flatnonzero(is_kept).take)
    first, last = np.flatnonzero(is_tied)[[0, -1]]
    earliest, latest, in_some = lattice
    return Lattice(
        earliest.compress(batch.window_of(earliest) == first),
        latest.compress(batch.window_of(latest) == last),
        in_some.compress(is_kept.take(in_some)),
    ).mapped(batch.vertex_of.take)
