"""The engine's entry points. Importing this module loads OR-Tools."""

import os
import time
from collections.abc import Callable, Sequence
from dataclasses import replace

from .messages import Message, gettext_noop, say
from .paper import solve_as_in_paper
from .plan import Plan, Status
from .problem import Goal, Pour, Problem
from .search.clock import Abandoned, Clock
from .search.moves.tidy import tidy
from .search.no_plan import explain, nearest_miss, obstacle, too_large
from .search.packing.stock_beams import fill_with_stock
from .search.promise import fit_in
from .search.replan import Replan
from .search.steps import Search
from .steel.search.steps import cut_steel
from .steel.steel_list import CuttingPlan, SteelList
from .steel.verify import verify_cuts
from .verify import verify

METHODS = ("default", "paper")


def never() -> bool:
    """The default `should_stop`."""
    return False


def ignore(plan: Plan) -> None:
    """The default `on_progress`."""


def solve(
    problem: Problem,
    *,
    time_limit: float = 10,
    method: str = "default",
    workers: int | None = None,
    should_stop: Callable[[], bool] = never,
    on_progress: Callable[[Plan], None] = ignore,
    start_from: Sequence[Pour] = (),
    stop_when_stalled: bool = False,
) -> Plan:
    """Plan until the best plan is proven, time is up or `should_stop` says so.

    `on_progress` gets better plans as they are found, a few a second at most, from any thread.
    `start_from` is a plan in hand, and the result is never worse. With `stop_when_stalled` the
    search also ends once it has stopped making real gains. The `paper` method ignores both.
    """
    if method not in METHODS:
        raise ValueError(f"method must be one of {', '.join(METHODS)}, not {method!r}")

    started = time.monotonic()
    clock = Clock.start(time_limit, should_stop, workers or _cores())

    def report(plan: Plan) -> None:
        on_progress(_finished(problem, _with_stock(problem, plan), started))

    try:
        if reason := obstacle(problem):
            plan = _no_plan(problem, Status.INFEASIBLE, reason)
        elif method == "paper":
            plan = _by_paper(problem, clock)
        else:
            listener = None if on_progress is ignore else report  # spares verifying unread plans
            plan = _by_search(problem, clock, listener, start_from, stop_when_stalled)
    except Abandoned as error:
        plan = _no_plan(problem, Status.UNKNOWN, too_large(error))

    return _finished(problem, _with_stock(problem, plan), started)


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

    started = time.monotonic()
    clock = Clock.start(time_limit, should_stop, workers or _cores())

    reason = obstacle(problem)
    if reason:
        return _finished(problem, _no_plan(problem, Status.INFEASIBLE, reason), started)

    try:
        pours = fit_in(problem, order, schedule, use_slack, clock)
        if pours is None:
            plan = _no_place_for(order, problem, clock)
        else:
            plan = Plan(Status.FEASIBLE, _by_day_and_form(problem, pours), _weakest_bounds(problem))
    except Abandoned as error:
        plan = _no_plan(problem, Status.UNKNOWN, too_large(error))

    return _finished(problem, plan, started)


def cut(
    steel: SteelList,
    *,
    time_limit: float = 10,
    workers: int | None = None,
    should_stop: Callable[[], bool] = never,
) -> CuttingPlan:
    """Cut the pieces from the least new steel, until that is proven or time is up."""
    started = time.monotonic()
    plan = cut_steel(steel, Clock.start(time_limit, should_stop, workers or _cores()))

    if plan.found:
        verify_cuts(steel, plan.cuts)
    return replace(plan, seconds=time.monotonic() - started)


def _no_place_for(order: str, problem: Problem, clock: Clock) -> Plan:
    """The answer for an order that was not fitted in: infeasible only where that is proven."""
    best = Search(problem, clock).best
    if best.is_impossible:
        return _no_plan(problem, Status.INFEASIBLE, explain(best, clock))

    text = gettext_noop(
        "No place was found for order {order} within the horizon and the loss limits. "
        "Allow more days or raise the limits."
    )
    return _no_plan(problem, Status.UNKNOWN, say(text, order=order))


def _by_search(
    problem: Problem,
    clock: Clock,
    report: Callable[[Plan], None] | None,
    start_from: Sequence[Pour],
    stop_when_stalled: bool,
) -> Plan:
    seconds_allowed = clock.left
    kind_of_search = Replan if problem.previous_pours else Search
    search = kind_of_search(problem, clock, report)
    if start_from:
        search.start_from(start_from, clock)
    first_plan_seconds = seconds_allowed - clock.left

    # Tidying and verifying grow with the plan and with the machine's load, as the first plan did.
    reserve = min(first_plan_seconds + 0.02, seconds_allowed / 8)
    run = search.run_until_stalled if stop_when_stalled else search.run
    run(clock.earlier(2 * reserve))

    best = search.best
    if best.is_impossible:
        return replace(best.plan(), reason=explain(best, clock))

    tidy(best, clock.earlier(reserve / 2))
    if not best.is_valid:
        return replace(best.plan(), reason=nearest_miss(best))
    return best.plan()


def _by_paper(problem: Problem, clock: Clock) -> Plan:
    """The plan is the paper's alone. The default method's first bounds only put it in context."""
    search = Search(problem, clock)
    best = search.best
    if best.is_impossible:
        return replace(best.plan(), reason=explain(best, clock))
    if not search.work.lines and best.is_valid:
        return best.plan()

    plan = solve_as_in_paper(search.work, best.bound("finish_day"), clock)
    if plan.status is Status.INFEASIBLE:
        return _no_plan(problem, plan.status, explain(best, clock))
    if not plan.found:
        return replace(plan, bounds=_weakest_bounds(problem))

    best.start_over(plan.pours)
    return replace(best.plan(), notes=plan.notes)


def _no_plan(problem: Problem, status: Status, reason: Message) -> Plan:
    return Plan(status, bounds=_weakest_bounds(problem), reason=reason)


def _weakest_bounds(problem: Problem) -> dict[str, int]:
    levels = Goal.FINISH.levels + problem.levels
    return dict.fromkeys(levels, 0)


def _with_stock(problem: Problem, plan: Plan) -> Plan:
    pours = _by_day_and_form(problem, plan.pours)
    return replace(plan, pours=fill_with_stock(problem, pours))


def _finished(problem: Problem, plan: Plan, started: float) -> Plan:
    """Verify and time a plan. None leaves the engine any other way."""
    if plan.found:
        verify(problem, plan.pours)
    return replace(plan, seconds=time.monotonic() - started)


def _by_day_and_form(problem: Problem, pours: Sequence[Pour]) -> tuple[Pour, ...]:
    position = {form.id: index for index, form in enumerate(problem.forms)}
    return tuple(sorted(pours, key=lambda pour: (pour.day, position[pour.form])))


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
