import pytest

from planner.plans import wording
from planner.plans.models import Plan


@pytest.mark.parametrize(
    ("bounds", "verdict"),
    [
        ({"finish_day": 8, "occupied_mm_days": 99_650}, "At most 0.4% from the best"),
        ({"finish_day": 7}, "At most 1 day from the earliest finish"),
        ({}, "Valid, not proven best"),
    ],
)
def test_an_unproven_plan_says_how_far_off_it_can_be(bounds, verdict):
    figures = {"lateness": 0, "finish_day": 8, "occupied_mm_days": 100_000}
    plan = Plan(goal="finish", status="feasible", figures=figures, bounds=bounds)
    assert wording.verdict(plan).text == verdict


@pytest.mark.parametrize(
    ("unproven", "verdict"),
    [
        ("changed_pours", "Valid, not proven best"),
        ("open_order_days", "Earliest possible finish"),
        ("occupied_mm_days", "At most 25.0% from the best"),
    ],
)
def test_a_replan_claims_only_the_levels_that_are_proven(unproven, verdict):
    levels = ["lateness", "changed_pours", "finish_day", "open_order_days", "occupied_mm_days"]
    figures = dict.fromkeys(levels, 5)
    plan = Plan(status="feasible", steady_days=3, figures=figures, bounds=figures | {unproven: 4})
    assert wording.verdict(plan).text == verdict


def test_a_proven_goal_is_not_judged_by_its_tie_breaks():
    figures = {"lateness": 0, "lead_days": 9, "finish_day": 8}
    bounds = {"lead_days": 9, "finish_day": 5}
    plan = Plan(goal="lead_time", status="feasible", figures=figures, bounds=bounds)
    assert wording.verdict(plan).text == "Best possible for its goal"
