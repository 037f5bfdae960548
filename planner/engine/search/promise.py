"""The earliest date for an enquiry that makes no other order later."""

from collections.abc import Sequence
from dataclasses import replace

from ..capacity import Capacity
from ..figures import measure
from ..problem import Demand, Pour, Problem
from .clock import Clock
from .dispatch import dispatch
from .expedite import expedite
from .incumbent import breach
from .workload import Workload


def fit_in(
    problem: Problem, order: str, schedule: Sequence[Pour], use_slack: bool, clock: Clock
) -> list[Pour] | None:
    """A whole plan, pins included. None if none was found within the horizon and loss limits."""
    work = Workload(problem, problem.pinned_pours)
    baseline = complete(problem, order, schedule, clock)
    deadlines = dict(measure(problem, baseline).ready_days)
    if use_slack:
        deadlines = {name: max(day, work.due_days.get(name, 0)) for name, day in deadlines.items()}
    pinned = set(problem.pinned_pours)
    movable = [bare for pour in baseline if pour not in pinned if (bare := _bare(problem, pour))]

    # Free forms alone always give a date. Anything else has to beat it.
    best = baseline + dispatch(Workload(problem, baseline), {}, clock)
    figures = measure(problem, best)
    if order not in figures.ready_days:
        return best
    enquiry = [demand for demand in problem.demands if demand.order == order]
    low, high = Capacity(problem).earliest_ready(enquiry), figures.ready_days[order] - 1
    last_day = problem.horizon_days or figures.finish_day + max(0, high - low) + 7
    found = None if breach(problem, best, figures) else best
    high = high if found else min(high + 1, last_day)
    while low <= high and not clock.expired:
        day = (low + high) // 2
        pours = expedite(work, movable, deadlines | {order: day}, last_day, clock)
        if pours is not None:
            pours = _with_stock_again(problem, [*work.fixed, *pours], baseline)
            figures = measure(problem, pours)
            if not breach(problem, pours, figures) and figures.ready_days[order] <= day:
                found, high = pours, figures.ready_days[order] - 1
                continue
        low = day + 1
    return found


def complete(problem: Problem, order: str, schedule: Sequence[Pour], clock: Clock) -> list[Pour]:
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
