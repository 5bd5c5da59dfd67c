"""Minimum path cover on NumPy and SciPy: the calls of `mpc_ref`, and also files and pictures.

Each name is imported when it is first used, which keeps the command's start-up time short.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from mpc_fast.moved import register_old_names
from mpc_ref import errors
from mpc_ref.errors import (
    CertificateError as CertificateError,
    CycleError as CycleError,
    FormatError as FormatError,
    InputError as InputError,
    LimitError as LimitError,
    PathCoverError as PathCoverError,
)

if TYPE_CHECKING:  # A type checker takes `x as x` for a public name.
    from mpc_fast.calls.antichains import (
        antichain_lattice as antichain_lattice,
        maximum_antichain as maximum_antichain,
        width as width,
    )
    from mpc_fast.calls.batch import (
        minimum_path_covers as minimum_path_covers,
        minimum_walk_covers as minimum_walk_covers,
    )
    from mpc_fast.calls.best import best_paths as best_paths, best_walks as best_walks
    from mpc_fast.calls.covers import (
        greedy_path_cover as greedy_path_cover,
        minimum_chain_cover as minimum_chain_cover,
        minimum_disjoint_path_cover as minimum_disjoint_path_cover,
        minimum_edge_path_cover as minimum_edge_path_cover,
        minimum_path_cover as minimum_path_cover,
        minimum_walk_cover as minimum_walk_cover,
    )
    from mpc_fast.calls.generate import (
        closure_dag as closure_dag,
        path_partition as path_partition,
        random_dag as random_dag,
    )
    from mpc_fast.calls.transform import (
        condensation as condensation,
        dfs_sparsify as dfs_sparsify,
        greedy_sparsify as greedy_sparsify,
        redundant_edges as redundant_edges,
        transitive_closure as transitive_closure,
        transitive_reduction as transitive_reduction,
    )
    from mpc_fast.calls.verification import verify as verify
    from mpc_fast.fleets.call import minimum_fleet as minimum_fleet
    from mpc_fast.fleets.read import read_trips as read_trips
    from mpc_fast.intake.dag import Dag as Dag
    from mpc_fast.reach.index import ReachabilityIndex as ReachabilityIndex
    from mpc_fast.readers.load import read as read, read_all as read_all
    from mpc_fast.results import Paths as Paths
    from mpc_fast.schedules.call import schedule as schedule
    from mpc_fast.writers.picture import draw as draw
    from mpc_ref.results import (
        AntichainLattice as AntichainLattice,
        BestPaths as BestPaths,
        BestResult as BestResult,
        BestWalks as BestWalks,
        ChainCover as ChainCover,
        Condensation as Condensation,
        CountedEdgePathCover as CountedEdgePathCover,
        CountedPathCover as CountedPathCover,
        DisjointPathCover as DisjointPathCover,
        EdgeAntichain as EdgeAntichain,
        EdgePathCover as EdgePathCover,
        Fleet as Fleet,
        PathCover as PathCover,
        PricedCover as PricedCover,
        Schedule as Schedule,
        WalkCover as WalkCover,
    )

__version__ = "0.2.0"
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
    __all__ = sorted(errors.__all__ + [name for names in _NAMES_IN.values() for name in names])

    def __getattr__(name: str) -> object:
        for module, names in _NAMES_IN.items():
            if name in names:
                globals()[name] = getattr(import_module(module), name)
                return globals()[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
