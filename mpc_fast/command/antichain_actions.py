"""The subcommands that find an antichain or its size, and no paths."""

from collections.abc import Iterator
from itertools import chain

import click

from mpc_fast.calls.priced import unusual_weights
from mpc_fast.calls.solving import Solved
from mpc_fast.command.inputs import columns_used
from mpc_fast.command.invocation import Invocation, Outcome
from mpc_fast.command.solving import describe_widths, solve_each
from mpc_fast.problems.statement import Problem
from mpc_fast.writers.json_results import amounts_for_json, number_text
from mpc_ref.validation.faults import counted

NOT_MAXIMUM = ("some", "every")  # These lists of --which need not be maximum antichains.


def width(call: Invocation) -> Outcome:
    """Count the paths of a minimum cover, or weigh the heaviest antichain."""
    solutions = solve_each(call, Problem(kind="antichain", edges=call.flags.edges))
    pieces = (
        call.writer(index, solved.given.labels).width(solved.width)
        for index, solved in enumerate(solutions)
    )
    return Outcome(chain.from_iterable(pieces), _describe_total(solutions))


def antichain(call: Invocation, *, which: str | None) -> Outcome:
    """Find the largest antichain, or the heaviest, or one list of the lattice of all of those."""
    if which and call.flags.edges:
        raise click.UsageError("--which lists vertices, so it cannot be combined with --edges")
    name = f"in_{which}" if which in NOT_MAXIMUM else which
    solutions = solve_each(call, Problem(kind="antichain", edges=call.flags.edges, which=name))
    summary = _describe_total(solutions)
    if which:
        count = counted(sum(solved.answer.walks.size for solved in solutions), "vertex")
        summary += f", {count} in {'' if which in NOT_MAXIMUM else 'the '}{which} maximum antichain"
    pieces = (_one_list(call, index, solved, which) for index, solved in enumerate(solutions))
    return Outcome(chain.from_iterable(pieces), summary)


def _describe_total(solutions: list[Solved]) -> str:
    problem, totals = solutions[0].problem, [solved.width for solved in solutions]
    if problem.weights is not None:
        return f"total weight {number_text(sum(totals), grouped=True)}"
    return ("edge " if problem.edges else "") + describe_widths(totals)


def _one_list(call: Invocation, index: int, solved: Solved, which: str | None) -> Iterator[str]:
    """Write one graph's members. Parallel edges are one member, so they give it a weight too."""
    problem, labels = solved.problem, solved.given.labels
    writer = call.writer(index, labels)
    members, weights = solved.answer.walks if which else solved.answer.proof, None
    if problem.weights is not None or (problem.edges and solved.graph.edge_names is not None):
        weights = list(map(solved.scale.amount, solved.units_of(members).tolist()))
    if call.flags.to != "json":
        return writer.antichain(members.values, weights, are_edges=problem.edges)

    kind, list_name = ("lattice", "vertices") if which in NOT_MAXIMUM else ("antichain",) * 2
    named = labels.name(members.values) if which else solved.proof()
    fields = {"width": solved.width, list_name: named}
    if weights is not None:
        fields["member_weights"] = weights
    if which:
        fields["which"] = which
    if problem.edges:
        fields["edges"] = True
    if problem.weights is not None and kind == "antichain":
        units, scale = solved.instance.demand, solved.scale
        recorded = unusual_weights(solved.given, units, scale, by_edge=problem.edges)
        fields["weights"] = amounts_for_json(recorded)
    if columns := columns_used(call.flags):
        fields["columns"] = columns
    return writer.json(kind, **fields)
