"""One shard of the atlas: every n-th wing of the family, of all small ones, and of the others."""

import random
from itertools import islice

from logged import snakemake

from arboreal.discrimination.best_exponent import best_exponent
from arboreal.paper.atlas.family import every_wing, random_wing, wing_family
from arboreal.paper.atlas.survey import Survey, described, judged
from arboreal.paper.results.storage import write_json

atlas, survey = snakemake.params.atlas, Survey(**snakemake.params.survey)
part = (int(snakemake.wildcards.part), None, atlas["shards"])
family = islice(
    enumerate(wing_family(atlas["vertices"], atlas["proximal"], atlas["excluded_exit_degrees"]), 1),
    *part,
)
generator = random.Random(survey.seed)
sizes = [size for size in atlas["other_sizes"] for _ in range(atlas["others_of_each_size"])]
others = (random_wing(n, k, generator) for n, k in sizes)
write_json(
    snakemake.output.rows,
    {
        "family": [
            {"wing": n} | described(wing) | survey.sampled(wing) | survey.searched(wing)
            for n, wing in family
        ],
        "small": [
            {"vertices": len(wing.vertices), "proximal": len(wing.proximal)}
            | {"driven_at_reference": wing.reference in wing.energetic}
            | judged(best_exponent(wing, alpha=survey.alpha))
            for wing in islice(every_wing(atlas["exhaustive_vertices"]), *part)
        ],
        "others": [
            {"wing": n} | described(wing) | survey.searched(wing)
            for n, wing in islice(enumerate(others, 1), *part)
        ],
    },
)
