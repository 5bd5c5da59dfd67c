"""The paper's algorithms, each under its name. They see a graph in topological order."""
