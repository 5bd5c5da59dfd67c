import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers

import mpc_fast
import mpc_ref
from tests import corpus

collect_ignore = ["mutants"]  # A command with libraries of its own, which holds no tests.

# GraphBLAS's threads would otherwise spin while they wait, which starves parallel test workers.
os.environ.setdefault("OMP_WAIT_POLICY", "passive")

# Hypothesis also draws the constants that it finds in whichever of our modules are loaded, and has
# no setting against that. Its examples would depend on which tests are collected.
providers._get_local_constants = lambda: providers._local_constants

settings.register_profile(
    "quick", max_examples=40, deadline=None, derandomize=True, suppress_health_check=HealthCheck
)
settings.register_profile(
    "thorough", settings.get_profile("quick"), max_examples=40 * corpus.SCALE, derandomize=False
)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))


@pytest.fixture(scope="session", params=[mpc_ref, mpc_fast], ids=["ref", "fast"])
def mpc(request):
    """Each of the two packages in turn."""
    return request.param


@pytest.fixture(scope="session")
def public_data():
    """The folder that holds `data` and `real`. The page on benchmarks gives their sources."""
    name = os.environ.get("PATHCOVER_PUBLIC_DATA")
    if not name:
        pytest.skip("set PATHCOVER_PUBLIC_DATA to the folder that holds `data` and `real`")
    folder = Path(name).resolve()
    if not (folder / "data").is_dir() or not (folder / "real").is_dir():
        pytest.fail(f"PATHCOVER_PUBLIC_DATA names {folder}, which lacks `data` or `real`")
    return folder
