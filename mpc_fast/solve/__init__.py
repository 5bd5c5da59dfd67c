"""The solvers. They see only an `Adjacency` that is numbered in topological order."""
