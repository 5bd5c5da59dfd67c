"""Numbered graphs and the array operations on them: adjacency, orders, searches, longest paths.

Nothing here knows of labels or of flows.
"""
