"""Stages 3 to 5 of one shard in memory, a part at a time."""

from typing import Any

from logged import snakemake

from arboreal.discrimination.sampling import Sampler
from arboreal.discrimination.wing import Wing
from arboreal.paper.results.shards import write_columns
from arboreal.paper.results.storage import read_json, write_json
from arboreal.paper.stages.coefficients import method_for
from arboreal.paper.stages.filtering import sift
from arboreal.paper.stages.runs import run_named, shard_bounds
from arboreal.paper.stages.tallies import added, best_sets, least_counted, tally

PART = 2**22

wing, run = Wing(**read_json(snakemake.input.wing)), run_named(snakemake.wildcards)
sampler = Sampler(wing, run.seed, run.exponent_range)
method = method_for(wing, run, snakemake.input.trees)
start, stop = shard_bounds(snakemake.wildcards.shard)
floor = least_counted(snakemake.params.bins["edges"], len(wing.proximal))
tallies, best = [], list[Any]()
for first in range(start, stop, PART):
    last = min(first + PART, stop)
    batches = ((rates, method(rates)) for _, rates in sampler.batches(first, last))
    sifted = sift(wing, run, method.error, first, batches, floor)
    tallies.append(tally(last - first, sifted, **snakemake.params.bins))
    best = [best_sets([*best, sifted["accepted"]], len(wing.proximal))]
write_json(snakemake.output.tally, added(tallies))
write_columns(snakemake.output.best, best[0])
