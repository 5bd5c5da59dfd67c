"""Lines that give a vertex and then its neighbours: adjacency lists, and `git rev-list`."""

import re

from mpc_fast.readers import limits
from mpc_fast.readers.graph_file import GraphFile, Options
from mpc_fast.readers.names import Collector
from mpc_fast.readers.source import Source

_COMMITS = re.compile(r"-?[0-9a-f]{4,64}(\s+[0-9a-f]{4,64})*")


def read_revlist(source: Source, options: Options) -> list[GraphFile]:
    """Read lines of a commit and its parents; edges run from parent to commit."""
    collector, length = Collector(source.name), 0
    parent_counts: set[int] = set()
    for number, line in source.lines():
        if line.startswith("#"):
            continue
        commit, *parents = line.removeprefix("-").split() or [""]
        length = length or len(commit)
        is_cut = length >= 40 and any(len(name) != length for name in (commit, *parents))
        if is_cut or not _COMMITS.fullmatch(line):
            reason = "not whole commit hashes; make the file with git rev-list --parents"
            raise source.error(f"{reason}, or choose --from edges", number)
        collector.vertex(commit)
        parent_counts.add(len(parents))
        for parent in parents:
            collector.edge(parent, commit, number)
    graph = collector.graph()
    source.notes.append("parent -> commit")
    if graph.numbered.graph.n > 1 and not graph.numbered.graph.m:
        source.doubt("no commit has a parent; give git rev-list the flag --parents")
    if parent_counts == {1} and options.format is None and source.suffix != ".revlist":
        source.doubt("each row was read as a commit and its parent; --from edges reads tail, head")
    return [graph]


def read_adjacency(source: Source, options: Options) -> list[GraphFile]:
    """Read lines of a vertex and its successors; a .gra file counts its vertices first."""
    collector, promised, number, is_gra = Collector(source.name), None, 0, False
    listed: set[str] = set()
    for number, line in source.lines():
        if line.startswith("#") or (not listed and line == "graph_for_greach"):
            is_gra |= not line.startswith("#")
            continue
        is_count = promised is None and not listed and source.suffix != ".adjlist"
        if is_count and re.fullmatch(r"[0-9]{1,30}", line):
            promised = int(line)
            limits.check_size(f"{source.name}:{number}", promised)
            continue
        vertex, *successors = _cells(line, promised is not None)
        if promised is not None:
            if is_gra and not line.endswith("#"):
                raise source.error(_ends_early(promised, len(listed)), number)
            for name in (vertex, *successors):
                if not (re.fullmatch(r"0|[1-9][0-9]{0,17}", name) and int(name) <= promised):
                    reason = f"{name!r} is not one of the {promised:,} vertices; correct the count"
                    raise source.error(reason, number)
        listed.add(vertex)
        collector.vertex(vertex)
        for successor in successors:
            collector.edge(vertex, successor, number)
    graph = collector.graph()
    if promised is not None and len(listed) < promised:
        raise source.error(_ends_early(promised, len(listed)), number)
    if promised is not None and graph.numbered.graph.n > promised:
        raise source.error(
            f"{promised:,} vertices are promised, but it has more; correct the count"
        )
    return [graph]


def _cells(line: str, is_numeric: bool) -> list[str]:
    if is_numeric:
        line = re.sub(r":|#$", " ", line)
    else:  # A colon counts only after the first label, and # only as the start of a remark.
        line = re.sub(r"^(\S+?) ?:(?=\s|$)|\s#(\s.*)?$", r"\1 ", line)
    return [cell.removesuffix(",") for cell in line.split()] or [""]


def _ends_early(promised: int, found: int) -> str:
    return f"{promised:,} vertices are promised, but the file ends early, at {found:,}; recopy it"
