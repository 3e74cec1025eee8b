"""Fig. 3: what the sampled parameter sets show."""

from typing import Any, NamedTuple

from arboreal.discrimination.wing import Wing
from arboreal.paper.claims.claim import CALIBRATED, Claims, Finding, within
from arboreal.paper.stand_in import is_stand_in

CLAIMS = Claims()
PAPERS_SAMPLES = 10**7


class Results(NamedTuple):
    wing: Wing
    summary: dict[str, Any]
    best: dict[str, Any] | None
    check: dict[str, Any]

    @property
    def has_papers_parameters(self) -> bool:
        chosen = [self.summary[key] for key in ("samples", "alpha", "exponent_range")]
        return chosen == [PAPERS_SAMPLES, 10, [-3, 3]]

    @property
    def is_on_stand_in(self) -> bool:
        return is_stand_in(self.wing) and not self.summary.get("published")


@CLAIMS.add("eq30-sampled", "Methods", "The sampled sets' coefficients are those of Eq. 30")
def _(results: Results) -> Finding:
    check = results.check
    subject = f"elimination against {check['against']}, on {check['samples']:,} sets"
    return within(subject, [check["largest_error"]], check["tolerance"])


@CLAIMS.add("eq19-bounds", "Eq. 19", "ε_eq^K < ε < ε_eq^(2−K)")
def _(results: Results) -> Finding:
    outside, samples = results.summary["outside_bounds"], results.summary["samples"]
    return f"{outside:,} of {samples:,} sets can leave the bounds at any m", outside == 0


@CLAIMS.add("fig3-sampling", "Methods", "About 1e7 sets, with exponents in [−3, 3] and ε_eq = 0.1")
def _(results: Results) -> Finding:
    text = "{samples:,} sets, with exponents in {exponent_range} and α = {alpha:g}"
    return text.format(**results.summary), results.has_papers_parameters or None


@CLAIMS.add(
    "fig3-optimal", "Fig. 3B", "With K = 3 and one energetic edge, ε_eq³ < ε < ε_eq² occurs"
)
def _(results: Results) -> Finding:
    summary = results.summary
    text = "{optimal:,} of {samples:,} sets are optimal, with K = {proximal}".format(**summary)
    if results.is_on_stand_in:
        text += ", on the stand-in for Fig. 3A"
    if summary["proximal"] == 3 and results.best and summary["optimal"]:
        return text, 2 < results.best["exact_exponent"] < 3
    is_papers = results.is_on_stand_in or summary.get("published")
    return text, False if is_papers and results.has_papers_parameters else None


@CLAIMS.add("fig3-best-set", "Fig. 3B", "Eq. 18 at m* gives a set's least error ratio")
def _(results: Results) -> Finding:
    if not (best := results.best):
        return "no set has an interior minimum", None
    subject = f"the best exponent, {best['exponent']:.6f}, against the whole butterfly in fractions"
    return within(subject, [best["exponent"] - best["exact_exponent"]], 1e-9)


@CLAIMS.add(
    "fig3-tail", "Methods", "About 1.2e5 of 1e7 sets have an exponent above 1.4", CALIBRATED
)
def _(results: Results) -> Finding:
    count = results.summary["above_1.4"]
    text = f"{count:,} of {results.summary['samples']:,}"
    if not (results.is_on_stand_in and results.has_papers_parameters):
        return text, None
    return f"{text}, on a stand-in wing picked to match", round(count, -4) == 120_000


# These hold for any run, such as those of a sweep.
CHECKS = Claims(c for c in CLAIMS if c.id in ("eq30-sampled", "eq19-bounds", "fig3-best-set"))
