"""The paper's three data sets (Section 4.3). Vertices are 0..n-1, in topological order.

The same seed gives the same graph, though not the one that `mpc_ref` gives.
"""

from math import comb, sqrt
from operator import index

import numpy as np

from mpc_fast.calls.transform import transitive_closure
from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import CHUNK, index_type, offsets_of
from mpc_fast.graph.order import in_depth_first_order
from mpc_fast.intake.dag import Dag
from mpc_fast.labels import Labels
from mpc_fast.labels.numbered import Ordered
from mpc_ref.validation.inputs import check_data_set
from mpc_ref.validation.memory import check_fits


def random_dag(n: int, m: int, *, seed: int) -> Dag:
    """Return a random DAG with exactly `m` edges, each set of edges as likely as any other.

    Parameters
    ----------
    n : int
        The number of vertices.
    m : int
        The number of edges.
    seed : int
        The same seed gives the same graph, though not the same one in both packages.

    Returns
    -------
    Dag
        A graph on the vertices 0 to n - 1, whose edges lead to higher numbers.

    Raises
    ------
    PathCoverError
        If no such graph exists.
    LimitError
        If the graph would not fit in memory.

    Notes
    -----
    This is the paper's data set Random DAG (Section 4.3). It takes about O(n + m) time.

    Examples
    --------
    >>> random_dag(100, 300, seed=1)
    <Dag with 100 vertices and 300 edges>
    """
    check_data_set(n, m)
    return Dag.of_ordered(
        Ordered(Labels(index(n)), _random_edges(index(n), index(m), _generator(seed)))
    )


def path_partition(n: int, m: int, k: int, *, seed: int) -> Dag:
    """Return a random DAG of width at most `k`: random edges, and `k` paths through all vertices.

    Parameters
    ----------
    n : int
        The number of vertices.
    m : int
        The number of random edges, to which those of the paths are added.
    k : int
        The number of paths. Each vertex is put on one of them at random.
    seed : int
        The same seed gives the same graph, though not the same one in both packages.

    Returns
    -------
    Dag
        A graph on the vertices 0 to n - 1, whose edges lead to higher numbers.

    Raises
    ------
    PathCoverError
        If no such graph exists.
    LimitError
        If the graph would not fit in memory.

    Notes
    -----
    This is the paper's data set Path Partition (Section 4.3). It takes about O(n + m) time.

    The paper does not say which topological order the paths follow. Here it is a random
    depth-first order, which gives the widths of its Table 2; the order in which the random edges
    were drawn gives larger ones.

    Examples
    --------
    >>> from mpc_fast import width
    >>> width(path_partition(100, 50, 4, seed=1)) <= 4
    True
    """
    check_data_set(n, m, k)
    random = _generator(seed)
    graph = _random_edges(index(n), index(m), random).renumbered(random.permutation(n))
    acyclic = in_depth_first_order(graph)
    assert acyclic is not None
    graph, _ = acyclic
    part_of = random.integers(max(k, 1), size=n)
    by_part = part_of.argsort(kind="stable")
    steps = np.flatnonzero(np.diff(part_of[by_part]) == 0)
    return Dag.of_ordered(Ordered(Labels(graph.n), graph.union(by_part[steps], by_part[steps + 1])))


def closure_dag(n: int, m: int, *, seed: int) -> Dag:
    """Return the transitive closure of the `random_dag` with the same arguments.

    Parameters
    ----------
    n : int
        The number of vertices.
    m : int
        The number of edges before the closure is taken.
    seed : int
        The same seed gives the same graph, though not the same one in both packages.

    Returns
    -------
    Dag
        A graph on the vertices 0 to n - 1, whose edges lead to higher numbers.

    Raises
    ------
    PathCoverError
        If no such graph exists.
    LimitError
        If the graph would not fit in memory.

    Notes
    -----
    This is the paper's data set Transitive Closure (Section 4.3). It can have O(n^2) edges, and its
    size dominates the cost.

    Examples
    --------
    >>> len(closure_dag(100, 300, seed=1).edges()) > 300
    True
    """
    return transitive_closure(random_dag(n, m, seed=seed))


def _generator(seed: int) -> np.random.Generator:
    return np.random.default_rng(abs(seed))


def _random_edges(n: int, m: int, random: np.random.Generator) -> Adjacency:
    """Draw exactly m edges: take pairs independently, slightly too many, and drop the surplus."""
    check_fits(10 * m + 48 * n, f"the graph has {n:,} vertices and {m:,} edges", "ask for fewer")
    spread = 4 * sqrt(m) + 4  # Four standard deviations, so a second attempt is rare.
    chance = min((m + spread) / max(comb(n, 2), 1), 1)
    most_edges = int(m + 3 * spread) + CHUNK
    graph = _edges_with_chance(n, chance, most_edges, random)
    while graph.m < m:
        graph = _edges_with_chance(n, chance, most_edges, random)
    is_kept = np.ones(graph.m, bool)
    is_kept[random.choice(graph.m, graph.m - m, replace=False)] = False
    return graph.select(is_kept)


def _edges_with_chance(
    n: int, chance: float, most_edges: int, random: np.random.Generator
) -> Adjacency:
    """Make each pair u < v an edge with the given chance, in time linear in the edges.

    The pairs are ranked by tail and then head. The gap from one edge's rank to the next has a
    geometric distribution, so the gaps are drawn, a chunk at a time.
    """
    first_rank_of = offsets_of(np.arange(n)[::-1])
    degrees, heads = np.zeros(n, np.int64), np.empty(most_edges, index_type(max(n, most_edges)))
    rank, count = -1, 0
    while rank < first_rank_of[-1] - 1:
        size = int(min(chance * first_rank_of[-1] + 16, CHUNK))
        ranks = rank + random.geometric(chance, size).cumsum()
        rank, ranks = ranks[-1], ranks[ranks < first_rank_of[-1]]
        if len(ranks):
            # These edges have the tails lo..hi-1.
            lo, hi = first_rank_of.searchsorted(ranks[[0, -1]], "right") + np.array([-1, 0])
            new_degrees = np.diff(ranks.searchsorted(first_rank_of[lo : hi + 1]))
            degrees[lo:hi] += new_degrees
            rank_to_head = np.arange(lo + 1, hi + 1) - first_rank_of[lo:hi]
            heads[count : count + len(ranks)] = ranks + rank_to_head.repeat(new_degrees)
            count += len(ranks)
    return Adjacency.from_degrees(degrees, heads[:count])
