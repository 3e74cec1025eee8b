"""What the run found, in a few lines. Fails if any claim, or any run of a sweep, has failed."""

from collections import Counter

from arboreal.errors import ArborealError
from arboreal.paper.results.storage import read_json, read_table, write_text
from arboreal.paper.running.job import Job


def main(job: Job) -> None:
    summary, claims = read_json(job.input.summary), read_table(job.input.claims)
    failures = [f"{c['id']}: {c['computed']}" for c in claims if c["status"] == "failed"]
    for paths in zip(job.input.swept, job.input.checks, job.input.winners, strict=True):
        swept, check, winner = map(read_json, paths)
        best = winner["best"]
        if (
            swept["outside_bounds"]
            or check["largest_error"] > check["tolerance"]
            or (best and abs(best["exponent"] - best["exact_exponent"]) > 1e-9)
        ):
            failures.append(f"{paths[0]}: the run fails a check on its coefficients")
    if failures:
        raise ArborealError(f"claims failed; see {job.input.claims}\n  " + "\n  ".join(failures))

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
    statuses = Counter(claim["status"] for claim in claims)
    lines += [
        "Elimination was checked against {checked_against}.".format(**summary),
        "Claims: " + ", ".join(f"{n} {status}" for status, n in statuses.most_common()) + ".",
    ]
    if statuses["calibrated"]:
        lines.append("The wing is a stand-in, picked to match the paper's 1.2e5.")
    sweep = ", results/sweep.tsv" if job.input.swept else ""
    lines.append(f"See results/claims.md, results/summary.json{sweep} and figures/.")
    write_text(job.output.findings, "\n".join(lines) + "\n")
