"""Finish a cover with counts: apply the options, and put it in the caller's labels."""

from collections.abc import Container
from typing import Any

from mpc_ref.calls.pricing import Pricing
from mpc_ref.flow.counted import PathCounts
from mpc_ref.graph.adjacency import Edge
from mpc_ref.graph.order import default_starts_and_ends
from mpc_ref.graph.traverse import WalkExtender
from mpc_ref.intake.keyed import KeyedGraph
from mpc_ref.problems.cheapest import Hub
from mpc_ref.problems.counted import cheapest_counted_paths, merged
from mpc_ref.problems.states import States


def counted_fields(
    dag: KeyedGraph,
    found: PathCounts,
    states: States | None,
    pricing: Pricing | None,
    each_once: Container[Edge] = (),
    *,
    end_to_end: bool,
) -> dict[str, Any]:
    """Return the attributes of a result but its antichain and demands, given a minimum cover.

    With costs, `states` has the demands, and the cover is replaced by the cheapest of its size.
    """
    width, anywhere, prices = sum(found.values()), list(range(len(dag.graph))), None
    starts, ends = default_starts_and_ends(dag.graph) if end_to_end else (anywhere, anywhere)
    if pricing and states:
        found, prices = cheapest_counted_paths(states, pricing.costs, Hub(width, starts, ends))
    elif end_to_end:
        extend = WalkExtender(dag.graph, starts, ends).end_to_end
        found = merged((extend(list(path)), count) for path, count in found.items())
    paths = sorted(map(list, found), key=lambda path: (path[0], -found[tuple(path)]))
    counts = [found[tuple(path)] for path in paths]
    return {
        "paths": [dag.name(path) for path in paths],
        "counts": counts,
        "width": width,
        "end_to_end": bool(end_to_end),
        **(pricing.result_fields(paths, prices, each_once, counts) if pricing else {}),
    }
