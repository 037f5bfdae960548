import random
from contextlib import suppress
from dataclasses import replace

import pytest

from benchmarks.engine.books import order_book
from planner.engine import DailyLimit, Goal, Order, Pour, Status, measure, verify
from planner.engine.search.clock import Abandoned, Clock
from planner.engine.search.moves.close_orders import close_an_order
from planner.engine.search.moves.cut_loss import cut_loss
from planner.engine.search.moves.improve import moves_for
from planner.engine.search.no_plan import obstacle
from planner.engine.search.steps import Search
from planner.engine.solver import never, solve

from ...problems import book, case_study, tiny_with_a_crew


def first_plan(problem):
    clock = Clock.start(60, never, 1)
    return Search(problem, clock), clock


@pytest.mark.parametrize("seed", range(25))
def test_every_move_keeps_the_plan_valid(seed):
    """Tiny problems are proven before the moves get their turn, so they get it here."""
    problem = tiny_with_a_crew(seed, list(Goal)[seed % len(Goal)])
    problem = replace(problem, pinned_pours=(), horizon_days=None)
    if obstacle(problem):
        assert not solve(problem).found
        return
    search, clock = first_plan(problem)
    best = search.best

    for move in moves_for(best, search.rough.prices):
        with suppress(Abandoned):
            if best.open_levels:
                move.attempt(best, search.rng, clock)

        if best.is_valid:
            verify(problem, best.plan().pours)


@pytest.mark.parametrize("has_a_crew", [False, True])
def test_orders_in_turn_are_open_for_far_fewer_days(has_a_crew):
    problem = replace(order_book(1500, seed=3, pressure=0.4), goal=Goal.WHOLE_ORDERS)
    if has_a_crew:
        problem = replace(problem, daily_limits=(DailyLimit("crew", 8, per_pour=1),))
    search, clock = first_plan(problem)
    scattered = search.best.figures

    search.take_orders_in_turn(clock)

    in_turn = search.best.figures
    assert in_turn.open_order_days < 0.8 * scattered.open_order_days
    assert in_turn.order_pours < scattered.order_pours


def test_a_started_order_comes_first():
    orders = (Order("A"), 6000, 1), (Order("B", started=True), 6000, 2)
    problem = book([6000], *orders, goal=Goal.WHOLE_ORDERS)

    figures = measure(problem, solve(problem, time_limit=60).pours)

    assert (figures.ready_days, figures.open_order_days) == ({"B": 2, "A": 3}, 3)


def test_the_case_study_as_one_order_is_still_proven():
    demands = tuple(replace(demand, order="A") for demand in case_study().demands)
    problem = case_study(
        demands=demands, orders=(Order("A"),), closed_days=frozenset({6, 7}), goal=Goal.WHOLE_ORDERS
    )

    plan = solve(problem, time_limit=60)

    figures = measure(problem, plan.pours)
    assert plan.status is Status.OPTIMAL
    assert (figures.finish_day, figures.open_order_days, figures.pours) == (10, 10, 51)


def test_two_orders_that_share_their_days_are_parted():
    problem = book([6000], (Order("A"), 2900, 2), (Order("B"), 3000, 2), goal=Goal.WHOLE_ORDERS)
    search, clock = first_plan(problem)
    search.best.start_over(Pour("F1", day, (("a", 1), ("b", 1))) for day in (1, 2))

    close_an_order(search.best, random.Random(0), clock)

    assert search.best.figures.open_order_days == 2


def test_a_day_that_loses_too_much_takes_beams_from_later_days():
    problem = book([6000] * 2, (Order("A"), 3500, 2), (Order("B"), 2500, 2), max_loss_mm=(0,))
    search, clock = first_plan(problem)
    search.best.start_over(
        [Pour("F1", 1, (("a", 1),)), Pour("F1", 2, (("a", 1),)), Pour("F2", 2, (("b", 2),))]
    )

    cut_loss(search.best, random.Random(0), clock)

    assert search.best.figures.daily_loss_mm == (0,)
