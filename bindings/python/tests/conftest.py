import os
import sys
import sysconfig
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

os.environ["MPLBACKEND"] = "Agg"

settings.register_profile(
    "quick", derandomize=True, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.register_profile(
    "long", settings.get_profile("quick"), derandomize=False, max_examples=2000
)
settings.load_profile("quick")  # or: pytest --hypothesis-profile long


def pytest_runtest_setup(item):
    if item.get_closest_marker("linux") and sys.platform != "linux":
        pytest.skip("it needs Linux's fork, signals or files")


@pytest.fixture(autouse=True)
def no_legacy(monkeypatch):
    monkeypatch.delenv("POLARCODES_LEGACY", raising=False)


@pytest.fixture
def command():
    """The polarfec command that was installed with the package."""
    return Path(sysconfig.get_path("scripts"), "polarfec")
