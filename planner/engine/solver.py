"""The engine's entry points. Importing this module loads OR-Tools."""

import os
import time
from collections.abc import Callable, Sequence
from dataclasses import replace

from .messages import Message
from .paper import solve_as_in_paper
from .plan import Plan, Status
from .problem import Goal, Pour, Problem
from .search.clock import Clock
from .search.promise import complete, fit_in
from .search.reasons import explain, nearest_miss, obstacle
from .search.steps import Search
from .search.stock import fill_with_stock
from .search.tidy import tidy
from .verify import verify

METHODS = ("default", "paper")
SECONDS_TO_FINISH_A_POUR = 60e-6  # kept back from the time limit, to tidy and verify the plan


def never() -> bool:
    return False


def ignore(plan: Plan) -> None:
    pass


def solve(
    problem: Problem,
    *,
    time_limit: float = 10,
    method: str = "default",
    workers: int | None = None,
    should_stop: Callable[[], bool] = never,
    on_progress: Callable[[Plan], None] = ignore,
) -> Plan:
    """Plan until the best plan is proven, time is up or `should_stop` says so.

    `on_progress` gets better plans as they are found, a few a second at most, from any thread.
    """
    if method not in METHODS:
        raise ValueError(f"method must be one of {', '.join(METHODS)}, not {method!r}")
    started, clock = time.monotonic(), Clock.start(time_limit, should_stop, workers or _cores())

    def report(plan: Plan) -> None:
        on_progress(_finished(problem, plan, started))

    if reason := obstacle(problem):
        plan = _no_plan(problem, Status.INFEASIBLE, reason)
    elif method == "paper":
        plan = _by_paper(Search(problem, clock), clock)
    else:
        plan = _by_search(Search(problem, clock, None if on_progress is ignore else report), clock)
    return _finished(problem, plan, started)


def promise(
    problem: Problem,
    order: str,
    schedule: Sequence[Pour],
    *,
    use_slack: bool = False,
    time_limit: float = 1.0,
    workers: int | None = None,
    should_stop: Callable[[], bool] = never,
) -> Plan:
    """Fit an order into the schedule as early as can be found, making no other order later.

    The schedule may lack beams of other orders, which are planned first. With `use_slack` those
    orders may slip as far as their due days. Pours move only where that buys an earlier date.
    """
    if order not in problem.order_by_id:
        raise ValueError(f"the problem has no order {order!r}")
    started, clock = time.monotonic(), Clock.start(time_limit, should_stop, workers or _cores())
    if reason := obstacle(problem):
        return _finished(problem, _no_plan(problem, Status.INFEASIBLE, reason), started)
    pours = fit_in(problem, order, schedule, use_slack, clock)
    if pours is None:
        # Only a horizon or loss limits lead here. The full search can work to those.
        baseline = tuple(complete(problem, order, schedule, clock))
        plan = _by_search(Search(replace(problem, pinned_pours=baseline), clock), clock)
        if not plan.found:
            return _finished(problem, plan, started)
        pours = list(plan.pours)
    plan = Plan(Status.FEASIBLE, tuple(pours), _weakest_bounds(problem))
    return _finished(problem, plan, started, add_stock=False)


def _by_search(search: Search, clock: Clock) -> Plan:
    best = search.best
    reserve = SECONDS_TO_FINISH_A_POUR * len(best.pours)
    search.run(clock.shifted(-2 * reserve))
    if best.is_impossible:
        return replace(best.plan(), reason=explain(best, clock))
    tidy(best, clock.shifted(0.1 - reserve / 2))
    return best.plan() if best.is_valid else replace(best.plan(), reason=nearest_miss(best))


def _by_paper(search: Search, clock: Clock) -> Plan:
    """The plan is the paper's alone. The default method's first bounds only put it in context."""
    best = search.best
    if best.is_impossible:
        return replace(best.plan(), reason=explain(best, clock))
    if not search.work.lines and best.is_valid:
        return best.plan()
    plan = solve_as_in_paper(search.work, clock)
    if plan.status is Status.INFEASIBLE:
        return _no_plan(search.work.problem, plan.status, explain(best, clock))
    if not plan.found:
        return replace(plan, bounds=_weakest_bounds(search.work.problem))
    best.score = {}
    best.offer(plan.pours)
    return replace(best.plan(), notes=plan.notes)


def _no_plan(problem: Problem, status: Status, reason: Message) -> Plan:
    return Plan(status, bounds=_weakest_bounds(problem), reason=reason)


def _weakest_bounds(problem: Problem) -> dict[str, int]:
    return dict.fromkeys((*Goal.FINISH.levels, *problem.goal.levels), 0)


def _finished(problem: Problem, plan: Plan, started: float, *, add_stock: bool = True) -> Plan:
    position = {form.id: index for index, form in enumerate(problem.forms)}
    pours = tuple(sorted(plan.pours, key=lambda pour: (pour.day, position[pour.form])))
    if plan.found:
        pours = fill_with_stock(problem, pours) if add_stock else pours
        verify(problem, pours)
    return replace(plan, pours=pours, seconds=time.monotonic() - started)


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
