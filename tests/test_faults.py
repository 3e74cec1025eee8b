import os
import resource
import signal
import subprocess
import sys
import time

import pytest

from checkout import ENVIRONMENT, Checkout

pytestmark = pytest.mark.workflow


def shards(checkout, kind):
    return sorted(checkout.folder.glob(f"results/wings/**/{kind}/*.npy"))


def wait_for_a_shard(checkout, process):
    while not list(checkout.folder.glob("results/.receipts/**/coefficients/*.json")):
        assert process.poll() is None, process.communicate()[0]
        time.sleep(0.02)


@pytest.mark.parametrize("stop", [signal.SIGKILL, signal.SIGINT])
def test_a_stopped_run_carries_on(finished, tmp_path, stop):
    checkout = Checkout.fresh(tmp_path / "stopped")
    process = checkout.start("--cores", "1")
    wait_for_a_shard(checkout, process)
    os.killpg(process.pid, stop)
    process.communicate()
    assert process.returncode
    first = min(shards(checkout, "rates"), key=os.path.getmtime)
    written = first.stat().st_mtime_ns
    assert checkout.run()["sample_rates"] < 2
    assert first.stat().st_mtime_ns == written
    assert checkout.products() == finished.products()
    assert not list(checkout.folder.rglob("*.partial"))


def test_a_run_that_cannot_write_carries_on(finished, tmp_path):
    checkout = Checkout.fresh(tmp_path / "full")
    done = subprocess.run(
        [sys.executable, checkout.folder / "reproduce"],
        env=ENVIRONMENT,
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1_500_000, 1_500_000)),
    )
    assert done.returncode
    assert "run again" in done.stderr
    assert "Traceback" not in done.stderr
    checkout.run()
    assert checkout.products() == finished.products()


def test_damaged_files_are_noticed_and_remade(finished, checkout):
    os.truncate(shards(checkout, "accepted")[0], 1000)
    os.truncate(shards(checkout, "rates")[1], 1000)
    checkout.edit("results/examples/hypercubes.tsv", "4", "5")
    ran = checkout.run()
    assert (ran["sample_rates"], ran["filter_sets"], ran["count_hypercubes"]) == (1, 2, 1)
    assert checkout.products() == finished.products()


def test_a_second_run_is_refused(tmp_path):
    checkout = Checkout.fresh(tmp_path / "busy")
    first = checkout.start("--cores", "1")
    wait_for_a_shard(checkout, first)
    first.send_signal(signal.SIGSTOP)
    try:
        assert not checkout.run("--config", "seed=2", fails=True)
    finally:
        first.send_signal(signal.SIGCONT)
    assert "another run is already using" in checkout.said
    first.communicate()
    assert (first.returncode, checkout.read("summary.json")["seed"]) == (0, 1)


def test_a_half_built_environment_is_rebuilt_and_a_foreign_one_is_left(tmp_path):
    checkout = Checkout.fresh(tmp_path / "new")
    (checkout.folder / "requirements.lock").write_text("--no-such-option\n")
    leftover = checkout.folder / ".venv/leftover"
    leftover.parent.mkdir()
    leftover.touch()

    def attempt():
        command, bare = (
            [sys.executable, checkout.folder / "reproduce"],
            ENVIRONMENT | {"ARBOREAL_ENV": ""},
        )
        return subprocess.run(command, env=bare, capture_output=True, text=True).stderr

    assert "was not made by this script" in attempt()
    assert leftover.exists()
    (checkout.folder / ".venv/.reproduce").touch()
    assert "the installation stopped" in attempt()
    assert not leftover.exists()
    assert (checkout.folder / ".venv/.reproduce").read_text() == ""
