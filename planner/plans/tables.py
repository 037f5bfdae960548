"""A plan's tables of loss, materials and beams, for its pages and its workbook alike."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import Sum

from orders.materials import Amount, needs
from planner.plans.layouts import Use
from planner.plans.models import Plan, PlanForm


@dataclass(frozen=True)
class LossRow:
    form: PlanForm
    # For each of plan.days: the loss, None on a closed day, or why the form does not count.
    cells: list[int | Use | None]

    @property
    def total_mm(self) -> int:
        return sum(cell for cell in self.cells if isinstance(cell, int))


def loss_by_form(plan: Plan) -> list[LossRow]:
    """The paper's Table 3. Its columns add up to the plan's `daily_loss_mm`."""
    held: dict[tuple[int, int], int] = {}
    pours = plan.pours.values_list("form", "date", "ready_date", "beams_mm")
    for form_id, first, last, beams_mm in pours:
        for day in range(plan.day_of(first), plan.day_of(last) + 1):
            held[form_id, day] = beams_mm
    closed = set(plan.closed_days)

    def cell(form: PlanForm, day: int) -> int | Use | None:
        if day in closed:
            return None
        if day in form.taken_days:
            return Use.CURING
        if day in form.down_days:
            return Use.DOWN
        return form.capacity_mm - held.get((form.pk, day), 0)

    return [LossRow(form, [cell(form, day) for day in plan.days]) for form in plan.forms.all()]


@dataclass(frozen=True)
class MaterialTable:
    """Each row has a quantity for each of `totals`, in that order."""

    totals: list[Amount]
    by_day: dict[date, list[Decimal]]
    by_order: dict[str, list[Decimal]]  # by number; "" is for stock


def materials(plan: Plan) -> MaterialTable:
    recipes = {section.pk: section.recipe for section in plan.sections.all()}
    daily, ordered = defaultdict(list), defaultdict(list)
    sums = plan.pours.order_by("date").values_list("date", "section").annotate(mm=Sum("beams_mm"))
    for when, section, length_mm in sums:
        daily[when].append((recipes[section], length_mm))
    lines = plan.lines.values_list("order__number", "section", "length_mm")
    for number, section, length_mm, count in lines.annotate(cast=Sum("batches__count")):
        if count:
            ordered[number or ""].append((recipes[section], length_mm * count))
    totals = needs(part for parts in daily.values() for part in parts)

    def columns(amounts: list[Amount]) -> list[Decimal]:
        quantities = {amount[:2]: amount.quantity for amount in amounts}
        return [quantities.get(total[:2], Decimal(0)) for total in totals]

    return MaterialTable(
        totals,
        {when: columns(needs(parts)) for when, parts in daily.items()},
        {number: columns(needs(ordered[number])) for number in sorted(ordered)},
    )
