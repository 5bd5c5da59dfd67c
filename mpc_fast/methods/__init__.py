"""The algorithms that `method=` and `sparsify=` name. They see a graph in topological order."""
