from dataclasses import replace

import pytest

from arboreal.paper.claims import sampled
from arboreal.paper.claims.claim import evaluate
from oracles import STAND_IN

SUMMARY = {"samples": 10**7, "alpha": 10, "exponent_range": [-3, 3], "proximal": 3}
SUMMARY |= {"above_1.4": 118_000, "optimal": 500, "outside_bounds": 0}
BEST = {"exponent": 2.5, "exact_exponent": 2.5}
CHECK = {"against": "trees", "samples": 9, "largest_error": 0.0, "tolerance": 1e-12}


def statuses(wing=STAND_IN, **changes):
    evidence = [{k: changes.get(k, v) for k, v in part.items()} for part in (SUMMARY, BEST, CHECK)]
    rows = evaluate(sampled.CLAIMS, sampled.Results(wing, *evidence))
    return {row["id"]: row["status"] for row in rows}


def test_the_tail_is_calibrated_only_on_the_stand_in_at_full_size():
    assert statuses()["fig3-tail"] == "calibrated"
    assert "failed" not in statuses().values()
    assert statuses(samples=10**6)["fig3-tail"] == "not applicable"
    assert statuses(replace(STAND_IN, exit="4"))["fig3-tail"] == "not applicable"


@pytest.mark.parametrize(
    "change, row",
    [
        ({"above_1.4": 100_000}, "fig3-tail"),
        ({"optimal": 0}, "fig3-optimal"),
        ({"outside_bounds": 1}, "eq19-bounds"),
        ({"exponent": 2.5000001}, "fig3-best-set"),
        ({"largest_error": 1e-9}, "eq30-sampled"),
        ({"largest_error": float("nan")}, "eq30-sampled"),
    ],
)
def test_each_check_on_the_samples_can_fail(change, row):
    assert [name for name, status in statuses(**change).items() if status == "failed"] == [row]
