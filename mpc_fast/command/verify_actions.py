"""The subcommand that checks a stored result."""

from types import SimpleNamespace
from typing import Any

import mpc_fast
from mpc_fast.checks.stored import stored_result
from mpc_fast.command.flags import Flags
from mpc_fast.command.inputs import (
    costs,
    model_starts,
    walk_requirements,
    warn_of_lags,
    warn_of_surprises,
    weights_or_demands,
)
from mpc_fast.command.invocation import Invocation, Outcome
from mpc_fast.command.loaded_graph import LoadedGraph
from mpc_fast.labels.remarks import for_command
from mpc_fast.readers.text.json_text import documents
from mpc_fast.readers.text.source import Source
from mpc_fast.writers.json_results import json_line, number_text
from mpc_ref.errors import CertificateError, PathCoverError
from mpc_ref.validation.faults import counted


def verify(call: Invocation) -> Outcome:
    """Check each result in the JSON file against the graph at the same place in FILE."""
    source = call.open(call.flags.cover)
    stored = list(documents(source))
    if len(stored) == 1 and _is_fleet(stored[0][1]):
        from mpc_fast.command.fleet_actions import verify_fleet

        return verify_fleet(call, stored[0][1])
    flags = call.flags
    for flag in ("date", "turnaround", "max-wait", "travel", "speed", "where", "by"):
        if getattr(flags, flag.replace("-", "_")) not in (None, ()):
            raise source.error(f"it is not a fleet, so --{flag} does not apply")
    results = []
    for line, document in stored:
        try:
            results.append(stored_result(document))
        except PathCoverError as error:
            raise source.adopt(error, line) from None
    if results:
        call.flags = _with_recorded_columns(flags, getattr(results[0], "columns", {}))
        call.named_vertices += _first_vertices(results[0])
        call.starts = call.starts or list(map(str, getattr(results[0], "starts", None) or ()))
    if any(result.kind == "schedule" for result in results):
        from mpc_fast.command.schedule_actions import verify_schedule

        if results[1:]:
            raise source.error("it holds a schedule among other results; give the schedule alone")
        return verify_schedule(call, results[0], source.name)
    if len(results) != len(graphs := call.load()):
        raise source.error(
            f"it holds {counted(len(results), 'cover')} for {counted(len(graphs), 'graph')}; "
            f"give one for each"
        )
    warn_of_surprises(call, any(map(_covers_edges, results)))
    if any(result.kind == "best" for result in results):
        warn_of_lags(call, "this proof")
    for loaded, result in zip(graphs, results, strict=True):
        overrides = _arguments_from_flags(call, source, loaded, result)
        try:
            mpc_fast.verify(loaded.graph, result, **overrides)
        except CertificateError as error:
            place = f"{source.name}: {loaded.graph.name}" if len(graphs) > 1 else source.name
            lacks_names = hasattr(result, "keys") and not call.flags.edge_names
            advice = "; it names its edges, so give the same --edge-names" if lacks_names else ""
            if loaded.original.strands_meet:
                advice += "; if it was found with --one-strand, give that flag here too"
            elif loaded.original.dropped_links:
                advice += "; if it was found without --one-strand, leave that flag out here too"
            raise CertificateError(f"{place}: invalid: {for_command(error)}{advice}") from None
    verdict = _json_verdict if call.flags.to == "json" else _text_verdict
    return Outcome(map(verdict, results), counted(len(results), "valid result"))


def _first_vertices(result: SimpleNamespace) -> list[str]:
    """Return where the paths begin, so that a GFA file is read on the strand that they are on."""
    paths = (path for field in ("paths", "walks", "chains") for path in getattr(result, field, ()))
    return [path[0] for path in paths if path and isinstance(path[0], str)]


def _is_fleet(document: Any) -> bool:
    return isinstance(document, dict) and document.get("kind") == "fleet"


def _with_recorded_columns(flags: Flags, columns: dict[str, str]) -> Flags:
    """Default the column flags to the columns that the result records.

    Weights and costs are then read from FILE again, so a change in FILE is noticed.
    """
    weight = None if flags.weights or flags.demand else columns.get("weight")
    if weight and flags.default_weight is None and "default_weight" in columns:
        flags = flags._replace(default_weight=columns["default_weight"])
    return flags._replace(
        weight_column=flags.weight_column or weight,
        cost_column=flags.cost_column or columns.get("cost"),
        vertex_cost_column=flags.vertex_cost_column or columns.get("vertex_cost"),
    )


def _covers_edges(result: SimpleNamespace) -> bool:
    return result.kind == "edges" or getattr(result, "edges", False)


def _arguments_from_flags(
    call: Invocation, source: Source, loaded: LoadedGraph, result: SimpleNamespace
) -> dict[str, Any]:
    """Return the keyword arguments of `verify` that the flags give.

    `verify` takes no starts, ends or subpaths, so those flags are written into `result` instead.
    """
    has_weights = result.kind in ("best", "antichain")
    flag, wrong_flag = ("weights", "demand") if has_weights else ("demand", "weights")
    if (call.flags.demand if has_weights else call.flags.weights) is not None:
        raise source.error(f"a result of kind {result.kind!r} takes --{flag}, not --{wrong_flag}")
    if hasattr(result, "walks"):
        defaults = {} if hasattr(result, "starts") else model_starts(call, loaded)
        vars(result).update(defaults | walk_requirements(call, loaded))
    elif call.flags.asks_for_walks:
        raise source.error("only walks have starts, ends or subpaths; drop those flags")
    amounts = weights_or_demands(call, loaded, flag, _covers_edges(result))
    return {flag: amounts, **costs(call, loaded)}


def _text_verdict(result: SimpleNamespace) -> str:
    """Say in one line what the check has proved."""
    if result.kind == "best":
        noun = "walk" if hasattr(result, "walks") else "path"
        count = counted(len(getattr(result, f"{noun}s")), noun)
        covered, total = number_text(result.covered), number_text(result.total)
        return f"valid and proved best: {count}, weight {covered} of {total}\n"
    if result.kind == "antichain":
        count = counted(len(result.antichain), "edge" if _covers_edges(result) else "vertex")
        weight = "" if result.width is None else f", weight {number_text(result.width)}"
        unchecked = f" (not proved to be the {result.which})" if result.which else ""
        return f"valid and proved maximum: antichain of {count}{weight}{unchecked}\n"
    verdict = f"valid and proved minimum: width {result.width}"
    if getattr(result, "demand", None):
        verdict += " with demands"
    if hasattr(result, "cost"):
        name = "total length" if getattr(result, "shortest", False) else "cost"
        proof = "proved least" if hasattr(result, "prices") else "not proved least"
        verdict += f", {name} {number_text(result.cost)} ({proof})"
    return verdict + "\n"


def _json_verdict(result: SimpleNamespace) -> str:
    names = ("covered", "total") if result.kind == "best" else ("width", "cost")
    figures = {name: getattr(result, name) for name in names if hasattr(result, name)}
    if "cost" in figures:
        figures["cost_proved"] = hasattr(result, "prices")
    return json_line("verify", valid=True, **figures)
