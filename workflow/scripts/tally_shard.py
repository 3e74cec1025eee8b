"""One shard's counts."""

from logged import snakemake

from arboreal.paper.results.shards import read_columns
from arboreal.paper.results.storage import write_json
from arboreal.paper.stages.runs import shard_bounds
from arboreal.paper.stages.tallies import tally

start, stop = shard_bounds(snakemake.wildcards.shard)
sifted = {name: read_columns(snakemake.input[name]) for name in ("accepted", "rejected", "flags")}
write_json(snakemake.output.tally, tally(stop - start, sifted, **snakemake.params.bins))
