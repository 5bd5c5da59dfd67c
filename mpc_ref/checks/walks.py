"""Check a cover by walks and its proof. No solver uses any of this code.

Each member of the antichain is a sequence of vertices: a vertex, an edge or a subpath. One walk
can hold two members if it can lead from one to the other, or if they overlap.
"""

from bisect import bisect_left
from collections import Counter, defaultdict
from itertools import pairwise
from typing import Any

from mpc_ref.checks.covers import check_visits
from mpc_ref.checks.graph import (
    Components,
    Walk,
    allowed_ends,
    check_ends,
    check_steps,
    copies_taken,
    numbered,
    numbered_walks,
)
from mpc_ref.checks.prices import CoverRules, check_cost
from mpc_ref.intake.amounts import Item
from mpc_ref.intake.keyed import KeyedGraph
from mpc_ref.results import WalkCover
from mpc_ref.validation import faults
from mpc_ref.validation.claims import CostClaim
from mpc_ref.validation.routes import listed_subpaths


def verify_walks(graph: Any, cover: WalkCover[Any], claim: CostClaim | None) -> None:
    """Raise `CertificateError` at the first fault of a cover by walks."""
    given = KeyedGraph.of_any(graph)
    components = Components(given.graph)
    starts, ends = allowed_ends(given, components, cover)
    subpaths = [tuple(given.find_subpath(each)) for each in listed_subpaths(cover.subpaths)]
    walks = numbered_walks(given, cover.walks)
    check_steps(given, walks)
    check_ends(given, walks, starts, ends)
    demand = _check_all_covered(given, cover, walks)
    _check_subpaths_held(given, subpaths, walks)

    names, required_subpaths = list(cover.antichain), set(subpaths)
    members = [_required_member(given, cover.edges, required_subpaths, name) for name in names]
    _check_none_leads_to_another(components, members, names)
    listed_edges: dict[Walk, int] = {
        member: i for i, member in enumerate(members) if cover.edges and len(member) == 2
    }
    _check_edges_not_overused(given, members, names, listed_edges)
    _check_none_overlap(members, names, listed_edges)
    faults.check_sizes("walks", len(walks), len(members), cover.width)
    if claim:
        rules = CoverRules(demand, cover.edges, starts, ends, demand, has_subpaths=bool(subpaths))
        check_cost(given, components, rules, claim, walks, cover.keys)


def _check_all_covered(
    given: KeyedGraph, cover: WalkCover[Any], walks: list[Walk]
) -> dict[Item, int]:
    """Check that every vertex, or every parallel edge, is covered, and return these demands."""
    steps = [step for walk in walks for step in pairwise(walk)]
    if cover.keys is not None:  # Each parallel edge then counts once, however often it is used.
        steps = [(u, v) for u, v, _ in set(copies_taken(given, walks, cover.keys))]
    demand: dict[Item, int]
    visits: Counter[Item]
    if cover.edges:
        demand, visits = {edge: len(keys) for edge, keys in given.keys.items()}, Counter(steps)
    else:
        demand = {(v,): 1 for v in range(len(given.labels))}
        visits = Counter((v,) for walk in walks for v in walk)
    check_visits(given, visits, CoverRules(demand, cover.edges, set(), set()))
    return demand


def _check_subpaths_held(given: KeyedGraph, subpaths: list[Walk], walks: list[Walk]) -> None:
    """Look for each subpath wherever a walk visits the subpath's least visited vertex."""
    visits_to = defaultdict(list)
    for walk in walks:
        for place, v in enumerate(walk):
            visits_to[v].append((walk, place))
    for path in subpaths:
        _, rarest = min((len(visits_to[v]), i) for i, v in enumerate(path))
        candidates = ((walk, place - rarest) for walk, place in visits_to[path[rarest]])
        if not any(i >= 0 and walk[i : i + len(path)] == path for walk, i in candidates):
            raise faults.missed_subpath(given.name(path))


def _required_member(given: KeyedGraph, edges: bool, subpaths: set[Walk], name: Any) -> Walk:
    """Return the vertices of a member of the antichain, which must be something required."""
    is_edge = isinstance(name, tuple) or (isinstance(name, list) and len(name) == 2)
    if edges and is_edge:
        member = numbered(given, name[:2])
        is_required = bool(given.find_copies(tuple(name)))
    elif isinstance(name, list):
        member = numbered(given, name)
        is_required = member in subpaths
    else:
        member = numbered(given, [name])
        is_required = not edges
    if not is_required:
        raise faults.not_required(name)
    return member


def _check_none_leads_to_another(
    components: Components, members: list[Walk], names: list[Any]
) -> None:
    """Check that no walk leads from the end of one member to the beginning of another."""
    # For each component, some members whose ends reach it. Two are enough to include one that
    # is not the member which begins there.
    reached_from: list[list[int]] = [[] for _ in range(components.count)]
    for index, member in enumerate(members):
        reached_from[components.of[member[-1]]].append(index)
    for u, v in components.edges_between:
        tail, head = components.of[u], components.of[v]
        reached_from[head] = list(dict.fromkeys(reached_from[head][:2] + reached_from[tail][:2]))
    for index, member in enumerate(members):
        for other in reached_from[components.of[member[0]]][:2]:
            if other != index:
                raise faults.compatible(names[other], names[index])


def _check_edges_not_overused(
    given: KeyedGraph, members: list[Walk], names: list[Any], listed_edges: dict[Walk, int]
) -> None:
    """Check each edge of the antichain: no more members use it than it has parallel copies."""
    takers = defaultdict(list)
    for index, member in enumerate(members):
        for step in pairwise(member):
            takers[step].append(index)
    for (u, v), index in listed_edges.items():
        if len(takers[u, v]) > len(given.keys[u, v]):
            other = next(taker for taker in takers[u, v] if taker != index)
            raise faults.compatible(names[other], names[index])


def _check_none_overlap(
    members: list[Walk], names: list[Any], listed_edges: dict[Walk, int]
) -> None:
    """Check that no member begins inside another and agrees with it from there on."""
    edge_at = {v: index for edge, index in listed_edges.items() for v in edge}
    for index, member in enumerate(members):
        if len(member) == 1 and member[0] in edge_at:
            raise faults.compatible(names[edge_at[member[0]]], names[index])

    # In sorted order, a member that agrees with a suffix is next to the suffix's insertion point.
    others = [index for index, member in enumerate(members) if member not in listed_edges]
    others.sort(key=members.__getitem__)
    first_vertices = {members[index][0] for index in others}
    for index in others:
        member = members[index]
        for suffix in (member[place:] for place, v in enumerate(member) if v in first_vertices):
            rank = bisect_left(others, suffix, key=members.__getitem__)
            for other in others[max(rank - 1, 0) : rank + 2]:
                common = min(len(suffix), len(members[other]))
                if other != index and suffix[:common] == members[other][:common]:
                    raise faults.compatible(names[index], names[other])
