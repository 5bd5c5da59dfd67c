"""A cover as a flow: its residual graph, ways to lower it, and its paths."""
