"""A graph from FILE, before and after --condense."""

from typing import NamedTuple

import numpy as np

from mpc_fast.graph.arrays import Array
from mpc_fast.labels import Labels
from mpc_fast.readers.graph_file import GraphFile


class LoadedGraph(NamedTuple):
    """`graph` is the one to work on, and `original` is the one in the file.

    They differ only if --condense merged something. Vertex v of the original is then part of
    vertex component_of[v] of the graph.
    """

    graph: GraphFile
    original: GraphFile
    component_of: Array | None = None

    @classmethod
    def of(cls, graph: GraphFile, should_condense: bool) -> "LoadedGraph":
        """Make every label text, as it is on the command line, and merge cycles if asked to."""
        if graph.numbered.labels.values is None:
            labels = Labels(graph.numbered.labels.all().astype(np.dtypes.StringDType()))
            graph.numbered = graph.numbered._replace(labels=labels)
        if not should_condense:
            return cls(graph, graph)
        from mpc_fast.calls.transform import condense

        merged, component_of = condense(graph.numbered)
        if merged.graph.m == graph.numbered.graph.m:  # It has no cycle.
            return cls(graph, graph)
        condensed = GraphFile(merged, None, graph.name, graph.captions, graph.path)
        return cls(condensed, graph, component_of)

    @property
    def is_condensed(self) -> bool:
        """Whether --condense changed the graph."""
        return self.component_of is not None

    def current_labels(self, labels: list[str]) -> list[str | None]:
        """Translate labels of the file to those of `graph`. An unknown label gives None."""
        vertices = self.original.numbered.labels.find(labels)
        if self.component_of is not None:  # The entries appended here stand for "unknown".
            components = np.append(self.component_of, -1)[vertices]
            names = np.append(self.graph.numbered.labels.all().astype(object), [""])
            labels = names[components].tolist()
        found = zip(labels, vertices.tolist(), strict=True)
        return [label if vertex >= 0 else None for label, vertex in found]

    def members(self) -> dict[str, list[str]]:
        """Map the label of each vertex that --condense merged to the labels of its members."""
        members: dict[str, list[str]] = {}
        if self.component_of is not None:
            merged = np.flatnonzero(np.bincount(self.component_of)[self.component_of] > 1)
            names = self.graph.numbered.labels.name(self.component_of[merged])
            for name, member in zip(names, self.original.numbered.labels.name(merged), strict=True):
                members.setdefault(name, []).append(member)
        return members

    def captions(self) -> dict[str, str]:
        """Return the text that a picture shows for some labels. A merged vertex lists its parts."""
        captions = self.graph.captions
        return captions | {
            name: "\n".join(captions.get(member, member) for member in members)
            for name, members in self.members().items()
        }
