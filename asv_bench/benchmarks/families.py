"""Seeded graphs of the shapes that users have, as SciPy matrices in topological order."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components


def from_edges(n: int, tails: np.ndarray, heads: np.ndarray) -> csr_array:
    """Build a matrix with 32-bit indices, counting repeated edges once."""
    coordinates = (tails.astype(np.int32), heads.astype(np.int32))
    return csr_array((np.ones(len(tails), bool), coordinates), shape=(n, n))


def shuffled(graph: csr_array, *, seed: int = 0) -> csr_array:
    """Renumber the vertices at random."""
    name_of = np.random.default_rng(seed).permutation(graph.shape[0])
    tails, heads = graph.nonzero()
    return from_edges(len(name_of), name_of[tails], name_of[heads])


def depth_first(graph: csr_array, *, seed: int = 0) -> csr_array:
    """Renumber the vertices in a random depth-first topological order."""
    graph = shuffled(graph, seed=seed)
    # SciPy numbers strong components in the order in which its depth-first search finishes them.
    n, finished_at = connected_components(graph, connection="strong")
    tails, heads = (n - 1 - finished_at[ends] for ends in graph.nonzero())
    assert (tails < heads).all(), "SciPy's numbering of components is not a topological order"
    return from_edges(n, tails, heads)


def random_dag(n: int, m: int, *, seed: int = 0) -> csr_array:
    """The paper's Random DAG: m distinct edges, spread evenly over the pairs u < v.

    `mpc_fast.random_dag` is not used, so that every commit is timed on the same graph.
    """
    first_pair_of = np.concatenate([[0], np.arange(n)[::-1].cumsum()])
    # Adding 0, 1, 2, ... to sorted draws makes them distinct.
    pairs = np.random.default_rng(seed).integers(first_pair_of[-1] - m + 1, size=m)
    pairs.sort()
    pairs += np.arange(m, dtype=np.int32)
    indptr = pairs.searchsorted(first_pair_of).astype(np.int32)
    # Row v begins with the pair (v, v + 1). Both arrays wrap around in 32 bits, but their
    # difference is a vertex, and so comes out exact.
    heads = pairs.astype(np.int32)
    del pairs
    heads -= (first_pair_of[:-1] - np.arange(1, n + 1)).astype(np.int32).repeat(np.diff(indptr))
    return csr_array((np.ones(m, bool), heads, indptr), shape=(n, n))


def with_paths(graph: csr_array, parts: int) -> csr_array:
    """Split the vertices into random parts and add a path through each: a Path Partition."""
    n = graph.shape[0]
    return graph + from_edges(n, *steps_within(np.random.default_rng(1).integers(parts, size=n)))


def steps_within(group_of: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the tails and heads of the edges from each item to the next item of its group."""
    by_group = group_of.argsort(kind="stable")
    steps = np.flatnonzero(np.diff(group_of[by_group]) == 0)
    return by_group[steps], by_group[steps + 1]


def bubbles(sites: int, alleles: int = 4, haplotypes: int = 16, *, seed: int = 0) -> csr_array:
    """A pangenome: each haplotype visits every anchor and one allele a site, but skips 2%."""
    rng = np.random.default_rng(seed)
    choices = rng.integers(1, alleles + 1, sites)
    anchors = (np.cumsum(choices + 1) - choices - 1).astype(np.int32)
    n = int(choices.sum()) + sites
    graph = csr_array((n, n), dtype=bool)
    is_used = np.zeros(n, bool)
    for _ in range(haplotypes):
        walk = np.column_stack([anchors, anchors + 1 + rng.integers(choices)]).ravel()
        walk = walk[rng.random(len(walk)) >= 0.02]
        is_used[walk] = True
        graph += from_edges(n, walk[:-1], walk[1:])
    return graph[is_used][:, is_used]


def trips(count: int, days: float = 1) -> csr_array:
    """A timetable: a vehicle can serve one trip after another that starts within 15 minutes."""
    rng = np.random.default_rng(0)
    start = np.sort(rng.uniform(0, 1440 * days, count))
    from_x, from_y, to_x, to_y = rng.uniform(0, 20, (4, count))
    end = start + 2 + abs(to_x - from_x) + abs(to_y - from_y)
    earliest, latest = start.searchsorted(end), start.searchsorted(end + 15)
    rows = []
    for trip in range(count):
        later = slice(earliest[trip], latest[trip])
        drive = abs(from_x[later] - to_x[trip]) + abs(from_y[later] - to_y[trip])
        in_time = np.flatnonzero(end[trip] + drive <= start[later])
        rows.append((earliest[trip] + in_time).astype(np.int32))
    indptr = np.cumsum([0, *map(len, rows)]).astype(np.int32)
    heads = np.concatenate(rows)
    return csr_array((np.ones(len(heads), bool), heads, indptr), shape=(count, count))


def two_paths(n: int) -> csr_array:
    """Two long paths, numbered one after the other."""
    tails = np.delete(np.arange(n - 1), n // 2 - 1)
    return from_edges(n, tails, tails + 1)


def grid(rows: int, columns: int) -> csr_array:
    """Each cell leads to the cell on its right and the one below."""
    cells = np.arange(rows * columns).reshape(rows, columns)
    tails = np.concatenate([cells[:, :-1].ravel(), cells[:-1].ravel()])
    heads = np.concatenate([cells[:, 1:].ravel(), cells[1:].ravel()])
    return from_edges(cells.size, tails, heads)


def tree(n: int, *, seed: int = 0) -> csr_array:
    """Each vertex hangs from a random earlier one."""
    heads = np.arange(1, n)
    return from_edges(n, np.random.default_rng(seed).integers(heads), heads)


def layered(layers: int, size: int, degree: int, *, seed: int = 0) -> csr_array:
    """Each vertex leads to `degree` random vertices of the next layer."""
    tails = np.arange((layers - 1) * size).repeat(degree)
    heads = (tails // size + 1) * size + np.random.default_rng(seed).integers(size, size=len(tails))
    return from_edges(layers * size, tails, heads)


def components(count: int, size: int = 10) -> csr_array:
    """Many small random graphs side by side."""
    rng = np.random.default_rng(0)
    block = rng.integers(count, size=2 * count * size) * size
    tails = rng.integers(size - 1, size=len(block))
    return from_edges(count * size, block + tails, block + rng.integers(tails + 1, size))


def hubs(n: int, count: int) -> csr_array:
    """Every other vertex lies between a random earlier hub and a random later one."""
    rng = np.random.default_rng(0)
    step = n // count
    spokes = np.flatnonzero(np.arange(step * count) % step)
    before = rng.integers(spokes // step + 1) * step
    after = rng.integers(spokes // step + 1, count + 1) * step
    return from_edges(step * count + 1, np.r_[before, spokes], np.r_[spokes, after])


def in_series(*parts: csr_array) -> csr_array:
    """Join each part's sinks to the next part's sources, through one new vertex."""
    tails, heads, first = [], [], 1
    for part in parts:
        n = part.shape[0]
        u, v = part.nonzero()
        sources = np.flatnonzero(np.bincount(v, minlength=n) == 0)
        sinks = np.flatnonzero(np.diff(part.indptr) == 0)
        tails += [first + u, np.full(len(sources), first - 1), first + sinks]
        heads += [first + v, first + sources, np.full(len(sinks), first + n)]
        first += n + 1
    return from_edges(first, np.concatenate(tails), np.concatenate(heads))


def funnel(
    ends: int, waist: int, entries: int = 2, spread: float = 1 / 3, *, seed: int = 0
) -> csr_array:
    """Sources, a path and sinks. Each source and sink joins its end of the path at random places.

    `spread` is the share of the path over which the sources are scattered, and the sinks too.
    """
    rng, each = np.random.default_rng(seed), np.arange(ends).repeat(entries)
    ins, outs = rng.integers(max(1, int(spread * waist)), size=(2, len(each)))
    path, first_sink = np.arange(ends, ends + waist - 1), ends + waist
    tails = np.r_[each, path, first_sink - 1 - outs]
    return from_edges(first_sink + ends, tails, np.r_[ends + ins, path + 1, first_sink + each])
