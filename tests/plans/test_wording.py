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
    assert wording.verdict(Plan(status="feasible", figures=figures, bounds=bounds)).text == verdict


def test_a_proven_goal_is_not_judged_by_its_tie_breaks():
    figures = {"lateness": 0, "lead_days": 9, "finish_day": 8}
    bounds = {"lead_days": 9, "finish_day": 5}
    plan = Plan(goal="lead_time", status="feasible", figures=figures, bounds=bounds)
    assert wording.verdict(plan).text == "Best possible for its goal"
