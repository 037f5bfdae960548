import random
from contextlib import suppress
from dataclasses import replace

import pytest

from benchmarks.engine.books import order_book
from planner.engine import DailyLimit, Goal, Order, Pour, Status, measure, verify
from planner.engine.search.clock import Abandoned, Clock
from planner.engine.search.levels import BREACH
from planner.engine.search.moves import close_orders, redo_part
from planner.engine.search.moves.cut_loss import cut_loss
from planner.engine.search.moves.improve import improve, moves_for
from planner.engine.search.moves.tidy import tidy
from planner.engine.search.no_plan import obstacle
from planner.engine.search.steps import Search
from planner.engine.solver import never, solve
from tests.seeds import seeds

from ...problems import book, case_study, tiny_with_a_crew


@pytest.fixture(autouse=True)
def ample_time(monkeypatch):
    """What a move finds here must not depend on how busy the machine is."""
    monkeypatch.setattr(redo_part, "WINDOW_SECONDS", 60)
    monkeypatch.setattr(redo_part, "RECUT_SECONDS", 60)
    monkeypatch.setattr(close_orders, "RECUT_SECONDS", 60)


def first_plan(problem):
    clock = Clock.start(60, never, 1)
    return Search(problem, clock), clock


def pour(form, day, **beams):
    return Pour(form, day, tuple(beams.items()))


def poor_plan(problem, *pours):
    search, clock = first_plan(problem)
    search.best.start_over(pours)
    return search, clock


def a_day_that_loses_too_much():
    problem = book([6000] * 2, (Order("A"), 3500, 2), (Order("B"), 2500, 2), max_loss_mm=(0,))
    return poor_plan(problem, pour("F1", 1, a=1), pour("F1", 2, a=1), pour("F2", 2, b=2))


def the_urgent_order_last(**rules):
    problem = book([6000], (Order("A", due_day=1), 6000, 1), (Order("B"), 6000, 1), **rules)
    return poor_plan(problem, pour("F1", 1, b=1), pour("F1", 2, a=1))


def the_urgent_order_last_with_a_crew():
    return the_urgent_order_last(daily_limits=(DailyLimit("crew", 1, per_pour=1),))


def two_orders_that_share_their_days():
    problem = book([6000], (Order("A"), 2900, 8), (Order("B"), 3000, 8), goal=Goal.WHOLE_ORDERS)
    return poor_plan(problem, *(pour("F1", day, a=1, b=1) for day in range(1, 9)))


def a_day_without_a_pour():
    return poor_plan(book([6000], (Order("A"), 6000, 2)), pour("F1", 1, a=1), pour("F1", 3, a=1))


def two_half_empty_forms():
    problem = book([6000] * 2, (Order("A"), 3000, 2))
    return poor_plan(problem, pour("F1", 1, a=1), pour("F2", 1, a=1))


# By move: a plan that it has to mend, and the level that it lowers there.
POOR_PLANS = {
    "cut_loss": (a_day_that_loses_too_much, BREACH),
    "_hurry_an_order": (the_urgent_order_last, "lateness"),
    "redo_the_rest": (the_urgent_order_last, "lateness"),
    "line_up_orders": (two_orders_that_share_their_days, "open_order_days"),
    "move_some_orders": (two_orders_that_share_their_days, "open_order_days"),
    "close_an_order": (two_orders_that_share_their_days, "open_order_days"),
    "_finish_sooner": (a_day_without_a_pour, "finish_day"),
    "_IdleSpaceGatherer": (two_half_empty_forms, "occupied_mm_days"),
    "recut_some_pours": (two_half_empty_forms, "occupied_mm_days"),
    "solve_a_window": (two_half_empty_forms, "occupied_mm_days"),
    "dispatch_in_another_sequence": (the_urgent_order_last_with_a_crew, "lateness"),
}


def moves_by_name(search):
    def name_of(attempt):
        function = getattr(attempt, "func", attempt)  # inside a partial
        return getattr(function, "__name__", type(function).__name__)

    return {name_of(move.attempt): move for move in moves_for(search.best, search.rough.prices)}


def test_every_move_has_a_poor_plan_to_mend():
    search, _clock = the_urgent_order_last_with_a_crew()

    assert moves_by_name(search).keys() == POOR_PLANS.keys()


@pytest.mark.parametrize("name", POOR_PLANS)
def test_a_move_mends_its_poor_plan(name):
    """A move draws lots, so it gets a few seeds. Each starts from the poor plan."""
    start, level = POOR_PLANS[name]

    def mends(seed):
        search, clock = start()
        move = moves_by_name(search)[name]
        assert level in move.serves
        before = search.best.score[level]

        move.attempt(search.best, random.Random(seed), clock)
        if search.best.score[level] >= before:
            return False

        verify(search.work.problem, search.best.plan().pours)
        return True

    assert any(mends(seed) for seed in range(20))


def test_a_day_that_loses_too_much_takes_beams_from_later_days():
    search, clock = a_day_that_loses_too_much()

    cut_loss(search.best, random.Random(0), clock)

    assert search.best.figures.daily_loss_mm == (0,)


def test_tidying_alone_closes_a_gap_between_days():
    search, clock = a_day_without_a_pour()

    tidy(search.best, clock)

    assert search.best.figures.finish_day == 2


@pytest.mark.parametrize(
    ("start", "level"),
    dict.fromkeys(POOR_PLANS.values()),
    ids=lambda value: getattr(value, "__name__", ""),
)
def test_improving_finds_a_move_that_mends_the_plan(start, level):
    search, _clock = start()
    best = search.best
    before = best.score[level]
    until_mended = Clock.start(60, lambda: best.score[level] < before, 1)

    improve(best, best.levels, search.rough.prices, search.rng, until_mended)

    assert best.score[level] < before


@pytest.mark.parametrize("seed", seeds(25, always=10))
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
