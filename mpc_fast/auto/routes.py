"""Run the routes that `choice` picks, until one solves the task. Every hand-over is here.

A route returns the optimum, or None to hand the task over. It may leave its unfinished work in the
task. A route that makes smaller graphs has them solved as tasks of their own.
"""

from collections.abc import Callable
from dataclasses import replace

from mpc_fast import progress
from mpc_fast.auto.chain_matching import ChainMatching
from mpc_fast.auto.choice import Route, Task, choose, suits_dinitz
from mpc_fast.auto.core import solve_by_core
from mpc_fast.auto.dinitz import solve_by_dinitz
from mpc_fast.auto.windows import GraphWindows, cut_into_windows
from mpc_fast.flow.flow import Flow, Optimum
from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array
from mpc_fast.graph.longest_paths import longest_path
from mpc_fast.shrink import Kernel, shrink


def solve(task: Task) -> Optimum:
    """Return the optimum of a task."""
    while True:
        route, reason = choose(task)
        progress.log_route(route, task.graph.n, task.graph.m, reason, is_part=task.is_part)
        task.tried.add(route)
        if optimum := ROUTES[route](task):
            return optimum


def _by_matching(task: Task) -> Optimum | None:
    task.matching = matching = ChainMatching(task.graph, task.demand)
    if not matching.maximize():
        return None
    return Optimum(matching.antichain(), matching.paths, matching.flow)


def _by_shrinking(task: Task) -> Optimum | None:
    kernel = shrink(task.graph, task.demand)
    return _expanded(task, kernel, solve(_task_of(kernel, task))) if kernel.steps else None


def _task_of(kernel: Kernel, whole: Task) -> Task:
    return replace(whole, graph=kernel.graph, demand=kernel.demand, tried={*whole.tried})


def _expanded(task: Task, kernel: Kernel, optimum: Optimum) -> Optimum:
    antichain, graph, dtype = kernel.antichain(optimum.antichain), task.graph, task.demand.dtype

    def build_cover() -> Flow:
        flow = optimum.flow(kernel.graph.n)
        return Flow.on(graph, kernel.units(flow.spread_over(kernel.graph, dtype)))

    return Optimum(antichain, build_cover)


def _by_windows(task: Task) -> Optimum | None:
    if (windows := windows_of(task)) is None:
        return None
    return Optimum.without_cover(windows.heaviest_antichain(task.demand, antichain_if_easy))


def windows_of(task: Task) -> GraphWindows | None:
    """Cut a graph into windows, unless they would be too long or their weights too large."""
    windows = cut_into_windows(task.graph, longest_path(task.graph))
    return windows if windows and _fit_in_64_bits(task.demand.take(windows.vertex_of)) else None


def _fit_in_64_bits(demands: Array) -> bool:
    return bool(demands.sum(dtype=float) < 2**62)


def antichain_if_easy(graph: Adjacency, demand: Array) -> Array | None:
    """Solve a batch of windows if it shrinks to less than half, or if it then suits Dinitz.

    Windows often shrink where the graph does not, because they lack its long edges.
    """
    batch = Task(graph, demand, needs_cover=False, tried={"windows"}, is_part=True)
    kernel = Kernel(graph, demand, [])
    if choose(batch).route == "shrinking":
        kernel = shrink(graph, demand)
    batch.tried.add("shrinking")
    left = _task_of(kernel, batch) if kernel.steps else batch
    if 2 * left.size < batch.size or suits_dinitz(left):
        return kernel.antichain(solve(left).antichain)
    return None


def _by_core(task: Task) -> Optimum:
    start = task.matching.flow() if task.matching else None
    flow, cut = solve_by_core(task.graph, task.demand, start)
    return Optimum(cut.antichain(task.demand), lambda: flow)


ROUTES: dict[Route, Callable[[Task], Optimum | None]] = {
    "shrinking": _by_shrinking,
    "windows": _by_windows,
    "matching": _by_matching,
    "dinitz": lambda task: solve_by_dinitz(task.graph, task.demand),
    "core": _by_core,
}
