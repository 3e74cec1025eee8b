"""Care of the output folder: one run at a time, and room on the disk."""

import fcntl
import os
import shutil
import sys
from functools import cache
from pathlib import Path

from arboreal.errors import ArborealError
from arboreal.paper.config.study import Study

LOCK = "results/.lock"
# A set's eight coefficients, and its row among the accepted or rejected ones.
BYTES_IN_A_RUN = 64 + 24
SMALL_FILES = 20_000_000


@cache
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


def require_room(study: Study, outdir: Path, held: int) -> None:
    """`held` is the size of the study's shards that exist already."""
    draws = {(run.wing, run.exponent_range) for run in study.runs}
    each = sum(4 * len(study.wings[wing].free_edges) for wing, _ in draws)
    each += BYTES_IN_A_RUN * len(study.runs)
    stored = study.settings.samples * study.settings.keep_intermediates
    needed, free = SMALL_FILES + max(0, stored * each - held), shutil.disk_usage(outdir).free
    if needed > free:
        raise ArborealError(
            f"this run needs about {needed / 1e9:.3g} GB of disk, and {outdir} has "
            f"{free / 1e9:.3g} GB free; make room, or choose another outdir"
            + ", or set keep_intermediates=false"
            * bool(stored)
        )
