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
from planner.plans.snapshot import daily_limits
from planner.plant.leaving import Leaving


@dataclass
class Snapshot:
    """A plan with its copied inputs. Names are the engine's ids, so its texts read well."""

    plan: Plan
    sections: list[PlanSection]
    forms: list[PlanForm]
    orders: list[PlanOrder]
    lines: list[PlanLine]
    carryover: Carryover
    # Known only while the snapshot is being taken.
    days_copied: int = 0
    least_days: int = 0

    @classmethod
    def load(cls, plan: Plan) -> Self:
        sections = {section.pk: section for section in plan.sections.all()}
        orders = {order.pk: order for order in plan.orders.all()}

        # Link the rows here, so that no line asks the database for its section or order.
        lines = list(plan.lines.all())
        for line in lines:
            line.section = sections[line.section_id]
            line.order = orders[line.order_id] if line.order_id else None

        return cls(
            plan=plan,
            sections=list(sections.values()),
            forms=list(plan.forms.all()),
            orders=list(orders.values()),
            lines=lines,
            carryover=Carryover.objects.get(plan=plan),
        )

    def save(self) -> None:
        self.plan.save()
        PlanSection.objects.bulk_create(self.sections)
        PlanForm.objects.bulk_create(self.forms)
        PlanOrder.objects.bulk_create(self.orders)
        PlanLine.objects.bulk_create(self.lines)
        self.carryover.save()

    def problem(self, *, with_limits: bool = True) -> engine.Problem:
        section_names = {section.section_id: section.name for section in self.sections}
        to_cast = [line for line in self.lines if line.to_cast]
        limits = self.plan.daily_limits if with_limits else []
        leaving = self.plan.leaving()

        return engine.Problem(
            forms=tuple(_form(form, section_names) for form in self.forms),
            sections=tuple(_section(section) for section in self.sections),
            orders=tuple(self._order(order, leaving) for order in self.orders),
            demands=tuple(_demand(line, line.order) for line in to_cast if line.order),
            stock_targets=tuple(_stock_target(line) for line in to_cast if not line.order),
            closed_days=frozenset(self.plan.closed_days),
            horizon_days=self.plan.horizon_days,
            max_loss_mm=tuple(self.plan.max_loss_mm),
            goal=engine.Goal(self.plan.goal),
            pinned_pours=unpack(self.carryover.pinned_pours),
            pinned_days=frozenset(self.carryover.pinned_days),
            daily_limits=tuple(map(daily_limits.for_the_engine, limits)),
            previous_pours=unpack(self.carryover.previous_pours),
            steady_days=self.plan.steady_days,
        )

    def pours(self, rows: QuerySet[Pour] | None = None) -> dict[int, engine.Pour]:
        """The plan's pours, or those among `rows`, by row id."""
        if rows is None:
            rows = self.plan.pours.all()
        line_keys = {line.pk: line.key for line in self.lines}
        form_names = {form.pk: form.name for form in self.forms}

        beams = defaultdict(list)
        batches = Batch.objects.filter(pour__in=rows).values_list("pour", "line", "count")
        for pour_id, line_id, count in batches:
            beams[pour_id].append((line_keys[line_id], count))

        pours = {}
        places = rows.order_by("date", "form").values_list("pk", "form", "date")
        for pour_id, form_id, when in places:
            day = self.plan.day_of(when)
            pours[pour_id] = engine.Pour(form_names[form_id], day, tuple(beams[pour_id]))
        return pours

    def _order(self, order: PlanOrder, leaving: Leaving) -> engine.Order:
        due_day = None
        if order.due_date:
            # Beams that are cast already may make it late. No plan can win those days back.
            deadline = max(order.due_date, order.made_leave_date or order.due_date)
            if self.plan.counts_leaving:
                deadline = leaving.cure_by(deadline)  # the engine's orders are due when cured
            due_day = self._day(deadline)

        release_day = 1
        if order.release_date:
            release_day = max(1, self._day(order.release_date))

        return engine.Order(
            order.number,
            due_day=due_day,
            release_day=release_day,
            weight=int(order.priority),
            started=order.started,
        )

    def _day(self, when: date) -> int:
        """The date's day number, held within the engine's limits."""
        return max(-MAX_DAYS, min(self.plan.day_of(when), MAX_DAYS))


def _form(form: PlanForm, section_names: dict[int, str]) -> engine.Form:
    accepted = None
    if form.sections is not None:
        accepted = frozenset(section_names[pk] for pk in form.sections)

    unavailable_days = frozenset(form.down_days + form.taken_days)
    return engine.Form(form.name, form.capacity_mm, accepted, unavailable_days)


def _section(section: PlanSection) -> engine.Section:
    return engine.Section(section.name, section.cure_days, section.gap_mm)


def _demand(line: PlanLine, order: PlanOrder) -> engine.Demand:
    return engine.Demand(line.key, line.section.name, line.length_mm, line.to_cast, order.number)


def _stock_target(line: PlanLine) -> engine.StockTarget:
    return engine.StockTarget(line.key, line.section.name, line.length_mm, line.to_cast)


def pack(pours: Iterable[engine.Pour]) -> list[Any]:
    """Pours as the JSON that a Carryover stores."""
    return [[pour.form, pour.day, pour.beams] for pour in pours]


def unpack(stored: list[Any]) -> tuple[engine.Pour, ...]:
    """The reverse of `pack`."""
    return tuple(engine.Pour(form, day, tuple(map(tuple, beams))) for form, day, beams in stored)
