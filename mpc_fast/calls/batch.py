"""Many graphs at once. Small ones are solved as the separate parts of one graph."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from mpc_fast import progress
from mpc_fast.calls.solving import Solved, pose
from mpc_fast.graph.arrays import Array, Runs, chunks, offsets_of
from mpc_fast.graph.order import in_order
from mpc_fast.intake.dag import Dag, ordered
from mpc_fast.intake.graphs import number
from mpc_fast.intake.numbered import Labelled, Numbered
from mpc_fast.problems import kinds
from mpc_fast.problems.answer import Answer, Instance
from mpc_fast.problems.statement import Problem
from mpc_fast.results import Paths
from mpc_ref.errors import CycleError, PathCoverError
from mpc_ref.results import PathCover, WalkCover

GROUP = 1 << 17  # Vertices and edges that are solved together, and sent to a worker together.


def minimum_path_covers(
    graphs: Iterable[Any], *, executor: Executor | None = None
) -> list[PathCover[Paths]]:
    """Return a minimum path cover of each graph, in their order: far faster than a loop.

    `executor` is any `concurrent.futures.Executor`, such as Dask's `Client.get_executor()`; it
    does not change the answers. An error names the graph at fault, counting from 0.

    >>> [cover.width for cover in minimum_path_covers([[(1, 2)], {1: [2, 3]}, []])]
    [1, 2, 0]
    """
    return [solved.cover() for solved in solve_many(_listed(graphs), Problem(), executor)]


def minimum_walk_covers(
    graphs: Iterable[Any],
    *,
    edges: bool = False,
    subpaths: Iterable[Iterable[Iterable[Any]]] | None = None,
    shortest: bool = False,
    executor: Executor | None = None,
) -> list[WalkCover[Paths]]:
    """Return a minimum walk cover of each graph. `subpaths` has a list for each graph."""
    graphs, problem = _listed(graphs), Problem("walks", shortest=shortest, edges=bool(edges))
    each = None if subpaths is None else list(subpaths)
    if each is not None and len(each) != len(graphs):
        raise PathCoverError(f"give a list of subpaths for each of the {len(graphs):,} graphs")
    return [solved.cover() for solved in solve_many(graphs, problem, executor, each)]


def _listed(graphs: Any) -> list[Any]:
    if isinstance(graphs, Mapping | str | Labelled) or not isinstance(graphs, Iterable):
        raise PathCoverError(f"give a list of graphs, not a {type(graphs).__name__}")
    return list(graphs)


def solve_many(
    graphs: Sequence[Any],
    problem: Problem,
    executor: Executor | None,
    subpaths: Sequence[Any] | None = None,
) -> list[Solved]:
    """Do as `solve` does, for each graph; each may have subpaths of its own."""
    inputs = [_numbered(graph, index) for index, graph in enumerate(graphs)]
    if not inputs:
        return []
    problems, instances = [problem] * len(inputs), []
    for index, (graph, part) in enumerate(zip(graphs, inputs, strict=True)):
        with _blaming(index) if problem.kind == "walks" else nullcontext():
            if subpaths is not None:
                problems[index] = replace(problem, subpaths=subpaths[index])
            instances.append(pose(graph, part, problems[index]))
    sizes = np.array([1 + part.graph.n + part.graph.m for part in inputs])
    spans = list(chunks(offsets_of(sizes), GROUP if problem.method == "auto" else 1))
    unions = [Instance.side_by_side(instances[lo:hi]) for lo, hi in spans]
    run = map if executor is None else executor.map
    answers = run(_solve_group, unions, [problem] * len(spans))
    solved: list[Solved] = []
    for (lo, hi), answer in zip(spans, answers, strict=True):
        progress.report("solving graphs", lo, len(inputs))
        if answer is None:
            _raise_cycle(graphs, inputs, range(lo, hi))
        else:
            bounds = offsets_of(np.array([part.graph.n for part in inputs[lo:hi]]))
            parts = map(Answer, *(_split(runs, bounds) for runs in answer))
            for i, each in enumerate(parts, lo):
                solved.append(Solved(problems[i], graphs[i], inputs[i], instances[i].demand, each))
    return solved


def _numbered(graph: Any, index: int) -> Numbered:
    if isinstance(graph, Dag):
        dag = ordered(graph)
        return Numbered(dag.labels, dag.graph, dag.parallel)
    if isinstance(graph, Labelled):
        return number(graph)
    with _blaming(index):
        return number(graph)


def _raise_cycle(graphs: Sequence[Any], inputs: list[Numbered], suspects: range) -> None:
    for index in suspects:
        with _blaming(index):
            if isinstance(graphs[index], Labelled):  # A file knows the line at fault.
                ordered(graphs[index])
            else:  # A generator cannot be read twice.
                inputs[index].ordered()


@contextmanager
def _blaming(index: int) -> Iterator[None]:
    try:
        yield
    except CycleError as error:
        raise CycleError(error.cycle, error.place or f"graph {index}", error.remedy) from None
    except PathCoverError as error:
        raise PathCoverError(f"graph {index}: {error}") from None


@progress.muted()
def _solve_group(union: Instance, problem: Problem) -> Answer | None:
    """Order and solve graphs side by side, and sort the answer by graph; None at a cycle."""
    if problem.kind == "walks":
        return kinds.answer(union, problem)
    if (result := in_order(union.graph)) is None:
        return None
    graph, order = result
    order = np.arange(graph.n) if order is None else order
    places = order
    if problem.kind == "edges":
        places = union.graph.find(order[graph.tails()], order[graph.heads])
    answer = kinds.answer(Instance(graph, union.demand[places]), problem).sorted_by(order)
    return Answer(*(runs.mapped(order) for runs in answer))


def _split(runs: Runs, bounds: Array) -> Iterator[Runs]:
    """Yield each graph's part of some sorted runs, in that graph's own numbers."""
    owners = bounds.searchsorted(runs.firsts, "right") - 1
    values = runs.values - bounds[owners].repeat(runs.lengths)
    for lo, hi in pairwise(owners.searchsorted(np.arange(len(bounds))).tolist()):
        offsets = runs.offsets[lo : hi + 1]
        yield Runs(values[offsets[0] : offsets[-1]], offsets - offsets[0])
