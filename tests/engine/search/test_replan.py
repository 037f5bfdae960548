from dataclasses import replace

import pytest

from benchmarks.engine.books import order_book
from planner.engine import (
    DailyLimit,
    Demand,
    Goal,
    Order,
    Pour,
    Section,
    Status,
    StockTarget,
    measure,
)
from planner.engine.search.clock import Clock
from planner.engine.search.replan import Replan
from planner.engine.solver import never, solve
from tests.seeds import seeds

from ..problems import book, case_study, shop, tiny_with_a_crew


def scheduled(problem):
    """The problem with its own first plan as the schedule."""
    return replace(problem, previous_pours=solve(problem, time_limit=0).pours, steady_days=3)


def with_a_rush_order(problem, beams, due_day):
    orders = (*problem.orders, Order("RUSH", due_day=due_day))
    return replace(problem, orders=orders, demands=(*problem.demands, beams), steady_days=3)


def mended(problem):
    """A search after its first step. Its `best` may be a new plan; its `mended` never is."""
    clock = Clock.start(60, never, 1)
    search = Replan(problem, clock)
    search.mend(clock)
    return search


def test_steady_days_add_a_level_after_lateness():
    problem = shop([6000], {2000: 1}, goal=Goal.IDLE)

    assert problem.levels == Goal.IDLE.levels
    assert replace(problem, steady_days=1).levels[:3] == ("lateness", "changed_pours", "idle_mm")


def test_a_best_schedule_comes_back_as_it_was():
    stock = (StockTarget("stock", "S", 100, 5),)
    best = solve(case_study(stock_targets=stock), time_limit=60).pours
    schedule = tuple(replace(pour, beams=pour.beams[::-1]) for pour in best)
    problem = case_study(stock_targets=stock, previous_pours=schedule, steady_days=3)

    plan = solve(problem, time_limit=60)

    assert (plan.status, plan.pours) == (Status.OPTIMAL, schedule)


def test_later_pours_stay_where_the_levels_tie():
    schedule = (Pour("F2", 1, (("5000", 1),)), Pour("F1", 1, (("4000", 1),)))

    plan = solve(shop([6000] * 3, {5000: 1, 4000: 1}, previous_pours=schedule), time_limit=60)

    assert set(plan.pours) == set(schedule)


def test_a_wasteful_steady_pour_stays_but_a_later_one_does_not():
    schedule = tuple(Pour("F1", day, (("2000", 1),)) for day in (1, 2, 3))

    plan = solve(shop([6000], {2000: 3}, previous_pours=schedule, steady_days=1), time_limit=60)

    assert plan.pours == (schedule[0], Pour("F1", 2, (("2000", 2),)))


def test_a_steady_pour_yields_to_a_due_day():
    schedule = (Pour("F1", 1, (("a", 1),)), Pour("F1", 2, (("a", 1),)))
    orders = (Order("A"), 6000, 2), (Order("RUSH", due_day=1), 6000, 1)
    problem = book([6000], *orders, previous_pours=schedule, steady_days=2)

    plan = solve(problem, time_limit=60)

    assert plan.status is Status.OPTIMAL
    assert measure(problem, plan.pours).score(problem)[:2] == (0, 1)


@pytest.mark.parametrize(
    "pour",
    [
        Pour("gone", 1, (("2000", 1),)),
        Pour("F1", 1, (("gone", 1), ("2000", 1))),
        Pour("F1", 1, (("2000", 3),)),
        Pour("F1", 2, (("2000", 1),)),
    ],
)
def test_a_previous_pour_that_is_impossible_now_counts_as_changed(pour):
    problem = shop(
        [6000], {2000: 2}, closed_days=frozenset({2}), previous_pours=(pour,), steady_days=3
    )

    plan = solve(problem, time_limit=60)

    assert plan.status is Status.OPTIMAL
    assert plan.bounds["changed_pours"] == measure(problem, plan.pours).changed_pours == 1


def test_a_steady_pour_of_stock_alone_stays():
    schedule = (Pour("F1", 1, (("2000", 1),)), Pour("F2", 1, (("stock", 2),)))
    stock = (StockTarget("stock", "S", 1000, 2),)
    problem = shop(
        [6000] * 2, {2000: 1}, stock_targets=stock, previous_pours=schedule, steady_days=1
    )

    assert solve(problem, time_limit=60).pours == schedule


def test_a_rush_order_takes_the_few_long_forms_that_it_needs():
    problem = scheduled(order_book(3000, pressure=0.4))
    problem = with_a_rush_order(problem, Demand("rush", "TR08", 4900, 12, "RUSH"), due_day=2)

    score = mended(problem).best.score

    assert len(problem.steady_pours) > 40
    assert score["lateness"] == 0
    assert score["changed_pours"] <= 2


def test_a_rush_order_takes_one_pour_from_a_crew_that_has_no_more():
    schedule = tuple(Pour(form, day, (("a", 1),)) for day in (1, 2, 3) for form in ("F1", "F2"))
    crew = DailyLimit("pours", most=2, per_pour=1)
    problem = book(
        [6000, 6000, 9000], (Order("A"), 6000, 6), daily_limits=(crew,), previous_pours=schedule
    )
    problem = with_a_rush_order(problem, Demand("rush", "S", 9000, 1, "RUSH"), due_day=1)

    score = mended(problem).mended.score

    assert (score["lateness"], score["changed_pours"]) == (0, 1)


def test_a_long_cure_takes_the_form_of_a_short_one_that_is_due_on_the_same_day():
    schedule = (Pour("F1", 1, (("a", 1),)), Pour("F2", 1, (("a", 1),)))
    problem = book(
        [9000, 6000],
        (Order("A", due_day=2), 6000, 2),
        sections=(Section("S", cure_days=1), Section("SLOW", cure_days=2)),
        previous_pours=schedule,
    )
    problem = with_a_rush_order(problem, Demand("rush", "SLOW", 9000, 1, "RUSH"), due_day=2)

    score = mended(problem).mended.score

    assert (score["lateness"], score["changed_pours"]) == (0, 1)


def test_a_broken_form_changes_only_its_own_pours():
    problem = scheduled(order_book(1500, pressure=0.4))
    form, *others = problem.forms
    problem = replace(problem, forms=(replace(form, down_days=frozenset({1, 2, 3})), *others))
    own_pours = [pour for pour in problem.steady_pours if pour.form == form.id]

    best = mended(problem).best

    assert best.score["changed_pours"] == best.bound("changed_pours") == len(own_pours) > 0


@pytest.mark.parametrize("seed", seeds(20, always=5))
def test_a_plan_in_hand_is_never_made_worse_however_little_time(seed):
    stock = (StockTarget("stock", "S", 700, 2),)
    problem = replace(tiny_with_a_crew(seed, Goal.WHOLE_ORDERS), stock_targets=stock)
    problem = replace(problem, horizon_days=None, max_loss_mm=(), previous_pours=())
    in_hand = solve(problem, time_limit=60, workers=1)
    replanned = replace(problem, previous_pours=in_hand.pours)

    improved = solve(problem, time_limit=0, start_from=in_hand.pours)
    kept = solve(replanned, time_limit=0)

    assert improved.found == kept.found == in_hand.found
    best_score = measure(problem, in_hand.pours).score(problem)
    assert measure(problem, improved.pours).score(problem) == best_score
    assert kept.pours == in_hand.pours


def test_the_papers_model_says_that_it_ignored_the_schedule():
    problem = scheduled(shop([6000], {2000: 4}))

    (note,) = solve(problem, method="paper").notes

    assert "ignored the previous pours" in str(note)
