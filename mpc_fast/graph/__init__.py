"""Graphs in numbers, and their order. Nothing here knows of labels or of flows."""
