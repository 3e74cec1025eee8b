"""The whole workflow on two cores, as a user runs it."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import arboreal
from arboreal.paper.results.storage import read_json
from arboreal.paper.stand_in import STAND_IN
from timing import Row, best_time, require

LARGE, PART = 10**9, 2_500_000


def timed(*arguments: str, project: str = ".", **variables: str) -> float:
    command = [sys.executable, f"{project}/reproduce", *arguments]
    seconds, done = best_time(
        lambda: subprocess.run(command, capture_output=True, env=os.environ | variables), 1
    )
    require(done.returncode == 0, f"the workflow failed\n{done.stderr.decode()[-2000:]}")
    return seconds


def accepted(seed: int) -> int:
    return len(arboreal.screen(STAND_IN, PART, seed=seed).sample)


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        run = ["--cores", "2", "--config", f"outdir={folder}"]
        yield Row("./reproduce from clean", timed(*run), limit=15)
        yield Row("After a change of threshold", timed(*run, "threshold=1.2"), limit=6)
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(2) as pool:
        run = ["--cores", "2", "--config", f"outdir={folder}", "keep_intermediates=false"]
        ours = timed(*run, f"samples={LARGE}")
        theirs, count = best_time(lambda: sum(pool.map(accepted, range(LARGE // PART))), 1)
        found = read_json(Path(folder, "results/summary.json"))["accepted"]
        require(abs(found - count) < 5 * (2 * count) ** 0.5, "the accepted sets")
        yield Row(f"{LARGE:,} sets in memory", ours, "screen in two processes", theirs, 1 / 1.5)
    with tempfile.TemporaryDirectory() as folder:
        arboreal.init_project(folder)
        fresh = {"project": folder, "ARBOREAL_ENV": "", "PIP_NO_CACHE_DIR": "1"}
        yield Row("A fresh copy to its figures", timed("--cores", "2", **fresh), limit=85)
