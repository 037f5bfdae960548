"""Writes the engine's answer into a plan's rows."""

from collections.abc import Collection, Iterable, Sequence
from datetime import date
from typing import Any

from planner import engine
from planner.common.dates import latest
from planner.plans import wording
from planner.plans.models import Batch, Plan, PlanLine, PlanOrder, Pour
from planner.plans.snapshot.bridge import Snapshot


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
        store_pours(snapshot, problem, answer.pours, pinned=set(problem.pinned_pours))
    plan.save()


def store_pours(
    snapshot: Snapshot,
    problem: engine.Problem,
    pours: Sequence[engine.Pour],
    pinned: Collection[engine.Pour],
) -> None:
    """Make the rows equal to `pours`, touching only those that differ.

    The plan gets its new figures, and is left for the caller to save.
    """
    stored_ids = {pour: pk for pk, pour in snapshot.pours().items()}
    removed = stored_ids.keys() - set(pours)
    added = [pour for pour in pours if pour not in stored_ids]
    Pour.objects.filter(pk__in=[stored_ids[pour] for pour in removed]).delete()
    _create_pours(snapshot, added, pinned)

    figures = engine.measure(problem, pours)
    snapshot.plan.figures = _summary(snapshot, problem, figures)

    causes = engine.late_causes(problem, pours) if figures.late_days else {}
    for order in snapshot.orders:
        ready_date = _ready_date(snapshot.plan, order, figures)
        cause = wording.stored(causes.get(order.number))
        if order.ready_date != ready_date or order.cause != cause:
            order.ready_date = ready_date
            order.cause = cause
            order.save(update_fields=["ready_date", "cause"])


def summarise(
    snapshot: Snapshot, problem: engine.Problem, pours: Sequence[engine.Pour]
) -> dict[str, Any]:
    """The figures that a plan's row keeps."""
    return _summary(snapshot, problem, engine.measure(problem, pours))


def lateness(ready_dates: Iterable[tuple[PlanOrder, date | None]]) -> dict[str, int]:
    """Count lateness by the real dates. The engine leaves out what earlier pours made late."""
    late_orders = 0
    weighted_days_late = 0
    for order, ready_date in ready_dates:
        if ready_date and order.due_date and ready_date > order.due_date:
            late_orders += 1
            weighted_days_late += (ready_date - order.due_date).days * order.priority

    return {"late_orders": late_orders, "weighted_days_late": weighted_days_late}


def _summary(
    snapshot: Snapshot, problem: engine.Problem, figures: engine.Figures
) -> dict[str, Any]:
    summary = dict(vars(figures))
    # Each order's own row keeps these.
    del summary["ready_days"]
    del summary["late_days"]

    ready_dates = [(order, _ready_date(snapshot.plan, order, figures)) for order in snapshot.orders]
    summary.update(lateness(ready_dates))
    summary["orders"] = len(snapshot.orders)
    summary["pins"] = bool(problem.pinned_pours or problem.pinned_days)
    return summary


def _ready_date(plan: Plan, order: PlanOrder, figures: engine.Figures) -> date | None:
    """When the order's last beam is ready, whether this plan casts it or it is curing already."""
    ready_day = figures.ready_days.get(order.number)
    if not ready_day:
        return order.cured_date
    return latest(order.cured_date, plan.date_of(ready_day))


def _create_pours(
    snapshot: Snapshot, pours: Sequence[engine.Pour], pinned: Collection[engine.Pour]
) -> None:
    plan = snapshot.plan
    forms = {form.name: form for form in snapshot.forms}
    lines = {line.key: line for line in snapshot.lines}

    rows = []
    for pour in pours:
        section = _first_line(pour, lines).section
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


def _first_line(pour: engine.Pour, lines: dict[str, PlanLine]) -> PlanLine:
    key, _count = pour.beams[0]
    return lines[key]
