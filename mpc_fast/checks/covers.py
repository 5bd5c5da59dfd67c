"""Check a cover of a DAG with its proof, or an antichain. No solver uses any of this code."""

from collections.abc import Callable
from itertools import chain
from typing import Any

import numpy as np

from mpc_fast.checks.cover_labels import describe_step, numbered_walks, vertices_named
from mpc_fast.checks.graph import first_without_path, reached_from
from mpc_fast.checks.prices import CoverRules, check_cost
from mpc_fast.checks.routes import Routes, check_visits
from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array, Runs
from mpc_fast.intake.antichain_weights import antichain_weights
from mpc_fast.intake.attributes import looked_up
from mpc_fast.intake.dag import ordered
from mpc_fast.intake.demands import edge_demands, find_edges, vertex_demands
from mpc_fast.labels.numbered import Ordered
from mpc_ref.results import parts_of
from mpc_ref.validation import faults
from mpc_ref.validation.claims import CostClaim, checked_counts


def verify_cover(graph: Any, cover: Any, demand: Any, claim: CostClaim | None) -> None:
    """Raise `CertificateError` at the first fault of a path, chain, disjoint or edge cover."""
    kind, named_walks, proof, recorded_demand = parts_of(cover)
    dag, of_edges = ordered(graph), kind == "edges"
    demand = recorded_demand if demand is None else looked_up(graph, demand, of_edges=of_edges)
    wanted = edge_demands(dag, demand) if of_edges else vertex_demands(dag, demand, "demand")
    if kind == "chains":
        chains = numbered_walks(dag, named_walks)
        checked_counts(cover, kind, chains.size)
        _check_links(dag, chains, numbered_walks(dag, getattr(cover, "detours", ())))
        visits = np.bincount(chains.values, minlength=dag.graph.n)
        check_visits("vertex", visits, wanted, dag.labels.name_one, disjoint=True)
        bound = _bound_of_antichain(dag, proof, wanted)
        faults.check_sizes(kind, chains.size, bound, getattr(cover, "width", chains.size))
        return

    routes, disjoint = Routes(graph, dag, named_walks), kind == "disjoint"
    if counts := checked_counts(cover, kind, routes.walks.size):
        routes.counts = np.array(counts, np.int64)
    is_start = is_end = np.ones(dag.graph.n, bool)
    if getattr(cover, "end_to_end", False):
        is_start, is_end = dag.graph.in_degrees == 0, dag.graph.degrees == 0
        routes.check_ends(is_start, is_end, faults.not_end_to_end)
    if of_edges:
        check_visits("edge", routes.edge_visits(), wanted, routes.name_edge)
        bound = _bound_of_edge_antichain(dag, proof, wanted)
    else:
        visits = routes.vertex_visits()
        check_visits("vertex", visits, wanted, dag.labels.name_one, disjoint=disjoint)
        bound = (
            _bound_of_witness(dag, proof) if disjoint else _bound_of_antichain(dag, proof, wanted)
        )
    count = routes.width
    faults.check_sizes(kind, count, bound, getattr(cover, "width", count))

    if claim:
        needs_each_copy = np.full(dag.graph.m, of_edges)
        if of_edges and demand is not None:
            needs_each_copy[find_edges(dag, [edge for edge, _ in demand.items()])] = False
        rules = CoverRules(wanted, of_edges, is_start, is_end, needs_each_copy, disjoint)
        check_cost(routes, rules, claim)


def _check_links(dag: Ordered, chains: Runs, detours: Runs) -> None:
    """Check that each vertex of a chain, or of a detour, reaches the next.

    A step needs no search if it is an edge, or joins the ends of a detour. That argument is never
    circular: all steps go forwards in the order, so those of a detour are shorter than the detour.
    """
    is_proof = (detours.lengths > 2) & (detours.firsts < detours.lasts)
    proved = Adjacency.from_edges(dag.graph.n, detours.firsts[is_proof], detours.lasts[is_proof])
    for noun, walks in (("chain", chains), ("detour", detours)):
        steps = walks.steps().compress(dag.graph.edges_along(walks) < 0)
        steps = steps.compress(proved.find(walks.values[steps], walks.values[steps + 1]) < 0)
        broken = first_without_path(dag.graph, walks.values[steps], walks.values[steps + 1])
        if broken is not None:
            raise faults.false_link(noun, *describe_step(dag, walks, steps[broken]))


def _bound_of_witness(dag: Ordered, witness: list[Any]) -> int:
    """Return the number of vertices in a witness minus the number of their successors.

    By Hall's theorem, a cover by disjoint paths needs at least that many paths.
    """
    members = vertices_named(dag, witness)
    _check_distinct(members, witness)
    successors = dag.graph.heads[dag.graph.edges_from(members)]
    return len(members) - int(np.count_nonzero(np.bincount(successors)))


def _bound_of_antichain(dag: Ordered, antichain: list[Any], demand: Array) -> int:
    """Check an antichain of vertices, and return its total demand."""
    members = vertices_named(dag, antichain)
    _check_distinct(members, antichain)
    successors = dag.graph.heads[dag.graph.edges_from(members)]
    owners = np.arange(len(members)).repeat(dag.graph.degrees[members])
    _check_incomparable(dag.graph, members, successors, owners, antichain)
    return int(demand[members].sum())


def _bound_of_edge_antichain(dag: Ordered, antichain: list[Any], demand: Array) -> int:
    """Check an antichain of edges, and return its total demand."""
    pairs = list(map(faults.as_edge, antichain))
    tails, heads = vertices_named(dag, list(chain.from_iterable(pairs))).reshape(-1, 2).T
    edges = dag.graph.find(tails, heads)
    if edges.min(initial=0) < 0:
        raise faults.unknown_edge(pairs[edges.argmin()])
    _check_distinct(edges, pairs)
    _check_incomparable(dag.graph, tails, heads, np.arange(len(heads)), pairs)
    return int(demand[edges].sum())


def _check_distinct(members: Array, names: list[Any]) -> None:
    if (is_repeated := np.bincount(members)[members] > 1).any():
        raise faults.repeated_member(names[is_repeated.argmax()])


def _check_incomparable(
    graph: Adjacency, firsts: Array, nexts: Array, owners: Array, names: list[Any]
) -> None:
    """Check that no path holds two members of an antichain.

    Member i begins at the vertex firsts[i]. A path can go on from member owners[j] to nexts[j].
    """
    is_after_a_member = reached_from(graph, nexts)[firsts]
    if is_after_a_member.any():
        later = is_after_a_member.argmax()
        leads_there = reached_from(graph.transpose(), firsts[later : later + 1])[nexts]
        raise faults.comparable(names[owners[leads_there.argmax()]], names[later])


def verify_antichain(
    graph: Any, result: Any, weights: Any, find_flow: Callable[[Adjacency, Array, bool], Array]
) -> None:
    """Raise `CertificateError` unless a result is an antichain, and none is heavier.

    The proof is a flow. Any numbers of paths on the edges describe a cover, whose paths start
    wherever more are needed than arrive. No antichain outweighs a cover that has the weights as its
    demands.

    `find_flow` gives the paths on each edge of a minimum cover. It need not be trusted.
    """
    dag, of_edges = ordered(graph), bool(getattr(result, "edges", False))
    weights = getattr(result, "weights", None) if weights is None else weights
    units, scale = antichain_weights(graph, dag, weights, of_edges=of_edges)
    members = list(getattr(result, "antichain", result))
    weight = (_bound_of_edge_antichain if of_edges else _bound_of_antichain)(dag, members, units)
    bound = _size_of_cover(dag.graph, find_flow(dag.graph, units, of_edges), units, of_edges)
    faults.check_antichain_weight(weight, bound, scale, getattr(result, "width", None))


def _size_of_cover(graph: Adjacency, flow: Array, demand: Array, of_edges: bool) -> int:
    """Count the paths of the smallest cover that has at least this flow and meets the demands."""
    flow = np.maximum(flow, demand if of_edges else 0)
    exact_type = np.int64 if flow.sum(dtype=float) < 2**61 else object
    arriving, leaving = np.zeros((2, graph.n), exact_type)
    np.add.at(arriving, graph.heads, flow.astype(exact_type))
    np.add.at(leaving, graph.tails(), flow.astype(exact_type))
    needed = leaving if of_edges else np.maximum(leaving, demand.astype(exact_type))
    return int(np.maximum(needed - arriving, 0).sum())
