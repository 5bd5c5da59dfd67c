"""Name new paths through a GFA file, so that no name is one that the file already has."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import count, islice
from typing import NamedTuple

import numpy as np

from mpc_fast.graph import csgraph
from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array
from mpc_fast.readers.formats.gfa_paths import first_step, opposite_strand, unbroken_parts
from mpc_fast.readers.graph_file import GraphFile

_COVER_NAME = re.compile(rb"^[PS]\s+(cover_\d+)\s", re.MULTILINE)
_P_OR_W_LINE = re.compile(
    rb"^(?:P[ \t]+(\S+)|W[ \t]+(\S+)[ \t]+(\S+)[ \t]+(\S+)(?:[ \t]+\S+){2})[ \t]+(\S+)",
    re.MULTILINE,
)


class SampleName(NamedTuple):
    """The three parts of a name in PanSN, which are also the first fields of a W line."""

    sample: str
    haplotype: str
    contig: str

    @classmethod
    def parse(cls, name: str) -> "SampleName":
        """Split `sample#haplotype#contig`. In a name with fewer parts, the last is the contig."""
        parts = name.split("#")
        return cls(*parts[:3]) if len(parts) >= 3 else cls("", "", parts[-1])


def cover_names(blocks: list[bytes], size: int) -> list[str]:
    """Return cover_1, cover_2 and so on, without those that the file uses."""
    taken = {name.decode() for block in blocks for name in _COVER_NAME.findall(block)}
    names = (f"cover_{number}" for number in count(1))
    return list(islice((name for name in names if name not in taken), size))


def sample_names(
    blocks: list[bytes], graph: GraphFile, first_steps: list[str], sample: str
) -> list[SampleName]:
    """Name the paths that begin with these steps. Haplotypes are numbered within each contig.

    The contig is that of the file's first path in the same component, or the component's number.
    """
    component_of, contig_of, taken = _components(graph), dict[int, str](), set()
    for name, steps in _own_paths(blocks):
        taken.add(name)
        for part in unbroken_parts([steps]) if name.contig else ():
            if (vertex := _on_either_strand(graph, first_step(part))) >= 0:
                contig_of.setdefault(int(component_of[vertex]), name.contig)
    haplotypes_of: dict[str, Iterator[int]] = defaultdict(lambda: count(1))
    names = []
    for component in component_of[graph.numbered.labels.find(first_steps)].tolist():
        contig = contig_of.get(component, str(component + 1))
        candidates = (SampleName(sample, str(number), contig) for number in haplotypes_of[contig])
        names.append(next(name for name in candidates if name not in taken))
    return names


def _own_paths(blocks: list[bytes]) -> Iterator[tuple[SampleName, str]]:
    for block in blocks:
        for match in _P_OR_W_LINE.finditer(block):
            name, sample, haplotype, contig, steps = map(bytes.decode, match.groups(b""))
            yield SampleName.parse(name) if name else SampleName(sample, haplotype, contig), steps


def _on_either_strand(graph: GraphFile, step: str) -> int:
    find = graph.numbered.labels.find_one
    return max(find(step), find(opposite_strand(step)))


def _components(graph: GraphFile) -> Array:
    """Number each vertex's component in the file, where a dropped link still joins its ends."""
    edges = graph.numbered.graph
    ends = [_on_either_strand(graph, step) for link in graph.dropped_links for step in link]
    dropped = np.array(ends, np.int64)
    tails, heads = np.r_[edges.tails(), dropped[::2]], np.r_[edges.heads, dropped[1::2]]
    matrix = Adjacency.from_edges(edges.n, tails, heads).matrix()
    return csgraph.connected_components(matrix, connection="weak")[1]
