"""The paper's algorithms and the solvers of other libraries, each run only when `method=` names it.

They see a graph in topological order. A new one is a module here, and is given its name in
`problems.named_methods`.
"""
