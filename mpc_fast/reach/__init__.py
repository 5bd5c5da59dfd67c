"""Reachability: the index, the transitive closure and the transitive reduction.

A new data structure for the index is a module here, a choice in `forms` and an entry in `storage`,
which holds the format of a saved index.
"""
