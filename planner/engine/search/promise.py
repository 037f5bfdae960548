"""The earliest date for an enquiry that makes no other order later."""

from collections.abc import Sequence
from dataclasses import replace

from ..capacity import Capacity
from ..figures import measure
from ..problem import Demand, Pour, Problem
from .clock import Clock
from .incumbent import breach
from .moves.expedite import SPARE_DAYS, expedite
from .packing.greedy import dispatch
from .workload import Workload


def fit_in(
    problem: Problem, order: str, schedule: Sequence[Pour], use_slack: bool, clock: Clock
) -> list[Pour] | None:
    """A whole plan, pins included. None if none was found within the horizon and loss limits."""
    work = Workload(problem, problem.pinned_pours)
    baseline = _complete(problem, order, schedule, clock)
    deadlines = dict(measure(problem, baseline).ready_days)
    if use_slack:
        deadlines = {name: max(day, work.due_days.get(name, 0)) for name, day in deadlines.items()}
    pinned = set(problem.pinned_pours)
    movable = [bare for pour in baseline if pour not in pinned if (bare := _bare(problem, pour))]

    # Free forms alone always give a date. Moving anything has to beat it.
    appended = baseline + dispatch(Workload(problem, baseline), {}, clock)
    figures = measure(problem, appended)
    best = None if breach(problem, appended, figures) else appended
    last_day = work.within_horizon(figures.finish_day + SPARE_DAYS)
    low = Capacity(problem).earliest_ready(d for d in problem.demands if d.order == order)
    high = min(figures.ready_days.get(order, 0) - (best is not None), last_day)
    while low <= high and not clock.expired:
        day = (low + high) // 2
        pours = expedite(work, movable, deadlines | {order: day}, last_day, clock.share(0.6))
        if pours is not None:
            pours = _with_stock_again(problem, [*work.fixed, *pours], baseline)
            figures = measure(problem, pours)
            ready_day = figures.ready_days.get(order, 0)
            if ready_day <= day and not breach(problem, pours, figures):
                best, high = pours, ready_day - 1
                continue
        low = day + 1
    return best


def _complete(problem: Problem, order: str, schedule: Sequence[Pour], clock: Clock) -> list[Pour]:
    """The schedule and the pins, with pours for whatever the other orders still lack."""
    pinned = set(problem.pinned_pours)
    taken = {(pour.form, day) for pour in pinned for day in problem.days_of(pour)}
    kept = [
        pour
        for pour in schedule
        if pour.day not in problem.pinned_days
        and taken.isdisjoint((pour.form, day) for day in problem.days_of(pour))
    ]
    kept = [*problem.pinned_pours, *kept]
    work = Workload(problem, kept, without=order)
    return kept + dispatch(work, work.due_days, clock)


def _bare(problem: Problem, pour: Pour) -> Pour | None:
    """The pour without its stock beams, which yield to any order."""
    beams = tuple(each for each in pour.beams if isinstance(problem.beam_by_id[each[0]], Demand))
    if beams == pour.beams:
        return pour
    return replace(pour, beams=beams) if beams else None


def _with_stock_again(problem: Problem, pours: list[Pour], baseline: list[Pour]) -> list[Pour]:
    if not problem.stock_targets:
        return pours
    originals = {_bare(problem, pour): pour for pour in baseline}
    return [originals.get(pour, pour) for pour in pours]
