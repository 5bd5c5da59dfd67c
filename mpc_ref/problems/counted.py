"""Minimum covers as distinct paths with counts, which never list the copies of a path."""

from collections import Counter
from collections.abc import Iterable, Mapping

from mpc_ref.flow.counted import PathCounts, counted_paths, widest_paths
from mpc_ref.flow.flow import S, T
from mpc_ref.graph.adjacency import Adjacency, Edge, Path
from mpc_ref.problems.cheapest import Costs, Hub, cheapest_circulation
from mpc_ref.problems.edges import minimum_subdivided_flow, path_of_edges
from mpc_ref.problems.states import States


def counted_edge_cover(
    graph: Adjacency, demand: Mapping[Edge, int]
) -> tuple[PathCounts, list[Edge]]:
    """Return a minimum cover of the edges, and an antichain of edges."""
    flow, edge_at = minimum_subdivided_flow(graph, demand)
    paths = ((path_of_edges(path, edge_at), count) for path, count in counted_paths(flow).items())
    return merged(paths), [edge_at[x] for x in flow.antichain()]


def cheapest_counted_paths(
    states: States, costs: Costs, hub: Hub
) -> tuple[PathCounts, dict[tuple[int, ...], int]]:
    """Return the cheapest paths that meet the demands of a DAG, and the prices that prove it."""
    steps, prices = cheapest_circulation(states, costs, [hub])
    at_hub = len(states.graph)
    units = {(S if x == at_hub else x, T if y == at_hub else y): f for (x, y), f in steps.items()}
    return merged((states.walk_of(path), count) for path, count in widest_paths(units)), prices


def merged(paths: Iterable[tuple[Path, int]]) -> PathCounts:
    """Add up the counts of equal paths."""
    counts: Counter[tuple[int, ...]] = Counter()
    for path, count in paths:
        counts[tuple(path)] += count
    return counts
