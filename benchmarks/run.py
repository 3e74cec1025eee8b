"""./reproduce benchmark [screening] [trees] [solving] [workflow]: writes results/benchmark.tsv."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

from arboreal.cli.output import print_table
from arboreal.errors import ArborealError
from arboreal.paper.results.storage import read_json, write_records
from arboreal.paper.running import receipts
from timing import Row, best_time, require

GROUPS = ("screening", "trees", "solving", "workflow")
TABLE = "results/benchmark.tsv"
THREADS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "NUMBA_NUM_THREADS")


def workflow() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        command = [
            sys.executable,
            "-m",
            "snakemake",
            "--cores",
            "2",
            "--config",
            f"outdir={folder}",
        ]
        seconds, done = best_time(lambda: subprocess.run(command, capture_output=True), 1)
        require(done.returncode == 0, f"the workflow failed\n{done.stderr.decode()[-2000:]}")
        samples = read_json(Path(folder, "results/summary.json"))["samples"]
    yield Row("./reproduce from clean", seconds, limit=30, note=f"{samples:,} sets, 2 cores")


def record(row: Row) -> dict[str, object]:
    ratio = row.baseline and row.baseline / row.ours
    met = ratio >= row.speedup if ratio and row.speedup else row.limit and row.ours <= row.limit
    return {
        "work": row.work,
        "seconds": float(f"{row.ours:.3g}"),
        "against": row.against,
        "its_seconds": float(f"{row.baseline:.3g}") if row.baseline else "",
        "speedup": float(f"{ratio:.3g}") if ratio else "",
        "target": f"{row.speedup:g}×" if row.speedup else f"{row.limit} s" if row.limit else "",
        "met": {True: "yes", False: "no"}.get(met, ""),  # type: ignore[arg-type]
        "note": row.note,
    }


def main(groups: list[str]) -> None:
    if not set(groups) <= set(GROUPS):
        raise ArborealError(f"the benchmarks are {', '.join(GROUPS)}")
    # One core for both sides; this must precede the first import of NumPy.
    os.environ.update(dict.fromkeys(THREADS, "1"))
    if missing := [peer for peer in ("graphillion", "kda", "quantecon") if not find_spec(peer)]:
        print(f"Not installed, so left out: {', '.join(missing)}")
    records: list[dict] = []
    for group in groups or GROUPS:
        print(f"Timing {group}…", flush=True)
        records += map(record, workflow() if group == "workflow" else import_module(group).rows())
    receipts.issue(TABLE, None)
    write_records(TABLE, records)
    print_table(list(records[0]), [list(r.values()) for r in records])


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except ArborealError as error:
        sys.exit(f"Error: {error}")
