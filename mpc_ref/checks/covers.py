"""Check a cover of a DAG with its proof, or an antichain. No solver uses any of this code."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from itertools import pairwise
from typing import Any, TypeAlias

from mpc_ref.checks.graph import (
    Components,
    Walk,
    check_ends,
    check_steps,
    numbered,
    numbered_walks,
)
from mpc_ref.checks.prices import CoverRules, check_cost
from mpc_ref.graph.adjacency import Adjacency, Edge
from mpc_ref.intake.amounts import (
    Item,
    antichain_weights,
    edge_demands,
    given_edge_demands,
    vertex_demands,
)
from mpc_ref.intake.keyed import KeyedGraph
from mpc_ref.results import parts_of
from mpc_ref.validation import faults
from mpc_ref.validation.claims import CostClaim, checked_counts

FlowFinder: TypeAlias = Callable[[Adjacency, Mapping[Item, int], bool], Mapping[Edge, int]]


def verify_cover(graph: Any, cover: Any, demand: Any, claim: CostClaim | None) -> None:
    """Raise `CertificateError` at the first fault of a path, chain, disjoint or edge cover."""
    kind, named_walks, proof, recorded_demand = parts_of(cover)
    demand = recorded_demand if demand is None else demand
    dag = KeyedGraph.of_dag(graph)
    assert all(u < v for u, v in dag.keys), "the passes below rely on a topological numbering"
    walks = numbered_walks(dag, named_walks)
    counts = checked_counts(cover, kind, len(walks)) or [1] * len(walks)
    if kind == "chains":
        _check_links(dag, walks, numbered_walks(dag, getattr(cover, "detours", ())))
    else:
        check_steps(dag, walks)
    starts = ends = set(range(len(dag.labels)))
    if getattr(cover, "end_to_end", False):
        starts, ends = starts - {v for _, v in dag.keys}, ends - {u for u, _ in dag.keys}
        check_ends(dag, walks, starts, ends, faults.not_end_to_end)

    wanted: dict[Item, int] = {}
    if kind == "edges":
        given = given_edge_demands(dag, demand)
        wanted.update(edge_demands(dag, given).items())
        rules = CoverRules(wanted, True, starts, ends, each_copy_once=wanted.keys() - given.keys())
        check_visits(dag, _visits(map(pairwise, walks), counts), rules)
        members = _edges_named(dag, proof)
    else:
        wanted.update(((v,), units) for v, units in enumerate(vertex_demands(dag, demand)))
        rules = CoverRules(wanted, False, starts, ends, disjoint=kind != "paths")
        check_visits(dag, _visits(map(zip, walks), counts), rules)
        members = [(v,) for v in numbered(dag, proof)]

    bound = _lower_bound(dag, members, wanted, is_witness=kind == "disjoint")
    faults.check_sizes(kind, sum(counts), bound, getattr(cover, "width", sum(counts)))
    if claim:
        check_cost(dag, Components(dag.graph), rules, claim, walks, counts=counts)


def _visits(items_of_paths: Iterable[Iterable[Item]], counts: list[int]) -> Counter[Item]:
    """Return how many paths hold each vertex (v,) or edge (u, v), given each path's count."""
    visits: Counter[Item] = Counter()
    for items, count in zip(items_of_paths, counts, strict=True):
        for item in items:
            visits[item] += count
    return visits


def check_visits(dag: KeyedGraph, visits: Counter[Any], rules: CoverRules) -> None:
    """Check that each vertex or edge is on as many paths as it demands."""
    what = "edge" if rules.of_edges else "vertex"
    for item, demand in rules.demand.items():
        if visits[item] < demand:
            raise faults.missed(what, dag.name_item(item), visits[item], demand)
        if rules.disjoint and visits[item] > 1:
            raise faults.not_disjoint(what, dag.name_item(item))


def _edges_named(dag: KeyedGraph, antichain: list[Any]) -> list[Item]:
    edges = [numbered(dag, faults.as_edge(member)) for member in antichain]
    for edge in edges:
        if edge not in dag.keys:
            raise faults.unknown_edge(dag.name_item(edge))
    return edges


def _lower_bound(
    dag: KeyedGraph, members: list[Item], demand: Mapping[Item, int], is_witness: bool
) -> int:
    """Check an antichain or a witness, and return how many paths it shows to be needed."""
    for member, count in Counter(members).items():
        if count > 1:
            raise faults.repeated_member(dag.name_item(member))
    if is_witness:
        return len(members) - len({w for (v,) in members for w in dag.graph[v]})
    _check_antichain(dag, members)
    return sum(demand[member] for member in members)


def _check_antichain(dag: KeyedGraph, members: list[Item]) -> None:
    """Check that no path holds two members, each a vertex (v,) or an edge (u, v)."""
    member_before: dict[int, Item] = {}  # For each vertex that comes after a member, one of those.
    for member in members:
        following = dag.graph[member[0]] if len(member) == 1 else [member[1]]
        member_before.update(dict.fromkeys(following, member))
    for v, successors in enumerate(dag.graph):
        if v in member_before:
            member_before.update(dict.fromkeys(successors, member_before[v]))
    for member in members:
        if member[0] in member_before:
            raise faults.comparable(dag.name_item(member_before[member[0]]), dag.name_item(member))


def _check_links(dag: KeyedGraph, chains: list[Walk], detours: list[Walk]) -> None:
    """Check that each vertex of a chain, or of a detour, reaches the next.

    A step needs no search if it is an edge, or joins the ends of a detour. That argument is never
    circular: all steps go forwards in the order, so those of a detour are shorter than the detour.
    """
    proved = {(detour[0], detour[-1]) for detour in detours if len(detour) > 2}
    subtree = _subtrees(dag.graph)
    for noun, walks in (("chain", chains), ("detour", detours)):
        for index, walk in enumerate(walks):
            for u, v in pairwise(walk):
                is_proved = (u, v) in dag.keys or (u < v and (u, v) in proved)
                if not is_proved and not _reaches(dag.graph, subtree, u, v):
                    raise faults.false_link(noun, index, dag.labels[u], dag.labels[v])


def _reaches(graph: Adjacency, subtree: list[range], source: int, goal: int) -> bool:
    """Search from `source` for `goal` or a forest ancestor of it, skipping later vertices."""
    stack, seen = [source] if source < goal else [], {source}
    while stack:
        v = stack.pop()
        if subtree[goal].start in subtree[v]:
            return True
        ahead = [w for w in graph[v] if w <= goal and w not in seen]
        seen.update(ahead)
        stack += ahead
    return False


def _subtrees(graph: Adjacency) -> list[range]:
    """Number a spanning forest in preorder, and return the numbers in each vertex's subtree.

    A vertex's parent is its last predecessor. The sources are the children of a dummy root, -1.
    """
    parent = {w: v for v, successors in enumerate(graph) for w in successors}
    size = Counter(range(len(graph)))
    for v in reversed(range(len(graph))):
        size[parent.get(v, -1)] += size[v]
    subtree, next_number_below = [], {-1: 0}
    for v in range(len(graph)):
        first = next_number_below[parent.get(v, -1)]
        next_number_below[parent.get(v, -1)] += size[v]
        next_number_below[v] = first + 1
        subtree.append(range(first, first + size[v]))
    return subtree


def verify_antichain(graph: Any, result: Any, weights: Any, find_flow: FlowFinder) -> None:
    """Raise `CertificateError` unless a result is an antichain, and none is heavier.

    The proof is a flow. Any numbers of paths on the edges describe a cover, whose paths start
    wherever more are needed than arrive. No antichain outweighs a cover that has the weights as its
    demands.

    `find_flow` gives the paths on each edge of a minimum cover. It need not be trusted.
    """
    dag, of_edges = KeyedGraph.of_dag(graph), bool(getattr(result, "edges", False))
    weights = getattr(result, "weights", None) if weights is None else weights
    units, scale = antichain_weights(dag, weights, of_edges=of_edges)
    named = list(getattr(result, "antichain", result))
    members = _edges_named(dag, named) if of_edges else [(v,) for v in numbered(dag, named)]
    weight = _lower_bound(dag, members, units, is_witness=False)
    bound = _size_of_cover(dag, find_flow(dag.graph, units, of_edges), units)
    faults.check_antichain_weight(weight, bound, scale, getattr(result, "width", None))


def _size_of_cover(dag: KeyedGraph, flow: Mapping[Edge, int], demand: Mapping[Item, int]) -> int:
    """Count the paths of the smallest cover that has at least this flow and meets the demands."""
    arriving, leaving = Counter[int](), Counter[int]()
    for u, v in dag.keys:
        paths = max(flow.get((u, v), 0), demand.get((u, v), 0))
        leaving[u] += paths
        arriving[v] += paths
    return sum(
        max(leaving[v], demand.get((v,), 0), arriving[v]) - arriving[v]
        for v in range(len(dag.graph))
    )
