from dataclasses import replace

import pytest

from benchmarks.engine.books import order_book
from planner.engine import Demand, Order, Pour, Status, StockTarget, measure
from planner.engine.solver import promise, solve
from tests.seeds import seeds

from ..problems import book, tiny

SCHEDULE = (Pour("F1", 1, (("a", 2),)), Pour("F1", 2, (("b", 1),)))


def factory(enquiry_mm, **changes):
    orders = (Order("A", due_day=3), 3000, 2), (Order("B", due_day=2), 4000, 1)
    return book([6000], *orders, (Order("NEW"), enquiry_mm, 1), **changes)


def ready_days(problem, schedule=SCHEDULE, **options):
    return measure(
        problem, promise(problem, "NEW", schedule, time_limit=60, **options).pours
    ).ready_days


def with_enquiry(problem, section, quantity):
    demands = (Demand(f"new{mm}", section, mm, quantity, "NEW") for mm in (2000, 2900))
    return replace(
        problem, orders=(*problem.orders, Order("NEW")), demands=(*problem.demands, *demands)
    )


def test_nothing_moves_if_that_would_buy_nothing():
    plan = promise(factory(5000), "NEW", SCHEDULE, time_limit=60)

    assert plan.status is Status.FEASIBLE
    assert plan.pours == (*SCHEDULE, Pour("F1", 3, (("new", 1),)))


def test_idle_space_gives_an_earlier_date():
    assert ready_days(factory(2000)) == {"A": 1, "B": 2, "NEW": 2}


def test_slack_lets_an_order_slip_as_far_as_its_due_day():
    assert ready_days(factory(5000), use_slack=True) == {"NEW": 1, "B": 2, "A": 3}


def test_pins_stay():
    assert ready_days(factory(5000, pinned_pours=SCHEDULE[:1]), use_slack=True)["NEW"] == 3


def test_what_the_schedule_lacks_is_planned_before_the_enquiry():
    assert ready_days(factory(5000), schedule=()) == {"B": 1, "A": 2, "NEW": 3}


def test_stock_beams_yield_only_where_their_place_is_needed():
    stock = (StockTarget("stock", "S", 1000, 4),)
    orders = (Order("A"), 5000, 1), (Order("B"), 4000, 1), (Order("NEW"), 2000, 1)
    schedule = Pour("F1", 1, (("a", 1), ("stock", 1))), Pour("F1", 2, (("b", 1), ("stock", 2)))

    plan = promise(book([6000], *orders, stock_targets=stock), "NEW", schedule, time_limit=60)

    assert plan.pours == (schedule[0], Pour("F1", 2, (("b", 1), ("new", 1))))


@pytest.mark.parametrize(
    ("problem", "words"),
    [(factory(7000), "Order NEW needs"), (factory(5000, horizon_days=2), "before day 3")],
)
def test_an_impossible_enquiry_says_why(problem, words):
    plan = promise(problem, "NEW", SCHEDULE, time_limit=60)

    assert plan.status is Status.INFEASIBLE
    assert words in str(plan.reason)


@pytest.mark.parametrize("use_slack", [False, True])
@pytest.mark.parametrize("seed", seeds(30, always=10))
def test_nobody_is_made_later(seed, use_slack):
    if seed < 3:
        problem = order_book(1500, seed, pressure=0.7, mixed=True)
    else:
        problem = replace(tiny(seed), horizon_days=None, max_loss_mm=())
    schedule = solve(problem, time_limit=0)
    asked = with_enquiry(problem, problem.demands[0].section, 30 if seed < 3 else 1)

    plan = promise(asked, "NEW", schedule.pours, use_slack=use_slack, time_limit=60)

    assert plan.found == schedule.found
    after = measure(asked, plan.pours).ready_days
    for name, day in measure(problem, schedule.pours).ready_days.items():
        due_day = problem.order_by_id[name].due_day if use_slack else None
        assert after[name] <= max(day, due_day or 0)
