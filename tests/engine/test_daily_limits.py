from dataclasses import replace

import pytest

from benchmarks.engine.books import order_book
from planner.engine import (
    DailyLimit,
    InvalidPlan,
    Order,
    Pour,
    Status,
    StockTarget,
    late_causes,
    least_days,
    measure,
    verify,
)
from planner.engine.solver import promise, solve

from .problems import book, case_study, shop


def crew(most, **changes):
    return DailyLimit("crew", most, per_pour=1, **changes)


def metres(most, **changes):
    return DailyLimit("metres", most, per_metre={"S": 1}, **changes)


def test_five_pours_a_day_make_the_case_study_take_ten_days():
    problem = case_study(daily_limits=(crew(5),))

    plan = solve(problem, time_limit=60)

    figures = measure(problem, plan.pours)
    assert plan.status is Status.OPTIMAL
    assert (least_days(problem), figures.finish_day) == (10, 10)
    assert max(figures.daily_load["crew"]) == 5


def test_a_load_counts_on_the_day_of_the_pour_with_stock_and_without_gaps():
    mixer = DailyLimit("mixer", 100, per_pour=7, per_metre={"S": 3})
    stock = (StockTarget("stock", "S", 1100, 1),)
    problem = shop(
        [6000], {2000: 2}, cure_days=2, gap_mm=100, daily_limits=(mixer,), stock_targets=stock
    )

    figures = measure(problem, [Pour("F1", 2, (("2000", 2), ("stock", 1)))])

    assert figures.daily_load == {"mixer": (0, 23, 0)}  # 7 + 3 * 5.1, rounded up


def test_the_verifier_names_the_limit_and_the_day():
    problem = shop([6000], {2000: 2, 2001: 1}, daily_limits=(metres(4, most_on={3: 5}),))
    mixed = (("2000", 1), ("2001", 1))

    verify(problem, [Pour("F1", 1, (("2000", 1),)), Pour("F1", 3, mixed)])
    with pytest.raises(InvalidPlan) as refusal:
        verify(problem, [Pour("F1", 1, (("2000", 1),)), Pour("F1", 2, mixed)])

    assert refusal.value.message.values == {"day": 2, "limit": "metres"}


def test_a_beam_waits_for_the_one_day_that_allows_it():
    problem = shop([6000], {5000: 1, 1000: 2}, daily_limits=(metres(2, most_on={4: 5}),))

    assert Pour("F1", 4, (("5000", 1),)) in solve(problem, time_limit=60).pours


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (shop([6000], {5000: 1}, daily_limits=(crew(9), metres(4))), "Even one S beam of 5.00 m"),
        (
            case_study(horizon_days=9, daily_limits=(crew(9), metres(60))),
            "the beams cannot all be ready before day 10",
        ),
        (
            shop([6000], {5000: 2}, daily_limits=(crew(9), metres(0, most_on={2: 6}))),
            "No plan keeps the daily limit",
        ),
    ],
)
def test_an_impossible_plan_names_the_limit_that_binds(problem, words):
    plan = solve(problem, time_limit=60)

    assert plan.status is Status.INFEASIBLE
    assert words in str(plan.reason)
    assert plan.reason.values["limit"] == "metres"


def test_a_limit_is_not_blamed_for_a_horizon_that_is_too_short_anyway():
    plan = solve(case_study(horizon_days=7, daily_limits=(crew(7),)), time_limit=60)

    assert plan.status is Status.INFEASIBLE
    assert "limit" not in plan.reason.values


@pytest.mark.parametrize(
    ("beams_of_b", "words"), [(1, "forms stand empty"), (2, "cannot be ready before day 2")]
)
def test_a_late_order_names_the_limit_that_binds(beams_of_b, words):
    orders = (Order("A", due_day=1, weight=9), 6000, 1), (Order("B", due_day=1), 6000, beams_of_b)
    problem = book([6000] * 3, *orders, daily_limits=(metres(99), crew(1)))

    cause = late_causes(problem, solve(problem, time_limit=60).pours)["B"]

    assert words in str(cause)
    assert cause.values["limit"] == "crew"


def test_stock_beams_stop_at_the_limit():
    stock = (StockTarget("stock", "S", 1000, 9),)
    problem = shop([6000], {2000: 1}, daily_limits=(metres(4),), stock_targets=stock)

    assert solve(problem).pours == (Pour("F1", 1, (("2000", 1), ("stock", 2))),)


def test_a_promise_takes_the_crew_from_an_order_that_can_wait():
    orders = (Order("A", due_day=5), 3000, 1), (Order("NEW"), 6000, 1)
    problem = book([3000, 6000], *orders, daily_limits=(crew(1),))
    schedule = [Pour("F1", 1, (("a", 1),))]

    def ready_days(use_slack):
        plan = promise(problem, "NEW", schedule, use_slack=use_slack, time_limit=60)
        return measure(problem, plan.pours).ready_days

    assert ready_days(use_slack=False) == {"A": 1, "NEW": 2}
    assert ready_days(use_slack=True) == {"NEW": 1, "A": 2}


def test_the_first_plan_gives_a_scarce_mixer_to_the_most_urgent_orders():
    problem = order_book(1500, pressure=0.35)
    rates = {section.id: 1 for section in problem.sections}
    most = sum(form.capacity_mm for form in problem.forms) // 2000
    problem = replace(problem, daily_limits=(DailyLimit("mixer", most, per_metre=rates),))

    figures = measure(problem, solve(problem, time_limit=0).pours)

    assert figures.lateness == 0
    assert max(figures.daily_load["mixer"]) == most


def test_the_papers_model_says_that_it_has_no_daily_limits():
    plan = solve(case_study(daily_limits=(crew(5),)), method="paper")

    assert plan.status is Status.UNKNOWN
    assert "cannot express daily limits" in str(plan.reason)
