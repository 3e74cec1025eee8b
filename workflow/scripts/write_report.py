"""One page that needs no network: findings, figures, claims, provenance and the rule graph."""

import base64
from pathlib import Path

from jinja2 import Environment
from logged import snakemake

from arboreal.paper.archive.provenance import described
from arboreal.paper.archive.rule_graph import lay_out
from arboreal.paper.claims.claim import MEANINGS, by_urgency
from arboreal.paper.figures.captions import CAPTIONS
from arboreal.paper.results.storage import read_table, write_text

images = [Path(path) for path in snakemake.input.figures if path.endswith(".png")]
page = Environment(autoescape=True, trim_blocks=True).from_string(snakemake.params.template)
text = page.render(
    findings=Path(snakemake.input.findings).read_text("utf-8").splitlines()[:-1],
    description=snakemake.params.description,
    provenance=described(snakemake.params.provenance),
    figures=[(CAPTIONS[p.stem], base64.b64encode(p.read_bytes()).decode()) for p in images],
    meanings=MEANINGS,
    claims=by_urgency(read_table(snakemake.input.claims)),
    graph=lay_out(snakemake.params.links),
)
write_text(snakemake.output.page, text)
