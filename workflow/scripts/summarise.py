"""A run's totals and histogram."""

from itertools import pairwise

from logged import snakemake

from arboreal.discrimination.minimum import FLAT, structural_obstacle
from arboreal.discrimination.wing import Wing
from arboreal.paper.results.storage import read_json, write_json, write_table
from arboreal.paper.stages.runs import run_named
from arboreal.paper.stages.tallies import added, count_error

wing, run = Wing(**read_json(snakemake.input.wing)), run_named(snakemake.params.run)
totals = added([read_json(path) for path in snakemake.input.tallies])
edges, best = snakemake.params.bins["edges"], read_json(snakemake.input.best)["best"]
columns = ["lower", "upper", "count", "standard_error", "rejected", "rejected_standard_error"]
rows = []
for bounds, *counts in zip(
    pairwise(edges), totals.pop("bins"), totals.pop("rejected_bins"), strict=True
):
    errors = [round(count_error(count, totals["samples"]), 2) for count in counts]
    rows.append([*bounds, counts[0], errors[0], counts[1], errors[1]])
write_table(snakemake.output.histogram, columns, rows)
obstacle = structural_obstacle(wing)
facts = {
    "best_exponent": best["exponent"] if best else None,
    "optimal_sets_listed": min(totals["optimal"], snakemake.params.most),
    "flat": totals["samples"] if obstacle == FLAT else 0,
    "why_none_accepted": obstacle,
    "threshold": edges[0],
    "wing": run.wing,
    "proximal": len(wing.proximal),
    "trees": read_json(snakemake.input.count_file)["count"],
}
facts |= run._asdict() | {"checked_against": read_json(snakemake.input.check)["against"]}
published, ours = snakemake.params.bins["published"], totals.pop("published_bins")
facts["published"] = published is not None
facts["published_counts"] = [[*bar, n] for bar, n in zip(published or [], ours, strict=True)]
write_json(snakemake.output.summary, totals | facts)
