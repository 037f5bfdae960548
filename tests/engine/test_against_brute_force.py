import random
from dataclasses import replace

import pytest

from planner.engine import Goal, Status, least_days, measure
from planner.engine.search.clock import Clock
from planner.engine.search.no_plan import obstacle
from planner.engine.search.packing import layouts
from planner.engine.search.steps import Search
from planner.engine.solver import never, solve

from .brute_force import best_score
from .problems import tiny

CASES = [(1000 * index + seed, goal) for index, goal in enumerate(Goal) for seed in range(60)]


@pytest.mark.parametrize(("seed", "goal"), CASES)
def test_the_same_optimum_and_the_same_infeasibility(seed, goal):
    problem = tiny(seed, goal)
    best = best_score(problem)
    reports = []

    plan = solve(problem, time_limit=60, workers=1, on_progress=reports.append)

    if best is None:
        assert plan.status is Status.INFEASIBLE
        assert str(plan.reason)
        return
    assert plan.status is Status.OPTIMAL
    assert measure(problem, plan.pours).score(goal) == best
    assert tuple(plan.bounds[level] for level in goal.levels) == best
    assert least_days(problem) <= measure(problem, plan.pours).finish_day
    for report in reports:
        assert_no_bound_is_false(problem, report, best)


@pytest.mark.parametrize(("seed", "goal"), CASES[::2])
def test_no_step_proves_a_false_bound(seed, goal):
    """The steps that are meant for large problems would otherwise seldom meet brute force."""
    problem = tiny(seed + 500, goal)
    best = best_score(problem)
    if obstacle(problem):
        assert best is None
        return
    clock = Clock.start(60, never, 1)
    search = Search(problem, clock)
    for step in (search.price_layouts, search.bound_by_rough_cut, search.round_rough_cut) * 2:
        if search.best.open_levels:
            step(clock)
        plan = search.best.plan()
        if plan.found:
            assert_no_bound_is_false(problem, plan, best)
        elif plan.status is Status.INFEASIBLE:
            assert best is None


@pytest.mark.parametrize(("seed", "goal"), CASES[::6])
def test_the_exact_model_agrees_when_layouts_are_too_many_to_list(seed, goal, monkeypatch):
    monkeypatch.setattr(layouts, "MAX_LAYOUTS", 0)
    problem, clock = tiny(seed, goal), Clock.start(60, never, 2)
    score = None

    if not obstacle(problem):
        search = Search(problem, clock)
        search.solve_exactly(clock)
        assert not search.best.open_levels
        score = search.best.figures.score(goal) if search.best.is_valid else None

    assert score == best_score(problem)


def assert_no_bound_is_false(problem, plan, best):
    score = measure(problem, plan.pours).score(problem.goal)
    for index, level in enumerate(problem.goal.levels):
        assert plan.bounds[level] <= score[index]
        if all(b <= s for b, s in zip(best[:index], score[:index], strict=True)):
            assert plan.bounds[level] <= best[index]


@pytest.mark.parametrize("seed", range(20))
def test_the_order_of_the_rows_changes_nothing(seed):
    problem, rng = tiny(seed), random.Random(seed)
    rows = {name: getattr(problem, name) for name in ("forms", "sections", "demands", "orders")}
    shuffled = replace(problem, **{k: tuple(rng.sample(v, len(v))) for k, v in rows.items()})

    first, second = (solve(each, time_limit=60, workers=1) for each in (problem, shuffled))

    assert first.status is second.status
    assert measure(problem, first.pours) == measure(shuffled, second.pours)
