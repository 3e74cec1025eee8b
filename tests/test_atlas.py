import random
from fractions import Fraction
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

import arboreal as ab
from arboreal.discrimination import optimisation
from arboreal.discrimination.certificate import is_proved_suboptimal
from arboreal.discrimination.comb import comb_scales
from arboreal.paper.atlas.family import random_wing, wing_family
from arboreal.paper.stand_in import is_stand_in
from oracles import AWKWARD, SEEDS, STAND_IN, butterfly_error, wing_of

FAN = wing_of("12 13 14 23 34", "4", "23")


def test_the_comb_rule_holds_on_the_whole_family():
    family = list(wing_family(7, 3, [3]))
    assert len(family) == 1274
    assert sum(map(is_stand_in, family)) == 1
    for wing in family:
        assert (ab.find_comb(wing) is None) == is_proved_suboptimal(wing)


@given(SEEDS, st.sampled_from([(5, 3), (7, 3), (6, 4), (7, 4)]))
def test_a_comb_reaches_k_and_its_absence_is_certified(seed, size):
    wing = random_wing(*size, random.Random(seed))
    comb = ab.find_comb(wing)
    assert (comb is None) == is_proved_suboptimal(wing)
    if comb:
        on_teeth = [v for tooth in comb.teeth for v in tooth]
        assert len(on_teeth) == len(set(on_teeth))
        assert {tooth[0] for tooth in comb.teeth} == set(wing.proximal)
        assert all(e in wing.graph.edges for p in (comb.spine, *comb.teeth) for e in pairwise(p))
        *conductances, m = (Fraction(10**12) ** power for power in comb_scales(wing, comb))
        rates = {edge: conductances[k // 2] for k, edge in enumerate(wing.graph.edges)}
        assert butterfly_error(wing, rates, 10, m) * 10 ** size[1] < 1.001


@pytest.mark.parametrize("wing", [STAND_IN, *AWKWARD.values()])
def test_a_witness_is_in_range_in_balance_and_exact(wing):
    witness = ab.optimise(wing, alpha=5, exponent_range=(-1, 4), m_range=(-2, 6))
    assert all(0.1 <= rate <= 1e4 for rate in witness.rates.values())
    assert 0.01 <= witness.m <= 1e6
    rates = {edge: Fraction(repr(rate)) for edge, rate in witness.rates.items()}
    assert butterfly_error(wing, rates, 5, 1) == Fraction(1, 5)
    assert butterfly_error(wing, rates, 5, Fraction(repr(witness.m))) == witness.exact_error_ratio
    assert 1 <= witness.exponent <= len(wing.proximal)


def test_the_search_needs_no_hint_and_respects_the_certificate(monkeypatch):
    monkeypatch.setattr(optimisation, "find_comb", lambda wing: None)
    assert ab.optimise(FAN, exponent_range=(-30, 30)).exponent > 2.999
    blocked = wing_of("12 13 14 23 34", "3", "23")
    assert is_proved_suboptimal(blocked)
    assert 1.999 < ab.optimise(blocked, exponent_range=(-30, 30)).exponent <= 2
