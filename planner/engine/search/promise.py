"""The earliest date for an enquiry that makes no other order later."""

from collections.abc import Sequence

from ..capacity import Capacity
from ..figures import measure
from ..problem import Pour, Problem
from .allowance import Allowance
from .calendar import Calendar
from .clock import Clock
from .levels import breach
from .moves.expedite import SPARE_DAYS, expedite
from .packing.greedy import dispatch
from .previous import all_bare, bare
from .workload import Workload


def fit_in(
    problem: Problem, order: str, schedule: Sequence[Pour], use_slack: bool, clock: Clock
) -> list[Pour] | None:
    """A whole plan with the order in it, pins included.

    None if none was found within the horizon and the loss limits.
    """
    work = Workload(problem, problem.pinned_pours)
    baseline = _plan_other_orders(problem, order, schedule, clock)
    deadlines = _deadlines_of_others(work, baseline, use_slack)
    movable = _movable_pours(problem, baseline)

    # Free forms alone always give a date. Moving anything has to beat it.
    appended = baseline + dispatch(Workload(problem, baseline), deadlines={}, clock=clock)
    figures = measure(problem, appended)
    latest = figures.ready_days.get(order, 0)
    best = None
    if not breach(problem, appended, figures):
        best = appended
        latest -= 1

    # Bisect for the earliest day by which the order can be expedited.
    last_day = work.within_horizon(figures.finish_day + SPARE_DAYS)
    demands = [demand for demand in problem.demands if demand.order == order]
    earliest = Capacity(problem).earliest_ready(demands)
    latest = min(latest, last_day)

    while earliest <= latest and not clock.expired:
        day = (earliest + latest) // 2
        moved = expedite(work, movable, deadlines | {order: day}, last_day, clock.share(0.6))
        if moved is None:
            earliest = day + 1
            continue

        pours = _with_stock_again(problem, [*work.fixed, *moved], baseline)
        figures = measure(problem, pours)
        ready_day = figures.ready_days.get(order, 0)
        if ready_day > day or breach(problem, pours, figures):
            earliest = day + 1
        else:
            best = pours
            latest = ready_day - 1

    return best


def _plan_other_orders(
    problem: Problem, order: str, schedule: Sequence[Pour], clock: Clock
) -> list[Pour]:
    """The pins and the schedule, with pours for whatever the other orders still lack."""
    calendar = Calendar(Workload(problem, problem.pinned_pours))

    kept = list(problem.pinned_pours)
    for pour in schedule:
        if calendar.allows(pour):
            calendar.add(pour)
            kept.append(pour)

    lacking = Workload(problem, kept, leave_out=order)
    return kept + dispatch(lacking, lacking.due_days, clock)


def _deadlines_of_others(work: Workload, baseline: list[Pour], use_slack: bool) -> dict[str, int]:
    """Each order's ready day in the baseline or, with slack, its due day if that is later."""
    ready_days = measure(work.problem, baseline).ready_days
    if not use_slack:
        return dict(ready_days)
    return {order: max(day, work.due_days.get(order, 0)) for order, day in ready_days.items()}


def _movable_pours(problem: Problem, baseline: list[Pour]) -> list[Pour]:
    """The pours that are not pinned, without their stock beams, which yield to any order."""
    pinned = set(problem.pinned_pours)
    return all_bare(problem, (pour for pour in baseline if pour not in pinned))


def _with_stock_again(problem: Problem, pours: list[Pour], baseline: list[Pour]) -> list[Pour]:
    """Give their stock beams back to the pours that did not change, within the daily limits."""
    if not problem.stock_targets:
        return pours

    originals = {bare(problem, pour): pour for pour in baseline}
    allowance = Allowance(problem, pours)

    restored = []
    for pour in pours:
        allowance.remove(pour)
        original = originals.get(pour, pour)
        chosen = original if allowance.allows(original) else pour
        allowance.add(chosen)
        restored.append(chosen)
    return restored
