"""The rows and cells that the board shows: a row for each form, and a cell for each day."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import date
from functools import cache
from operator import attrgetter
from typing import NamedTuple

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from planner.common.dates import day_name
from planner.common.lengths import metres
from planner.plans.board.spots import Spot
from planner.plans.colours import Palette
from planner.plans.layouts import Use, use_without_a_pour
from planner.plans.models import Batch, Plan, PlanForm, PlanLine, Pour

SPARE_DAYS = 7  # shown after the finish, to move pours to
MOST_CELLS = 4000  # more make a browser slow, so a longer plan is shown in parts
FEWEST_DAYS = 14
CLOSED = "closed"


class Line(NamedTuple):
    """What the board says of each beam of one of the plan's lines."""

    length_mm: int
    length: str
    owner: str  # the order's number, or "Stock"
    details: str  # what follows the length: extra bars, owner and mark
    tint: str
    due_date: date | None
    is_marked: bool


class LineRun(NamedTuple):
    """The beams of one line in a pour."""

    line_id: int
    number: int
    line: Line

    @property
    def length_mm(self) -> int:
        return self.number * self.line.length_mm


@dataclass(slots=True)
class Cell:
    """One form on one day."""

    spot: Spot
    use: str  # a Use, or CLOSED
    idle_mm: int = 0
    runs: list[LineRun] = field(default_factory=list)  # also on the days on which they cure
    is_pinned: bool = False
    is_cast: bool = False
    is_late: bool = False  # it has beams that leave after their due date

    @property
    def is_marked(self) -> bool:
        return any(run.line.is_marked for run in self.runs)

    @property
    def owners(self) -> str:
        return ", ".join(dict.fromkeys(run.line.owner for run in self.runs))

    @property
    def contents(self) -> str:
        beams = (f"{run.number} × {run.line.length} m{run.line.details}" for run in self.runs)
        return ", ".join(beams)

    @property
    def background(self) -> str:
        """A stripe for each colour, as wide as its share of the beams."""
        length_mm: dict[str, int] = defaultdict(int)
        for run in self.runs:
            length_mm[run.line.tint] += run.length_mm
        if len(length_mm) == 1:
            return self.runs[0].line.tint

        stripes = []
        reached_mm = 0
        total_mm = sum(length_mm.values())
        for tint, share_mm in length_mm.items():
            reached_mm += share_mm
            stripes.append(f"{tint} 0 {100 * reached_mm // total_mm}%")
        return f"linear-gradient(90deg,{','.join(stripes)})"


class Row(NamedTuple):
    form: PlanForm
    cells: list[Cell]


class Column(NamedTuple):
    date: date
    name: str
    is_closed: bool
    is_pinned: bool
    is_in_plan: bool  # or else a spare day, which has no page


def last_day(plan: Plan) -> int:
    """The last day that a newly opened board shows."""
    if plan.horizon_days or not plan.is_editable:
        return len(plan.days)
    return len(plan.days) + SPARE_DAYS


def dates_from(plan: Plan, first: date | None, last: date | None = None) -> list[date]:
    """As many days as the board shows at once. All of them, but for a very large plan."""
    most_days = max(FEWEST_DAYS, MOST_CELLS // plan.forms.count())
    start = plan.day_of(first) if first else 1
    end = max(1, plan.day_of(last) if last else last_day(plan))

    days = range(max(1, min(start, end - most_days + 1)), end + 1)
    return [plan.date_of(day) for day in days[:most_days]]


def dates_around(plan: Plan, when: date) -> list[date]:
    """A day, between the working day before it and the one after it."""
    day = plan.day_of(when)
    open_days = sorted(set(range(1, last_day(plan) + 1)) - set(plan.closed_days))
    before = [other for other in open_days if other < day]
    after = [other for other in open_days if other > day]
    return [plan.date_of(shown) for shown in [*before[-1:], day, *after[:1]]]


def columns(plan: Plan, dates: list[date]) -> list[Column]:
    found = []
    for when in dates:
        day = plan.day_of(when)
        column = Column(
            date=when,
            name=day_name(when),
            is_closed=day in plan.closed_days,
            is_pinned=day in plan.pinned_days,
            is_in_plan=day in plan.days,
        )
        found.append(column)
    return found


def rows(
    plan: Plan,
    dates: list[date],
    palette: Palette,
    marked_order_id: int | None = None,
    form_ids: Collection[int] | None = None,
) -> list[Row]:
    """Of all the plan's forms, or of those with these ids."""
    forms = plan.forms.all() if form_ids is None else plan.forms.filter(pk__in=form_ids)
    pours = plan.pours.filter(form__in=forms, date__lte=dates[-1], ready_date__gte=dates[0])
    lines = _lines(pours, palette, marked_order_id)
    cells = _cells_of_pours(plan, list(forms), pours, lines)

    closed_days = set(plan.closed_days)
    days = [plan.day_of(when) for when in dates]

    found = []
    for form in forms:
        row = []
        for day, when in zip(days, dates, strict=True):
            cell = cells.get((form.pk, day))
            if cell is None:
                use = CLOSED if day in closed_days else use_without_a_pour(form, day)
                cell = Cell(Spot(when, form.pk), use, idle_mm=form.capacity_mm)
            row.append(cell)
        found.append(Row(form, row))
    return found


def _lines(pours: QuerySet[Pour], palette: Palette, marked_order_id: int | None) -> dict[int, Line]:
    """Those that have beams in these pours, by id."""
    line_ids = Batch.objects.filter(pour__in=pours).values("line")
    rows = PlanLine.objects.filter(pk__in=line_ids).values_list(
        "pk",
        "order__order",
        "order__number",
        "order__due_date",
        "section__section",
        "length_mm",
        "beam_type__extra_bars",
        "mark",
    )
    stock = _("Stock")
    suffix_of = cache(attrgetter("suffix"))

    lines = {}
    for pk, order_id, number, due_date, section_id, length_mm, extra_bars, mark in rows:
        owner = number or stock
        label = f"{owner} {mark}".strip()
        lines[pk] = Line(
            length_mm=length_mm,
            length=metres(length_mm),
            owner=owner,
            details=f"{suffix_of(extra_bars)} ({label})",
            tint=palette.tint(order_id, section_id, length_mm),
            due_date=due_date,
            is_marked=order_id is not None and order_id == marked_order_id,
        )
    return lines


def _runs_by_pour(pours: QuerySet[Pour], lines: dict[int, Line]) -> dict[int, list[LineRun]]:
    """One for each line, even where its beams lie in two places of the form."""
    beams: dict[tuple[int, int], int] = defaultdict(int)
    batches = Batch.objects.filter(pour__in=pours).values_list("pour", "line", "count")
    for pour_id, line_id, count in batches:
        beams[pour_id, line_id] += count

    runs = defaultdict(list)
    for (pour_id, line_id), count in beams.items():
        runs[pour_id].append(LineRun(line_id, count, lines[line_id]))
    return runs


def _cells_of_pours(
    plan: Plan, forms: list[PlanForm], pours: QuerySet[Pour], lines: dict[int, Line]
) -> dict[tuple[int, int], Cell]:
    """By form id and day: a cell for the day of each pour, and one for each day that it cures."""
    capacity_mm = {form.pk: form.capacity_mm for form in forms}
    leave_date = cache(plan.leave_date)

    runs_by_pour = _runs_by_pour(pours, lines)

    cells = {}
    rows = pours.values_list("pk", "form", "date", "ready_date", "beams_mm", "pinned", "casting")
    for pour_id, form_id, when, ready_date, beams_mm, pinned, casting_id in rows:
        runs = runs_by_pour[pour_id]
        due_dates = [run.line.due_date for run in runs if run.line.due_date]

        day = plan.day_of(when)
        cells[form_id, day] = Cell(
            spot=Spot(when, form_id),
            use=Use.POURED,
            idle_mm=capacity_mm[form_id] - beams_mm,
            runs=runs,
            is_pinned=pinned,
            is_cast=casting_id is not None,
            is_late=leave_date(ready_date) > min(due_dates, default=date.max),
        )
        for curing_day in range(day + 1, plan.day_of(ready_date) + 1):
            spot = Spot(plan.date_of(curing_day), form_id)
            cells[form_id, curing_day] = Cell(spot, Use.CURING, runs=runs)
    return cells
