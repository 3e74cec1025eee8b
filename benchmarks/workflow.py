"""The whole workflow on two cores, as a user runs it."""

import math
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

CORES = 2
LARGE_RUN = 10**9
SETS_PER_CALL = 2_500_000
# Two counts from different seeds may differ by this many standard errors.
MOST_STANDARD_ERRORS = 5
SHOWN_OF_A_FAILURE = 2000


def time_workflow(*config: str, project: str = ".", **variables: str) -> float:
    """The seconds of one run. `config` has entries such as seed=2."""
    command = [sys.executable, f"{project}/reproduce", "--cores", str(CORES)]
    if config:
        command += ["--config", *config]
    seconds, done = best_time(
        lambda: subprocess.run(command, capture_output=True, env=os.environ | variables), repeats=1
    )
    last_words = done.stderr.decode()[-SHOWN_OF_A_FAILURE:]
    require(done.returncode == 0, f"the workflow failed\n{last_words}")
    return seconds


def count_accepted(seed: int) -> int:
    return len(arboreal.screen(STAND_IN, SETS_PER_CALL, seed=seed).sample)


def paper_rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        outdir = f"outdir={folder}"
        yield Row("./reproduce from clean", time_workflow(outdir), limit=15)
        yield Row("After a change of threshold", time_workflow(outdir, "threshold=1.2"), limit=6)


def large_run_row() -> Row:
    """The workflow against a bare loop over the library, which shows what Snakemake costs."""
    with tempfile.TemporaryDirectory() as folder:
        ours = time_workflow(f"outdir={folder}", "keep_intermediates=false", f"samples={LARGE_RUN}")
        found = read_json(Path(folder, "results/summary.json"))["accepted"]
    seeds = range(LARGE_RUN // SETS_PER_CALL)
    with ProcessPoolExecutor(CORES) as pool:
        baseline, expected = best_time(lambda: sum(pool.map(count_accepted, seeds)), repeats=1)
    # The variance of each count is at most its mean.
    standard_error = math.sqrt(2 * expected)
    require(abs(found - expected) < MOST_STANDARD_ERRORS * standard_error, "the accepted sets")
    work = f"{LARGE_RUN:,} sets in memory"
    return Row(work, ours, "screen in two processes", baseline, speedup=1 / 1.5)


def fresh_copy_row() -> Row:
    """With the installation, and with nothing in pip's cache."""
    with tempfile.TemporaryDirectory() as folder:
        arboreal.init_project(folder)
        seconds = time_workflow(project=folder, ARBOREAL_ENV="", PIP_NO_CACHE_DIR="1")
    return Row("A fresh copy to its figures", seconds, limit=85)


def rows() -> Iterator[Row]:
    yield from paper_rows()
    yield large_run_row()
    yield fresh_copy_row()
