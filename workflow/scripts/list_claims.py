"""The table of claims. It succeeds even if a claim fails, so that the table stays readable."""

from arboreal.discrimination.wing import Wing
from arboreal.paper.claims import discrimination, sampled
from arboreal.paper.claims.claim import MEANINGS, evaluate
from arboreal.paper.results.markup import markdown_table
from arboreal.paper.results.storage import read_json, write_records, write_text
from arboreal.paper.running.job import Job

INTRODUCTION = """# The paper's claims, checked

An independent check of Çetiner & Gunawardena, Phys. Rev. E 106, 064128 (2022).

"""


def main(job: Job) -> None:
    wing, summary = Wing(**read_json(job.input.wing)), read_json(job.input.summary)
    results = sampled.Results(
        wing, summary, read_json(job.input.best)["best"], read_json(job.input.check)
    )
    claims = read_json(job.input.theory)["claims"]
    claims += evaluate(discrimination.CLAIMS, discrimination.Model(wing, summary["alpha"]))
    claims += evaluate(sampled.CLAIMS, results)
    claims.sort(key=lambda claim: claim["id"].startswith("slip"))
    write_records(job.output.table, claims)
    legend = "".join(f"- **{status}**: {meaning}\n" for status, meaning in MEANINGS.items())
    write_text(job.output.page, f"{INTRODUCTION}{legend}\n{markdown_table(claims)}")
