"""Joins the atlas's shards, and fails if any wing contradicts the theorem."""

from collections import Counter
from typing import Any

from logged import snakemake

from arboreal.errors import ArborealError
from arboreal.paper.results.storage import read_json, write_records, write_table

JUDGED = ["teeth", "bound", "certified", "attained"]


def write_counts(path: str, rows: list[dict[str, Any]], columns: list[str]) -> None:
    counts = Counter(tuple(row[column] for column in columns) for row in rows)
    write_table(path, [*columns, "wings"], [[*row, n] for row, n in sorted(counts.items())])


shards = [read_json(path) for path in snakemake.input.shards]
small, searched = [row for shard in shards for row in shard["small"]], []
for group in ("family", "others"):
    rows = sorted((row for shard in shards for row in shard[group]), key=lambda row: row["wing"])
    if not rows:
        raise ArborealError("atlas: no wing fits this family; exclude fewer exit degrees")
    write_records(snakemake.output[group], rows)
    searched += [row | {"group": group} for row in rows]
for row in small + searched:
    if not row["attained"] or row.get("best_exponent", 0) > row["bound"]:
        raise ArborealError(f"atlas: this wing contradicts the theorem of docs/atlas.md: {row}")
rounded = [row | {"best_exponent": f"{row['best_exponent']:.2f}"} for row in searched]
facts = ["group", "vertices", "proximal", "has_comb", "proved_suboptimal", "best_exponent"]
write_counts(snakemake.output.score, rounded, facts + JUDGED)
write_counts(snakemake.output.small, small, list(small[0]))
