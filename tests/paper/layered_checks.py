"""Run k3 and k2 of either package, checking their invariants and counting their work."""

import numpy as np

from docs.tutorial_source.counting import counting
from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.methods import k2 as fast_k2
from mpc_fast.methods import k3 as fast_k3
from mpc_ref.methods import k2 as ref_k2
from mpc_ref.methods import k3 as ref_k3
from mpc_ref.methods.invariants import broken_invariants
from mpc_ref.methods.layered import Layered
from tests import oracles

SOLVERS = {"ref-k3": ref_k3.K3, "ref-k2": ref_k2.K2, "fast-k3": fast_k3.K3, "fast-k2": fast_k2.K2}


def graph_of(edges):
    graph = {v: [] for v in range(max(map(max, edges)) + 1)}
    for u, v in edges:
        graph[u].append(v)
    return graph


def rows_of(graph):
    return [sorted(graph[v]) for v in range(len(graph))]


def counting_solver(name, graph):
    """Return a solver that counts its work. The graph must be numbered in topological order."""
    solver_class, rows = counting(SOLVERS[name]), rows_of(graph)
    if name.startswith("ref"):
        return solver_class(rows)

    class OnArrays(solver_class):
        def arc_count(self, x):
            if x % 2:
                return 1 + len(flow_out_of(self, x // 2)) + self.is_end[x // 2]
            return len(kept_into(self, x // 2)) + (self.through[x // 2] > 1)

    heads = np.array([w for row in rows for w in row], int)
    return OnArrays(Adjacency.from_degrees(np.array(list(map(len, rows)), int), heads))


def kept_into(fast, v):
    return list(fast.tail[fast.first_slot[v] : fast.first_slot[v + 1]])


def flow_out_of(fast, v):
    out, slot = {}, fast.first_used[v]
    while slot >= 0:
        out[fast.head[slot]] = fast.units[slot]
        slot = fast.next_used[slot]
    return out


class StoredIds(Layered):
    """The state of the k2 of `mpc_fast`, which has no links. It is only checked, never run."""

    path_id, repair = ref_k3.K3.path_id, None


def as_reference(solver, graph, added):
    """Return a solver of `mpc_ref` that is in the same state."""
    if isinstance(solver, Layered):
        return solver
    copy = (ref_k3.K3 if hasattr(solver, "path") else StoredIds)(rows_of(graph))
    for name in ("start", "level", "layer", "path_of", "path"):
        setattr(copy, name, getattr(solver, name, None))
    flow = copy.flow
    for v in range(added):
        flow.pred[v], flow.out[v] = kept_into(solver, v), flow_out_of(solver, v)
        flow.through[v], flow.ends[v] = solver.through[v], solver.is_end[v]
    return copy


def run_checking_every_step(name, graph):
    """Check the invariants, and what they promise: a minimum flow and a maximum antichain."""
    solver, closure = counting_solver(name, graph), oracles.closure(graph)
    for v in range(len(graph)):
        paths_before = len(solver.start)
        solver.step(v)
        state = as_reference(solver, graph, v + 1)
        assert broken_invariants(state) == []
        assert len(state.flow.pred[v]) <= paths_before
        prefix = {u: [w for w in graph[u] if w <= v] for u in range(v + 1)}
        antichain = state.antichain()
        assert len(solver.start) == len(antichain) == oracles.width(prefix)
        assert not any((u, w) in closure for u in antichain for w in antichain)
    check_counters(solver)
    return solver


def check_counters(solver):
    """The work stays within the exact bounds from which the running times follow."""
    n, k, counts = solver.n, len(solver.start), solver.counts
    assert max(solver.times_in_layer.values(), default=0) <= k
    assert max(solver.times_above.values(), default=0) <= 1 + k * (k - 1) // 2
    assert solver.visits <= 2 * k * n
    assert counts["arcs"] <= 2 * k * (k + 1) * n
    if hasattr(solver, "path"):  # k3 appends a vertex for each unit followed, and for each start.
        assert counts["units followed"] + k <= k * k * (k + 1) * n // 2
    else:
        assert counts["units followed"] <= k * k * n
