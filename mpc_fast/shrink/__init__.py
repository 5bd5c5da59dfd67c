"""Reduce a graph to a kernel by exact rules, and carry the kernel's answer back.

A rule turns a graph and its demands into a smaller instance of the same width, and the *kernel* is
what is left. One rule can make another apply, so they take turns until a round removes little.
`docs/learn/algorithms.md` has the proofs.

A new rule is a function of the graph and its demands, in a module here, that returns a
`step.Shrunk`. Enter it in `RULES`, in `RULES_THAT_KEEP_TIES` if it loses none of the heaviest
antichains, and in `COSTLY_RULES` if a failed try is slow. `_rules_are_likely_to_apply` must count
the edges that it acts on, or a graph that suits only this rule is not shrunk.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array
from mpc_fast.shrink import contract, implied_demands, shortcuts, twins
from mpc_fast.shrink.step import Step

RULES = (
    shortcuts.drop,
    twins.merge,
    implied_demands.by_predecessors,
    implied_demands.by_successors,
    contract.optional,
)
# After these rules, the kernel's heaviest antichains stand for all those of the graph.
RULES_THAT_KEEP_TIES = (
    shortcuts.drop,
    twins.merge,
    partial(implied_demands.by_predecessors, keeps_ties=True),
    partial(implied_demands.by_successors, keeps_ties=True),
    contract.optional,
)
# If one of these does not apply, it is not tried again until the graph has half the size.
COSTLY_RULES = (shortcuts.drop, twins.merge)
MIN_EDGES = 600  # Below this many edges, shrinking costs as much as solving.
MAX_DEGREE_TO_SHRINK = 8  # With more edges a vertex, the rules apply too seldom to look for.
# The rules run if they are likely to apply to this share of the edges. The share is higher where
# all demands are equal, since the solver is quicker there.
MIN_LIKELY_SHARE, MIN_LIKELY_SHARE_IF_EQUAL = 0.2, 0.45
MIN_ROUND_GAIN = 0.1  # Another round follows if one removes this share of vertices and edges.


class Kernel(NamedTuple):
    """What is left of an instance, and the steps that led to it."""

    graph: Adjacency
    demand: Array
    steps: list[Step]

    def antichain(self, members: Array) -> Array:
        """Carry the kernel's heaviest antichain back to the graph."""
        for step in reversed(self.steps):
            members = step.antichain(members)
        return np.sort(members) if self.steps else members

    def units(self, units: Array) -> Array:
        """Carry the kernel's flow back to the graph's edges. This empties `steps`."""
        while self.steps:
            units = self.steps.pop().units(units)
        return units


def shrink(graph: Adjacency, demand: Array, *, keeps_ties: bool = False) -> Kernel:
    """Apply the rules in rounds, for as long as they remove enough."""
    steps, failed_at_size = [], dict.fromkeys(COSTLY_RULES, np.inf)
    while MIN_EDGES <= graph.m <= MAX_DEGREE_TO_SHRINK * graph.n and _rules_are_likely_to_apply(
        graph, demand
    ):
        size = graph.n + graph.m
        for rule in RULES_THAT_KEEP_TIES if keeps_ties else RULES:
            if 2 * size > failed_at_size.get(rule, np.inf):
                continue
            if result := rule(graph, demand):
                graph, demand, step = result
                steps.append(step)
            elif rule in COSTLY_RULES:
                failed_at_size[rule] = size
        if graph.n + graph.m >= (1 - MIN_ROUND_GAIN) * size:
            break
    return Kernel(graph, demand, steps)


def _rules_are_likely_to_apply(graph: Adjacency, demand: Array) -> bool:
    """Count the edges that the rules act on: shortcuts, and a vertex's only in-edge or out-edge."""
    needed = MIN_LIKELY_SHARE_IF_EQUAL if demand.min() == demand.max() else MIN_LIKELY_SHARE
    share = np.count_nonzero(graph.degrees == 1) / graph.m
    if share < needed:
        share += np.count_nonzero(graph.in_degrees == 1) / graph.m
    return bool(share >= needed or share + shortcuts.sampled_share(graph) >= needed)
