"""Minimum path cover in plain Python: the reference, written to be read beside the paper.

The paper is "Minimum Path Cover: The Power of Parameterization" by Cáceres, Mumey, Toivonen
and Tomescu, and section numbers in docstrings refer to it. `mpc_fast` has the same calls on arrays.

The paper's own algorithms are in `flow` and `methods`. Read them in this order:

1. `flow.flow` turns a cover into a flow, and `flow.augment` makes it minimum (Section 2.1).
2. `flow.greedy` finds a good first cover (Section 2.2).
3. `methods.layered`, `methods.k3` and `methods.k2` add one vertex at a time (Section 2.3).
4. `flow.decompose` turns the flow into paths (Section 2.4).
5. `methods.sparsify` removes transitive edges beforehand (Section 3).
6. `problems.paths` puts these together, and `checks.covers` checks the answer.

`shrink`, `reach` and the rest of `problems` go beyond the paper. `calls`, `intake` and
`validation` only check arguments and translate labels.

Each name is imported when it is first used, so that `mpc_fast` can share the errors and result
types without loading the solvers.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from mpc_ref.errors import (
    CertificateError,
    CycleError,
    FormatError,
    InputError,
    LimitError,
    PathCoverError,
)

if TYPE_CHECKING:
    from mpc_ref.calls.antichains import antichain_lattice, maximum_antichain, width
    from mpc_ref.calls.best import best_paths, best_walks
    from mpc_ref.calls.covers import (
        greedy_path_cover,
        minimum_chain_cover,
        minimum_disjoint_path_cover,
        minimum_edge_path_cover,
        minimum_path_cover,
    )
    from mpc_ref.calls.fleets import minimum_fleet
    from mpc_ref.calls.generate import closure_dag, path_partition, random_dag
    from mpc_ref.calls.transform import (
        condensation,
        dfs_sparsify,
        greedy_sparsify,
        redundant_edges,
        transitive_closure,
        transitive_reduction,
    )
    from mpc_ref.calls.verification import verify
    from mpc_ref.calls.walks import minimum_walk_cover
    from mpc_ref.intake.dag import Dag
    from mpc_ref.reach.index import ReachabilityIndex
    from mpc_ref.results import (
        AntichainLattice,
        BestPaths,
        BestResult,
        BestWalks,
        ChainCover,
        Condensation,
        CountedEdgePathCover,
        CountedPathCover,
        DisjointPathCover,
        EdgeAntichain,
        EdgePathCover,
        Fleet,
        PathCover,
        PricedCover,
        Schedule,
        WalkCover,
    )
    from mpc_ref.schedules.call import schedule

__version__ = "0.2.0"
__all__ = [
    "AntichainLattice",
    "BestPaths",
    "BestResult",
    "BestWalks",
    "CertificateError",
    "ChainCover",
    "Condensation",
    "CountedEdgePathCover",
    "CountedPathCover",
    "CycleError",
    "Dag",
    "DisjointPathCover",
    "EdgeAntichain",
    "EdgePathCover",
    "Fleet",
    "FormatError",
    "InputError",
    "LimitError",
    "PathCover",
    "PathCoverError",
    "PricedCover",
    "ReachabilityIndex",
    "Schedule",
    "WalkCover",
    "antichain_lattice",
    "best_paths",
    "best_walks",
    "closure_dag",
    "condensation",
    "dfs_sparsify",
    "greedy_path_cover",
    "greedy_sparsify",
    "maximum_antichain",
    "minimum_chain_cover",
    "minimum_disjoint_path_cover",
    "minimum_edge_path_cover",
    "minimum_fleet",
    "minimum_path_cover",
    "minimum_walk_cover",
    "path_partition",
    "random_dag",
    "redundant_edges",
    "schedule",
    "transitive_closure",
    "transitive_reduction",
    "verify",
    "width",
]

_NAMES_IN = {
    "mpc_ref.calls.antichains": ["antichain_lattice", "maximum_antichain", "width"],
    "mpc_ref.calls.best": ["best_paths", "best_walks"],
    "mpc_ref.calls.verification": ["verify"],
    "mpc_ref.calls.covers": [
        "greedy_path_cover",
        "minimum_chain_cover",
        "minimum_disjoint_path_cover",
        "minimum_edge_path_cover",
        "minimum_path_cover",
    ],
    "mpc_ref.calls.fleets": ["minimum_fleet"],
    "mpc_ref.calls.generate": ["closure_dag", "path_partition", "random_dag"],
    "mpc_ref.calls.transform": [
        "condensation",
        "dfs_sparsify",
        "greedy_sparsify",
        "redundant_edges",
        "transitive_closure",
        "transitive_reduction",
    ],
    "mpc_ref.calls.walks": ["minimum_walk_cover"],
    "mpc_ref.intake.dag": ["Dag"],
    "mpc_ref.reach.index": ["ReachabilityIndex"],
    "mpc_ref.schedules.call": ["schedule"],
    "mpc_ref.results": [
        "AntichainLattice",
        "BestPaths",
        "BestResult",
        "BestWalks",
        "ChainCover",
        "Condensation",
        "CountedEdgePathCover",
        "CountedPathCover",
        "DisjointPathCover",
        "EdgeAntichain",
        "EdgePathCover",
        "Fleet",
        "PathCover",
        "PricedCover",
        "Schedule",
        "WalkCover",
    ],
}

if not TYPE_CHECKING:  # Otherwise a type checker would accept any misspelt name.

    def __getattr__(name: str) -> object:
        for module, names in _NAMES_IN.items():
            if name in names:
                globals()[name] = getattr(import_module(module), name)
                return globals()[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
