"""Decompose a flow into paths."""

from mpc_ref.flow.flow import Flow
from mpc_ref.graph.adjacency import Path
from mpc_ref.validation.memory import check_paths_fit


def decompose(flow: Flow) -> list[Path]:
    """Split a flow into |f| paths, in O(total path length + |E|) (Section 2.4).

    The vertices are taken in topological order. Each is appended to the paths that arrive at
    it or start there, and then passes on to each successor as many paths as that edge has flow.
    """
    check_paths_fit(sum(flow.through) + 8 * sum(flow.starts), bytes_each=20)
    paths: list[Path] = []
    arriving_at: dict[int, list[Path]] = {}
    for v, start_count in enumerate(flow.starts):
        starting: list[Path] = [[] for _ in range(start_count)]
        paths += starting
        here = arriving_at.pop(v, []) + starting
        for path in here:
            path.append(v)
        for w, units in flow.out[v].items():
            arriving_at.setdefault(w, []).extend(here.pop() for _ in range(units))
    return paths
