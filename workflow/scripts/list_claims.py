"""The table of claims. It succeeds even if a claim fails, so that the table stays readable."""

from logged import snakemake

from arboreal.discrimination.wing import Wing
from arboreal.paper.claims import sampled
from arboreal.paper.claims.claim import MEANINGS, evaluate
from arboreal.paper.results.markup import markdown_table
from arboreal.paper.results.storage import read_json, write_records, write_text

INTRODUCTION = """# The paper's claims, checked

An independent check of Çetiner & Gunawardena, Phys. Rev. E 106, 064128 (2022).

"""


wing, summary = Wing(**read_json(snakemake.input.wing)), read_json(snakemake.input.summary)
results = sampled.Results(
    wing, summary, read_json(snakemake.input.best)["best"], read_json(snakemake.input.check)
)
claims = read_json(snakemake.input.theory)["claims"]
claims += read_json(snakemake.input.equations)["claims"]
claims += evaluate(sampled.CLAIMS, results)
if summary["published"]:
    claims = [claim for claim in claims if claim["id"] != "fig3-tail"]
    claims += read_json(snakemake.input.published)["claims"]
claims.sort(key=lambda claim: claim["id"].startswith("slip"))
write_records(snakemake.output.table, claims)
legend = "".join(f"- **{status}**: {meaning}\n" for status, meaning in MEANINGS.items())
write_text(snakemake.output.page, f"{INTRODUCTION}{legend}\n{markdown_table(claims)}")
