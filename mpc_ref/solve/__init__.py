"""From a graph to a minimum flow or a minimum cover. `methods` chooses the solver."""
