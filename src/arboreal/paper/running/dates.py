"""Mends files that are dated in the future, as after a copy from a machine whose clock is fast."""

import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

# Snakemake holds dates as floats, which cannot tell nanoseconds apart.
STEP_NS = 10_000


def bring_to_present(folders: Iterable[Path], clock: Path) -> None:
    """Date the folders' future files just before now, in the same order as they had.

    Snakemake fails a job whose input is newer than its output, and reruns one whose script is.
    `clock` is touched to learn the time, since a file server need not agree with this machine.
    """
    dates = {}
    for folder in folders:
        for path in folder.rglob("*"):
            with suppress(OSError):  # a broken link, or a file that another run has just removed
                dates[path] = path.stat().st_mtime_ns
    os.utime(clock)
    now = clock.stat().st_mtime_ns
    latest_first = sorted({date for date in dates.values() if date > now}, reverse=True)
    mended = {date: now - rank * STEP_NS for rank, date in enumerate(latest_first)}
    for path, date in dates.items():
        if date in mended:
            with suppress(OSError):  # a read-only checkout costs only needless reruns
                os.utime(path, ns=(mended[date], mended[date]))
