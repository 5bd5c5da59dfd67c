"""Minimum path cover on NumPy and SciPy: the calls of `mpc_ref`, and also files and pictures.

Each name is imported when it is first used, which keeps the command's start-up time short.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from mpc_fast.moved import register_old_names
from mpc_ref.errors import (
    CertificateError,
    CycleError,
    FormatError,
    InputError,
    LimitError,
    PathCoverError,
)

if TYPE_CHECKING:
    from mpc_fast.calls.antichains import antichain_lattice, maximum_antichain, width
    from mpc_fast.calls.batch import minimum_path_covers, minimum_walk_covers
    from mpc_fast.calls.best import best_paths, best_walks
    from mpc_fast.calls.covers import (
        greedy_path_cover,
        minimum_chain_cover,
        minimum_disjoint_path_cover,
        minimum_edge_path_cover,
        minimum_path_cover,
        minimum_walk_cover,
    )
    from mpc_fast.calls.generate import closure_dag, path_partition, random_dag
    from mpc_fast.calls.transform import (
        condensation,
        dfs_sparsify,
        greedy_sparsify,
        redundant_edges,
        transitive_closure,
        transitive_reduction,
    )
    from mpc_fast.calls.verification import verify
    from mpc_fast.fleets.call import minimum_fleet
    from mpc_fast.fleets.read import read_trips
    from mpc_fast.intake.dag import Dag
    from mpc_fast.reach.index import ReachabilityIndex
    from mpc_fast.readers.load import read, read_all
    from mpc_fast.results import Paths
    from mpc_fast.schedules.call import schedule
    from mpc_fast.writers.picture import draw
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
    "Paths",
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
    "draw",
    "greedy_path_cover",
    "greedy_sparsify",
    "maximum_antichain",
    "minimum_chain_cover",
    "minimum_disjoint_path_cover",
    "minimum_edge_path_cover",
    "minimum_fleet",
    "minimum_path_cover",
    "minimum_path_covers",
    "minimum_walk_cover",
    "minimum_walk_covers",
    "path_partition",
    "random_dag",
    "read",
    "read_all",
    "read_trips",
    "redundant_edges",
    "schedule",
    "transitive_closure",
    "transitive_reduction",
    "verify",
    "width",
]

_NAMES_IN = {
    "mpc_fast.calls.antichains": ["antichain_lattice", "maximum_antichain", "width"],
    "mpc_fast.calls.batch": ["minimum_path_covers", "minimum_walk_covers"],
    "mpc_fast.calls.best": ["best_paths", "best_walks"],
    "mpc_fast.calls.verification": ["verify"],
    "mpc_fast.calls.covers": [
        "greedy_path_cover",
        "minimum_chain_cover",
        "minimum_disjoint_path_cover",
        "minimum_edge_path_cover",
        "minimum_path_cover",
        "minimum_walk_cover",
    ],
    "mpc_fast.fleets.call": ["minimum_fleet"],
    "mpc_fast.calls.generate": ["closure_dag", "path_partition", "random_dag"],
    "mpc_fast.calls.transform": [
        "condensation",
        "dfs_sparsify",
        "greedy_sparsify",
        "redundant_edges",
        "transitive_closure",
        "transitive_reduction",
    ],
    "mpc_fast.intake.dag": ["Dag"],
    "mpc_fast.reach.index": ["ReachabilityIndex"],
    "mpc_fast.readers.load": ["read", "read_all"],
    "mpc_fast.fleets.read": ["read_trips"],
    "mpc_fast.results": ["Paths"],
    "mpc_fast.writers.picture": ["draw"],
    "mpc_fast.schedules.call": ["schedule"],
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

register_old_names()

if not TYPE_CHECKING:  # Otherwise a type checker would accept any misspelt name.

    def __getattr__(name: str) -> object:
        for module, names in _NAMES_IN.items():
            if name in names:
                globals()[name] = getattr(import_module(module), name)
                return globals()[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
