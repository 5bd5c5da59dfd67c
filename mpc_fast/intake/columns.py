"""Read the edges' demands of many graphs from a column of their file, all at once."""

from collections.abc import Sequence
from itertools import chain, pairwise
from typing import Any

import numpy as np

from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array, offsets_of, sum_by
from mpc_fast.tables.values import exact_number, find_attribute
from mpc_ref.validation.inputs import MAX_TOTAL_DEMAND


def edge_demands_in_column(graphs: Sequence[Any], name: str) -> list[Array] | None:
    """Return each graph's demands by edge number. Those of a repeated edge are added together.

    Returns None unless all the graphs come from files and all the cells are whole numbers. The
    graphs must then be read one by one, which knows every other form and can name a bad cell.
    """
    columns = []
    for graph in graphs:
        column = find_attribute(getattr(graph, "edge_attributes", None), name)
        if column is None or graph.rows is None:
            return None
        columns.append(column)
    cells = list(chain.from_iterable(columns))
    if not set(map(type, cells)) <= {str}:
        return None
    number_of: dict[str, int] = {}
    for text in set(cells):
        number = exact_number(text, may_be_grouped=True)
        if not isinstance(number, int) or not 0 <= number <= MAX_TOTAL_DEMAND // len(cells):
            return None
        number_of[text] = number

    parts = [graph.numbered.graph for graph in graphs]
    union, firsts = Adjacency.disjoint_union(parts), offsets_of(np.array([p.n for p in parts]))
    shift = firsts[:-1].repeat(list(map(len, columns)))
    tails, heads = (shift + np.concatenate([g.rows[end] for g in graphs]) for end in (0, 1))
    numbers = np.fromiter(map(number_of.__getitem__, cells), np.int64, len(cells))
    demand = sum_by(union.find(tails, heads), numbers, union.m)
    return [demand[lo:hi] for lo, hi in pairwise(union.indptr.take(firsts).tolist())]
