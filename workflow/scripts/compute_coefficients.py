"""Stage 4: the eight coefficients of one shard, as shares of their wing's tree weight."""

import numpy as np

from arboreal.discrimination.bulk import Eliminator
from arboreal.discrimination.formula import Coefficients
from arboreal.discrimination.wing import Wing
from arboreal.paper.results.layout import shard_bounds
from arboreal.paper.results.shards import read_batches, write_batches
from arboreal.paper.results.storage import read_json
from arboreal.paper.results.stored_trees import stored_tree_summer
from arboreal.paper.running.job import Job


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
