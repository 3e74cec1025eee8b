"""Stage 4: the eight coefficients of one shard, as shares of their wing's tree weight."""

import numpy as np

from arboreal.discrimination.bulk import Eliminator
from arboreal.discrimination.formula import Coefficients
from arboreal.discrimination.wing import Wing
from arboreal.pipeline.job import Job
from arboreal.pipeline.layout import shard_bounds
from arboreal.pipeline.shards import read_batches, write_batches
from arboreal.pipeline.storage import read_json
from arboreal.pipeline.stored_trees import stored_tree_summer


def main(job: Job) -> None:
    wing, params = Wing(**read_json(job.input.wing)), job.params
    method = (
        stored_tree_summer(job.input.trees, wing, params)
        if job.input.trees
        else Eliminator(wing, params.alpha, params.exponent_range)
    )
    start, stop = shard_bounds(job.wildcards.shard)
    batches = map(method, read_batches(job.input.rates))
    write_batches(job.output.coefficients, Coefficients._fields, np.float64, stop - start, batches)
