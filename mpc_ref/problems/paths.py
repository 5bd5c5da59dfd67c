"""Run the sparsifiers, the initial cover and the solver that the options name."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import partial

from mpc_ref.flow.augment import dinitz, edmonds_karp, ford_fulkerson
from mpc_ref.flow.decompose import decompose
from mpc_ref.flow.flow import Flow
from mpc_ref.flow.greedy import greedy_paths
from mpc_ref.flow.minimum import minimum_flow
from mpc_ref.graph.adjacency import Adjacency, Path, transpose
from mpc_ref.methods.divide import divide_and_conquer
from mpc_ref.methods.k2 import K2
from mpc_ref.methods.k3 import K3
from mpc_ref.methods.matching import match_in_closure
from mpc_ref.methods.sparsify import sparsify_by_dfs, sparsify_greedily
from mpc_ref.shrink import shrink


def _k3(graph: Adjacency) -> tuple[list[Path], list[int]]:
    solver = K3(graph)
    solver.run()
    return solver.path, solver.antichain()


def _k2(graph: Adjacency) -> tuple[list[Path], list[int]]:
    solver = K2(graph)
    return decompose(solver.run()), solver.antichain()


# The options that each method takes, besides the sparsifiers.
METHODS: dict[str, tuple[str, ...]] = {
    "auto": ("initial", "demand", "shortest"),
    **dict.fromkeys(["dfs", "bfs", "blocking"], ("initial", "demand")),
    **dict.fromkeys(["k3", "k2", "divide", "matching"], ()),
}
# The methods that reduce a given cover to a minimum one.
FLOW_METHODS: dict[str, Callable[[Flow], None]] = {
    "auto": partial(dinitz, any_length=True),
    "dfs": ford_fulkerson,
    "bfs": edmonds_karp,
    "blocking": dinitz,
}
# The methods that build a minimum cover from the graph alone.
DIRECT_METHODS: dict[str, Callable[[Adjacency], tuple[list[Path], list[int]]]] = {
    "k3": _k3,
    "k2": _k2,
    "divide": divide_and_conquer,
    "matching": match_in_closure,
}


def solve(
    graph: Adjacency,
    demand: list[int],
    method: str,
    initial: str | None,
    sparsifiers: Sequence[str],
) -> tuple[Flow | list[Path], list[int]]:
    """Return a minimum cover, as a flow or as paths that are all distinct, and its antichain."""
    paths: Iterable[tuple[Path, int]] | None = None
    if "dfs" in sparsifiers:
        graph = sparsify_by_dfs(graph)
    if "greedy" in sparsifiers:
        graph, paths = sparsify_greedily(graph, demand)
    if method in DIRECT_METHODS:
        return DIRECT_METHODS[method](graph)
    if method == "auto" and initial is None:
        flow = _minimum_flow_by_shrinking(graph, demand)
        return flow, flow.antichain()
    if initial == "greedy":
        flow = Flow(transpose(graph), demand)
        for path, copies in paths or greedy_paths(graph, demand):
            flow.add_path(path, copies)
    else:
        flow = Flow.naive(graph, demand)
    FLOW_METHODS[method](flow)
    return flow, flow.antichain()


def _minimum_flow_by_shrinking(graph: Adjacency, demand: list[int]) -> Flow:
    """Solve by method="auto": shrink the graph, find a minimum flow, and expand that again."""
    kernel, kernel_demand, undo_steps = shrink(graph, demand)
    kernel_flow = minimum_flow(kernel, kernel_demand)
    edge_flow = Counter(
        {(u, w): units for u, out in enumerate(kernel_flow.out) for w, units in out.items()}
    )
    for undo in reversed(undo_steps):
        undo(edge_flow)
    return Flow.from_edge_flow(graph, demand, edge_flow)
