"""Copy a DOT file with a different set of edges, and keep its attributes and clusters."""

from pygraphviz import graphviz

from mpc_fast.labels.numbered import Ordered
from mpc_fast.readers.graph_file import GraphFile
from mpc_fast.readers.graphviz import edges_from, name_of, nodes_of, parsed, written


def dot_with_edges_of(original: GraphFile, changed: Ordered) -> str:
    """Return the original's DOT text with the edges of `changed`, which has the same vertices."""
    ids, edges = original.ids or original.numbered.labels, changed.numbered().graph
    wanted = dict.fromkeys(ids.name_pairs(edges.tails(), edges.heads))
    present = set()
    with parsed(original.dot) as (handle, _):
        nodes = nodes_of(handle)
        for tail in ids.all().tolist():
            for edge in edges_from(handle, nodes[tail]):
                if (ends := (tail, name_of(graphviz.aghead(edge)))) in wanted:
                    present.add(ends)
                else:
                    graphviz.agdeledge(handle, edge)
        for tail, head in wanted:
            if (tail, head) not in present:
                graphviz.agedge(handle, nodes[tail], nodes[head], None, 1)
        if graphviz.agget(handle, b"charset"):  # The text was decoded, and is written as UTF-8.
            graphviz.agset(handle, b"charset", b"UTF-8")
        return written(handle)
