"""Stage 5: the sets of one shard that satisfy Eqs. 34 and 35, with m* and the exponent."""

import numpy as np

from arboreal.discrimination.bulk import Eliminator
from arboreal.discrimination.filtering import Filter, breaks_bounds
from arboreal.discrimination.wing import Wing
from arboreal.paper.results.layout import shard_bounds
from arboreal.paper.results.shards import read_batches, write_columns
from arboreal.paper.results.storage import read_json
from arboreal.paper.results.stored_trees import stored_tree_summer
from arboreal.paper.running.job import Job


def main(job: Job) -> None:
    wing, params = Wing(**read_json(job.input.wing)), job.params
    eliminator = Eliminator(wing, params.alpha, params.exponent_range)
    method = stored_tree_summer(job.input.trees, wing, params) if job.input.trees else eliminator
    sieve, proximal = Filter(eliminator, method.error), len(wing.proximal)
    first, outside = shard_bounds(job.wildcards.shard)[0], []
    batches = read_batches(job.input.rates), read_batches(job.input.coefficients)
    for rates, shares in zip(*batches, strict=True):
        sieve.add(first, rates, shares)
        broken = breaks_bounds(shares, params.alpha, proximal, method.error)
        outside.append(first + np.flatnonzero(broken))
        first += rates.shape[1]
    accepted = sieve.finish()
    write_columns(job.output.accepted, accepted._asdict())

    outside.append(accepted.sample[~(accepted.exponent < proximal)])
    flags = {
        "close_call": np.concatenate(sieve.close_calls),
        "outside_bounds": np.concatenate(outside),
    }
    flagged = np.union1d(*flags.values())
    marks = {name: np.isin(flagged, samples) for name, samples in flags.items()}
    write_columns(job.output.flags, {"sample": flagged, **marks})
