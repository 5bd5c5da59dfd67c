"""What a rule gives: a smaller instance, and the way back from its answer."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array

RARE = 0.04  # A rule is passed over if it applies to less than this share of the graph.


class Step(NamedTuple):
    """Maps the units on each edge, and the members of an antichain, to the larger instance."""

    units: Callable[[Array], Array]
    antichain: Callable[[Array], Array] = lambda members: members


Shrunk: TypeAlias = tuple[Adjacency, Array, Step] | None


def is_rare(count: Any, total: int) -> bool:
    """Tell whether a rule would cost more than it saves."""
    return count <= RARE * total
