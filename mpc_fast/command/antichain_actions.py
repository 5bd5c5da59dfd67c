"""The subcommands that find an antichain or its size, and no paths."""

from collections.abc import Iterator
from itertools import chain

from mpc_fast.calls.priced import unusual_weights
from mpc_fast.calls.solving import Solved
from mpc_fast.command.inputs import columns_used
from mpc_fast.command.invocation import Invocation, Outcome
from mpc_fast.command.solving import describe_widths, solve_each
from mpc_fast.problems.statement import Problem
from mpc_fast.writers.json_results import amounts_for_json, number_text


def width(call: Invocation) -> Outcome:
    """Count the paths of a minimum cover, or weigh the heaviest antichain."""
    solutions = solve_each(call, Problem(kind="antichain", edges=call.flags.edges))
    pieces = (
        call.writer(index, solved.given.labels).width(solved.width)
        for index, solved in enumerate(solutions)
    )
    return Outcome(chain.from_iterable(pieces), _describe_total(solutions))


def antichain(call: Invocation) -> Outcome:
    """Find the largest antichain, or the heaviest."""
    solutions = solve_each(call, Problem(kind="antichain", edges=call.flags.edges))
    pieces = (_one_antichain(call, index, solved) for index, solved in enumerate(solutions))
    return Outcome(chain.from_iterable(pieces), _describe_total(solutions))


def _describe_total(solutions: list[Solved]) -> str:
    problem, totals = solutions[0].problem, [solved.width for solved in solutions]
    if problem.weights is not None:
        return f"total weight {number_text(sum(totals), grouped=True)}"
    return ("edge " if problem.edges else "") + describe_widths(totals)


def _one_antichain(call: Invocation, index: int, solved: Solved) -> Iterator[str]:
    """Write one graph's antichain. Parallel edges are one member, so they give it a weight too."""
    problem, writer = solved.problem, call.writer(index, solved.given.labels)
    weights = None
    if problem.weights is not None or (problem.edges and call.flags.edge_names):
        weights = list(map(solved.scale.amount, solved.member_units().tolist()))
    if call.flags.to != "json":
        return writer.antichain(solved.answer.proof.values, weights, are_edges=problem.edges)
    fields = {"width": solved.width, "antichain": solved.proof()}
    if weights is not None:
        fields["member_weights"] = weights
    if problem.edges:
        fields["edges"] = True
    if problem.weights is not None:
        units, scale = solved.instance.demand, solved.scale
        recorded = unusual_weights(solved.given, units, scale, by_edge=problem.edges)
        fields["weights"] = amounts_for_json(recorded)
    if columns := columns_used(call.flags):
        fields["columns"] = columns
    return writer.json("antichain", **fields)
