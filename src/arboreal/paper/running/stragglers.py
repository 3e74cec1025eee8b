"""Keeps a new run from starting while jobs of a killed one live on.

Such a job could finish last, and put its result in place of the one that the new run recorded.

Every job loads this module, so it imports little.
"""

import fcntl
import os
import sys
from contextlib import suppress
from pathlib import Path

# In the output folder. Each job holds a share of it.
JOBS_LOCK = Path(".snakemake/jobs.lock")


def announce_job() -> None:
    """The share is held until this process ends, however it ends."""
    with suppress(OSError):  # this file system has no locks
        descriptor = os.open(JOBS_LOCK, os.O_RDWR | os.O_CREAT, 0o666)
        fcntl.flock(descriptor, fcntl.LOCK_SH)


def wait_for_stragglers(outdir: Path) -> None:
    # Either no job has ever run here, or this file system has no locks.
    with suppress(OSError), (outdir / JOBS_LOCK).open("r+") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            print("Waiting for the jobs of an earlier run to end.", file=sys.stderr)
            fcntl.flock(lock, fcntl.LOCK_EX)
