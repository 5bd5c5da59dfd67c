"""Generated graphs like those of users' own fields, as SciPy matrices in topological order."""

import numpy as np
from scipy.sparse import csr_array

from .families import from_edges, steps_within


def pangenome(
    sites: int, haplotypes: int = 90, *, is_tangled: bool = False, seed: int = 0
) -> csr_array:
    """Haplotypes that differ by substitutions, deletions, and insertions that vary in turn.

    In a tangled one, some haplotypes also delete stretches that end inside other variants.
    """
    rng = np.random.default_rng(seed)
    weights = 1 / np.arange(1, haplotypes + 1)
    carriers = 1 + rng.choice(haplotypes, 1 << 16, p=weights / weights.sum())
    draws = iter(lambda: int(carriers[rng.integers(len(carriers))]), None)
    edges, n = [], 1
    # Variants nest, so this is a stack of unfinished stretches. Each has its last vertex, the sites
    # left, its haplotypes, and for an open site the ends of its alleles and one more than the
    # alleles left.
    waiting = [(0, sites, haplotypes, [], 0)]
    while waiting:
        last, left, present, ends, alleles = waiting.pop()
        if alleles:  # Start the site's next allele, or close the site.
            if alleles == 1:
                edges += [(end, n) for end in ends]
                waiting.append((n, left, present, [], 0))
            else:
                waiting.append((last, left, present, ends, alleles - 1))
                edges.append((last, n))
                share = max(1, min(next(draws), present - 1))
                is_long = share > 1 and rng.random() < 0.02 and len(waiting) < 12
                waiting.append((n, int(rng.integers(5, 40)) * is_long, share, [], 0))
            n += 1
        elif left:
            count = min(present, 2 + int(rng.pareto(2.5)))
            is_deleted = rng.random() < 0.2
            waiting.append((last, left - 1, present, [last] * is_deleted, count + 1 - is_deleted))
        elif waiting:
            waiting[-1][3].append(last)
    tails, heads = np.array(edges).T
    if is_tangled:
        starts = rng.integers(n - 200, size=n // 20)
        ends = starts + 1 + rng.geometric(0.1, len(starts)).clip(0, 190)
        tails, heads = np.r_[tails, starts], np.r_[heads, ends]
    return from_edges(n, tails, heads)


def history(n: int, topics: int = 150, *, seed: int = 0) -> csr_array:
    """Topic branches leave a trunk, grow, and are merged into it later."""
    rng = np.random.default_rng(seed)
    trunk, tips, edges = 0, [], []
    for v, (draw, pick) in enumerate(rng.random((n - 1, 2)).tolist(), 1):
        topic = int(pick * len(tips))
        if draw < 0.15 or not tips:
            edges.append((trunk, v))
            tips.append(v)
        elif draw < 0.15 + 0.15 * len(tips) / topics:
            edges += [(trunk, v), (tips.pop(topic), v)]
            trunk = v
        else:
            edges.append((tips[topic], v))
            tips[topic] = v
    return from_edges(n, *np.array(edges).T)


def band(n: int, degree: int = 4, span: int = 100, *, seed: int = 0) -> csr_array:
    """Each vertex leads to a few random ones shortly after it."""
    tails = np.arange(n).repeat(degree)
    heads = tails + np.random.default_rng(seed).integers(1, span + 1, len(tails))
    return from_edges(n, tails[heads < n], heads[heads < n])


def circuit(gates: int, wires: int = 100, *, seed: int = 0) -> csr_array:
    """Each gate acts on two random wires, after the last gate on each."""
    rng = np.random.default_rng(seed)
    first = rng.integers(wires, size=gates)
    touched = np.column_stack([first, (first + rng.integers(1, wires, gates)) % wires]).ravel()
    earlier, later = steps_within(touched)
    return from_edges(gates, earlier // 2, later // 2)


def schedule(n: int, machines: int = 40, steps: int = 10, *, seed: int = 0) -> csr_array:
    """A job shop: an operation waits for the last one of its job and the last on its machine."""
    rng = np.random.default_rng(seed)
    jobs = n // steps
    # One job is released in each unit of time, and about as many are under way as machines.
    start = np.arange(jobs)[:, None] + rng.exponential(machines / steps, (jobs, steps)).cumsum(1)
    job_of = start.ravel().argsort() // steps
    machine_of = rng.integers(machines, size=len(job_of))
    return from_edges(len(job_of), *np.hstack([steps_within(job_of), steps_within(machine_of)]))


def citations(n: int, count: int = 10, memory: int = 2000, *, seed: int = 0) -> csr_array:
    """Each paper cites recent ones, and copies half of its citations from one of those."""
    rng = np.random.default_rng(seed)
    cited = np.arange(n)[:, None] - 1 - rng.exponential(memory, (n, count)).astype(int)
    copied = rng.integers(count, size=(n, count // 2))
    for v in np.flatnonzero(cited[:, 0] >= 0).tolist():
        cited[v, -(count // 2) :] = cited[cited[v, 0], copied[v]]
    return from_edges(n, cited[cited >= 0], np.nonzero(cited >= 0)[0])


def subsets(elements: int) -> csr_array:
    """Each set leads to those with one more element."""
    tails, bits = np.nonzero(np.arange(1 << elements)[:, None] >> np.arange(elements) & 1 == 0)
    return from_edges(1 << elements, tails, tails | 1 << bits)


def points(n: int) -> csr_array:
    """Random points of the plane; each leads to the nearest ones above and to its right."""
    heights = np.random.default_rng(0).permutation(n).astype(np.int32)
    rows = []
    for v in range(n):
        above = v + np.flatnonzero(heights[v:] > heights[v])
        rows.append(above[heights[above] == np.minimum.accumulate(heights[above])])
    return from_edges(n, np.arange(n).repeat(list(map(len, rows))), np.concatenate(rows))


def cholesky(tiles: int) -> csr_array:
    """The tasks of a tiled factorisation: step k updates tile (i, j) from (i, k) and (j, k)."""
    k, j, i = np.indices((tiles,) * 3).reshape(3, -1)
    k, j, i = (axis[(k <= j) & (j <= i)] for axis in (k, j, i))
    task = np.zeros((tiles,) * 3, int)
    task[k, j, i] = heads = np.arange(len(k))
    tails = [np.where(k > 0, task[k - 1, j, i], heads), task[k, k, i], task[k, k, j]]
    tails, heads = np.concatenate(tails), np.tile(heads, 3)
    return from_edges(len(k), tails[tails != heads], heads[tails != heads])


def butterfly(stages: int) -> csr_array:
    """The data flow of a fast Fourier transform."""
    size = 1 << stages
    tails = np.arange(stages * size)
    heads = np.r_[tails, tails ^ 1 << tails // size] + size
    return from_edges((stages + 1) * size, np.tile(tails, 2), heads)


def packages(n: int, *, seed: int = 0) -> csr_array:
    """Each package needs a few older ones, and a handful of those are needed by most."""
    rng = np.random.default_rng(seed)
    heads = np.arange(1, n).repeat(rng.geometric(0.2, n - 1))
    return from_edges(n, (heads * rng.random(len(heads)) ** 4).astype(int), heads)


def workflow(stages: int, jobs: int = 2000, *, seed: int = 0) -> csr_array:
    """Stages of any size, whose jobs read a few neighbours' results, or wait at a barrier."""
    rng = np.random.default_rng(seed)
    sizes = np.where(rng.random(stages) < 0.1, 1, rng.integers(jobs // 10, jobs, stages))
    firsts = np.cumsum([0, *sizes])
    tails, heads = [], []
    for stage in range(1, stages):
        before, size = sizes[stage - 1 : stage + 1]
        place = np.tile(np.linspace(0, 1, max(before, size), endpoint=False), 2)
        drift = rng.integers(3, size=len(place))
        tails.append(firsts[stage - 1] + ((place * before).astype(int) + drift) % before)
        heads.append(firsts[stage] + (place * size).astype(int))
    return from_edges(firsts[-1], np.concatenate(tails), np.concatenate(heads))


def event_log(n: int, processes: int = 30, sending: float = 0.3, *, seed: int = 0) -> csr_array:
    """Each event follows the last of its process, and some send a message that arrives soon."""
    rng = np.random.default_rng(seed)
    earlier, later = steps_within(rng.integers(processes, size=n))
    sent = np.flatnonzero(rng.random(n) < sending)
    received = sent + rng.geometric(1 / (3 * processes), len(sent))
    in_time = received < n
    return from_edges(n, np.r_[earlier, sent[in_time]], np.r_[later, received[in_time]])
