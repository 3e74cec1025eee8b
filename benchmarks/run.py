"""./reproduce benchmark [GROUP …]: writes results/benchmark.tsv."""

import os
import sys
from importlib import import_module
from importlib.util import find_spec

from arboreal.cli.output import print_table
from arboreal.errors import ArborealError
from arboreal.paper.results.storage import write_records
from timing import Row

GROUPS = ("screening", "trees", "solving", "kinetics", "growth", "workflow")
PEERS = ("graphillion", "kda", "PyGT", "quantecon")
TABLE = "results/benchmark.tsv"
THREADS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "NUMBA_NUM_THREADS")


def record(row: Row) -> dict[str, object]:
    ratio = row.baseline and row.baseline / row.ours
    met = ratio >= row.speedup if ratio and row.speedup else row.limit and row.ours <= row.limit
    return {
        "work": row.work,
        "seconds": float(f"{row.ours:.3g}"),
        "against": row.against,
        "its_seconds": float(f"{row.baseline:.3g}") if row.baseline else "",
        "speedup": float(f"{ratio:.3g}") if ratio else "",
        "target": f"{row.speedup:.4g}×" if row.speedup else f"{row.limit} s" if row.limit else "",
        "met": {True: "yes", False: "no"}.get(met, ""),  # type: ignore[arg-type]
        "note": row.note,
    }


def main(groups: list[str]) -> None:
    if not set(groups) <= set(GROUPS):
        raise ArborealError(f"the benchmarks are {', '.join(GROUPS)}")
    # One core for both sides; this must precede the first import of NumPy.
    os.environ.update(dict.fromkeys(THREADS, "1"))
    if missing := [peer for peer in PEERS if not find_spec(peer)]:
        print(f"Not installed, so left out: {', '.join(missing)}")
    records: list[dict] = []
    for group in groups or GROUPS:
        print(f"Timing {group}…", flush=True)
        records += map(record, import_module(group).rows())
    write_records(TABLE, records)
    print_table(list(records[0]), [list(r.values()) for r in records])


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except ArborealError as error:
        sys.exit(f"Error: {error}")
