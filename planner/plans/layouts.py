"""What lies in each form on one day: the source of charts, sheets and labels."""

import datetime
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, NamedTuple, Self

from django.db.models import QuerySet, Value
from django.db.models.functions import Coalesce
from django.utils.translation import gettext as _

from orders.extra_bars import ExtraBars
from orders.materials import Amount, Recipe, needs
from planner.plans.models import Batch, Plan, PlanForm, Pour
from planner.production.models import CastBatch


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
    line_id: int | None
    beam_type_id: int
    extra_bars: ExtraBars  # in each of its beams


class Beam(NamedTuple):
    """One beam of a run, at its place in the form."""

    start_mm: int  # from the form's end
    end_mm: int
    run: Run


@dataclass(frozen=True)
class Layout:
    """How the beams of one pour, or of one casting, lie in the form."""

    form_id: int  # the factory's form, not a plan's copy
    form: str
    capacity_mm: int
    section_id: int  # likewise
    section: str
    gap_mm: int
    recipe: Recipe
    date: datetime.date
    ready_date: datetime.date
    leave_date: datetime.date
    runs: list[Run]
    state: Pour.State = Pour.State.PLANNED
    pour_id: int | None = None
    casting_id: int | None = None
    stripped_on: datetime.date | None = None

    def beams(self) -> Iterator[Beam]:
        start_mm = 0
        for run in self.runs:
            for _beam in range(run.number):
                end_mm = start_mm + run.length_mm
                yield Beam(start_mm, end_mm, run)
                start_mm = end_mm + self.gap_mm

    @property
    def beams_mm(self) -> int:
        return sum(run.number * run.length_mm for run in self.runs)

    @property
    def idle_mm(self) -> int:
        return self.capacity_mm - self.beams_mm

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

    @classmethod
    def holding(cls, layout: Layout, when: datetime.date) -> Self:
        use = Use.POURED if layout.date == when else Use.CURING
        return cls(layout.form, layout.capacity_mm, use, layout)


@dataclass(frozen=True)
class Day:
    """Every form on one day."""

    date: datetime.date
    closed: bool
    forms: list[FormDay] = field(default_factory=list)
    is_excerpt: bool = False  # it has only some of the forms

    @property
    def layouts(self) -> list[Layout]:
        """The pours that start on this day."""
        return [form.layout for form in self.forms if form.layout and form.use == Use.POURED]

    @property
    def why_no_pours(self) -> str:
        if self.closed:
            return _("The factory is closed on this day.")
        return self.no_longer_poured or _("No pour starts on this day.")

    @property
    def no_longer_poured(self) -> str:
        """For a reprint: the forms that the crew must strike from the sheet in their hands."""
        names = [form.name for form in self.forms if form.use != Use.POURED]
        if not (self.is_excerpt and names):
            return ""
        return _("No longer poured on this day: %(forms)s.") % {"forms": ", ".join(names)}

    @property
    def needs(self) -> list[Amount]:
        """The materials for the pours that start on this day."""
        length_mm: Counter[Recipe] = Counter()
        for layout in self.layouts:
            length_mm[layout.recipe] += layout.beams_mm
        return needs(length_mm.items())

    @property
    def without_recipe(self) -> list[str]:
        """The sections that `needs` has to leave out."""
        names = set()
        for layout in self.layouts:
            if not layout.recipe.amounts and not layout.recipe.litres:
                names.add(layout.section)
        return sorted(names)


def layouts_of(plan: Plan, pours: QuerySet[Pour]) -> list[Layout]:
    """Some of the plan's pours, under the names that it copied. In order of date, then form."""
    forms = plan.forms.in_bulk()
    sections = plan.sections.in_bulk()
    recipes = {pk: section.recipe for pk, section in sections.items()}
    leaving = plan.leaving()
    runs = _runs_by_pour(pours)

    layouts = []
    for pour in pours.select_related("casting").order_by("date", "form"):
        form = forms[pour.form_id]
        section = sections[pour.section_id]
        layout = Layout(
            form_id=form.form_id,
            form=form.name,
            capacity_mm=form.capacity_mm,
            section_id=section.section_id,
            section=section.name,
            gap_mm=section.gap_mm,
            recipe=recipes[section.pk],
            date=pour.date,
            ready_date=pour.ready_date,
            leave_date=leaving.after_curing(pour.ready_date),
            runs=runs[pour.pk],
            state=pour.state,
            pour_id=pour.pk,
            casting_id=pour.casting_id,
        )
        layouts.append(layout)
    return layouts


def _runs_by_pour(pours: QuerySet[Pour]) -> dict[int, list[Run]]:
    batches = Batch.objects.filter(pour__in=pours.values("pk")).values_list(
        "pour",
        # The fields of a Run, in its order.
        "pk",
        "count",
        Value(0),
        "line__length_mm",
        "line__mark",
        Coalesce("line__order__number", Value("")),
        Coalesce("line__order__customer", Value("")),
        "line__order__order",
        "line__line",
        "line__beam_type",
        "line__beam_type__extra_bars",
    )
    runs = runs_by_owner(batches)

    scrap = CastBatch.objects.filter(casting__pour__in=pours.values("pk"), scrapped__gt=0)
    for batch in scrap.select_related("casting__pour"):
        _mark_scrap(runs[batch.casting.pour.pk], batch)
    return runs


def runs_by_owner(rows: Iterable[tuple[Any, ...]]) -> dict[int, list[Run]]:
    """Rows of a pour's or a casting's id and the fields of a Run, grouped by that id."""
    runs = defaultdict(list)
    for owner_id, *fields in rows:
        runs[owner_id].append(Run(*fields))
    return runs


def _mark_scrap(runs: list[Run], batch: CastBatch) -> None:
    """Show a casting's scrap on the planned run of its line, or else on one of its type."""
    alike = [place for place, run in enumerate(runs) if run.beam_type_id == batch.beam_type_id]
    same_line = [place for place in alike if runs[place].line_id == batch.line_id]
    if alike:
        place = (same_line or alike)[0]
        runs[place] = runs[place]._replace(scrapped=runs[place].scrapped + batch.scrapped)


def use_without_a_pour(form: PlanForm, day: int) -> Use:
    if day in form.taken_days:
        return Use.CURING
    if day in form.down_days:
        return Use.DOWN
    return Use.EMPTY


def day_of_plan(plan: Plan, when: datetime.date) -> Day:
    """The day as the plan has it."""
    day = plan.day_of(when)
    in_the_forms = plan.pours.filter(date__lte=when, ready_date__gte=when)
    layouts = {layout.form_id: layout for layout in layouts_of(plan, in_the_forms)}

    forms = []
    for form in plan.forms.all():
        if layout := layouts.get(form.form_id):
            forms.append(FormDay.holding(layout, when))
        else:
            forms.append(FormDay(form.name, form.capacity_mm, use_without_a_pour(form, day)))

    return Day(when, closed=day in plan.closed_days, forms=forms)
