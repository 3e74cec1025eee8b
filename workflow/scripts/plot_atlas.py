"""The atlas's figure."""

from logged import snakemake

from arboreal.paper.figures import atlas
from arboreal.paper.figures.saving import save_figure
from arboreal.paper.results.storage import read_table

survey = snakemake.params.survey
as_in_paper = [survey[key] for key in ("alpha", "exponent_range", "threshold")] == [
    10,
    (-3, 3),
    1.4,
]
tables = read_table(snakemake.input.wings), read_table(snakemake.input.trees)
save_figure(
    snakemake,
    lambda style: atlas.draw(
        *tables, snakemake.params.name, survey["threshold"], survey["samples"], as_in_paper
    ),
)
