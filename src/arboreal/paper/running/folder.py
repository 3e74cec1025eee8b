"""Care of the output folder: one run at a time, and room on the disk."""

import fcntl
import os
import shutil
import sys
from functools import cache
from pathlib import Path

from arboreal.errors import ArborealError
from arboreal.paper.config.study import Study
from arboreal.paper.running.stragglers import wait_for_stragglers

LOCK = "results/.lock"
# A set's eight coefficients, and its row among the accepted or rejected ones.
BYTES_IN_A_RUN = 64 + 24
BYTES_IN_A_RATE = 4
# The figures, tables and logs together.
SMALL_FILES = 20_000_000
GIGABYTE = 1e9


@cache  # the launcher and the workflow both ask, and a second lock would wait on the first
def lock(outdir: Path) -> None:
    """Held until this process ends, however it ends. Snakemake's own would outlive a kill."""
    path = outdir / LOCK
    path.parent.mkdir(parents=True, exist_ok=True)
    descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o666)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise ArborealError(
            f"another run is already using {outdir}; wait for it, or choose another outdir"
        ) from None
    except OSError:
        print(f"Note: {outdir} cannot be locked, so start no second run in it.", file=sys.stderr)
    wait_for_stragglers(outdir)


def require_room(study: Study, outdir: Path, already_stored: int) -> None:
    """`already_stored` is the size in bytes of the study's shards that exist."""
    needed = SMALL_FILES
    advice = "make room, or choose another outdir"
    if study.settings.keep_intermediates:
        needed += max(0, study.settings.samples * _bytes_per_sample(study) - already_stored)
        advice += ", or set keep_intermediates=false"
    free = shutil.disk_usage(outdir).free
    if needed > free:
        raise ArborealError(
            f"this run needs about {needed / GIGABYTE:.3g} GB of disk, and {outdir} has "
            f"{free / GIGABYTE:.3g} GB free; {advice}"
        )


def _bytes_per_sample(study: Study) -> int:
    # Runs that differ only in α share their rates.
    draws = {(run.wing, run.exponent_range) for run in study.runs}
    rates = sum(len(study.wings[wing].free_edges) for wing, _ in draws)
    return BYTES_IN_A_RATE * rates + BYTES_IN_A_RUN * len(study.runs)
