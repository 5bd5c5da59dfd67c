"""A cover as a flow: its residual graph, the maximum flows that lower it, and its paths.

A change to push-relabel, to the paper's augmenting searches or to the decomposition goes here.
Flows with costs are in `costs`.
"""
