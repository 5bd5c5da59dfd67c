"""Cover many graphs at once. Small graphs are solved in groups, each as one disjoint union."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from itertools import chain, pairwise
from typing import Any, Literal, overload

import numpy as np

from mpc_fast import progress
from mpc_fast.calls.solving import Solved, instance_of, solve
from mpc_fast.flow.decompose import check_demand_fits
from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array, Runs, chunks, offsets_of, sum_by
from mpc_fast.graph.order import in_order
from mpc_fast.intake.attributes import looked_up
from mpc_fast.intake.dag import Dag, ordered
from mpc_fast.intake.graphs import number
from mpc_fast.intake.scaling import exact_sum
from mpc_fast.labels.numbered import Labelled, Numbered
from mpc_fast.problems import kinds
from mpc_fast.problems.answer import Answer, Instance
from mpc_fast.problems.statement import Problem
from mpc_fast.results import Paths
from mpc_fast.tables.values import exact_number, find_attribute
from mpc_fast.typing import GraphLike, NumberMapping, Subpaths, VertexNumbers
from mpc_ref.errors import CycleError, FormatError, InputError, PathCoverError, fault_of
from mpc_ref.results import EdgePathCover, PathCover, WalkCover
from mpc_ref.validation.inputs import MAX_TOTAL_DEMAND, MAX_TOTAL_EDGE_WEIGHT

# About this many vertices and edges are solved, and sent to a worker, together.
GROUP_SIZE = 1 << 17


@overload
def minimum_path_covers(
    graphs: Iterable[GraphLike],
    *,
    edges: Literal[False] = False,
    demand: Iterable[VertexNumbers | None] | str | None = None,
    end_to_end: bool = False,
    counts: bool = False,
    executor: Executor | None = None,
) -> list[PathCover[Paths]]: ...


@overload
def minimum_path_covers(
    graphs: Iterable[GraphLike],
    *,
    edges: Literal[True],
    demand: Iterable[NumberMapping | None] | str | None = None,
    end_to_end: bool = False,
    counts: bool = False,
    executor: Executor | None = None,
) -> list[EdgePathCover[Paths]]: ...


def minimum_path_covers(
    graphs: Iterable[GraphLike],
    *,
    edges: bool = False,
    demand: Iterable[Any] | str | None = None,
    end_to_end: bool = False,
    counts: bool = False,
    executor: Executor | None = None,
) -> list[Any]:
    """Return a minimum path cover of each of many graphs.

    Parameters
    ----------
    graphs : iterable of GraphLike
        Directed acyclic graphs, each in any form that `Dag` accepts.
    edges : bool, default False
        Cover every edge instead of every vertex, as `minimum_edge_path_cover` does.
    demand : iterable or str, optional
        The demands of each graph in turn, or the name of the attribute or column that holds them.
    end_to_end : bool, default False
        Make each path run from a source to a sink. The number of paths does not change.
    counts : bool, default False
        List each distinct path once, and in ``counts`` how often it is taken.
    executor : concurrent.futures.Executor, optional
        Solves groups of graphs in parallel; for example, Dask's ``Client.get_executor()``. It does
        not change the results.

    Returns
    -------
    list of PathCover or EdgePathCover
        The covers, in the order of the graphs.

    Raises
    ------
    CycleError
        If a graph has a cycle. Like every error, it names the graph, counting from 0.

    Notes
    -----
    Small graphs are solved together as one large graph, so the fixed cost of a call is paid once
    for each group, and the time is about that of one graph of their total size.

    Examples
    --------
    >>> [cover.width for cover in minimum_path_covers([[(1, 2)], {1: [2, 3]}, []])]
    [1, 2, 0]
    """
    graphs, each = _listed(graphs), None
    problem = Problem(kind="edges" if edges else "paths", end_to_end=end_to_end, counts=counts)
    if isinstance(demand, str):
        problem = replace(problem, demand=demand)
    elif demand is not None:
        is_list = isinstance(demand, Iterable) and not hasattr(demand, "items")
        if not is_list or len(each := list(demand)) != len(graphs):
            raise PathCoverError(
                f"give a list with the demands of each of the {len(graphs):,} graphs, "
                f"or the name of an attribute"
            )
    return [solved.cover() for solved in solve_many(graphs, problem, executor, demands=each)]


def minimum_walk_covers(
    graphs: Iterable[GraphLike],
    *,
    edges: bool = False,
    subpaths: Iterable[Subpaths] | None = None,
    shortest: bool = False,
    executor: Executor | None = None,
) -> list[WalkCover[Paths]]:
    """Return a minimum walk cover of each of many graphs, which may have cycles.

    Parameters
    ----------
    graphs : iterable of GraphLike
        Directed graphs, each in any form that `Dag` accepts.
    edges : bool, default False
        Cover every edge instead of every vertex.
    subpaths : iterable, optional
        For each graph, a list of the subpaths that its walks must hold.
    shortest : bool, default False
        Among the minimum covers of each graph, return one of least total length.
    executor : concurrent.futures.Executor, optional
        Solves groups of graphs in parallel; for example, Dask's ``Client.get_executor()``. It does
        not change the results.

    Returns
    -------
    list of WalkCover
        The covers, in the order of the graphs.

    Raises
    ------
    PathCoverError
        As `minimum_walk_cover` does. The message names the graph, counting from 0.

    Notes
    -----
    Small graphs are solved together, in about the time of one graph of their total size.

    Examples
    --------
    >>> [cover.width for cover in minimum_walk_covers([[(1, 2), (2, 1)], {1: [2, 3]}])]
    [1, 2]
    """
    graphs, problem = _listed(graphs), Problem(kind="walks", shortest=shortest, edges=bool(edges))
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
    demands: Sequence[Any] | None = None,
) -> list[Solved]:
    """Solve one problem for each graph, as `solve` would. Each may have subpaths or demands."""
    inputs = [_numbered(graph, index) for index, graph in enumerate(graphs)]
    if not inputs:
        return []
    if problem.weights is None:
        problems, instances = _instances(graphs, inputs, problem, subpaths, demands)
    elif weighted := _weighted_instances(graphs, inputs, problem):
        problems, instances = [problem] * len(inputs), weighted
    else:
        return [solve(graph, problem) for graph in graphs]
    is_grouped = problem.method == "auto"
    if problem.demand is not None or demands is not None:
        wanted = np.concatenate([each.demand for each in instances], dtype=np.int64)
        is_grouped &= exact_sum(wanted) <= MAX_TOTAL_DEMAND  # Each graph alone is within it.
        if not problem.counts:
            check_demand_fits(wanted)
    sizes = np.array([1 + part.graph.n + part.graph.m for part in inputs])
    spans = list(chunks(offsets_of(sizes), GROUP_SIZE if is_grouped else 1))
    unions = [Instance.disjoint_union(instances[lo:hi]) for lo, hi in spans]
    run = map if executor is None else executor.map
    answers = run(_solve_group, unions, [problem] * len(spans))
    solved: list[Solved] = []
    for (lo, hi), answer in zip(spans, answers, strict=True):
        progress.report("solving graphs", lo, len(inputs))
        if answer is None:
            _raise_cycle(graphs, inputs, range(lo, hi))
        else:
            bounds = offsets_of(np.array([part.graph.n for part in inputs[lo:hi]]))
            for i, each in enumerate(_split_answer(answer, bounds), lo):
                solved.append(Solved(problems[i], graphs[i], inputs[i], instances[i], each))
    return solved


def _instances(
    graphs: Sequence[Any],
    inputs: list[Numbered],
    problem: Problem,
    subpaths: Sequence[Any] | None,
    demands: Sequence[Any] | None,
) -> tuple[list[Problem], list[Instance]]:
    """Return each graph's own problem, and its instance."""
    problems, instances = [problem] * len(inputs), []
    is_edge_column = problem.is_by_edge and isinstance(problem.demand, str)
    if is_edge_column and (columns := _edge_demands_in_column(graphs, problem.demand)):
        return problems, list(map(Instance, (part.graph for part in inputs), columns))
    has_demands = problem.demand is not None or demands is not None
    for index, (graph, part) in enumerate(zip(graphs, inputs, strict=True)):
        name = getattr(graph, "name", "") if isinstance(graph, Labelled) else ""
        place = f"{graph.path}: {name}" if has_demands and name else ""
        with _naming_graph(index, place) if problem.allows_cycles or has_demands else nullcontext():
            if subpaths is not None:
                problems[index] = replace(problem, subpaths=subpaths[index])
            if has_demands:
                given = problem.demand if demands is None else demands[index]
                own = looked_up(graph, given, of_edges=problem.is_by_edge)
                problems[index] = replace(problem, demand=own)
            instances.append(instance_of(graph, part, problems[index]))
    return problems, instances


def _weighted_instances(
    graphs: Sequence[Any], inputs: list[Numbered], problem: Problem
) -> list[Instance] | None:
    """Return the instances for antichains of edges, if a column of whole numbers weighs them."""
    columns = _edge_demands_in_column(graphs, problem.weights)
    if not columns or exact_sum(np.concatenate(columns)) > MAX_TOTAL_EDGE_WEIGHT:
        return None
    return list(map(Instance, (part.graph for part in inputs), columns))


def _edge_demands_in_column(graphs: Sequence[Any], name: str) -> list[Array] | None:
    """Return each graph's demands by edge number. Those of a repeated edge are added together.

    Returns None unless all the graphs come from files and all the cells are whole numbers. The
    graphs must then be read one by one, which knows every other form and can name a bad cell.
    """
    columns = []
    for graph in graphs:
        column = find_attribute(getattr(graph, "edge_attributes", None), name)
        if column is None or graph.rows is None:
            return None
        columns.append(column)
    cells = list(chain.from_iterable(columns))
    if not set(map(type, cells)) <= {str}:
        return None
    number_of: dict[str, int] = {}
    for text in set(cells):
        value = exact_number(text, may_be_grouped=True)
        if not isinstance(value, int) or not 0 <= value <= MAX_TOTAL_DEMAND // len(cells):
            return None
        number_of[text] = value

    parts = [graph.numbered.graph for graph in graphs]
    union, firsts = Adjacency.disjoint_union(parts), offsets_of(np.array([p.n for p in parts]))
    shift = firsts[:-1].repeat(list(map(len, columns)))
    tails, heads = (shift + np.concatenate([g.rows[end] for g in graphs]) for end in (0, 1))
    numbers = np.fromiter(map(number_of.__getitem__, cells), np.int64, len(cells))
    demand = sum_by(union.find(tails, heads), numbers, union.m)
    return [demand[lo:hi] for lo, hi in pairwise(union.indptr.take(firsts).tolist())]


def _numbered(graph: Any, index: int) -> Numbered:
    """Number one graph, and add its index to any error. A `Dag` keeps its topological order.

    The errors of a graph from a file already name the file and the line.
    """
    if isinstance(graph, Dag):
        dag = ordered(graph)
        return Numbered(dag.labels, dag.graph, dag.parallel)
    if isinstance(graph, Labelled):
        return number(graph)
    with _naming_graph(index):
        return number(graph)


def _raise_cycle(graphs: Sequence[Any], inputs: list[Numbered], suspects: range) -> None:
    """Order the graphs of a group one by one, to raise the error of the first with a cycle."""
    for index in suspects:
        with _naming_graph(index):
            if isinstance(graphs[index], Labelled):  # A file knows the line at fault.
                ordered(graphs[index])
            else:  # A generator cannot be read twice.
                inputs[index].ordered()


@contextmanager
def _naming_graph(index: int, place: str = "") -> Iterator[None]:
    """Add the graph's place in its file, or else its position, to the message of any error."""
    place = place or f"graph {index}"
    try:
        yield
    except CycleError as error:
        raise CycleError(error.cycle, error.place or place, error.remedy) from None
    except InputError as error:
        raise InputError(f"{place}: {error.reason}", error.item, advice=error.advice) from None
    except FormatError:  # It names its file already.
        raise
    except PathCoverError as error:
        raise PathCoverError(f"{place}: {fault_of(error)}", advice=error.advice) from None


@progress.muted()
def _solve_group(union: Instance, problem: Problem) -> Answer | None:
    """Solve a disjoint union, and sort the answer by graph. Return None if it has a cycle."""
    if problem.allows_cycles:
        return kinds.answer(union, problem)
    if (result := in_order(union.graph)) is None:
        return None
    graph, order = result
    order = np.arange(graph.n) if order is None else order
    places = order
    if problem.is_by_edge:
        places = union.graph.find(order[graph.tails()], order[graph.heads])
    answer = kinds.answer(Instance(graph, union.demand[places]), problem).sorted_by(order)
    return Answer(answer.walks.mapped(order), answer.proof.mapped(order), counts=answer.counts)


def _split_answer(answer: Answer, bounds: Array) -> Iterator[Answer]:
    """Yield each graph's part of the answer for a disjoint union."""
    done = 0
    for walks, proof in zip(*(_split(runs, bounds) for runs in answer[:2]), strict=True):
        counts = None if answer.counts is None else answer.counts[done : done + walks.size]
        yield Answer(walks, proof, counts=counts)
        done += walks.size


def _split(runs: Runs, bounds: Array) -> Iterator[Runs]:
    """Yield each graph's part of some sorted runs, in that graph's own numbers."""
    owners = bounds.searchsorted(runs.firsts, "right") - 1
    values = runs.values - bounds[owners].repeat(runs.lengths)
    for lo, hi in pairwise(owners.searchsorted(np.arange(len(bounds))).tolist()):
        offsets = runs.offsets[lo : hi + 1]
        yield Runs(values[offsets[0] : offsets[-1]], offsets - offsets[0])
