"""Stage 4: checks the first sets by a second method, and Eqs. 13 to 30 in fractions."""

from logged import snakemake

from arboreal.discrimination.wing import Wing
from arboreal.paper.claims import discrimination
from arboreal.paper.claims.claim import evaluate
from arboreal.paper.results.storage import read_json, write_json
from arboreal.paper.stages.coefficients import check
from arboreal.paper.stages.runs import run_named

wing, run = Wing(**read_json(snakemake.input.wing)), run_named(snakemake.wildcards)
trees = snakemake.input.trees if read_json(snakemake.input.count_file)["listed"] else None
write_json(snakemake.output.check, check(wing, run, snakemake.params.samples, trees))
claims = evaluate(discrimination.CLAIMS, discrimination.Model(wing, run.alpha))
write_json(snakemake.output.claims, {"claims": claims})
