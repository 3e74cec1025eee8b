"""Joins the atlas's shards, and scores the comb rule against them."""

from collections import Counter

from logged import snakemake

from arboreal.errors import ArborealError
from arboreal.paper.results.storage import read_json, write_records, write_table

shards = [read_json(path) for path in snakemake.input.shards]
outcomes: Counter[tuple] = Counter()
for group in ("family", "others"):
    rows = sorted((row for shard in shards for row in shard[group]), key=lambda row: row["wing"])
    if not rows:
        raise ArborealError("atlas: no wing fits this family; exclude fewer exit degrees")
    write_records(getattr(snakemake.output, group), rows)
    for row in rows:
        facts = [row[key] for key in ("vertices", "proximal", "has_comb", "proved_suboptimal")]
        outcomes[group, *facts, f"{row['best_exponent']:.2f}"] += 1
write_table(
    snakemake.output.score,
    [
        "group",
        "vertices",
        "proximal",
        "has_comb",
        "proved_suboptimal",
        "best_exponent",
        "wings",
    ],
    [[*outcome, count] for outcome, count in sorted(outcomes.items())],
)
