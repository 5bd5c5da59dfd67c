"""The tutorial's pictures, as DOT text."""

from itertools import pairwise

from docs.tutorial_source.notation import LETTERS, edges_of, link_name, node_name
from mpc_ref.flow.flow import S, T, distances, node_in, node_out

BLUE, ORANGE, GREEN, PURPLE = PATH_COLOURS = ["#0072b2", "#d55e00", "#009e73", "#aa4499"]
GREY, SHADED = "#999999", "#ffe9a8"
FAINT = {"color": GREY}
HIGHLIGHTED = {"color": ORANGE, "penwidth": 2.4}
HEAVY = {"color": BLUE, "penwidth": 2.4}


def statement(*ends, **attributes):
    """Return the DOT for a node, given one name, or for an edge, given two."""
    settings = ", ".join(f'{key}="{value}"' for key, value in attributes.items())
    return f"{' -> '.join(ends)} [{settings}]"


def digraph(statements, rank_gap=0.3, node_gap=0.3):
    font = {"fontname": "Helvetica", "fontsize": 14}
    box = {"shape": "box", "style": "rounded,filled", "width": 0.3, "height": 0.3, "margin": 0.06}
    defaults = [
        statement("graph", rankdir="LR", ranksep=rank_gap, nodesep=node_gap, pad=0.1, **font),
        statement("node", fillcolor="white", **box, **font),
        statement("edge", arrowsize=0.7, **font),
    ]
    return "\n".join(["digraph {", *defaults, *statements, "}"])


def cover(graph, paths=()):
    """The graph, with each path in a colour of its own."""
    colour_of = {}
    for path, colour in zip(paths, PATH_COLOURS, strict=False):
        colour_of |= dict.fromkeys([*path, *pairwise(path)], colour)
    statements = []
    for v in range(len(graph)):
        look = {"color": colour_of[v], "penwidth": 2.4} if v in colour_of else {}
        statements.append(statement(LETTERS[v], shape="circle", width=0.42, **look))
    for u, w in edges_of(graph):
        look = FAINT if paths else {}
        if (u, w) in colour_of:
            look = {"color": colour_of[u, w], "penwidth": 2.4}
        statements.append(statement(LETTERS[u], LETTERS[w], **look))
    return digraph(statements, rank_gap=0.7)


def network_edges(flow):
    """Yield tail, head, flow and demand. Edges at s and t are left out if they have no flow."""
    for v in range(len(flow.pred)):
        yield node_in(v), node_out(v), flow.through[v], flow.demand[v]
        for u in flow.pred[v]:
            yield node_out(u), node_in(v), flow.out[u].get(v, 0), 0
        if flow.starts[v]:
            yield S, node_in(v), flow.starts[v], 0
        if flow.ends[v]:
            yield node_out(v), T, flow.ends[v], 0


def _weight(x, y, units):
    """Graphviz keeps the heaviest edges shortest and straightest."""
    if S in (x, y) or T in (x, y):
        return 1
    return 50 if x == y - 1 and x % 2 == 0 else 2 + 3 * units


def network(flow, all_flows):
    """The network. The edges that carry flow are heavy."""

    def looks(x, y, units, demand):
        return (HEAVY if units else FAINT), None

    return _network_picture(flow, all_flows, looks)


def residual_graph(flow, all_flows, path=(), show_cut=False):
    """Direct arcs are solid and reverse arcs dashed. The path, or the cut, is highlighted."""
    on_path = set(pairwise(path))
    reached = distances(flow.arcs) if show_cut else {}

    def looks(x, y, units, demand):
        direct = reverse = None
        if units > demand:
            direct = HIGHLIGHTED if (x, y) in on_path else {"color": "black"}
        if x != S and y != T:
            is_cut = demand and x in reached and y not in reached
            colour = HIGHLIGHTED if (y, x) in on_path or is_cut else {"color": "#666666"}
            reverse = colour | {"dir": "back", "style": "dashed"}
        return direct, reverse

    return _network_picture(flow, all_flows, looks, shaded=reached)


def _network_picture(flow, all_flows, looks, shaded=()):
    """Draw each edge as the one or two arrows that `looks` describes.

    Room is kept, by invisible arrows, for all that the picture of any of `all_flows` needs. The
    nodes are therefore in the same places in all those pictures.
    """
    arrow_count, most_units = {}, {}
    for x, y, units, demand in (edge for each in all_flows for edge in network_edges(each)):
        has_two_arcs = units > demand and x != S and y != T
        arrow_count[x, y] = max(arrow_count.get((x, y), 1), 1 + has_two_arcs)
        most_units[x, y] = max(most_units.get((x, y), 0), units)
    looks_of = {(x, y): looks(x, y, units, demand) for x, y, units, demand in network_edges(flow)}
    statements = []
    for (x, y), count in arrow_count.items():
        arrows = [look for look in looks_of.get((x, y), ()) if look]
        arrows += [{"style": "invis"}] * (count - len(arrows))
        weight = _weight(x, y, most_units[x, y])
        statements += [
            statement(node_name(x), node_name(y), weight=weight, **look) for look in arrows
        ]
    statements += [statement(node_name(x), fillcolor=SHADED) for x in shaded]
    return digraph(statements, rank_gap=0.4)


def back_links(state, last, before=None):
    """The back links of k2 as dashed arrows, beside the flow.

    Antichain vertices are orange and show their ids. Those whose ids differ from the ones in the
    state `before` are shaded.
    """
    statements = []
    for i, v in enumerate(state.start):
        root = link_name(state.n + i, state.n)
        statements.append(statement(root, label=f"{root}\\nid {i}", shape="circle", margin=0))
        statements.append(statement(root, LETTERS[v], weight=10, **HEAVY))
    for v in range(last + 1):
        label = f"{LETTERS[v]}\\n{state.level[node_in(v)]}/{state.level[node_out(v)]}"
        look = {}
        if state.is_antichain_vertex(v):
            label += f"\\nid {state.stored_id[v]}"
            has_new_id = before and v < last and before.path_id(v) != state.path_id(v)
            look = HIGHLIGHTED | {"fillcolor": SHADED if has_new_id else "white"}
        statements.append(statement(LETTERS[v], label=label, **look))
        statements += [
            statement(LETTERS[v], LETTERS[w], weight=10, **HEAVY) for w in state.flow.out[v]
        ]
        link = link_name(state.back_link[v], state.n)
        statements.append(statement(link, LETTERS[v], dir="back", style="dashed"))
    return digraph(statements, rank_gap=0.7, node_gap=0.25)


def layers(state, last, visited=()):
    """The layers of k2 once vertex `last` is added, with its flow. Visited nodes are shaded."""
    roots = [link_name(state.n + i, state.n) for i in range(len(state.start))]
    statements = [statement(root, shape="circle", margin=0.02) for root in roots]
    statements.append(f"{{rank=source {' '.join(roots)}}}")  # To the left of every layer.
    for j, layer in enumerate(state.layer):
        statements.append(f"subgraph cluster_{j} {{")
        statements.append(statement("graph", label=f"layer {j}", style="filled", color="#eeeeee"))
        for x in layer:
            statements.append(
                statement(
                    node_name(x),
                    fillcolor=SHADED if x in visited else "white",
                    peripheries=2 if state.is_path_end(x) else 1,
                )
            )
        statements.append("}")
    for root, v in zip(roots, state.start, strict=True):
        statements.append(statement(root, node_name(node_in(v)), weight=5, **HEAVY))
    for x, y, units, demand in network_edges(state.flow):
        if x != S and y != T and y <= node_out(last):
            look = HEAVY if units else FAINT
            if demand and state.is_antichain_vertex(x // 2):
                look = HIGHLIGHTED
            statements.append(
                statement(node_name(x), node_name(y), weight=_weight(x, y, units), **look)
            )
    return digraph(statements, node_gap=0.2)
