"""What the run found, in a few lines. Fails if any claim, or any run of a sweep, has failed."""

from collections import Counter

from logged import snakemake

from arboreal.discrimination.wing import Wing
from arboreal.errors import ArborealError
from arboreal.paper.claims.claim import evaluate
from arboreal.paper.claims.sampled import CHECKS, Results
from arboreal.paper.results.storage import read_json, read_table, write_text

summary, claims = read_json(snakemake.input.summary), read_table(snakemake.input.claims)
failures = [f"{c['id']}: {c['computed']}" for c in claims if c["status"] == "failed"]
runs = (snakemake.input[name] for name in ("wings", "swept", "winners", "checks"))
for paths in zip(*runs, strict=True):
    wing, swept, winner, check = map(read_json, paths)
    rows = evaluate(CHECKS, Results(Wing(**wing), swept, winner["best"], check))
    failures += [f"{paths[1]}, {r['id']}: {r['computed']}" for r in rows if r["status"] == "failed"]
if failures:
    more = [f"… and {len(failures) - 6} more"] if len(failures) > 6 else []
    heading = f"claims failed; see {snakemake.input.claims}"
    raise ArborealError("\n".join([heading, *failures[:6], *more]))

lines = [
    "Of {samples:,} parameter sets on the wing {wing} (K = {proximal}, α = {alpha:g}), "
    "{accepted:,} have an interior minimum of ε(m).".format(**summary),
    "{above_threshold:,} have ln ε / ln ε_eq above {threshold:g}, and {optimal:,} "
    "discriminate optimally.".format(**summary),
]
if summary["best_exponent"]:
    lines[-1] += " The best reaches {best_exponent:.4f}.".format(**summary)
if summary["why_none_accepted"]:
    lines.append("None can be accepted: {why_none_accepted}.".format(**summary))
if summary["rejected_best_exponent"]:
    lines.append(
        "Eqs. 34 and 35 reject sets whose ε is least as m → 0 or ∞: {rejected_above_threshold:,} "
        "of those are above {threshold:g}, and {rejected_optimal:,} are optimal. "
        "The best reaches {rejected_best_exponent:.4f}.".format(**summary)
    )
statuses = Counter(claim["status"] for claim in claims)
lines += [
    "Elimination was checked against {checked_against}.".format(**summary),
    "Claims: " + ", ".join(f"{n} {status}" for status, n in statuses.most_common()) + ".",
]
if statuses["calibrated"]:
    lines.append("The wing is a stand-in, picked to match the paper's 1.2e5.")
if summary["published"]:
    tail = next(claim["status"] for claim in claims if claim["id"] == "fig3-tail")
    lines.append(f"The wing is entered as the published one. The paper's 1.2e5 is {tail}.")
sweep = ", results/sweep.tsv" if snakemake.input.swept else ""
lines.append(f"See results/claims.md, results/summary.json{sweep} and figures/.")
write_text(snakemake.output.findings, "\n".join(lines) + "\n")
