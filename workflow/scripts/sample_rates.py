"""Stage 3: one shard of free equilibrium rates."""

import numpy as np

from arboreal.discrimination.sampling import Sampler
from arboreal.discrimination.wing import Wing
from arboreal.paper.results.layout import shard_bounds
from arboreal.paper.results.shards import edge_columns, write_batches
from arboreal.paper.results.storage import read_json
from arboreal.paper.running.job import Job


def main(job: Job) -> None:
    wing = Wing(**read_json(job.input.wing))
    start, stop = shard_bounds(job.wildcards.shard)
    sampler = Sampler(wing, job.params.seed, job.params.exponent_range)
    batches = (rates for _, rates in sampler.batches(start, stop))
    write_batches(
        job.output.rates, edge_columns(wing.free_edges), np.float32, stop - start, batches
    )
