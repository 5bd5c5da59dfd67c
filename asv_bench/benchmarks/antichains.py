"""The lattice of all the heaviest antichains, beside the time for one of them."""

from functools import partial

import numpy as np

import mpc_fast

from . import families, field, suite
from .measure import ratio, unit

VERTICES = 1_000_000
GRAPHS = {
    "deep circuit": lambda: field.circuit(VERTICES),
    "deep pangenome": lambda: families.bubbles(VERTICES * 2 // 7),
    "wide random": lambda: families.random_dag(VERTICES, 2 * VERTICES),
    "wide tree": lambda: families.tree(VERTICES),
}
# With fewer different weights, more antichains tie.
WEIGHTS = {
    "1 to 999": suite.weights_of,
    "1 or 2": lambda graph: np.random.default_rng(0).integers(1, 3, graph.shape[0]),
    "none": lambda _: None,
}


class Lattice:
    """The time of `antichain_lattice` over that of `maximum_antichain`, on a million vertices."""

    params = (list(GRAPHS), list(WEIGHTS))
    param_names = ("graph", "weights")
    timeout = 300

    def setup(self, name: str, weights: str) -> None:
        self.graph = GRAPHS[name]()
        self.weights = WEIGHTS[weights](self.graph)

    @unit("times as long")
    def track_against_one_antichain(self, *_: str) -> float:
        lattice = partial(mpc_fast.antichain_lattice, self.graph, weights=self.weights)
        one = partial(mpc_fast.maximum_antichain, self.graph, weights=self.weights)
        mpc_fast.antichain_lattice(families.tree(5000))  # Neither time should include an import.
        return ratio(lattice, one, 1)
