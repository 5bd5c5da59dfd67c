"""Collections of splice graphs: a # line, the number of vertices, then `tail head weight` rows."""

import re

import numpy as np

from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array, offsets_of
from mpc_fast.intake.labels import Labels
from mpc_fast.intake.numbered import Numbered
from mpc_fast.readers import limits
from mpc_fast.readers.graph_file import EdgeRows, GraphFile, Options
from mpc_fast.readers.names import numbers_as_text
from mpc_fast.readers.source import Source

_COUNT = re.compile(r"[0-9]{1,18}")
_EDGE = re.compile(r"([0-9]{1,18})\s+([0-9]{1,18})(?:\s+\S+)?")


def read(source: Source, options: Options) -> list[GraphFile]:
    """Read every graph; the vertices of each are named from 0."""
    names: list[str] = []
    sizes: list[int] = []
    firsts: list[int] = []  # Where each graph's edges begin.
    cells: list[int] = []
    total = number = 0
    for number, line in source.lines():
        has_count = len(sizes) == len(names) > 0
        if line.startswith("#"):
            if len(sizes) == len(names):  # Further # lines only remark on the same graph.
                names.append(line.lstrip("# \t"))
        elif not has_count:
            if not names or not _COUNT.fullmatch(line):
                raise source.error("expected a # line and then the number of vertices", number)
            sizes.append(int(line))
            firsts.append(len(cells) // 3)
            limits.check_size(f"{source.name}:{number}", total := total + sizes[-1])
        else:
            edge = _EDGE.fullmatch(line)
            tail, head = map(int, edge.groups()) if edge else (sizes[-1], 0)
            if tail >= sizes[-1] or head >= sizes[-1]:
                reason = f"an edge must be `tail head weight`, with vertices 0 to {sizes[-1] - 1}"
                raise source.error(f"{names[-1]}: {reason}", number)
            cells += (tail, head, number)
    if len(names) > len(sizes):
        raise source.error(
            f"{names[-1]}: the file ends before its vertex count; copy it again", number
        )
    rows = EdgeRows(*np.array(cells, np.int64).reshape(-1, 3).T)
    return _graphs(names, np.array(sizes, np.int64), [*firsts, len(rows.lines)], rows)


def _graphs(names: list[str], sizes: Array, firsts: list[int], rows: EdgeRows) -> list[GraphFile]:
    """Sort the edges of all the graphs at once, which is far quicker than one by one."""
    bounds = offsets_of(sizes)
    shift = bounds[:-1].repeat(np.diff(firsts))
    graphs = Adjacency.from_edges(int(bounds[-1]), rows.tails + shift, rows.heads + shift)
    labels = numbers_as_text(0, int(sizes.max(initial=0))).all().astype(object)
    return [
        GraphFile(
            Numbered(Labels(labels[: graph.n]), graph),
            EdgeRows(*(column[firsts[i] : firsts[i + 1]] for column in rows)),
            names[i],
        )
        for i, graph in enumerate(graphs.split(bounds))
    ]
