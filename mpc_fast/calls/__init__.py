"""The public functions and their docstrings: the caller's labels in, and the same labels out.

A new function or argument goes here. It states a `Problem`, and `solving` translates that to vertex
numbers and the answer back. The algorithms are in the folders below.
"""
