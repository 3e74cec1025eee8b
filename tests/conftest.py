import fcntl
import os

import pytest
from hypothesis import HealthCheck, settings

from arboreal.engines import compiled, solver
from arboreal.graph import connectivity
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


@pytest.fixture
def compiled_only(monkeypatch):
    """Treats every graph as one too large for decimals."""
    nothing = solver.Budget(edges=-1, operations=0)
    monkeypatch.setattr(solver, "AT_ONCE", nothing)
    monkeypatch.setattr(solver, "AFFORDABLE", nothing)
    monkeypatch.setattr(compiled, "MOST_VERTICES_IN_DECIMALS", 0)
    monkeypatch.setattr(connectivity, "MOST_EDGES_IN_PYTHON", 0)


@pytest.fixture(params=["decimals", "compiled"])
def each_engine(request):
    if request.param == "compiled":
        request.getfixturevalue("compiled_only")


@pytest.fixture(scope="session")
def finished(tmp_path_factory):
    """A small run, made once for all the workers, which tests must not change."""
    shared = tmp_path_factory.getbasetemp()
    shared = shared.parent if "PYTEST_XDIST_WORKER" in os.environ else shared
    checkout, said = Checkout(shared / "a spaced folder"), shared / "said.txt"
    with (shared / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not said.exists():
            checkout = Checkout.fresh(checkout.folder)
            checkout.run()
            said.write_text(checkout.said, "utf-8")
    checkout.said = said.read_text("utf-8")
    return checkout


@pytest.fixture
def checkout(finished, tmp_path):
    return finished.copied(tmp_path / "another folder")
