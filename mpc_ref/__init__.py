"""Minimum path cover in plain Python: the reference, written to be read beside the paper.

The paper is "Minimum Path Cover: The Power of Parameterization" by Cáceres, Mumey, Toivonen
and Tomescu; section numbers in docstrings are its own. `mpc_fast` has the same calls on arrays.
"""

from mpc_ref.calls.check import verify
from mpc_ref.calls.covers import (
    greedy_path_cover,
    maximum_antichain,
    minimum_chain_cover,
    minimum_disjoint_path_cover,
    minimum_edge_path_cover,
    minimum_path_cover,
    width,
)
from mpc_ref.calls.generate import closure_dag, path_partition, random_dag
from mpc_ref.calls.transform import (
    condensation,
    dfs_sparsify,
    greedy_sparsify,
    transitive_closure,
    transitive_reduction,
)
from mpc_ref.calls.walks import minimum_walk_cover
from mpc_ref.errors import CertificateError, CycleError, FormatError, LimitError, PathCoverError
from mpc_ref.intake.dag import Dag
from mpc_ref.reach.index import ReachabilityIndex

__all__ = [
    "CertificateError",
    "CycleError",
    "Dag",
    "FormatError",
    "LimitError",
    "PathCoverError",
    "ReachabilityIndex",
    "closure_dag",
    "condensation",
    "dfs_sparsify",
    "greedy_path_cover",
    "greedy_sparsify",
    "maximum_antichain",
    "minimum_chain_cover",
    "minimum_disjoint_path_cover",
    "minimum_edge_path_cover",
    "minimum_path_cover",
    "minimum_walk_cover",
    "path_partition",
    "random_dag",
    "transitive_closure",
    "transitive_reduction",
    "verify",
    "width",
]
