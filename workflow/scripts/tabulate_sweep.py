"""One row for each run of a sweep."""

from pathlib import Path

from logged import snakemake

from arboreal.paper.results.storage import read_json, write_records
from arboreal.paper.stages.tallies import count_error

rows = []
for path in snakemake.input.summaries:
    summary = read_json(path)
    low, high = summary["exponent_range"]
    row = {key: summary[key] for key in ("wing", "proximal", "alpha")}
    row |= {"exponent_low": low, "exponent_high": high}
    row |= {key: summary[key] for key in ("seed", "samples", "threshold", "accepted")}
    for key in ("above_threshold", "optimal"):
        row[key] = summary[key]
        row[f"{key}_error"] = round(count_error(summary[key], summary["samples"]), 2)
    rows.append(row | {"best_exponent": summary["best_exponent"], "folder": str(Path(path).parent)})
write_records(snakemake.output.table, rows)
