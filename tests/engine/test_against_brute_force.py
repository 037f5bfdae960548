import random
import re
from dataclasses import replace

import pytest

from planner.engine import Goal, Status, least_days, measure
from planner.engine.search.clock import Clock
from planner.engine.search.no_plan import obstacle
from planner.engine.search.packing import layouts
from planner.engine.search.steps import Search
from planner.engine.solver import never, solve
from tests.seeds import seeds

from .brute_force import best_score
from .problems import tiny, tiny_with_a_crew

SEEDS = {tiny: 60, tiny_with_a_crew: 24}  # for each goal
CASES = [
    pytest.param(make, 1000 * index + seed, goal, marks=pytest.mark.sweep if seed >= 6 else ())
    for make, count in SEEDS.items()
    for index, goal in enumerate(Goal)
    for seed in range(count)
]


def assert_names_a_true_cause(reason, problem):
    words = str(reason)
    if "daily limit" in words:
        others = tuple(each for each in problem.daily_limits if each.id != reason.values["limit"])
        assert len(others) == len(problem.daily_limits) - 1
        if words.startswith(("No plan", "Within")):
            assert best_score(replace(problem, daily_limits=())) is not None
        return

    if "loss" in words:
        day = reason.values["day"]
        assert f"on day {day} " in words
        assert problem.max_loss_mm[day - 1] is not None
        # The limits up to that day are impossible without the later ones.
        assert best_score(replace(problem, max_loss_mm=problem.max_loss_mm[:day])) is None
        return

    assert best_score(replace(problem, max_loss_mm=())) is None
    if "must end by" in words:
        assert f"the plan must end by day {problem.horizon_days}." in words
    elif "No form accepts" in words:
        assert not any(form.accepts(reason.values["section"]) for form in problem.forms)
    elif "the longest form" in words:
        forms = [form for form in problem.forms if form.accepts(reason.values["section"])]
        assert reason.values["length_mm"] > max(form.capacity_mm for form in forms)
    else:
        pour = re.search(r"[Ff]orm (\S+) .*?on day (\d+)", words)
        assert pour, words
        assert (pour[1], int(pour[2])) in {(pin.form, pin.day) for pin in problem.pinned_pours}


@pytest.mark.parametrize(("make", "seed", "goal"), CASES)
def test_the_same_optimum_and_the_same_infeasibility(make, seed, goal):
    problem = make(seed, goal)
    best = best_score(problem)
    reports = []

    plan = solve(problem, time_limit=60, workers=1, on_progress=reports.append)

    if best is None:
        assert plan.status is Status.INFEASIBLE
        assert_names_a_true_cause(plan.reason, problem)
        return
    assert plan.status is Status.OPTIMAL
    assert measure(problem, plan.pours).score(problem) == best
    assert tuple(plan.bounds[level] for level in problem.levels) == best
    assert least_days(problem) <= measure(problem, plan.pours).finish_day
    for report in reports:
        assert_no_bound_is_false(problem, report, best)


@pytest.mark.parametrize(("make", "seed", "goal"), CASES[::2])
def test_no_step_proves_a_false_bound(make, seed, goal):
    """The steps that are meant for large problems would otherwise seldom meet brute force."""
    problem = make(seed + 500, goal)
    best = best_score(problem)
    if obstacle(problem):
        assert best is None
        return
    clock = Clock.start(60, never, 1)
    search = Search(problem, clock)
    for step in (search.rough.price_layouts, search.rough.bound, search.rough.round_and_fill) * 2:
        if search.best.open_levels:
            step(clock)
        plan = search.best.plan()
        if plan.found:
            assert_no_bound_is_false(problem, plan, best)
        elif plan.status is Status.INFEASIBLE:
            assert best is None


@pytest.mark.parametrize(("make", "seed", "goal"), CASES[::6])
def test_the_exact_model_agrees_when_layouts_are_too_many_to_list(make, seed, goal, monkeypatch):
    monkeypatch.setattr(layouts, "MAX_LAYOUTS", 0)
    problem, clock = make(seed, goal), Clock.start(60, never, 2)
    score = None

    if not obstacle(problem):
        search = Search(problem, clock)
        search.solve_exactly(clock)
        assert not search.best.open_levels
        score = search.best.figures.score(problem) if search.best.is_valid else None

    assert score == best_score(problem)


def assert_no_bound_is_false(problem, plan, best):
    score = measure(problem, plan.pours).score(problem)
    for index, level in enumerate(problem.levels):
        assert plan.bounds[level] <= score[index]
        if all(b <= s for b, s in zip(best[:index], score[:index], strict=True)):
            assert plan.bounds[level] <= best[index]


@pytest.mark.parametrize("seed", seeds(20, always=5))
def test_the_order_of_the_rows_changes_nothing(seed):
    problem, rng = tiny(seed), random.Random(seed)
    rows = {name: getattr(problem, name) for name in ("forms", "sections", "demands", "orders")}
    shuffled = replace(problem, **{k: tuple(rng.sample(v, len(v))) for k, v in rows.items()})

    first, second = (solve(each, time_limit=60, workers=1) for each in (problem, shuffled))

    assert first.status is second.status
    assert measure(problem, first.pours) == measure(shuffled, second.pours)
