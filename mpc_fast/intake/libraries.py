"""The graphs and frames of other libraries, recognised without importing any of them."""

from collections import Counter
from collections.abc import Hashable
from contextlib import suppress
from functools import lru_cache
from typing import Any, cast

import numpy as np

from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.labels import Labels, number_labels
from mpc_fast.labels.numbered import Numbered
from mpc_ref.errors import PathCoverError


def is_networkx(graph: object) -> bool:
    """Recognise a NetworkX graph."""
    return hasattr(graph, "is_directed") and hasattr(graph, "adjacency")


def is_frame(graph: object) -> bool:
    """Recognise a table of pandas, polars or Arrow."""
    return _is_frame_type(cast(Hashable, type(graph)))


@lru_cache
def _is_frame_type(graph_type: type) -> bool:
    kinds = {(kind.__module__.partition(".")[0], kind.__name__) for kind in graph_type.__mro__}
    return any(
        library in ("pandas", "polars", "pyarrow", "dask", "dask_expr")
        and name in ("DataFrame", "LazyFrame", "Table", "RecordBatch")
        for library, name in kinds
    )


def is_indexed(graph: object) -> bool:
    """Recognise a graph of igraph or rustworkx, whose vertices have indices."""
    return hasattr(graph, "get_edgelist") or hasattr(graph, "node_indices")


def from_indexed(graph: Any) -> Numbered:
    """Number an igraph or rustworkx graph. Labels are igraph's names, if any, else indices."""
    is_igraph = hasattr(graph, "get_edgelist")
    if not (graph.is_directed() if is_igraph else hasattr(graph, "in_degree")):
        raise PathCoverError("the graph is undirected; give its edges a direction")
    pairs = graph.get_edgelist() if is_igraph else graph.edge_list()
    ends = np.array(pairs, np.int64).reshape(-1, 2)
    if is_igraph:
        labels = Labels(graph.vcount())
        with suppress(KeyError):
            names = graph.vs["name"]
            labels = number_labels(names)[0]
            if labels.n < len(names):
                (name, _), *_ = Counter(names).most_common(1)
                raise PathCoverError(f"several vertices are named {name!r}; rename all but one")
    else:
        labels = Labels(np.array(graph.node_indices(), np.int64))  # Removals leave gaps.
        ends = labels.all().searchsorted(ends)
    numbered = Numbered(labels, Adjacency.from_edges(labels.n, *ends.T))
    if numbered.graph.m == len(ends):
        return numbered
    copies = Counter(labels.name_pairs(*ends.T))
    return numbered._replace(parallel={edge: k for edge, k in copies.items() if k > 1})
