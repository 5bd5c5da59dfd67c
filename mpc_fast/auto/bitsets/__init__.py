"""The route for small graphs: Fulkerson's matching in the closure, held as Python integers.

On a few hundred vertices, an array operation costs more to start than to run, and importing
SciPy costs more than everything else. So this route is plain Python, and can find its own order.

Each vertex begins as the end of `demand` paths and the start of as many. A *link* from u to w,
where u reaches w, joins some of u's ends to as many of w's starts. The more ends are linked, the
fewer paths are left. `matching` makes the links where every demand is 1, in half the time that
`links` takes for any demands.
"""

from itertools import accumulate, chain

import numpy as np

from mpc_fast.auto.bitsets.closure import closure_of
from mpc_fast.auto.bitsets.links import Links
from mpc_fast.auto.bitsets.matching import BitsetMatching
from mpc_fast.flow.flow import Optimum
from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array, Runs

MAX_DEMAND = 5000  # Paths are built one at a time, so a cover may demand no more in all.
SEARCH_STEPS_PER_VERTEX = 20  # After so many search steps, the route gives up.


def solve_with_bitsets(
    graph: Adjacency, demand: Array, *, needs_cover: bool, is_in_order: bool = True
) -> Optimum | None:
    """Return the optimum, with its paths sorted by first vertex.

    Returns None if the graph has a cycle, or if the searches or the paths would take too long.
    """
    demands = demand.tolist()
    if needs_cover and sum(demands) > MAX_DEMAND:
        return None
    if (closure := closure_of(graph, is_in_order)) is None:
        return None
    solver: BitsetMatching | Links
    if demands.count(1) == len(demands):
        solver = BitsetMatching(closure)
    else:
        solver = Links(closure, [demands[v] for v in closure.vertex_at])
    if not solver.maximize(SEARCH_STEPS_PER_VERTEX * len(demands)):
        return None

    def build_cover() -> Runs:
        paths = sorted(solver.paths())
        offsets = list(accumulate(map(len, paths), initial=0))
        vertices = np.fromiter(chain.from_iterable(paths), np.int32, offsets[-1])
        return Runs(vertices, np.array(offsets))

    # By König's theorem, the antichain is the vertices that the failed searches tried to link,
    # but for those that another of them reaches.
    unreached, vertex_at = f"{solver.searchable:0{len(demands)}b}"[::-1], closure.vertex_at
    antichain = sorted({vertex_at[rank] for rank in solver.exhausted if unreached[rank] == "1"})
    return Optimum(np.array(antichain, np.intp), build_cover)
