"""Check a cover by walks and its proof. No solver uses any of this code.

Each member of the antichain is a sequence of vertices: a vertex, an edge or a subpath. One walk
can hold two members if it can lead from one to the other, or if they overlap.
"""

from bisect import bisect_left
from itertools import pairwise
from typing import Any

import numpy as np

from mpc_fast.checks.cover_labels import as_sequence, numbered_walks
from mpc_fast.checks.graph import reached_from
from mpc_fast.checks.prices import CoverRules, check_cost
from mpc_fast.checks.routes import Routes, check_visits
from mpc_fast.graph.arrays import LOW_HALF, Array, Runs
from mpc_fast.intake.graphs import number
from mpc_fast.intake.keys import Keys
from mpc_fast.intake.routes import numbered_subpaths
from mpc_ref.results import WalkCover
from mpc_ref.validation import faults
from mpc_ref.validation.claims import CostClaim
from mpc_ref.validation.routes import listed_subpaths

VERTEX_BYTES = 4  # Sequences of vertices are compared as bytes, which runs at compiled speed.


def verify_walks(graph: Any, cover: WalkCover[Any], claim: CostClaim | None) -> None:
    """Raise `CertificateError` at the first fault of a cover by walks."""
    given = number(graph)
    routes, of_edges = Routes(graph, given, cover.walks), bool(cover.edges)
    is_start, is_end = routes.allowed_ends(cover)
    routes.check_ends(is_start, is_end)
    copies_taken = None if cover.keys is None else routes.copies_taken(cover.keys)
    demand = _check_all_covered(routes, copies_taken, of_edges)
    subpaths = numbered_subpaths(graph, given, listed_subpaths(cover.subpaths))
    _check_subpaths_held(routes, subpaths)

    names = list(cover.antichain)
    members = numbered_walks(given, [as_sequence(name, of_edges) for name in names])
    is_edge = (members.lengths == 2) & of_edges
    _check_required(routes.keys, members, names, subpaths, of_edges)
    _check_none_leads_to_another(routes, members, names)
    _check_edges_not_overused(routes.keys, members, names, is_edge)
    _check_none_overlap(members, names, is_edge)
    faults.check_sizes("walks", routes.walks.size, members.size, cover.width)
    if claim:
        needs_each_copy = np.full(given.graph.m, of_edges)
        rules = CoverRules(demand, of_edges, is_start, is_end, needs_each_copy)
        check_cost(routes, rules._replace(has_subpaths=subpaths.size > 0), claim, copies_taken)


def _check_all_covered(routes: Routes, copies_taken: Array | None, of_edges: bool) -> Array:
    """Check that every vertex, or every parallel edge, is covered, and return these demands."""
    if not of_edges:
        demand = np.ones(routes.given.graph.n, int)
        check_visits("vertex", routes.vertex_visits(), demand, routes.given.labels.name_one)
        return demand
    copies, covered = routes.keys.copies, routes.steps
    if copies_taken is not None:  # Each parallel edge then counts once, however often it is used.
        covered = copies.owners().take(np.flatnonzero(np.bincount(copies_taken)))
    check_visits(
        "edge", np.bincount(covered, minlength=copies.size), copies.lengths, routes.name_edge
    )
    return copies.lengths


def _encoded(vertices: Array) -> bytes:
    """Return vertices as bytes, big-endian so that the bytes sort as the sequences do."""
    return vertices.astype(f">u{VERTEX_BYTES}").tobytes()


def _each_encoded(runs: Runs) -> list[bytes]:
    text = _encoded(runs.values)
    return [text[start:end] for start, end in pairwise((VERTEX_BYTES * runs.offsets).tolist())]


def _check_subpaths_held(routes: Routes, subpaths: Runs) -> None:
    """Look for each subpath wherever a walk visits its anchor, its least visited vertex."""
    if not subpaths.size:
        return
    n = routes.given.graph.n
    all_walks = np.insert(routes.walks.values, routes.walks.offsets[1:], n)  # n separates them.
    text, visits = _encoded(all_walks), np.bincount(all_walks, minlength=n)

    visits_and_place = visits.take(subpaths.values) << 32 | np.arange(len(subpaths.values))
    anchor_places = np.minimum.reduceat(visits_and_place, subpaths.offsets[:-1]) & LOW_HALF
    anchors = subpaths.values.take(anchor_places)
    vertices_before_anchor = anchor_places - subpaths.offsets[:-1]

    # The places in `all_walks` at which anchors are visited, grouped by vertex.
    places = np.flatnonzero(np.isin(all_walks, anchors, kind="table"))
    places = places.take(all_walks.take(places).argsort(kind="stable"))
    group_starts = all_walks.take(places).searchsorted(anchors)
    for i, wanted in enumerate(_each_encoded(subpaths)):
        group = places[group_starts[i] : group_starts[i] + visits[anchors[i]]]
        starts = group - vertices_before_anchor[i]
        if not any(text.startswith(wanted, VERTEX_BYTES * x) for x in starts[starts >= 0].data):
            missing = subpaths.values[subpaths.offsets[i] : subpaths.offsets[i + 1]]
            raise faults.missed_subpath(routes.given.labels.name(missing))


def _check_required(
    keys: Keys, members: Runs, names: list[Any], subpaths: Runs, of_edges: bool
) -> None:
    """Check that each member of the antichain is something that the walks must hold."""
    required_subpaths = set(_each_encoded(subpaths))
    edges = keys.graph.find(members.firsts, members.lasts).tolist()
    key_values, key_offsets = keys.copies

    def is_edge_with_key(edge: int, key_if_any: Any) -> bool:
        if edge < 0 or len(key_if_any) > 1:
            return False
        own_keys = key_values[key_offsets[edge] : key_offsets[edge + 1]].tolist()
        return all(key in own_keys for key in key_if_any)

    for name, text, edge in zip(names, _each_encoded(members), edges, strict=True):
        if of_edges and len(text) == 2 * VERTEX_BYTES:
            is_required = is_edge_with_key(edge, name[2:])
        elif isinstance(name, list):
            is_required = text in required_subpaths
        else:
            is_required = not of_edges
        if not is_required:
            raise faults.not_required(name)


def _check_none_leads_to_another(routes: Routes, members: Runs, names: list[Any]) -> None:
    """Check that no walk leads from the end of one member to the beginning of another."""
    graph, components = routes.given.graph, routes.components
    begins_in, ends_in = components.of.take(members.firsts), components.of.take(members.lasts)
    members_ending_in = np.bincount(ends_in, minlength=components.count)
    # A member comes after another if that ends in the same component, or in an earlier one.
    is_after = members_ending_in.take(begins_in) > (begins_in == ends_in)
    exits = components.between[members_ending_in.take(components.tails) > 0]
    is_after |= reached_from(graph, graph.heads.take(exits)).take(members.firsts)
    if is_after.any():
        later = is_after.argmax()
        leads_there = reached_from(graph.transpose(), members.firsts[[later]]).take(members.lasts)
        leads_there[later] = False
        raise faults.compatible(names[leads_there.argmax()], names[later])


def _check_edges_not_overused(keys: Keys, members: Runs, names: list[Any], is_edge: Array) -> None:
    """Check each edge of the antichain: no more members use it than it has parallel copies."""
    edges, takers = keys.graph.edges_along(members), members.owners().take(members.steps())
    is_overused = np.bincount(edges).take(edges) > keys.copies.lengths.take(edges)
    if len(faulty := np.flatnonzero(is_overused & is_edge.take(takers))):
        edge, member = edges[faulty[0]], takers[faulty[0]]
        other = takers[(edges == edge) & (takers != member)][0]
        raise faults.compatible(names[other], names[member])


def _check_none_overlap(members: Runs, names: list[Any], is_edge: Array) -> None:
    """Check that no member begins inside another and agrees with it from there on."""
    if len(members.values) == members.size:  # Single vertices overlap only if they are equal.
        return
    texts = _each_encoded(members)
    # In sorted order, a member that agrees with a suffix is next to the suffix's insertion point.
    ranked = sorted(np.flatnonzero(~is_edge).tolist(), key=texts.__getitem__)
    places = np.flatnonzero(np.isin(members.values, members.firsts[~is_edge]))
    holders = members.offsets.searchsorted(places, "right") - 1
    for index, skipped in np.column_stack([holders, places - members.offsets[holders]]).tolist():
        suffix = texts[index][VERTEX_BYTES * skipped :]
        rank = bisect_left(ranked, suffix, key=texts.__getitem__)
        for other in ranked[max(rank - 1, 0) : rank + 2]:
            if other == index or (is_edge[index] and len(texts[other]) > VERTEX_BYTES):
                continue  # An edge may lie on a subpath if it has a parallel copy to spare.
            common = min(len(suffix), len(texts[other]))
            if suffix[:common] == texts[other][:common]:
                raise faults.compatible(names[index], names[other])
