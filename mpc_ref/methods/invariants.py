"""The invariants that k3 and k2 keep between two steps, as parts 8 to 10 of the tutorial list them.

Most faults in these algorithms still give the right width on most graphs, but break one of
these. k2 stores no paths, so "ids" and "links" check what follows from there being such paths.
The checks are for tests and for study, and take up to O(|V| (|V| + |E|)) time.
"""

from collections import Counter
from itertools import pairwise

from mpc_ref.flow.flow import T, node_in
from mpc_ref.graph.adjacency import Adjacency, transpose
from mpc_ref.graph.traverse import breadth_first_tree
from mpc_ref.methods.k2 import K2
from mpc_ref.methods.k3 import K3
from mpc_ref.methods.layered import Layered


def broken_invariants(solver: Layered) -> list[str]:
    """Return the names of the invariants that do not hold for the vertices added so far.

    >>> solver = K2([[2], [2], []])
    >>> solver.step(0)
    >>> broken_invariants(solver)
    []
    >>> solver.flow.through[0] = 2
    >>> broken_invariants(solver)
    ['cover', 'levels']
    """
    added = range(sum(map(len, solver.layer)) // 2)
    holds = {
        "cover": _flow_is_a_cover(solver, added) and _reachability_is_kept(solver, added),
        "levels": _no_arc_leads_upwards(solver, added),
        "ends": _paths_start_low_and_end_high(solver, added),
        "layers": _a_path_ends_in_every_upper_layer(solver),
        "ids": _each_id_is_a_chain(solver, added),
    }
    if isinstance(solver, K3):
        holds["paths"] = _paths_decompose_the_flow(solver, added)
    if isinstance(solver, K2):
        holds["links"] = _links_begin_segments(solver, added)
    return [name for name, is_true in holds.items() if not is_true]


def _flow_is_a_cover(solver: Layered, added: range) -> bool:
    """Tell whether the flow is conserved, meets every demand, and uses only kept edges."""
    flow = solver.flow
    for v in added:
        inflow = solver.start.count(v) + sum(flow.out[u].get(v, 0) for u in flow.pred[v])
        outflow = flow.ends[v] + sum(flow.out[v].values())
        if not inflow == flow.through[v] == outflow >= 1:
            return False
    return all(units > 0 and u in flow.pred[w] for u in added for w, units in flow.out[u].items())


def _reachability_is_kept(solver: Layered, added: range) -> bool:
    """Tell whether the kept edges are real, and each in-neighbour still reaches its vertex."""
    kept = solver.flow.pred
    return all(set(kept[v]) <= set(solver.in_neighbours[v]) <= _ancestors(kept, v) for v in added)


def _no_arc_leads_upwards(solver: Layered, added: range) -> bool:
    """Tell whether the levels are nested cuts, and each node is listed in its own layer."""
    level, nodes = solver.level, range(2 * len(added))
    listed = sorted((x, j) for j, layer in enumerate(solver.layer) for x in layer)
    return listed == [(x, level[x]) for x in nodes] and all(
        level[y] <= level[x] for x in nodes for y in solver.flow.arcs(x) if y != T
    )


def _paths_start_low_and_end_high(solver: Layered, added: range) -> bool:
    """Tell whether every path starts in layer 0, and ends at an antichain vertex."""
    return all(solver.level[node_in(v)] == 0 for v in solver.start) and all(
        solver.is_antichain_vertex(v) for v in added if solver.flow.ends[v]
    )


def _a_path_ends_in_every_upper_layer(solver: Layered) -> bool:
    return all(any(map(solver.is_path_end, layer)) for layer in solver.layer[1:])


def _each_id_is_a_chain(solver: Layered, added: range) -> bool:
    """Tell whether each id names a path, and each vertex reaches the next one with its id."""
    last_with_id: dict[int, int] = {}
    for v in added:
        path_id = solver.path_id(v)
        if not 0 <= path_id < len(solver.start):
            return False
        if path_id in last_with_id and last_with_id[path_id] not in _ancestors(solver.flow.pred, v):
            return False
        last_with_id[path_id] = v
    return True


def _paths_decompose_the_flow(solver: K3, added: range) -> bool:
    """Tell whether the stored paths add up to the flow, and hold the vertices with their ids."""
    flow = solver.flow
    edge_uses = Counter(edge for path in solver.path for edge in pairwise(path))
    on_path = {(v, i) for i, path in enumerate(solver.path) for v in path}
    return (
        [path[0] for path in solver.path] == solver.start
        and all(flow.ends[path[-1]] for path in solver.path)
        and edge_uses == {(u, w): units for u in added for w, units in flow.out[u].items()}
        and all((v, solver.path_id(v)) in on_path for v in added)
    )


def _links_begin_segments(solver: K2, added: range) -> bool:
    """Tell whether each back link begins a segment in its vertex's layer, and sends it flow.

    An antichain vertex must also store the id of its back link.
    """
    from_roots = [[v] for v in solver.start]
    pred_with_flow = transpose([list(out) for out in solver.flow.out] + from_roots)
    for w in added:
        link = solver.back_link[w]
        if link not in solver.segment_beginnings(solver.level[node_in(w)]):
            return False
        if link not in _ancestors(pred_with_flow, w):
            return False
        if solver.is_antichain_vertex(w) and solver.stored_id[w] != solver.stored_id[link]:
            return False
    return True


def _ancestors(pred: Adjacency, v: int) -> set[int]:
    return set(breadth_first_tree(pred, pred[v]))
