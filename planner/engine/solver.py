"""The engine's entry points."""

import time
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace

from .figures import least_days
from .messages import gettext_noop, say
from .plan import Plan, Status
from .problem import Pour, Problem
from .verify import InvalidPlan, verify, verify_part

METHODS = ("default", "paper")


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
    started = time.monotonic()
    bounds = dict.fromkeys(("lateness", "finish_day", "occupied_mm_days", *problem.goal.levels), 0)
    try:
        verify_part(problem, problem.pinned_pours)
    except InvalidPlan as error:
        return Plan(Status.INFEASIBLE, bounds=bounds, reason=error.message)
    for d in problem.demands:
        if not any(f.accepts(d.section) and f.capacity_mm >= d.length_mm for f in problem.forms):
            text = gettext_noop("No form takes a {section} beam of {length_mm}.")
            reason = say(text, section=d.section, length_mm=d.length_mm)
            return Plan(Status.INFEASIBLE, bounds=bounds, reason=reason)
    pours = _first_fit(problem)
    try:
        verify(problem, pours)
    except InvalidPlan as error:
        return Plan(Status.UNKNOWN, bounds=bounds, reason=error.message)
    bounds["finish_day"] = least_days(problem)
    status = Status.FEASIBLE if pours else Status.OPTIMAL
    plan = Plan(status, tuple(pours), bounds, time.monotonic() - started)
    on_progress(plan)
    return plan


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
    pins = tuple(dict.fromkeys((*problem.pinned_pours, *schedule)))
    orders = tuple(replace(o, due_day=None) if o.id == order else o for o in problem.orders)
    return solve(replace(problem, pinned_pours=pins, orders=orders))


def _first_fit(problem: Problem) -> list[Pour]:
    pours = list(problem.pinned_pours)
    left = Counter({d.id: d.quantity for d in problem.demands})
    taken = {(f.id, day) for f in problem.forms for day in f.down_days}
    for pour in pours:
        left.subtract(dict(pour.beams))
        taken.update((pour.form, day) for day in problem.days_of(pour))
    orders = {d.id: problem.order_of(d) for d in problem.demands}
    due = {k: o.due_day if o and o.due_day is not None else 10**9 for k, o in orders.items()}
    release = {k: o.release_day if o else 1 for k, o in orders.items()}
    queue = sorted(problem.demands, key=lambda d: (due[d.id], -d.length_mm))
    day = 0
    while queue := [d for d in queue if left[d.id] > 0]:
        day += 1
        if day in problem.closed_days or day in problem.pinned_days:
            continue
        for form in problem.forms:
            section, room, beams = None, 0, []
            for d in queue:
                if left[d.id] <= 0 or release[d.id] > day or not form.accepts(d.section):
                    continue
                if section is None:
                    found = problem.section_by_id[d.section]
                    days = [(form.id, day + k) for k in range(found.cure_days)]
                    if d.length_mm > form.capacity_mm or taken.intersection(days):
                        continue
                    section, room = found, form.capacity_mm + found.gap_mm
                    taken.update(days)
                size = d.length_mm + section.gap_mm
                if d.section == section.id and (count := min(left[d.id], room // size)):
                    beams.append((d.id, count))
                    left[d.id] -= count
                    room -= count * size
            if beams:
                pours.append(Pour(form.id, day, tuple(beams)))
    return pours
