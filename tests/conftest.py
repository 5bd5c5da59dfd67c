import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import mpc_fast
import mpc_ref

settings.register_profile(
    "quick", max_examples=40, deadline=None, derandomize=True, suppress_health_check=HealthCheck
)
settings.register_profile(
    "thorough", settings.get_profile("quick"), max_examples=1000, derandomize=False
)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))


@pytest.fixture(scope="session", params=[mpc_ref, mpc_fast], ids=["ref", "fast"])
def mpc(request):
    """Each of the two packages in turn."""
    return request.param


@pytest.fixture(scope="session")
def samples():
    """A folder of public and awkward files, which is not part of the repository."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not folder.is_dir():
        pytest.skip("the sample files are not beside this checkout")
    return folder
