"""Writes the engine's answer into a plan's rows."""

from collections.abc import Collection, Iterable, Sequence
from datetime import date
from typing import Any

from planner import engine
from planner.common.dates import latest
from planner.plans import wording
from planner.plans.models import Batch, Plan, PlanOrder, Pour
from planner.plans.snapshot.bridge import Snapshot


def summarise(
    snapshot: Snapshot, problem: engine.Problem, pours: Sequence[engine.Pour]
) -> dict[str, Any]:
    """The figures that a plan's row keeps."""
    return _summary(snapshot, problem, engine.measure(problem, pours))


def _summary(
    snapshot: Snapshot, problem: engine.Problem, figures: engine.Figures
) -> dict[str, Any]:
    summary = {k: v for k, v in vars(figures).items() if k not in ("ready_days", "late_days")}
    dates = ((order, _ready_date(snapshot.plan, order, figures)) for order in snapshot.orders)
    pins = bool(problem.pinned_pours or problem.pinned_days)
    return summary | lateness(dates) | {"orders": len(snapshot.orders), "pins": pins}


def lateness(ready_dates: Iterable[tuple[PlanOrder, date | None]]) -> dict[str, int]:
    """By the real dates. The engine's own figure leaves out what earlier pours made late."""
    late = [
        (ready - order.due_date).days * order.priority
        for order, ready in ready_dates
        if ready and order.due_date and ready > order.due_date
    ]
    return {"late_orders": len(late), "weighted_days_late": sum(late)}


def _ready_date(plan: Plan, order: PlanOrder, figures: engine.Figures) -> date | None:
    day = figures.ready_days.get(order.number)
    return latest(order.cured_date, plan.date_of(day) if day else None)


def store(snapshot: Snapshot, problem: engine.Problem, answer: engine.Plan) -> None:
    """Call inside a transaction, so that a plan is there whole or not at all."""
    plan = snapshot.plan
    plan.state, plan.status, plan.figures = Plan.State.DONE, answer.status, {}
    plan.reason = wording.stored(answer.reason)
    plan.notes += [wording.stored(note) for note in answer.notes]
    plan.bounds, plan.seconds = dict(answer.bounds), answer.seconds
    if answer.found:
        store_pours(snapshot, problem, answer.pours, set(problem.pinned_pours))
    plan.save()


def store_pours(
    snapshot: Snapshot,
    problem: engine.Problem,
    pours: Sequence[engine.Pour],
    pinned: Collection[engine.Pour],
) -> None:
    """Make the rows equal to `pours`, touching only those that differ."""
    old = {pour: pk for pk, pour in snapshot.pours().items()}
    Pour.objects.filter(pk__in=[old[pour] for pour in old.keys() - set(pours)]).delete()
    _add(snapshot, [pour for pour in pours if pour not in old], pinned)

    figures = engine.measure(problem, pours)
    snapshot.plan.figures = _summary(snapshot, problem, figures)
    causes = engine.late_causes(problem, pours) if figures.late_days else {}
    for order in snapshot.orders:
        ready_date = _ready_date(snapshot.plan, order, figures)
        cause = wording.stored(causes.get(order.number))
        if (order.ready_date, order.cause) != (ready_date, cause):
            order.ready_date, order.cause = ready_date, cause
            order.save(update_fields=["ready_date", "cause"])


def _add(snapshot: Snapshot, pours: Sequence[engine.Pour], pinned: Collection[engine.Pour]) -> None:
    plan = snapshot.plan
    forms = {form.name: form for form in snapshot.forms}
    lines = {line.key: line for line in snapshot.lines}
    rows = []
    for pour in pours:
        section = lines[pour.beams[0][0]].section
        rows.append(
            Pour(
                plan_id=plan.pk,
                form_id=forms[pour.form].pk,
                section_id=section.pk,
                date=plan.date_of(pour.day),
                ready_date=plan.date_of(pour.day + section.cure_days - 1),
                beams_mm=sum(lines[key].length_mm * count for key, count in pour.beams),
                beam_count=sum(count for _key, count in pour.beams),
                pinned=pour in pinned and pour.day not in plan.pinned_days,
            )
        )
    Pour.objects.bulk_create(rows)
    Batch.objects.bulk_create(
        Batch(pour_id=row.pk, line_id=lines[key].pk, count=count)
        for row, pour in zip(rows, pours, strict=True)
        for key, count in pour.beams
    )
