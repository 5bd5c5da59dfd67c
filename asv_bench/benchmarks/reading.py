"""Reading files, and the command from start to finish."""

import json
import subprocess
import sys
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import mpc_fast

from . import families, inputs
from .measure import allocated, ratio, unit

LOAD_LINKS = """
import gzip, sys, networkx
graph = networkx.DiGraph()
for line in gzip.open(sys.argv[1], "rt"):
    if line.startswith("L"):
        _, u, a, v, b = line.split("\\t")[:5]
        graph.add_edge(u + a, v + b)
"""
EDGES = 2**24


def python(*arguments: object) -> None:
    """Run a new interpreter with these arguments."""
    subprocess.run([sys.executable, *map(str, arguments)], check=True, capture_output=True)


class EdgeList:
    """An integer edge list of 2^24 rows, and one a tenth as long."""

    params = (["sorted", "shuffled"],)
    param_names = ("rows",)

    def setup_cache(self) -> str:
        import pandas

        for size, n, m in (("large", 50_000, EDGES), ("small", 5000, EDGES // 10)):
            edges = families.random_dag(n, m).nonzero()
            table = pandas.DataFrame(dict(enumerate(edges)))
            for rows, form in (("sorted", table), ("shuffled", table.sample(m, random_state=0))):
                form.to_csv(f"{size}-{rows}", sep="\t", header=False, index=False)
        return str(Path.cwd())

    def setup(self, folder: str, rows: str) -> None:
        self.path = Path(folder, f"large-{rows}")
        self.large = partial(mpc_fast.read, self.path)
        self.small = partial(mpc_fast.read, Path(folder, f"small-{rows}"))

    @unit("times as long")
    def track_time_against_pandas(self, *_: str) -> float:
        import pandas

        return ratio(self.large, partial(pandas.read_csv, self.path, sep="\t", header=None), 5)

    @unit("bytes an edge")
    def track_memory(self, *_: str) -> float:
        return allocated(self.large) / EDGES

    @unit("times")
    def track_time_at_ten_times_the_size(self, *_: str) -> float:
        return ratio(self.large, self.small)

    @unit("times")
    def track_memory_at_ten_times_the_size(self, *_: str) -> float:
        return allocated(self.large) / allocated(self.small)


def write_labelled(path: Path, form: str, n: int) -> None:
    """Write about 2n edges among n labels of 40 characters, in the format with this suffix."""
    random = np.random.default_rng(0)
    names = [random.bytes(20).hex() for _ in range(n)]
    parents = np.maximum(np.arange(1, n)[:, None] - random.integers(1, 1000, (n - 1, 2)), 0)
    rows = [(names[v], names[a], names[b]) for v, (a, b) in enumerate(parents.tolist(), 1)]
    start, row, end = {
        "csv": ("source,target\n", "{1},{0}\n{2},{0}\n", ""),
        "gfa": (
            "".join(f"S\t{name}\t*\n" for name in names),
            "L\t{1}\t+\t{0}\t+\t0M\nL\t{2}\t+\t{0}\t+\t0M\n",
            "",
        ),
        "revlist": ("", "{0} {1} {2}\n", f"{names[0]}\n"),
        "gra": ("", "{0}: {1} {2}\n", ""),
        "json": ("[", '["{1}", "{0}"], ["{2}", "{0}"],\n', '["a", "b"]]'),
        "node-link": (
            f'{{"nodes": {json.dumps([{"id": name} for name in names])}, "links": [',
            '{{"source": "{1}", "target": "{0}"}}, {{"source": "{2}", "target": "{0}"}},\n',
            json.dumps({"source": names[0], "target": names[1]}) + "]}",
        ),
        "dot": ("digraph {\n", '"{1}" -> "{0}";\n"{2}" -> "{0}";\n', "}"),
    }[form]
    path.write_text(start + "".join(row.format(*each) for each in rows) + end)


def read_with_arrow(path: Path) -> object:
    """Read a CSV file and number its labels, which is the least that a reader must do."""
    import pyarrow.csv

    tails, heads = pyarrow.csv.read_csv(path).columns
    return pyarrow.chunked_array(tails.chunks + heads.chunks).dictionary_encode()


class LongLabels:
    """A million edges between labels of 40 characters, beside a compiled reader."""

    params = (["csv", "gfa", "revlist", "gra", "json", "node-link", "dot"],)
    param_names = ("format",)
    timeout = 900

    def setup_cache(self) -> str:
        for form in self.params[0]:
            write_labelled(Path(f"large.{form}"), form, 500_000)
            write_labelled(Path(f"small.{form}"), form, 50_000)
        return str(Path.cwd())

    def setup(self, folder: str, form: str) -> None:
        self.path = Path(folder, f"large.{form}")
        self.large = partial(mpc_fast.read, self.path)
        self.small = partial(mpc_fast.read, Path(folder, f"small.{form}"))

    @unit("times as long")
    def track_time_against_a_compiled_reader(self, _: str, form: str) -> float:
        import pygraphviz

        peers = {
            **dict.fromkeys(["json", "node-link"], lambda: json.loads(self.path.read_text())),
            "dot": partial(pygraphviz.AGraph, str(self.path)),
        }
        arrow = partial(read_with_arrow, self.path.with_suffix(".csv"))
        return ratio(self.large, peers.get(form, arrow))

    @unit("times the file")
    def track_memory(self, *_: str) -> float:
        return allocated(self.large) / self.path.stat().st_size

    @unit("times")
    def track_time_at_ten_times_the_size(self, *_: str) -> float:
        return ratio(self.large, self.small)


def write_pangenome(path: Path, sites: int, inversions: int, *, has_path: bool) -> None:
    """Write a GFA file with three segments a site: an anchor, and two alleles that follow it.

    Each inversion has two links, which lead through the reverse strand of up to 100 sites.
    """
    random = np.random.default_rng(0)
    lines = [f"S\t{segment}\tACGT" for segment in range(3 * sites + 1)]
    for anchor in range(0, 3 * sites, 3):
        for allele in (anchor + 1, anchor + 2):
            lines += [f"L\t{anchor}\t+\t{allele}\t+\t0M", f"L\t{allele}\t+\t{anchor + 3}\t+\t0M"]
    for site in np.linspace(1, sites - 101, inversions, dtype=int).tolist():
        first, last = 3 * site, 3 * (site + int(random.integers(100)))
        lines += [f"L\t{first - 1}\t+\t{last}\t-\t0M", f"L\t{first}\t-\t{last + 1}\t+\t0M"]
    if has_path:
        steps = ",".join(f"{segment}+" for segment in range(3 * sites + 1) if segment % 3 < 2)
        lines.append(f"P\treference\t{steps}\t*")
    path.write_text("\n".join(lines) + "\n")


class OneStrand:
    """A generated GFA file of a million segments with 200 inversions, read on one strand."""

    params = (["a path", "no path"],)
    param_names = ("file",)

    def setup_cache(self) -> str:
        for kind in self.params[0]:
            write_pangenome(Path(f"{kind}.gfa"), 333_333, 200, has_path=kind == "a path")
        return str(Path.cwd())

    def setup(self, folder: str, kind: str) -> None:
        self.read = partial(mpc_fast.read, Path(folder, f"{kind}.gfa"))

    @unit("times as long")
    def track_time_against_both_strands(self, *_: str) -> float:
        return ratio(partial(self.read, one_strand=True), self.read)

    @unit("links")
    def track_dropped(self, *_: str) -> int:
        return len(self.read(one_strand=True).dropped_links)


@unit("times as fast")
def track_the_command_against_loading_networkx() -> float:
    with TemporaryDirectory() as folder:
        path = inputs.pangenome(folder)
        ours = partial(python, "-m", "mpc_fast", "width", path)
        return ratio(partial(python, "-c", LOAD_LINKS, path), ours, 7)


def time_help() -> None:
    python("-m", "mpc_fast", "--help")
