"""Care of the output folder: one run at a time, and room on the disk."""

import fcntl
import os
import shutil
from pathlib import Path

from arboreal.errors import ArborealError
from arboreal.paper.config.study import Study
from arboreal.paper.results import layout

MOST_SHARDS = 5000
# An accepted set takes 24 bytes, and seldom are more than a third accepted.
ACCEPTED_BYTES = 8
SMALL_FILES = 20_000_000


def lock(outdir: Path) -> None:
    """Held until this process ends, however it ends, so it never needs undoing."""
    path = outdir / layout.LOCK
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        fcntl.flock(os.open(path, os.O_RDWR | os.O_CREAT, 0o666), fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise ArborealError(
            f"another run is already using {outdir}; wait for it, or choose another outdir"
        ) from None


def require_room(study: Study, parallel_jobs: int) -> None:
    settings = study.settings
    at_once = settings.samples
    if not settings.keep_intermediates:
        at_once = min(at_once, (parallel_jobs + 1) * settings.shard_size)
    shards = -(-settings.samples // settings.shard_size)
    folders = {}
    for run in study.runs:
        folders[run.path(layout.RATES, shard="")] = 4 * len(study.wings[run.wing].free_edges)
        folders[run.path(layout.COEFFICIENTS, shard="")] = 64
        folders[run.path(layout.ACCEPTED, shard="")] = ACCEPTED_BYTES
    needed = SMALL_FILES
    for pattern, size in folders.items():
        held = sum(path.stat().st_size for path in Path(pattern).parent.glob("*.npy"))
        needed += max(0, at_once * size - held)
    if needed > (free := shutil.disk_usage(".").free):
        remedy = "keep_intermediates=false" if settings.keep_intermediates else "a lower shard_size"
        raise ArborealError(
            f"this run needs about {needed / 1e9:.3g} GB of disk, and {study.outdir} has "
            f"{free / 1e9:.3g} GB free; make room, choose another outdir, or set {remedy}"
        )
    if shards > MOST_SHARDS:
        raise ArborealError(
            f"samples and shard_size make {shards:,} shards, and the limit is {MOST_SHARDS:,}; "
            "raise shard_size"
        )
