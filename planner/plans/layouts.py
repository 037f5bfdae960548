"""What lies in each form on one day: the source of charts, sheets and labels."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from enum import StrEnum
from typing import NamedTuple

from django.db.models import QuerySet, Value
from django.db.models.functions import Coalesce

from orders.materials import Amount, needs
from planner.plans.models import Batch, Plan, PlanSection, Pour


class Run(NamedTuple):
    """A batch as it lies in its form. `order` is empty for stock beams."""

    batch_id: int
    number: int  # of beams
    scrapped: int
    length_mm: int
    mark: str
    order: str
    customer: str
    order_id: int | None
    beam_type_id: int


class Beam(NamedTuple):
    """One beam of a run, at its place in the form."""

    start_mm: int  # from the form's end
    end_mm: int
    run: Run


@dataclass(frozen=True)
class Layout:
    """How the beams of one pour lie in its form."""

    pour: Pour
    runs: list[Run]

    def beams(self) -> Iterator[Beam]:
        start_mm = 0
        for run in self.runs:
            for _ in range(run.number):
                end_mm = start_mm + run.length_mm
                yield Beam(start_mm, end_mm, run)
                start_mm = end_mm + self.pour.section.gap_mm

    @property
    def scrapped(self) -> int:
        return sum(run.scrapped for run in self.runs)


class Use(StrEnum):
    """What a form is doing on a day."""

    POURED = "poured"
    CURING = "curing"
    DOWN = "down"
    EMPTY = "empty"


@dataclass(frozen=True)
class FormDay:
    """One form on one day."""

    name: str
    capacity_mm: int
    use: Use
    layout: Layout | None = None  # also None while curing a pour of an earlier plan


class Cut(NamedTuple):
    """A line of the truss cutting list."""

    section: str
    length_mm: int
    number: int


@dataclass(frozen=True)
class Day:
    """Every form on one day."""

    date: date
    closed: bool
    forms: list[FormDay] = field(default_factory=list)

    @property
    def layouts(self) -> list[Layout]:
        """The pours that start on this day."""
        return [form.layout for form in self.forms if form.layout and form.use == Use.POURED]

    @property
    def needs(self) -> list[Amount]:
        """The materials for the pours that start on this day."""
        length_mm: Counter[PlanSection] = Counter()
        for layout in self.layouts:
            length_mm[layout.pour.section] += layout.pour.beams_mm

        return needs((section.recipe, total) for section, total in length_mm.items())

    @property
    def without_recipe(self) -> list[str]:
        """The sections that `needs` has to leave out."""
        sections = {layout.pour.section for layout in self.layouts}
        names = set()
        for section in sections:
            if not section.materials and not section.litres_per_metre:
                names.add(section.name)
        return sorted(names)

    @property
    def cutting_list(self) -> list[Cut]:
        """One truss for each beam, longest first within each section."""
        trusses: Counter[tuple[str, int]] = Counter()
        for layout in self.layouts:
            for run in layout.runs:
                trusses[layout.pour.section.name, run.length_mm] += run.number

        cuts = [Cut(section, length_mm, number) for (section, length_mm), number in trusses.items()]
        return sorted(cuts, key=lambda cut: (cut.section, -cut.length_mm))


def layouts_of(pours: QuerySet[Pour], *, live: bool = False) -> list[Layout]:
    """In order of date, then form. `live` takes names and marks as they are now."""
    with_forms = pours.select_related("form__form" if live else "form")
    rows = list(with_forms.order_by("date", "form"))
    sections = PlanSection.objects.in_bulk({pour.section_id for pour in rows})
    runs = _runs_by_pour(pours, live=live)

    layouts = []
    for pour in rows:
        pour.section = sections[pour.section_id]
        if live:
            pour.form.name = pour.form.form.name
        layouts.append(Layout(pour, runs[pour.pk]))
    return layouts


def _runs_by_pour(pours: QuerySet[Pour], *, live: bool) -> dict[int, list[Run]]:
    # A batch's `line` is the plan's copy, and that copy's `line` is the order's own.
    if live:
        mark = "line__line__mark"
        order = "line__line__order__number"
        customer = "line__line__order__customer__name"
    else:
        mark = "line__mark"
        order = "line__order__number"
        customer = "line__order__customer"

    batches = Batch.objects.filter(pour__in=pours.values("pk")).values_list(
        "pour",
        # The fields of a Run, in its order.
        "pk",
        "count",
        "scrapped",
        "line__length_mm",
        Coalesce(mark, Value("")),
        Coalesce(order, Value("")),
        Coalesce(customer, Value("")),
        "line__order__order",
        "line__beam_type",
    )

    runs = defaultdict(list)
    for pour_id, *fields in batches:
        runs[pour_id].append(Run._make(fields))
    return runs


def day_of_plan(plan: Plan, when: date) -> Day:
    """The day as the plan has it."""
    day = plan.day_of(when)
    in_the_forms = plan.pours.filter(date__lte=when, ready_date__gte=when)
    layouts = by_form(layouts_of(in_the_forms))

    forms = []
    for form in plan.forms.all():
        if day in form.taken_days:
            otherwise = Use.CURING
        elif day in form.down_days:
            otherwise = Use.DOWN
        else:
            otherwise = Use.EMPTY

        layout = layouts.get(form.form_id)
        forms.append(form_day(form.name, form.capacity_mm, when, layout, otherwise))

    return Day(when, closed=day in plan.closed_days, forms=forms)


def by_form(layouts: list[Layout]) -> dict[int, Layout]:
    """By the id of the factory's form, not of a plan's copy."""
    return {layout.pour.form.form_id: layout for layout in layouts}


def form_day(
    name: str, capacity_mm: int, when: date, layout: Layout | None, otherwise: Use
) -> FormDay:
    """A form that holds `layout` on that day. Without one, its use is `otherwise`."""
    if layout is None:
        return FormDay(name, capacity_mm, otherwise)

    use = Use.POURED if layout.pour.date == when else Use.CURING
    return FormDay(name, capacity_mm, use, layout)
