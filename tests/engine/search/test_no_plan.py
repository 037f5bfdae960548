import pytest

from planner.engine import Form, Order, Pour, Status
from planner.engine.solver import solve

from ..problems import book, case_study, shop

PIN = Pour("F1", 1, (("2000", 2),))


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (shop([11950], {12000: 1}), "S beams of 12.00 m, but the longest form for that section"),
        (book([5950], (Order("A7"), 6005, 1)), "Order A7 needs S beams of 6.005 m"),
        (shop([], {2000: 1}, forms=(Form("F", 6000, frozenset()),)), "No form accepts section S"),
        (case_study(horizon_days=7), "before day 8, but the plan must end by day 7"),
        (shop([10000], {6000: 3, 4500: 4}, horizon_days=2), "before day 5"),
        (shop([6000], {2000: 3}, max_loss_mm=(0, 0)), "too few beams to keep the loss on day 2"),
        (shop([6000], {2000: 3}, horizon_days=1, max_loss_mm=(None, 0)), "stand empty on day 2"),
        (shop([6000], {2500: 8}, max_loss_mm=(1000, 900, 1000)), "loss on day 2 within 0.90 m"),
        (case_study(horizon_days=8, max_loss_mm=(0,) * 5), "loss on day 4 within 0.00 m"),
        (shop([3000], {2000: 2}, pinned_pours=(PIN,)), "need 4.00 m, but it holds 3.00 m"),
        (shop([6000], {2000: 2}, pinned_pours=(PIN,), max_loss_mm=(None, 3000)), "on day 2"),
    ],
)
def test_a_problem_with_no_plan_says_why(problem, words):
    plan = solve(problem, time_limit=60)

    assert (plan.status, plan.pours) == (Status.INFEASIBLE, ())
    assert words in str(plan.reason)


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (case_study(max_loss_mm=(0, 0, 0, 0)), "over them on 4 days, most of all on day 1"),
        (case_study(max_loss_mm=(0,)), "The nearest loses"),
        (shop([10000], {6000: 3, 4500: 4}, horizon_days=4), "The nearest ends on day 5"),
    ],
)
def test_without_a_plan_or_a_proof_it_says_how_near_it_came(problem, words):
    plan = solve(problem, time_limit=0)

    assert (plan.status, plan.pours) == (Status.UNKNOWN, ())
    assert words in str(plan.reason)
