"""The ways to plan a morning. Each gets a problem that holds yesterday's plan."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from benchmarks.engine.first_fit import first_fit_decreasing
from planner.engine import Goal, Pour, Problem
from planner.engine.solver import solve
from planner.plans.worker import real_gain

Method = Callable[[Problem, float], Sequence[Pour]]


def steady_replan(problem: Problem, time_limit: float) -> Sequence[Pour]:
    """As Replan does."""
    answer = solve(problem, time_limit=time_limit, stop_when_stalled=True)
    return real_gain.or_the_schedule(problem, answer).pours


def fresh_whole_orders(problem: Problem, time_limit: float) -> Sequence[Pour]:
    return steady_replan(replace(problem, previous_pours=(), steady_days=0), time_limit)


def fresh_finish(problem: Problem, time_limit: float) -> Sequence[Pour]:
    return fresh_whole_orders(replace(problem, goal=Goal.FINISH), time_limit)


def first_fit(problem: Problem, time_limit: float) -> Sequence[Pour]:
    return first_fit_decreasing(problem)


METHODS: dict[str, Method] = {
    "steady replan": steady_replan,
    "fresh, whole orders": fresh_whole_orders,
    "fresh, finish": fresh_finish,
    "first fit": first_fit,
}
