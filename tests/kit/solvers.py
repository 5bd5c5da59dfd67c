"""Solvers to try the test kit on: right ones built on NetworkX, and plausibly wrong ones."""

from itertools import pairwise
from math import inf
from types import SimpleNamespace

import networkx as nx

import mpc_ref


def within(graph, distance=inf):
    """Map each vertex to those that it reaches by at most `distance` edges."""
    reached = {}
    for start in graph:
        distance_of, queue = {start: 0}, [start]
        for u in queue:
            for v in graph[u]:
                if v not in distance_of and distance_of[u] < distance:
                    distance_of[v] = distance_of[u] + 1
                    queue.append(v)
        reached[start] = queue[1:]
    return reached


def matched_chains(options, depth=inf):
    """Join vertices to their options, by augmenting paths that move at most `depth` matches."""
    previous = {}

    def augment(u, depth_left, seen):
        for v in options[u]:
            if v not in previous:
                previous[v] = u
                return True
        for v in options[u]:
            if depth_left and seen.get(v, -1) < depth_left:
                seen[v] = depth_left
                if augment(previous[v], depth_left - 1, seen):
                    previous[v] = u
                    return True
        return False

    for u in options:
        augment(u, depth, {})
    return chains_of(options, {u: v for v, u in previous.items()})


def chains_of(vertices, following):
    followers = set(following.values())
    chains = [[v] for v in vertices if v not in followers]
    for chain in chains:
        while chain[-1] in following:
            chain.append(following[chain[-1]])
    return chains


def filled(graph, chains):
    """Make each chain a path."""
    digraph = nx.DiGraph(graph)
    return [
        chain[:1] + [w for u, v in pairwise(chain) for w in nx.shortest_path(digraph, u, v)[1:]]
        for chain in chains
    ]


def edge_paths(graph, cover):
    """Cover the edges by applying a solver for vertices to the line graph."""
    line_graph = {(u, v): [(v, w) for w in graph[v]] for u in graph for v in graph[u]}
    return [[path[0][0], *(head for _, head in path)] for path in cover(line_graph)]


def networkx_disjoint(graph):
    n = len(graph)
    pairs = nx.Graph((u, n + v) for u in graph for v in graph[u])
    mate = nx.bipartite.maximum_matching(pairs, [u for u in pairs if u < n])
    return chains_of(graph, {u: v - n for u, v in mate.items() if u < n})


def networkx_chains(graph):
    return networkx_disjoint(nx.to_dict_of_lists(nx.transitive_closure_dag(nx.DiGraph(graph))))


def networkx_paths(graph):
    return filled(graph, networkx_chains(graph))


def networkx_edges(graph):
    def cover(line_graph):
        edges = list(line_graph)
        numbered = nx.convert_node_labels_to_integers(nx.DiGraph(line_graph))
        paths = networkx_paths(nx.to_dict_of_lists(numbered))
        return [[edges[i] for i in path] for path in paths]

    return edge_paths(graph, cover)


def networkx_antichain(graph, weights=None, *, unlimited=inf):
    """Find the heaviest antichain by a minimum cut between two copies of the vertices."""
    n = len(graph)
    network = nx.DiGraph({"s": [], "t": []})
    for v in graph:
        network.add_edges_from([("s", v), (n + v, "t")], capacity=weights[v] if weights else 1)
        network.add_edges_from([(n + v, v), *((v, n + w) for w in graph[v])], capacity=unlimited)
    _, (source_side, _) = nx.minimum_cut(network, "s", "t")
    return [v for v in graph if v in source_side and n + v not in source_side]


def networkx_width(graph, weights=None):
    return sum(weights[v] if weights else 1 for v in networkx_antichain(graph, weights))


def looks_ahead(distance):
    return lambda graph: filled(graph, matched_chains(within(graph, distance)))


def augments_to(depth):
    return lambda graph: filled(graph, matched_chains(within(graph), depth))


def largest_layer(graph):
    return max(nx.topological_generations(nx.DiGraph(graph)), key=len, default=[])


def proves_by_a_layer(graph):
    paths = mpc_ref.minimum_path_cover(graph).paths
    return SimpleNamespace(paths=paths, antichain=largest_layer(graph))


def proves_by_first_vertices(graph):
    paths = mpc_ref.minimum_path_cover(graph).paths
    return SimpleNamespace(paths=paths, antichain=[path[0] for path in paths])


def proves_by_first_edges(graph):
    paths = mpc_ref.minimum_edge_path_cover(graph).paths
    return SimpleNamespace(paths=paths, antichain=[(path[0], path[1]) for path in paths])


def proves_by_sinks(graph):
    paths = mpc_ref.minimum_disjoint_path_cover(graph).paths
    return SimpleNamespace(paths=paths, witness=[v for v in graph if not graph[v]])


def counts_paths_as_a_disjoint_cover_does(graph):
    paths = mpc_ref.minimum_path_cover(graph).paths
    return SimpleNamespace(paths=paths, width=len(matched_chains(graph)))


def takes_the_least_comparable_first(graph):
    reached = within(graph)
    comparable = {u: {v for v in graph if v in reached[u] or u in reached[v]} for u in graph}
    members = []
    for v in sorted(graph, key=lambda v: len(comparable[v])):
        if comparable[v].isdisjoint(members):
            members.append(v)
    return members


def with_changed_weights(change, solve):
    return lambda graph, weights: solve(graph, {v: change(w) for v, w in weights.items()})


def demanded_paths(graph, demand):
    return mpc_ref.minimum_path_cover(graph, demand=demand).paths


def heaviest(graph, weights):
    return mpc_ref.maximum_antichain(graph, weights=weights)


def repeats_each_path(graph, demand):
    paths = demanded_paths(graph, {v: min(amount, 1) for v, amount in demand.items()})
    return [path for path in paths for _ in range(max(demand[v] for v in path))]
