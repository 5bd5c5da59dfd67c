"""What `paths --counts` refuses, and what its summary says about the distinct paths."""

import click
import numpy as np

from mpc_fast.calls.solving import Solved
from mpc_fast.command.invocation import Invocation
from mpc_fast.problems.statement import Problem
from mpc_ref.validation.faults import counted


def check_countable(call: Invocation, problem: Problem) -> None:
    """Refuse parallel edges, in which the copies of a path would differ. Warn of no demands."""
    graphs = call.load()
    if problem.demand is None:
        call.graph_source.warn(
            "no demands are given, so every count is 1; name them with --weight-column or --demand"
        )
    if problem.is_by_edge and any(loaded.graph.numbered.parallel for loaded in graphs):
        raise click.UsageError(
            "--counts tells paths apart by their vertices, so it cannot cover each of several "
            "parallel edges by name; drop --counts, or drop --edge-names to add up their demands"
        )


def describe_counts(solutions: list[Solved]) -> str:
    """Give the number of distinct paths and its lower bound; "fewest" only if the two meet."""
    from mpc_fast.problems.distinct import distinct_bounds

    found = np.array([solved.answer.walks.size for solved in solutions], np.int64)
    text = counted(int(found.sum()), "distinct path")
    if not found.any():
        return text
    by_edge = solutions[0].problem.is_by_edge
    least, is_flow = distinct_bounds([solved.instance for solved in solutions], by_edge=by_edge)
    if is_flow.all():
        text = f"a flow decomposition into {text}"
    elif is_flow.any():
        text += f" (a flow decomposition in {counted(int(is_flow.sum()), 'graph')})"
    bound = f"{'edge width' if by_edge else 'width without counts'} {int(least.sum()):,}"
    if (least == found).all():
        return f"{text}, the fewest possible ({bound})"
    met = f", met in {counted(int((least == found).sum()), 'graph')}" if len(found) > 1 else ""
    return f"{text} (lower bound: {bound}{met})"
