import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from benchmarks.engine.books import order_book
from planner.engine import (
    Demand,
    Form,
    Goal,
    Order,
    Pour,
    Problem,
    Section,
    Status,
    least_days,
    measure,
    verify,
)
from planner.engine.search import steps
from planner.engine.solver import solve

from .problems import PAPER_LIMITS, book, case_study, shop


def proven(problem):
    plan = solve(problem, time_limit=60)
    assert plan.status is Status.OPTIMAL
    return measure(problem, plan.pours)


def solve_until(problem, is_good):
    """Stop at the first plan that is good enough, so that no test depends on the clock."""
    reports = []

    def note(plan):
        reports.append(is_good(measure(problem, plan.pours)))

    plan = solve(problem, time_limit=60, on_progress=note, should_stop=lambda: any(reports))
    return measure(problem, plan.pours)


@pytest.mark.parametrize("limits", [(), PAPER_LIMITS])
def test_the_case_study_takes_fewer_pours_than_in_the_paper(limits):
    figures = proven(case_study(max_loss_mm=limits))

    assert (figures.finish_day, figures.loss_mm) == (8, 61_170)
    assert (figures.pours, figures.idle_mm) == (51, 1_420)
    assert sum(figures.daily_loss_mm[:7]) <= 1_420


def test_perfect_days_cost_extra_pours():
    figures = proven(case_study(horizon_days=8, max_loss_mm=(0, 0, 0, 120, 1050)))

    assert figures.daily_loss_mm[:3] == (0, 0, 0)
    assert figures.occupied_mm_days == 597_300


def test_lengths_that_combine_badly_need_more_days_than_their_total_says():
    assert proven(shop([11950] * 2, {6000: 6})).finish_day == 3


def test_a_gap_lies_only_between_beams():
    assert proven(shop([6020], {2000: 3}, gap_mm=10)).pours == 1
    assert proven(shop([6019], {2000: 3}, gap_mm=10)).pours == 2


def test_a_long_cure_is_poured_so_that_it_runs_through_the_weekend():
    demands = (
        Demand("quick", "Q", 6000, 4),
        Demand("slow", "L", 6000, 1),
        Demand("m", "Q", 6000, 1),
    )
    sections = (Section("Q"), Section("L", cure_days=3))
    problem = Problem((Form("F", 6000),), sections, demands, closed_days=frozenset({6, 7}))

    plan = solve(problem, time_limit=60)

    assert Pour("F", 5, (("slow", 1),)) in plan.pours
    assert measure(problem, plan.pours).finish_day == 8


def test_triplets_that_only_fit_exactly_are_found():
    rng, lengths = random.Random(1), []
    for _ in range(30):
        first = rng.randint(380, 490)
        second = rng.randint(250, (1000 - first) // 2)
        lengths += [first, second, 1000 - first - second]
    beams = {10 * length: lengths.count(length) for length in lengths}

    assert proven(shop([10_000] * 5, beams)).idle_mm == 0


def test_many_beams_of_few_lengths_are_proven():
    figures = proven(shop([6000] * 50, {730: 2100, 1410: 3000, 2490: 2500, 1950: 1700}, gap_mm=4))

    assert figures.finish_day == -(-figures.pours // 50)


def test_each_orders_beams_stay_together():
    problem = book([6000], *((Order(name), 2000, 3) for name in "ABC"))

    assert [len(pour.beams) for pour in solve(problem).pours] == [1, 1, 1]


def test_nothing_to_make_is_an_empty_plan():
    plan = solve(shop([6000], {}))

    assert (plan.status, plan.pours) == (Status.OPTIMAL, ())
    assert plan.bounds == {"lateness": 0, "finish_day": 0, "occupied_mm_days": 0}


def test_pins_stay_and_count_towards_the_demand():
    pin = Pour("F1", 3, (("2000", 1),))
    problem = shop([6000], {2000: 4}, pinned_pours=(pin,), pinned_days=frozenset({1}))

    assert solve(problem).pours == (Pour("F1", 2, (("2000", 3),)), pin)


def test_years_of_closed_days_and_a_distant_release_are_no_burden():
    weekends = frozenset(day for day in range(1, 3660) if day % 7 in (6, 0))
    orders = (Order("A"), 3000, 2), (Order("B", release_day=3002), 3000, 2)

    assert proven(book([6000], *orders, closed_days=weekends)).ready_days == {"A": 1, "B": 3004}


def test_an_overbooked_factory_halves_the_lateness_of_working_by_due_day():
    problem = order_book(4000, seed=1, pressure=1.6)
    first = measure(problem, solve(problem, should_stop=lambda: True).pours).lateness

    assert solve_until(problem, lambda f: f.lateness <= first / 2).lateness <= first / 2


@pytest.mark.parametrize(
    ("goal", "share"), [(Goal.IDLE, 0.5), (Goal.LEAD_TIME, 0.9), (Goal.JUST_IN_TIME, 0.2)]
)
def test_each_goal_improves_its_own_figure_on_a_large_book(goal, share):
    problem = replace(order_book(4000, seed=2, pressure=0.6), goal=goal)
    first = measure(problem, solve(problem, should_stop=lambda: True).pours).score(goal)

    def is_good(figures):
        return figures.lateness <= first[0] and figures.score(goal)[1] <= share * first[1]

    assert is_good(solve_until(problem, is_good))


@pytest.mark.parametrize("options", [{"time_limit": 0}, {"should_stop": lambda: True}])
def test_there_is_a_plan_however_little_time(options):
    problem = order_book(3000, mixed=True)

    plan = solve(problem, **options)

    assert plan.status is Status.FEASIBLE
    verify(problem, plan.pours)


def test_the_idle_goal_is_proven_where_no_idle_length_takes_a_far_longer_plan():
    """Only a certain number of pours adds up to the beams exactly, nearly all in the short form."""
    beams = {3900: 90, 3350: 90, 2950: 30, 2300: 40, 1850: 60}
    problem = shop([11950, 23950, 35950, 47950], beams, goal=Goal.IDLE)

    figures = proven(problem)

    assert figures.idle_mm < 2000
    assert figures.finish_day > 2 * least_days(problem)


def test_a_search_that_has_stalled_ends_without_its_proof(monkeypatch):
    monkeypatch.setattr(steps, "BRISK_SECONDS", 0)
    problem = order_book(700, pressure=1.5)

    plan = solve(problem, time_limit=1e9, stop_when_stalled=True)

    assert plan.status is Status.FEASIBLE


def test_progress_brings_valid_plans_that_only_get_better():
    problem, reports = case_study(), []

    solve(problem, time_limit=60, on_progress=reports.append)

    scores = [measure(problem, report.pours).score(Goal.FINISH) for report in reports]
    assert len(scores) > 1
    assert scores == sorted(set(scores), reverse=True)


def test_it_runs_off_the_main_thread():
    with ThreadPoolExecutor(2) as pool:
        plans = list(pool.map(lambda p: solve(p, time_limit=60), [case_study()] * 2))

    assert [plan.status for plan in plans] == [Status.OPTIMAL] * 2


def test_an_unknown_method_is_refused():
    with pytest.raises(ValueError, match="default, paper"):
        solve(case_study(), method="magic")


def test_the_data_classes_load_no_solver():
    code = "import sys, planner.engine; print({'ortools', 'numpy', 'django'} & set(sys.modules))"

    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
