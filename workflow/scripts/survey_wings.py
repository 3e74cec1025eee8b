"""One shard of the atlas: every n-th wing of the family, and of a sample of other wings."""

import random
from itertools import islice

from arboreal.paper.atlas.family import random_wing, wing_family
from arboreal.paper.atlas.survey import Survey, described
from arboreal.paper.results.storage import write_json
from arboreal.paper.running.job import Job


def main(job: Job) -> None:
    params, survey = job.params, Survey(**job.params.survey)
    part = (int(job.wildcards.part), None, params.shards)
    family = islice(enumerate(wing_family(**params.family), 1), *part)
    generator = random.Random(survey.seed)
    others = (random_wing(n, k, generator) for n, k in params.sizes for _ in range(params.each))
    write_json(
        job.output.rows,
        {
            "family": [
                {"wing": n} | described(wing) | survey.sampled(wing) | survey.searched(wing)
                for n, wing in family
            ],
            "others": [
                {"wing": n} | described(wing) | survey.searched(wing)
                for n, wing in islice(enumerate(others, 1), *part)
            ],
        },
    )
