"""A DOT file as it came, attributes and clusters included, with other edges."""

from pygraphviz import graphviz

from mpc_fast.intake.numbered import Ordered
from mpc_fast.readers.graph_file import GraphFile
from mpc_fast.readers.graphviz import edges_from, name_of, nodes_of, parsed, written


def edited(graph: GraphFile, dag: Ordered) -> str:
    """Drop the edges that `dag` lacks, and add those that only it has."""
    ids, edges = graph.ids or graph.numbered.labels, dag.numbered().graph
    wanted = dict.fromkeys(ids.name_pairs(edges.tails(), edges.heads), True)
    with parsed(graph.dot) as (handle, _):
        nodes = nodes_of(handle)
        for tail in ids.all().tolist():
            for edge in edges_from(handle, nodes[tail]):
                if (ends := (tail, name_of(graphviz.aghead(edge)))) in wanted:
                    wanted[ends] = False
                else:
                    graphviz.agdeledge(handle, edge)
        for (tail, head), is_new in wanted.items():
            if is_new:
                graphviz.agedge(handle, nodes[tail], nodes[head], None, 1)
        return written(handle)
