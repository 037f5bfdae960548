"""Writes the engine's answer into a plan's rows."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from datetime import date
from functools import cache
from typing import Any, NamedTuple

from django.utils.translation import gettext_noop

from planner import engine
from planner.common.dates import latest
from planner.plans import wording
from planner.plans.models import Batch, Carryover, Plan, PlanOrder, Pour
from planner.plans.snapshot.bridge import Snapshot, unpack

MOVED_BY_HAND = gettext_noop(
    "Some of its beams were moved by hand to a later day. Move them back on the board."
)


class OrderDates(NamedTuple):
    ready: date | None
    leave: date | None


def store(snapshot: Snapshot, problem: engine.Problem, answer: engine.Plan) -> None:
    """Save the answer. Call inside a transaction, so that a plan is there whole or not at all."""
    plan = snapshot.plan
    plan.state = Plan.State.DONE
    plan.status = answer.status
    plan.reason = wording.stored(answer.reason)
    plan.notes += [wording.stored(note) for note in answer.notes]
    plan.figures = {}
    plan.bounds = dict(answer.bounds)
    plan.seconds = answer.seconds

    if answer.found:
        add_pours(snapshot, answer.pours, pinned=set(problem.pinned_pours))
        update_figures(snapshot, problem, answer.pours)
    plan.save()

    Carryover.objects.filter(plan=plan).update(best_pours=[])


def store_best_so_far(plan: Plan) -> None:
    """Make an interrupted search's best plan the answer, if it had found one."""
    snapshot = Snapshot.load(plan)
    pours = unpack(snapshot.carryover.best_pours)
    if pours:
        answer = engine.Plan(engine.Status.FEASIBLE, pours, plan.bounds)
        store(snapshot, snapshot.problem(), answer)


def update_figures(
    snapshot: Snapshot, problem: engine.Problem, pours: Sequence[engine.Pour]
) -> None:
    """Give the orders their dates and the plan its figures. The caller saves the plan."""
    figures = engine.measure(problem, pours)
    snapshot.plan.figures = summarise(snapshot, problem, figures)
    snapshot.plan.figures["keeps_schedule"] = _keeps_schedule(snapshot, problem, pours)

    causes = _late_causes(snapshot.plan, problem, pours, figures) if figures.late_days else {}
    dates = dates_by_order(snapshot, figures)
    for order, (ready_date, leave_date) in zip(snapshot.orders, dates, strict=True):
        cause = wording.stored(causes.get(order.number))
        if (order.ready_date, order.leave_date, order.cause) != (ready_date, leave_date, cause):
            order.ready_date = ready_date
            order.leave_date = leave_date
            order.cause = cause
            order.save(update_fields=["ready_date", "leave_date", "cause"])


def _late_causes(
    plan: Plan, problem: engine.Problem, pours: Sequence[engine.Pour], figures: engine.Figures
) -> dict[str, engine.Message]:
    """By order number. The engine takes the pours to be its own, so moves are blamed here."""
    moves = list(plan.undoable.all())
    if not moves:
        return engine.late_causes(problem, pours)

    solved = set(pours)
    for move in reversed(moves):
        solved = solved.difference(unpack(move.added)).union(unpack(move.removed))
    ready_as_solved = engine.measure(problem, list(solved)).ready_days

    present = set(pours)
    pins = tuple(pour for pour in unpack(moves[0].carried_pours) if pour in present)
    as_asked = replace(problem, pinned_pours=pins, pinned_days=frozenset(moves[0].carried_days))
    causes = engine.late_causes(as_asked, pours)
    for order in figures.late_days:
        if figures.ready_days[order] > ready_as_solved[order]:
            causes[order] = engine.Message(MOVED_BY_HAND)
    return causes


def lateness(leave_dates: Iterable[tuple[PlanOrder, date | None]]) -> dict[str, int]:
    """Count lateness by the days on which orders can leave. The engine counts to their curing."""
    late_orders = 0
    weighted_days_late = 0
    for order, leave_date in leave_dates:
        if leave_date and order.due_date and leave_date > order.due_date:
            late_orders += 1
            weighted_days_late += (leave_date - order.due_date).days * order.priority

    return {"late_orders": late_orders, "weighted_days_late": weighted_days_late}


def summarise(
    snapshot: Snapshot, problem: engine.Problem, figures: engine.Figures
) -> dict[str, Any]:
    """The figures that a plan's row keeps."""
    summary = dict(vars(figures))
    # These are by order, and would make the row large.
    del summary["first_days"]
    del summary["ready_days"]
    del summary["late_days"]

    leave_dates = [dates.leave for dates in dates_by_order(snapshot, figures)]
    summary.update(lateness(zip(snapshot.orders, leave_dates, strict=True)))
    summary["orders"] = len(snapshot.orders)
    summary["orders_cast"] = len(figures.ready_days)
    summary["pins"] = bool(problem.pinned_pours or problem.pinned_days)
    return summary


def _keeps_schedule(
    snapshot: Snapshot, problem: engine.Problem, pours: Sequence[engine.Pour]
) -> bool:
    if not snapshot.plan.from_schedule or any(line.from_stock for line in snapshot.lines):
        return False
    return {pour.identity for pour in pours} == {pour.identity for pour in problem.previous_pours}


def dates_by_order(snapshot: Snapshot, figures: engine.Figures) -> list[OrderDates]:
    """For each order's last beam, whether this plan casts it or it was cast before."""
    plan = snapshot.plan
    leave_date = cache(plan.leave_date)

    found = []
    for order in snapshot.orders:
        dates = OrderDates(order.cured_date, order.made_leave_date)
        if ready_day := figures.ready_days.get(order.number):
            ready = plan.date_of(ready_day)
            dates = OrderDates(latest(dates.ready, ready), latest(dates.leave, leave_date(ready)))
        found.append(dates)
    return found


def add_pours(
    snapshot: Snapshot, pours: Sequence[engine.Pour], pinned: Collection[engine.Pour]
) -> None:
    plan = snapshot.plan
    forms = {form.name: form for form in snapshot.forms}
    lines = {line.key: line for line in snapshot.lines}

    rows = []
    for pour in pours:
        first_key, _count = pour.beams[0]
        section = lines[first_key].section
        row = Pour(
            plan_id=plan.pk,
            form_id=forms[pour.form].pk,
            section_id=section.pk,
            date=plan.date_of(pour.day),
            ready_date=plan.date_of(pour.day + section.cure_days - 1),
            beams_mm=sum(lines[key].length_mm * count for key, count in pour.beams),
            beam_count=sum(count for _key, count in pour.beams),
            pinned=pour in pinned and pour.day not in plan.pinned_days,
        )
        rows.append(row)
    Pour.objects.bulk_create(rows)

    batches = []
    for row, pour in zip(rows, pours, strict=True):
        for key, count in pour.beams:
            batches.append(Batch(pour_id=row.pk, line_id=lines[key].pk, count=count))
    Batch.objects.bulk_create(batches)
