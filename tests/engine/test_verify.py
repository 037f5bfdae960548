from dataclasses import replace

import pytest

from planner.engine import (
    Demand,
    Form,
    InvalidPlan,
    Order,
    Pour,
    Problem,
    Section,
    StockTarget,
    verify,
)

PROBLEM = Problem(
    forms=(Form("F", 6010, down_days=frozenset({9})), Form("G", 6000, frozenset({"T"}))),
    sections=(Section("S", cure_days=2, gap_mm=10), Section("T")),
    demands=(Demand("s", "S", 3000, 3, "A"), Demand("t", "T", 2000, 1)),
    orders=(Order("A", release_day=2),),
    closed_days=frozenset({6}),
    horizon_days=12,
    stock_targets=(StockTarget("stock", "T", 1000, 2),),
)
FULL, HALF, OTHER = Pour("F", 2, (("s", 2),)), Pour("F", 5, (("s", 1),)), Pour("G", 1, (("t", 1),))


def refusal(problem, pours):
    with pytest.raises(InvalidPlan) as error:
        verify(problem, pours)
    return str(error.value.message)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"form": "X"}, "form X, which is not part of this plan"),
        ({"beams": (("x", 1),)}, "beams that are not part of this plan"),
        ({"beams": (("s", 1), ("t", 1))}, "mix sections S and T"),
        ({"form": "G"}, "does not accept section S"),
        ({"beams": (("s", 3),)}, "need 9.02 m, but it holds 6.01 m"),
        ({"day": 6}, "the factory is closed"),
        ({"day": 8}, "down on day 9"),
        ({"day": 12}, "ready on day 13, but the plan must end by day 12"),
        ({"day": 1}, "order A, which may not start before day 2"),
        ({"day": 3}, "two pours on day 3: the one of day 2 takes it until day 3"),
        ({"beams": (("s", 1), ("s", 1))}, "for order A: 4 planned, but 3 wanted"),
    ],
)
def test_a_bad_pour_is_refused_with_the_reason(changes, words):
    verify(PROBLEM, [FULL, HALF, OTHER])

    assert words in refusal(PROBLEM, [FULL, replace(HALF, **changes), OTHER])


def test_no_beam_may_be_missing():
    assert refusal(PROBLEM, [FULL, HALF]) == "T beams of 2.00 m: 0 planned, but 1 wanted."


def test_stock_stops_at_its_target():
    stocked = replace(OTHER, beams=(("t", 1), ("stock", 3)))

    assert "3 planned, but 2 wanted" in refusal(PROBLEM, [FULL, HALF, stocked])


def test_a_loss_limit_must_hold_without_stock():
    pours = [FULL, HALF, replace(OTHER, beams=(("t", 1), ("stock", 2)))]
    verify(replace(PROBLEM, max_loss_mm=(10_010,)), pours)

    assert "loss of 10.01 m on day 1" in refusal(replace(PROBLEM, max_loss_mm=(10_009,)), pours)


def test_pins_are_kept():
    pours = [FULL, HALF, OTHER]
    verify(replace(PROBLEM, pinned_pours=(HALF,), pinned_days=frozenset({5})), pours)

    assert "is pinned" in refusal(replace(PROBLEM, pinned_pours=(replace(HALF, day=4),)), pours)
    assert "whole day is pinned" in refusal(replace(PROBLEM, pinned_days=frozenset({5})), pours)
