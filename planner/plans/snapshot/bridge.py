"""The bridge between a plan's rows and the engine's Problem."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from typing import Any, Self

from django.db.models import QuerySet

from planner import engine
from planner.engine.limits import MAX_DAYS
from planner.plans.models import (
    Batch,
    Carryover,
    Plan,
    PlanForm,
    PlanLine,
    PlanOrder,
    PlanSection,
    Pour,
)


@dataclass
class Snapshot:
    """A plan with its frozen inputs. Names are the engine's ids, so its texts read well."""

    plan: Plan
    sections: list[PlanSection]
    forms: list[PlanForm]
    orders: list[PlanOrder]
    lines: list[PlanLine]
    carryover: Carryover

    @classmethod
    def load(cls, plan: Plan) -> Self:
        sections = {section.pk: section for section in plan.sections.all()}
        orders = {order.pk: order for order in plan.orders.all()}
        lines = list(plan.lines.all())
        for line in lines:
            line.section = sections[line.section_id]
            line.order = orders[line.order_id] if line.order_id else None
        forms = list(plan.forms.all())
        carryover = Carryover.objects.get(plan=plan)
        return cls(plan, [*sections.values()], forms, [*orders.values()], lines, carryover)

    def save(self) -> None:
        self.plan.save()
        PlanSection.objects.bulk_create(self.sections)
        PlanForm.objects.bulk_create(self.forms)
        PlanOrder.objects.bulk_create(self.orders)
        PlanLine.objects.bulk_create(self.lines)
        self.carryover.save()

    def problem(self) -> engine.Problem:
        plan = self.plan
        names = {section.section_id: section.name for section in self.sections}
        wanted = [line for line in self.lines if line.to_cast]
        return engine.Problem(
            forms=tuple(_form(form, names) for form in self.forms),
            sections=tuple(engine.Section(s.name, s.cure_days, s.gap_mm) for s in self.sections),
            orders=tuple(map(self._order, self.orders)),
            demands=tuple(
                engine.Demand(*_beams(line), line.order.number) for line in wanted if line.order
            ),
            stock_targets=tuple(
                engine.StockTarget(*_beams(line)) for line in wanted if not line.order
            ),
            closed_days=frozenset(plan.closed_days),
            horizon_days=plan.horizon_days,
            max_loss_mm=tuple(plan.max_loss_mm),
            goal=engine.Goal(plan.goal),
            pinned_pours=unpack(self.carryover.pinned_pours),
            pinned_days=frozenset(self.carryover.pinned_days),
        )

    def pours(self, rows: QuerySet[Pour] | None = None) -> dict[int, engine.Pour]:
        """The plan's pours, or those among `rows`, by row id."""
        rows = self.plan.pours.all() if rows is None else rows
        keys = {line.pk: line.key for line in self.lines}
        names = {form.pk: form.name for form in self.forms}
        beams = defaultdict(list)
        batches = Batch.objects.filter(pour__in=rows).values_list("pour", "line", "count")
        for pour, line, count in batches:
            beams[pour].append((keys[line], count))
        return {
            pk: engine.Pour(names[form], self.plan.day_of(when), tuple(beams[pk]))
            for pk, form, when in rows.order_by("date", "form").values_list("pk", "form", "date")
        }

    def _order(self, order: PlanOrder) -> engine.Order:
        # Beams that are still curing may make it late already. No plan can win those days back.
        due = order.due_date and max(order.due_date, order.cured_date or order.due_date)
        return engine.Order(
            order.number,
            due_day=self._day(due) if due else None,
            release_day=max(1, self._day(order.release_date)) if order.release_date else 1,
            weight=int(order.priority),
        )

    def _day(self, when: date) -> int:
        return max(-MAX_DAYS, min(self.plan.day_of(when), MAX_DAYS))


def _form(form: PlanForm, names: dict[int, str]) -> engine.Form:
    accepted = None if form.sections is None else frozenset(names[pk] for pk in form.sections)
    taken = frozenset(form.down_days + form.taken_days)
    return engine.Form(form.name, form.capacity_mm, accepted, taken)


def _beams(line: PlanLine) -> tuple[str, str, int, int]:
    return line.key, line.section.name, line.length_mm, line.to_cast


def pack(pours: Iterable[engine.Pour]) -> list[Any]:
    return [[pour.form, pour.day, pour.beams] for pour in pours]


def unpack(stored: list[Any]) -> tuple[engine.Pour, ...]:
    return tuple(engine.Pour(form, day, tuple(map(tuple, beams))) for form, day, beams in stored)
