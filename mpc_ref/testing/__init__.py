"""A kit for testing a minimum path cover solver of your own.

`check_solver` runs a whole test in one call, and ``python -m mpc_ref.testing`` runs it on a
program in any language. The strategies, the assertions and `dag_of_width` are for tests of your
own. Right answers come from the paper's plain minimum flow, which does not use the shrinking
rules of ``method="auto"``.

This is the only part of `mpc_ref` that needs more than the standard library: it needs
hypothesis, which comes with the extra ``testing``.
"""

try:
    import hypothesis  # noqa: F401
except ImportError as error:
    raise ImportError(
        f"mpc_ref.testing needs hypothesis, which cannot be imported ({error}); "
        f"install it with: pip install 'pathcover[testing]'",
        name="hypothesis",
    ) from error

from mpc_ref.testing.assertions import assert_maximum_antichain, assert_minimum_path_cover
from mpc_ref.testing.known_width import dag_of_width
from mpc_ref.testing.solver_check import check_solver
from mpc_ref.testing.strategies import dags, digraphs

__all__ = [
    "assert_maximum_antichain",
    "assert_minimum_path_cover",
    "check_solver",
    "dag_of_width",
    "dags",
    "digraphs",
]
