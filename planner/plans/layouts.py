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
    number: int
    scrapped: int
    length_mm: int
    mark: str
    order: str
    customer: str
    order_id: int | None
    beam_type_id: int


class Beam(NamedTuple):
    start_mm: int  # from the form's end
    end_mm: int
    run: Run


@dataclass(frozen=True)
class Layout:
    pour: Pour
    runs: list[Run]

    def beams(self) -> Iterator[Beam]:
        position = 0
        for run in self.runs:
            for _ in range(run.number):
                yield Beam(position, position + run.length_mm, run)
                position += run.length_mm + self.pour.section.gap_mm

    @property
    def scrapped(self) -> int:
        return sum(run.scrapped for run in self.runs)


class Use(StrEnum):
    POURED = "poured"
    CURING = "curing"
    DOWN = "down"
    EMPTY = "empty"


@dataclass(frozen=True)
class FormDay:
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
    date: date
    closed: bool
    forms: list[FormDay] = field(default_factory=list)

    @property
    def layouts(self) -> list[Layout]:
        """The pours that start on this day."""
        return [form.layout for form in self.forms if form.layout and form.use == Use.POURED]

    @property
    def needs(self) -> list[Amount]:
        length_mm: Counter[PlanSection] = Counter()
        for layout in self.layouts:
            length_mm[layout.pour.section] += layout.pour.beams_mm
        return needs((section.recipe, total) for section, total in length_mm.items())

    @property
    def without_recipe(self) -> list[str]:
        """The sections that `needs` has to leave out."""
        sections = {layout.pour.section for layout in self.layouts}
        return sorted({s.name for s in sections if not (s.materials or s.litres_per_metre)})

    @property
    def cutting_list(self) -> list[Cut]:
        """One truss for each beam, longest first within each section."""
        cuts: Counter[tuple[str, int]] = Counter()
        for layout in self.layouts:
            for run in layout.runs:
                cuts[layout.pour.section.name, run.length_mm] += run.number
        ordered = sorted(cuts, key=lambda cut: (cut[0], -cut[1]))
        return [Cut(*cut, cuts[cut]) for cut in ordered]


def layouts_of(pours: QuerySet[Pour], *, live: bool = False) -> list[Layout]:
    """In order of date, then form. `live` takes names and marks as they are now."""
    rows = list(pours.select_related("form__form" if live else "form").order_by("date", "form"))
    sections = PlanSection.objects.in_bulk({pour.section_id for pour in rows})
    texts = ("mark", "order__number", "order__customer")
    if live:
        texts = ("line__mark", "line__order__number", "line__order__customer__name")
    runs = defaultdict(list)
    batches = Batch.objects.filter(pour__in=pours.values("pk")).values_list(
        *("pour", "pk", "count", "scrapped", "line__length_mm"),
        *(Coalesce(f"line__{text}", Value("")) for text in texts),
        *("line__order__order", "line__beam_type"),
    )
    for row in batches:
        runs[row[0]].append(Run._make(row[1:]))
    for pour in rows:
        pour.section = sections[pour.section_id]
        if live:
            pour.form.name = pour.form.form.name
    return [Layout(pour, runs[pour.pk]) for pour in rows]


def day_of_plan(plan: Plan, when: date) -> Day:
    """The day as the plan has it."""
    day = plan.day_of(when)
    held = by_form(layouts_of(plan.pours.filter(date__lte=when, ready_date__gte=when)))
    forms = []
    for form in plan.forms.all():
        vacant = Use.DOWN if day in form.down_days else Use.EMPTY
        otherwise = Use.CURING if day in form.taken_days else vacant
        forms.append(form_day(form.name, form.capacity_mm, when, held.get(form.form_id), otherwise))
    return Day(when, day in plan.closed_days, forms)


def by_form(layouts: list[Layout]) -> dict[int, Layout]:
    return {layout.pour.form.form_id: layout for layout in layouts}


def form_day(
    name: str, capacity_mm: int, when: date, layout: Layout | None, otherwise: Use
) -> FormDay:
    if layout is None:
        return FormDay(name, capacity_mm, otherwise)
    return FormDay(
        name, capacity_mm, Use.POURED if layout.pour.date == when else Use.CURING, layout
    )
