"""Large random graphs whose width is known without solving them."""

from collections.abc import Iterator
from operator import index
from random import Random

from mpc_ref.testing.strategies import Graph, check_limit

SHARED_VERTEX_RATE = 0.1  # How often a second path passes through a new vertex.
CROSS_EDGE_RATE = 0.6  # How often a new vertex gets an edge that belongs to none of the paths.
MIN_PATHS = 3  # Paths do not end early below this number, since fewer would mislead no solver.


def dag_of_width(n: int, width: int, *, seed: int) -> Graph:
    """Return a random DAG whose width is exactly `width`, by construction.

    Parameters
    ----------
    n : int
        The number of vertices. There are fewer than 3 n edges.
    width : int
        The width, from 1 to `n`, or 0 if `n` is 0.
    seed : int
        The same arguments give the same graph.

    Returns
    -------
    dict
        It maps each of the vertices 0 to n - 1 to the list of its successors. The numbers are
        assigned at random.

    Raises
    ------
    ValueError
        If no graph has this number of vertices and this width.

    Notes
    -----
    The graph starts as an antichain of `width` vertices. One path grows forwards and backwards
    from each of them, and every new vertex joins a path, so the width is at most `width`. No edge
    leads back into the antichain from the part after it, so the width is at least `width`.

    The paths share vertices, end at different times and are joined by other edges. Thus the
    sources, the sinks and each layer are usually fewer than the width, and a greedy or a disjoint
    cover is usually larger. That takes a width of 4 or more, and about 20 vertices for each path.
    The time is O(n).

    Examples
    --------
    >>> import mpc_ref
    >>> graph = dag_of_width(500, 20, seed=1)
    >>> len(graph), mpc_ref.width(graph)
    (500, 20)
    """
    check_limit("n", n)
    check_limit("width", width, n)
    if n and not width:
        raise ValueError(f"width is 0, but a graph of {n:,} vertices has a width of 1 or more")
    random = Random(index(seed))
    labels = list(range(n))
    random.shuffle(labels)
    split = width + round((n - width) * random.uniform(0.3, 0.7))
    antichain, before, after = labels[:width], labels[width:split], labels[split:]

    successors: list[list[int]] = [[] for _ in labels]
    for old, new in _grow_paths(random, antichain, before):
        successors[new].append(old)
    for old, new in _grow_paths(random, antichain, after):
        successors[old].append(new)
    # These edges let a path pass the antichain without visiting it.
    for u, v in zip(before[:width], after[:width], strict=False):
        successors[u].append(v)
    for heads in successors:
        heads.sort()  # Otherwise their order would show which edges belong to the paths.
    return dict(enumerate(successors))


def _grow_paths(
    random: Random, starts: list[int], vertices: list[int]
) -> Iterator[tuple[int, int]]:
    """Add each vertex to one of the paths that begin at `starts`. Yield the edges, as (old, new).

    Half of the paths end on the way, at even intervals. The first ends at once, so that every
    antichain of the full width holds its start.
    """
    uniform = random.random  # It is several times as fast as `randrange`.
    tips = list(starts)  # The newest vertex of each path that is still growing.
    endings = max(0, min(len(tips) // 2, len(tips) - MIN_PATHS))
    ended = 0
    for position, v in enumerate(vertices):
        neighbours = set()
        if ended * len(vertices) <= position * endings and ended < endings:
            neighbours.add(tips.pop())
            ended += 1
        if uniform() < CROSS_EDGE_RATE:
            neighbours.add(tips[int(uniform() * len(tips))])
        for _ in range(1 + (uniform() < SHARED_VERTEX_RATE)):
            path = int(uniform() * len(tips))
            neighbours.add(tips[path])
            tips[path] = v
        for u in neighbours - {v}:
            yield u, v
