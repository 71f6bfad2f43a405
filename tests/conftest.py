import os
import signal
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from pairwell.kernels.runtime import forced

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=int(os.environ.get("PAIRWELL_EXAMPLES", "150")),
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# A shell makes its background jobs ignore Ctrl-C, which some tests press.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(params=["python", "compiled"])
def both_ways(request):
    """Run the test once with the kernels as plain Python, and once compiled."""
    with forced(compiled=request.param == "compiled"):
        yield


@pytest.fixture
def public_data():
    """The folder of public data sets, which are not part of this repository."""
    if not os.environ.get("PAIRWELL_DATA"):
        pytest.skip("set PAIRWELL_DATA to the folder of public data sets")
    return Path(os.environ["PAIRWELL_DATA"])
