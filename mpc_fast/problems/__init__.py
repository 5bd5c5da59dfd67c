"""Reduce each kind of question about a graph to a flow. Everything here is in vertex numbers.

A new kind of question is a name in `statement.KindName`, a row of `kinds.KINDS` and, unless it is
short, a module. A new option is a field of `statement.Problem`.
"""
