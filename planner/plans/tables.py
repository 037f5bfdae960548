"""A plan's tables of loss, materials and beams, for its pages and its workbook alike."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import chain

from django.db.models import Sum

from orders.materials import Amount, Recipe, needs
from planner.plans.layouts import Use, use_without_a_pour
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
    filled_mm: dict[tuple[int, int], int] = {}  # by form id and day
    pours = plan.pours.values_list("form", "date", "ready_date", "beams_mm")
    for form_id, first, last, beams_mm in pours:
        for day in range(plan.day_of(first), plan.day_of(last) + 1):
            filled_mm[form_id, day] = beams_mm

    closed = set(plan.closed_days)

    def cell(form: PlanForm, day: int) -> int | Use | None:
        if day in closed:
            return None
        if (use := use_without_a_pour(form, day)) != Use.EMPTY:
            return use
        return form.capacity_mm - filled_mm.get((form.pk, day), 0)

    return [LossRow(form, [cell(form, day) for day in plan.days]) for form in plan.forms.all()]


@dataclass(frozen=True)
class MaterialTable:
    """Each row has a quantity for each of `totals`, in that order."""

    totals: list[Amount]
    by_day: dict[date, list[Decimal]]
    by_order: dict[str, list[Decimal]]  # by number; "" is for stock


def materials(plan: Plan) -> MaterialTable:
    recipes = {section.pk: section.recipe for section in plan.sections.all()}

    # What is cast, as recipes with their lengths.
    by_day = defaultdict(list)
    sums = plan.pours.order_by("date").values_list("date", "section").annotate(mm=Sum("beams_mm"))
    for when, section, length_mm in sums:
        by_day[when].append((recipes[section], length_mm))

    by_order = defaultdict(list)
    lines = plan.lines.values_list("order__number", "section", "length_mm")
    for number, section, length_mm, count in lines.annotate(cast=Sum("batches__count")):
        if count:
            by_order[number or ""].append((recipes[section], length_mm * count))

    totals = needs(chain.from_iterable(by_day.values()))
    return MaterialTable(
        totals=totals,
        by_day={when: _row(cast, totals) for when, cast in by_day.items()},
        by_order={number: _row(by_order[number], totals) for number in sorted(by_order)},
    )


def _row(cast: list[tuple[Recipe, int]], totals: list[Amount]) -> list[Decimal]:
    """How much of each material in `totals` these lengths need."""
    quantities = {(name, unit): quantity for name, unit, quantity in needs(cast)}
    return [quantities.get((name, unit), Decimal(0)) for name, unit, _total in totals]
