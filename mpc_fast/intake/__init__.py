"""Validate Python objects, and turn them into numbered graphs, demands, weights and costs.

Change this folder to accept another library's graph or matrix, or another way to pass amounts,
starts, ends or subpaths to a call. Files belong in `readers`, and a frame's columns in `tables`.
"""
