"""The place where graphs pickled by version 0.1 look for their rows."""

from mpc_fast.graph.adjacency import Adjacency

__all__ = ["Adjacency"]
