"""Count the work of k3 and k2, and plot it against the width."""

from collections import Counter
from itertools import pairwise

import mpc_ref
from docs.tutorial_source.notation import table
from mpc_ref.methods.k2 import K2
from mpc_ref.methods.k3 import K3

WIDTHS = [6, 12, 18, 24, 36]


class CountsWork:
    """A mixin for k3 or k2. It counts the operations that the time bounds add up."""

    def __init__(self, graph):
        super().__init__(graph)
        self.counts, self.visits = Counter(), 0
        self.times_in_layer, self.times_above = Counter(), Counter()  # By node.

    def arc_count(self, x):
        return len(list(self.flow.arcs(x)))

    def search(self, v):
        found, visited = super().search(v)
        self.visits += len(visited)
        self.counts["arcs"] += sum(map(self.arc_count, visited))
        return found, visited

    def repair(self, v, lowest):
        self.times_in_layer.update(self.layer[lowest])
        for layer in self.layer[lowest + 1 :]:
            self.times_above.update(layer)
        super().repair(v, lowest)

    def follow_flow(self, *arguments):
        self.counts["units followed"] += 1
        return super().follow_flow(*arguments)

    def work(self):
        return self.counts.total() + self.times_in_layer.total() + self.times_above.total()


def counting(solver_class):
    """Return a subclass of a solver that counts its work."""
    return type(solver_class.__name__, (CountsWork, solver_class), {})


def shared_trunk(k):
    """Return k short paths, numbered one after the other. The middle third share a long trunk.

    The first third leave ends in k/3 layers, and the trunk lies above those. Each path of the
    last third then climbs through these layers, one step a layer, while the trunk is above it.
    """
    third, edges, n = k // 3, [], 0

    def add_path(length, predecessors=()):
        nonlocal n
        edges.extend([*((u, n) for u in predecessors), *pairwise(range(n, n + length))])
        n += length
        return n - 1

    length = third + 2
    last_vertices = [add_path(length) for _ in range(2 * third)]
    trunk_end = add_path(k * length, predecessors=last_vertices[third:])
    for _ in range(third):
        add_path(1, predecessors=[trunk_end])
    for _ in range(third):
        add_path(length)
    return _adjacency(n, edges)


def path_partition(k):
    """Return the paper's Path Partition, with so few random edges that its width is k."""
    return _adjacency(500, mpc_ref.path_partition(500, 100, k, seed=0).edges())


def _adjacency(n, edges):
    graph = [[] for _ in range(n)]
    for u, w in sorted(edges):
        graph[u].append(w)
    return graph


FAMILIES = {"Shared trunk": shared_trunk, "Path Partition": path_partition}
SOLVERS = {"k3": K3, "k2": K2}


def work_per_vertex():
    """Map each family and algorithm to its work per vertex at each of the widths."""
    work = {}
    for family, make in FAMILIES.items():
        for name, solver_class in SOLVERS.items():
            work[family, name] = []
            for k in WIDTHS:
                solver = counting(solver_class)(make(k))
                solver.run()
                assert len(solver.start) == k
                work[family, name].append(round(solver.work() / solver.n))
    return work


def work_table(work):
    rows = ([*names, *(f"{count:,}" for count in counts)] for names, counts in work.items())
    return table(["Graph", "Algorithm", *(f"k = {k}" for k in WIDTHS)], rows)


def work_plot(work):
    """Return the plot as SVG. Both axes are logarithmic, so a power of k is a straight line."""
    from io import StringIO

    from matplotlib import rc_context
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7.5, 3.4), layout="constrained")
    for axes, family in zip(figure.subplots(1, 2, sharey=True), FAMILIES, strict=True):
        for name, marker in zip(SOLVERS, "so", strict=True):
            axes.loglog(WIDTHS, work[family, name], marker=marker, label=name)
        for power, label, style in [(3, "∝ k³", "--"), (2, "∝ k²", "-."), (1, "∝ k", ":")]:
            guide = [work[family, "k2"][0] * (k / WIDTHS[0]) ** power for k in WIDTHS]
            axes.loglog(WIDTHS, guide, style, color="grey", linewidth=0.8, label=label)
        axes.set(title=family, xlabel="Width k", ylabel="Counted operations per vertex")
        axes.set_xticks(WIDTHS, map(str, WIDTHS))
        axes.set_xticks([], minor=True)
        axes.label_outer()
    figure.legend(*axes.get_legend_handles_labels(), loc="outside right center", frameon=False)
    with rc_context({"svg.hashsalt": "", "svg.fonttype": "none"}), StringIO() as svg:
        figure.savefig(svg, format="svg", metadata={"Date": None})
        return svg.getvalue()
