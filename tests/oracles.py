"""Right answers by brute force or NetworkX, sharing nothing with either package."""

from itertools import combinations, pairwise

import networkx as nx


def edges_of(graph):
    return {(u, v) for u in graph for v in graph[u]}


def closure(graph):
    digraph = nx.DiGraph(graph)
    return {(u, v) for u in digraph for v in nx.descendants(digraph, u)}


def matching_size(edges):
    bipartite = nx.Graph(((u, "tail"), (v, "head")) for u, v in edges)
    tails = [node for node in bipartite if node[1] == "tail"]
    return len(nx.bipartite.hopcroft_karp_matching(bipartite, tails)) // 2


def width(graph):
    return len(graph) - matching_size(closure(graph))


def heaviest_antichain(weights, comparable):
    """The most weight on items of which no two are comparable, by trying every such set."""
    antichains = [[]]
    for item in weights:
        antichains += [
            [*others, item]
            for others in antichains
            if all((item, x) not in comparable and (x, item) not in comparable for x in others)
        ]
    return max(sum(weights[item] for item in antichain) for antichain in antichains)


def edge_width(graph, demand):
    below = closure(graph) | {(v, v) for v in graph}
    return heaviest_antichain(
        demand, {(e, f) for e in demand for f in demand if (e[1], f[0]) in below}
    )


def all_paths(graph):
    paths = [[v] for v in graph]
    for path in paths:
        paths += [[*path, w] for w in graph[path[-1]]]
    return paths


def least_length_by_trying(graph):
    return min(
        sum(map(len, paths))
        for paths in combinations(all_paths(graph), width(graph))
        if set().union(*paths) == set(graph)
    )


def least_length_by_flow(graph, demand, paths):
    network = nx.DiGraph()
    network.add_node("source", demand=-paths)
    network.add_node("sink", demand=paths)
    for v in graph:
        network.add_node((v, "in"), demand=demand[v])
        network.add_node((v, "out"), demand=-demand[v])
        nx.add_path(network, ["source", (v, "in"), (v, "out"), "sink"])
        network.edges[(v, "in"), (v, "out")]["weight"] = 1
        network.add_edges_from(((v, "out"), (w, "in")) for w in graph[v])
    return sum(demand.values()) + nx.min_cost_flow_cost(network)


def is_path(graph, path):
    return all(v in graph[u] for u, v in pairwise(path))
