"""Hypothesis strategies for graphs, which shrink by vertices and by edges.

A graph is drawn as one short string of bytes for each vertex. Its first byte says whether the
vertex exists, and each of its last bytes says whether one edge exists. Hypothesis shrinks a
byte towards 0, which means "absent", so it can remove any one vertex or edge and leave the
rest as it is. Bytes are used because hypothesis draws them uniformly, and many at a time:
a separate draw for each edge would take longer than most solvers do.
"""

from numbers import Integral
from random import Random
from typing import NamedTuple, TypeAlias

from hypothesis import strategies as st

Graph: TypeAlias = dict[int, list[int]]

# This generator has no seed: hypothesis chooses, records and shrinks each value that it returns.
# Drawing from a strategy for each vertex would shrink as well, but hypothesis would then spend
# most examples on near copies of one graph, in which one vertex's bytes replace another's.
RANDOMS = st.randoms(use_true_random=False)

MIN_VERTEX_BYTE = 16  # A lower first byte means that the vertex is absent.
MIN_EDGE_BYTE = 128  # A lower edge byte means that the edge is absent.
# Hypothesis discards an example of over 8 kB. These limits leave room for a test's other draws.
MAX_EDGE_BYTES = 3000
MAX_VERTICES = 1000


class DrawnVertex(NamedTuple):
    """What the bytes of one vertex say."""

    sort_key: int  # The vertices are labelled 0, 1, ... in the order of these keys.
    chain_code: int  # Chooses the vertex's chain, if the width is limited.
    edge_codes: list[int]  # Each chooses the tail of one edge into the vertex.


def dags(max_vertices: int = 12, *, max_width: int | None = None) -> st.SearchStrategy[Graph]:
    """Return a strategy for directed acyclic graphs: sparse, dense, wide and deep ones.

    Parameters
    ----------
    max_vertices : int, default 12
        The most vertices that a graph may have, up to 1,000.
    max_width : int, optional
        The most paths that a graph's minimum path cover may have.

    Returns
    -------
    hypothesis.strategies.SearchStrategy
        It gives a dict that maps each of the vertices 0 to n - 1 to the list of its
        successors. The numbers are not in topological order, and the graph may be empty.
        A failing example shrinks by losing vertices and edges.

    Raises
    ------
    ValueError
        If a limit is not a whole number in its range.

    Examples
    --------
    >>> import mpc_ref
    >>> from hypothesis import given
    >>> @given(dags(8, max_width=2))
    ... def test_two_paths_are_enough(graph):
    ...     assert mpc_ref.width(graph) <= 2
    >>> test_two_paths_are_enough()
    """
    check_limit("max_vertices", max_vertices, MAX_VERTICES)
    if max_width is not None:
        check_limit("max_width", max_width)
    if max_width == 0:
        max_vertices = 0
    return RANDOMS.map(lambda random: draw_dag(random, _draw_size(random, max_vertices), max_width))


def digraphs(max_vertices: int = 8) -> st.SearchStrategy[Graph]:
    """Return a strategy for directed graphs that may have cycles and self-loops.

    Parameters
    ----------
    max_vertices : int, default 8
        The most vertices that a graph may have, up to 1,000.

    Returns
    -------
    hypothesis.strategies.SearchStrategy
        It gives a dict that maps each of the vertices 0 to n - 1 to the list of its
        successors. A failing example shrinks by losing vertices and edges.

    Raises
    ------
    ValueError
        If the limit is not a whole number in its range.

    Examples
    --------
    >>> import mpc_ref
    >>> from hypothesis import given
    >>> @given(digraphs(5))
    ... def test_condensing_adds_no_vertex(graph):
    ...     assert len(mpc_ref.condensation(graph).members) <= len(graph)
    >>> test_condensing_adds_no_vertex()
    """
    check_limit("max_vertices", max_vertices, MAX_VERTICES)
    return RANDOMS.map(lambda random: _draw_digraph(random, _draw_size(random, max_vertices)))


def draw_dag(random: Random, size: int, max_width: int | None, *, shuffle: bool = True) -> Graph:
    """Draw a DAG of at most `size` vertices. Without `shuffle`, the labels are topological."""
    if not size:
        return {}
    # Edges that span few positions make a deep graph, and those of any length a shallow one.
    max_span = random.choice([size, size, 3, 8])
    has_bottleneck = random.choice([False, False, True])
    vertices = _draw_vertices(random, size, random.choice([2, 3, 5, 8, 12, 32]))
    tails_of = {
        v: {v - 1 - code % max_span for code in vertex.edge_codes} & vertices.keys()
        for v, vertex in vertices.items()
    }
    if has_bottleneck and size // 2 in vertices:
        _route_through(tails_of, size // 2)
    if max_width:
        _join_into_chains(tails_of, {v: vertices[v].chain_code % max_width for v in vertices})
    order = sorted(vertices, key=lambda v: vertices[v].sort_key) if shuffle else list(vertices)
    return _labelled(tails_of, order)


def _draw_digraph(random: Random, size: int) -> Graph:
    if not size:
        return {}
    vertices = _draw_vertices(random, size, random.choice([1, 2, 3, 5, 12]))
    tails_of = {
        v: {(v - 1 - code) % size for code in vertex.edge_codes} & vertices.keys()
        for v, vertex in vertices.items()
    }
    return _labelled(tails_of, sorted(vertices, key=lambda v: vertices[v].sort_key))


def _draw_size(random: Random, max_vertices: int) -> int:
    """Prefer the larger sizes, since there are few different graphs of the smallest ones."""
    return max(random.randint(0, max_vertices), random.randint(0, max_vertices))


def _draw_vertices(random: Random, size: int, edge_byte_count: int) -> dict[int, DrawnVertex]:
    """Draw the bytes of `size` positions, and return the vertices that exist, by position."""
    edge_byte_count = min(edge_byte_count, MAX_EDGE_BYTES // size)
    vertices = {}
    for position in range(size):
        sort_key, chain_code, *edge_bytes = random.randbytes(2 + edge_byte_count)
        if sort_key >= MIN_VERTEX_BYTE:
            edge_codes = [byte - MIN_EDGE_BYTE for byte in edge_bytes if byte >= MIN_EDGE_BYTE]
            vertices[position] = DrawnVertex(sort_key, chain_code, edge_codes)
    return vertices


def _route_through(tails_of: dict[int, set[int]], bottleneck: int) -> None:
    """Replace each edge that passes over a vertex by two edges through it.

    Several paths must then share that vertex, which is rare in small random graphs.
    """
    for v, tails in tails_of.items():
        if passing := {u for u in tails if u < bottleneck < v}:
            tails_of[bottleneck] |= passing
            tails_of[v] = (tails - passing) | {bottleneck}


def _join_into_chains(tails_of: dict[int, set[int]], chain_of: dict[int, int]) -> None:
    """Add edges until each vertex reaches the next of its chain, which limits the width.

    No edge is added where a longer path exists. If it were, the chains would be disjoint
    paths, and a solver that keeps its paths disjoint would never be caught.
    """
    last_of_chain: dict[int, int] = {}
    ancestors_of: dict[int, set[int]] = {}
    for v, tails in tails_of.items():
        ancestors = tails.union(*(ancestors_of[u] for u in tails))
        previous = last_of_chain.get(chain_of[v])
        if previous is not None and previous not in ancestors:
            tails.add(previous)
            ancestors |= {previous} | ancestors_of[previous]
        ancestors_of[v] = ancestors
        last_of_chain[chain_of[v]] = v


def _labelled(tails_of: dict[int, set[int]], order: list[int]) -> Graph:
    """Return the lists of successors, with the vertices labelled 0, 1, ... in this order."""
    label_of = {v: label for label, v in enumerate(order)}
    graph: Graph = {label: [] for label in label_of.values()}
    for v in order:
        for u in tails_of[v]:
            graph[label_of[u]].append(label_of[v])
    return graph


def check_limit(name: str, value: object, largest: int | None = None) -> None:
    """Refuse a limit that is not a whole number from 0 to `largest`."""
    number = int(value) if isinstance(value, Integral) else -1
    if number < 0 or (largest is not None and number > largest):
        allowed = "0 or more" if largest is None else f"from 0 to {largest:,}"
        raise ValueError(f"{name} is {value!r}, but must be a whole number, {allowed}")
