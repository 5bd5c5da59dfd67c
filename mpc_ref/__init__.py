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

`shrink`, `reach`, `schedules` and the rest of `problems` go beyond the paper. `calls`, `intake` and
`validation` only check arguments and translate labels.

Each name is imported when it is first used, so that `mpc_fast` can share the errors and result
types without loading the solvers.
"""

from importlib import import_module
from typing import TYPE_CHECKING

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
    from mpc_ref.calls.antichains import (
        antichain_lattice as antichain_lattice,
        maximum_antichain as maximum_antichain,
        width as width,
    )
    from mpc_ref.calls.best import best_paths as best_paths, best_walks as best_walks
    from mpc_ref.calls.covers import (
        greedy_path_cover as greedy_path_cover,
        minimum_chain_cover as minimum_chain_cover,
        minimum_disjoint_path_cover as minimum_disjoint_path_cover,
        minimum_edge_path_cover as minimum_edge_path_cover,
        minimum_path_cover as minimum_path_cover,
    )
    from mpc_ref.calls.fleets import minimum_fleet as minimum_fleet
    from mpc_ref.calls.generate import (
        closure_dag as closure_dag,
        path_partition as path_partition,
        random_dag as random_dag,
    )
    from mpc_ref.calls.transform import (
        condensation as condensation,
        dfs_sparsify as dfs_sparsify,
        greedy_sparsify as greedy_sparsify,
        redundant_edges as redundant_edges,
        transitive_closure as transitive_closure,
        transitive_reduction as transitive_reduction,
    )
    from mpc_ref.calls.verification import verify as verify
    from mpc_ref.calls.walks import minimum_walk_cover as minimum_walk_cover
    from mpc_ref.intake.dag import Dag as Dag
    from mpc_ref.reach.index import ReachabilityIndex as ReachabilityIndex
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
    from mpc_ref.schedules.call import schedule as schedule

__version__ = "0.2.0"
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
    __all__ = sorted(errors.__all__ + [name for names in _NAMES_IN.values() for name in names])

    def __getattr__(name: str) -> object:
        for module, names in _NAMES_IN.items():
            if name in names:
                globals()[name] = getattr(import_module(module), name)
                return globals()[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
