"""The tutorial's example graph, and every table and picture that is made from it."""

import inspect
import textwrap
from copy import deepcopy
from itertools import pairwise

from docs.tutorial_source import counting, layered_tables, pictures
from docs.tutorial_source.notation import (
    LETTERS,
    edges_of,
    listed,
    node_name,
    nodes_text,
    parse_graph,
    path_text,
    paths_text,
    table,
    vertices_text,
)
from docs.tutorial_source.recording import record_k2, record_k3
from mpc_ref.flow.augment import breadth_first_path
from mpc_ref.flow.decompose import decompose
from mpc_ref.flow.flow import Flow, distances
from mpc_ref.flow.greedy import best_gains, greedy_paths
from mpc_ref.graph.adjacency import transpose
from mpc_ref.methods.k2 import K2
from mpc_ref.methods.layered import Layered
from mpc_ref.methods.sparsify import sparsify_by_dfs, sparsify_greedily

GRAPH = parse_graph(["ac", "ae", "af", "bd", "bf", "cd", "cg", "df"])
EXERCISE = parse_graph(["ab", "ag", "bd", "cd", "de", "df"])
REROUTED = parse_graph(["ae", "bf", "cd", "df", "dh", "fg"])  # Adding h passes an id upwards.
ONES = [1] * len(GRAPH)


def content():
    """Return the Markdown of each generated passage and the source of each picture, by name.

    A source is DOT text, or for the plot its counts.
    """
    greedy_cover = [path for path, _ in greedy_paths(GRAPH, ONES)]
    greedy_flow = Flow(transpose(GRAPH), ONES)
    for path in greedy_cover:
        greedy_flow.add_path(path)
    residual_path = breadth_first_path(greedy_flow.arcs)
    minimum_flow = deepcopy(greedy_flow)
    minimum_flow.use(residual_path)

    dropped_by_dfs = set(edges_of(GRAPH)) - set(edges_of(sparsify_by_dfs(GRAPH)))
    sparse_graph, sparsifying_paths = sparsify_greedily(GRAPH, ONES)
    dropped_greedily = set(edges_of(GRAPH)) - set(edges_of(sparse_graph))
    steps = record_k2(GRAPH)
    step = dict(zip(LETTERS, steps, strict=False))
    flows = [greedy_flow, minimum_flow]
    adding_h = record_k2(REROUTED)[-1]
    work = counting.work_per_vertex()

    passages = {
        "residual path": residual_path_table(greedy_flow, minimum_flow, residual_path),
        "cut": cut_table(minimum_flow),
        "decomposition": decomposition_table(minimum_flow),
        "greedy": greedy_table(greedy_cover),
        "dfs sparsifier": dfs_sparsifier_table(dropped_by_dfs),
        "greedy sparsifier": greedy_sparsifier_table(sparsifying_paths[0][0], dropped_greedily),
        "code of the step": source_code(Layered.step, Layered.search),
        "searches": layered_tables.searches(steps),
        "flows": layered_tables.flows(steps),
        "levels": layered_tables.levels(steps),
        "k3": layered_tables.k3_paths(record_k3(GRAPH)),
        "code of k2": source_code(K2.walk_segments, K2.correct_links),
        "k2 repairs": layered_tables.k2_repairs(steps),
        "k2 links": layered_tables.links(steps),
        "ids pass upwards": layered_tables.k2_repairs([adding_h]),
        "work": counting.work_table(work),
        "exercise": layered_tables.k2_trace(record_k2(EXERCISE)),
    }
    drawings = {
        "graph": pictures.cover(GRAPH),
        "greedy-cover": pictures.cover(GRAPH, greedy_cover),
        "network": pictures.network(greedy_flow, flows),
        "residual-path": pictures.residual_graph(greedy_flow, flows, residual_path),
        "cut": pictures.residual_graph(minimum_flow, flows, show_cut=True),
        "minimum-cover": pictures.cover(GRAPH, decompose(minimum_flow)),
        "before-merge": pictures.layers(step["d"].repaired, step["d"].v),
        "after-merge": pictures.layers(step["d"].after, step["d"].v),
        "after-e": pictures.layers(step["e"].after, step["e"].v, step["e"].visited),
        "after-g": pictures.layers(step["g"].after, step["g"].v, step["g"].visited),
        "links-before-e": pictures.back_links(step["d"].after, step["d"].v),
        "links-after-e": pictures.back_links(step["e"].after, step["e"].v),
        "ids-before-h": pictures.back_links(adding_h.before, adding_h.v - 1),
        "ids-after-h": pictures.back_links(adding_h.repaired, adding_h.v, adding_h.before),
        "work": work,
    }
    return passages, drawings


def source_code(*functions):
    """Return a block of code. It is marked `py`, because the tests run those marked `python`."""
    sources = (textwrap.dedent(inspect.getsource(function)) for function in functions)
    return "```py\n" + "\n".join(sources) + "```"


def residual_path_table(before, after, residual_path):
    old = {(x, y): units for x, y, units, _ in pictures.network_edges(before)}
    new = {(x, y): units for x, y, units, _ in pictures.network_edges(after)}
    rows = []
    for arc in pairwise(residual_path):
        kind, edge = ("direct", arc) if arc in old else ("reverse", arc[::-1])
        rows.append([nodes_text(arc), kind, nodes_text(edge), old[edge], new.get(edge, 0)])
    return table(["Arc", "Kind", "Edge of the network", "Flow before", "Flow after"], rows)


def cut_table(flow):
    reached = listed(map(node_name, distances(flow.arcs)))
    return table(
        ["Nodes that s reaches", "Antichain"], [[reached, vertices_text(flow.antichain())]]
    )


def decomposition_table(flow):
    paths, rows = decompose(flow), []
    for v in range(len(GRAPH)):
        arriving = [path[: path.index(v)] for path in paths if v in path[1:]]
        leaving = [path[: path.index(v) + 1] for path in paths if v in path]
        passed_to = vertices_text(flow.out[v]) if flow.out[v] else "t: the path ends"
        rows.append(
            [LETTERS[v], paths_text(arriving), flow.starts[v], paths_text(leaving), passed_to]
        )
    return table(["Vertex", "Paths that arrive", "New paths", "After appending", "Passed to"], rows)


def greedy_table(paths):
    unmet, rows = list(ONES), []
    for number, path in enumerate(paths, start=1):
        gains = best_gains(GRAPH, unmet)
        cells = (f"**{gain}**" if unmet[v] else gain for v, gain in enumerate(gains))
        rows.append([number, *cells, path_text(path)])
        for v in path:
            unmet[v] = 0
    return table(["Round", *LETTERS[: len(GRAPH)], "Path taken"], rows)


def dfs_sparsifier_table(dropped):
    """List the edges in the order in which Algorithm 3, as printed, decides on them."""
    preorder, last_reach, rows = {}, [0] * len(GRAPH), []

    def visit(v):
        preorder[v] = len(preorder) + 1
        for w in GRAPH[v]:
            if w not in preorder:
                visit(w)
            is_kept = last_reach[w] < preorder[v]
            assert is_kept == ((v, w) not in dropped), "mpc_ref decided otherwise"
            decision = "keep" if is_kept else "**drop**"
            rows.append([path_text([v, w]), preorder[v], last_reach[w], decision])
            last_reach[w] = max(last_reach[w], preorder[v])

    for v in range(len(GRAPH)):
        if v not in preorder:
            visit(v)
    return table(["Edge v→w", "Preorder of v", "`last_reach[w]`", "Decision"], rows)


def greedy_sparsifier_table(path, dropped):
    rows = []
    for u, successors in enumerate(GRAPH):
        if edges := [(u, w) for w in path if w in successors]:
            dropped_here = [edge for edge in edges if edge in dropped]
            rows.append([LETTERS[u], paths_text(edges), paths_text(dropped_here)])
    return table(["Vertex", f"Its edges into {path_text(path)}", "Dropped"], rows)
