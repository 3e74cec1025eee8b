import pytest
from hypothesis import HealthCheck, settings

from checkout import Checkout

settings.register_profile(
    "quick",
    derandomize=True,
    max_examples=40,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def finished(tmp_path_factory):
    """A small run, which tests must not change."""
    checkout = Checkout.fresh(tmp_path_factory.mktemp("first") / "a spaced folder")
    checkout.ran = checkout.run()
    return checkout


@pytest.fixture
def checkout(finished, tmp_path):
    return finished.copied(tmp_path / "another folder")
