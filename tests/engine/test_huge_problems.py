"""Within the limits a problem gets a plan, or `unknown` with the reason. Its limits are lowered."""

from dataclasses import replace

from planner.engine import Order, Status, StockTarget, capacity, least_days, measure
from planner.engine.search import calendar, clock, rough_cutting
from planner.engine.solver import promise, solve
from tests.engine.problems import book, case_study, shop


def test_a_plan_of_too_many_form_days_is_unknown_and_names_the_curing(monkeypatch):
    monkeypatch.setattr(calendar, "MAX_FORM_DAYS", 3 * 365)

    assert solve(shop([11950], {3000: 9}, cure_days=365)).found

    plan = solve(shop([11950], {3000: 10}, cure_days=365))
    assert plan.status is Status.UNKNOWN
    assert "Check the curing days" in str(plan.reason)


def test_a_first_plan_that_is_far_over_time_is_given_up(monkeypatch):
    monkeypatch.setattr(clock, "GRACE_SECONDS", -3600)
    problem = book([6000], (Order("A"), 3000, 4))

    for plan in (solve(problem), promise(problem, "A", schedule=())):
        assert plan.status is Status.UNKNOWN
        assert "too large for even a first plan" in str(plan.reason)


def test_a_factory_too_varied_to_model_keeps_its_first_plan_and_claims_nothing(monkeypatch):
    monkeypatch.setattr(rough_cutting, "MAX_POUR_KINDS", 1)

    plan = solve(case_study(), time_limit=3600)
    assert plan.status is Status.FEASIBLE
    assert plan.bounds == {"lateness": 0, "finish_day": 8, "occupied_mm_days": 0}


def test_the_least_days_are_weaker_but_never_wrong_when_steps_run_out(monkeypatch):
    bounds = []
    for most in range(0, 80, 4):
        monkeypatch.setattr(capacity, "MAX_STEPS", most)
        bounds.append(least_days(case_study()))

    assert bounds == sorted(bounds)
    assert (bounds[0], bounds[-1]) == (1, 8)


def test_more_stock_targets_than_a_pour_is_offered_are_all_reached():
    targets = tuple(StockTarget(f"T{n}", "S", 1000, 1) for n in range(300))
    problem = replace(shop([12000] * 10, {7000: 60}), stock_targets=targets)

    assert measure(problem, solve(problem).pours).stock_beams == 300
