"""One page that needs no network: findings, figures, claims and the rule graph."""

import base64
from pathlib import Path

from jinja2 import Environment

from arboreal.paper.archive.rule_graph import lay_out
from arboreal.paper.claims.claim import MEANINGS
from arboreal.paper.figures.captions import CAPTIONS
from arboreal.paper.results.storage import read_table, write_text
from arboreal.paper.running.job import Job


def main(job: Job) -> None:
    images = [Path(path) for path in job.input.figures if path.endswith(".png")]
    page = Environment(autoescape=True, trim_blocks=True).from_string(job.params.template)
    text = page.render(
        findings=Path(job.input.findings).read_text("utf-8").splitlines()[:-1],
        description=job.params.description,
        figures=[(CAPTIONS[p.stem], base64.b64encode(p.read_bytes()).decode()) for p in images],
        meanings=MEANINGS,
        claims=read_table(job.input.claims),
        graph=lay_out(job.params.links),
    )
    write_text(job.output.page, text)
