"""Choose which nodes of a GFA file's doubled graph become vertices.

A component of the doubled graph either has a separate mirror image, and then one of the two is
kept, or is its own mirror image. In that case *the strands meet*.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mpc_fast.graph.arrays import Array
from mpc_fast.readers.formats.gfa_orientation import first_connected_nodes, first_listings, orient


class Guides(NamedTuple):
    """What decides the direction of a component: the first of these nodes that lies in it."""

    named: Array  # Vertices that the user has named.
    reference: Array  # The segments of rank 0, forward.
    path_starts: Array  # The first node of each path; negative if it is unknown.
    nodes_of_paths: Callable[[Array], Array]  # Gives all the nodes of the paths with these indices.

    def nodes(self) -> Array:
        """Return them in order of priority."""
        nodes = np.r_[self.named, self.reference, self.path_starts]
        return nodes[nodes >= 0]


def kept_nodes(n: int, tails: Array, heads: Array, guides: Guides, *, one_strand: bool) -> Array:
    """Return the nodes that become vertices, in the order of their segments."""
    guiding = guides.nodes()
    if not ((tails ^ heads) & 1).any() and not (guiding & 1).any():
        return 2 * np.arange(n)  # Nothing uses a reverse strand.
    roots = first_connected_nodes(n, tails, heads)
    component_of, is_meeting = roots[::2] >> 1, roots[::2] == roots[1::2]
    is_reversed = (roots[::2] & 1).astype(bool)
    if one_strand and is_meeting.any():
        links = np.flatnonzero(is_meeting[tails >> 1])
        links = links[first_listings(tails[links], heads[links])]
        fixed = _fixed_nodes(guides, component_of, is_meeting)
        is_reversed[is_meeting] = orient(n, tails[links], heads[links], fixed)[is_meeting]
    nodes = 2 * np.arange(n) + (is_reversed ^ _is_backwards(is_reversed, component_of, guiding))
    if one_strand or not is_meeting.any():
        return nodes
    # The order of the vertices breaks the solvers' ties. In a file with paths, the sequences that
    # they find must not depend on which strand of a segment is called forward.
    first_nodes = _first_mentions(n, tails, heads) if len(guides.path_starts) else nodes & ~1
    nodes = np.where(is_meeting, first_nodes, nodes)
    return np.column_stack([nodes, nodes ^ 1])[np.column_stack([np.ones(n, bool), is_meeting])]


def _first_of_each(groups: Array, count: int) -> Array:
    """Return the first index at which each number below `count` occurs, if it does."""
    first_of = np.full(count, len(groups))
    np.minimum.at(first_of, groups, np.arange(len(groups)))
    return first_of[first_of < len(groups)]


def _first_mentions(n: int, tails: Array, heads: Array) -> Array:
    """Return each segment's node in the first link that has it, or else its forward node."""
    mentions = np.r_[np.column_stack([tails, heads]).ravel(), 2 * np.arange(n)]
    return mentions[_first_of_each(mentions >> 1, n)]


def _fixed_nodes(guides: Guides, component_of: Array, is_meeting: Array) -> Array:
    """Return the reference's nodes, and those of the first path of each component without one.

    A path that visits both strands of a segment fixes the one that it visits first.
    """
    n = len(component_of)
    needs_path = is_meeting.copy()
    needs_path[component_of[guides.reference >> 1]] = False
    paths = np.flatnonzero(guides.path_starts >= 0)
    paths = paths[needs_path[component_of[guides.path_starts[paths] >> 1]]]
    paths = paths[_first_of_each(component_of[guides.path_starts[paths] >> 1], n)]
    nodes = np.r_[guides.reference, guides.nodes_of_paths(paths)]
    return nodes[_first_of_each(nodes >> 1, n)]


def _is_backwards(is_reversed: Array, component_of: Array, guiding: Array) -> Array:
    """Mark the segments of the components to mirror. A component is named by its first segment.

    Without a guiding node, most segments should be forward, or in a tie the first one.
    """
    n = len(component_of)
    excess_reversed = np.bincount(component_of, np.where(is_reversed, 1, -1), n)
    is_backwards = np.where(excess_reversed == 0, is_reversed, excess_reversed > 0)
    firsts = guiding[_first_of_each(component_of[guiding >> 1], n)]
    is_backwards[component_of[firsts >> 1]] = is_reversed[firsts >> 1] != firsts & 1
    return is_backwards[component_of]
