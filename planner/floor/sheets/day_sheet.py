"""The day sheet: what goes into each form, what it takes, and boxes to tick."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import groupby
from operator import attrgetter

from django.utils.translation import gettext as _
from reportlab.platypus import Flowable

from planner.common import lengths
from planner.common.dates import day_name
from planner.common.templatetags.castplan import amount, count
from planner.floor.sheets import blocks
from planner.floor.sheets.drawing import Metres
from planner.floor.sheets.pages import WIDTH, Head, print_pages
from planner.floor.sheets.pour_block import pour_block
from planner.plans.exports.status import caution
from planner.plans.layouts import Day, FormDay, Use
from planner.plans.models import Plan


def day_sheet(day: Day, plan: Plan | None, factory: str) -> bytes:
    beams = sum(cut.number for cut in day.cutting_list)
    note = _(
        "Pours: %(pours)s. Beams: %(beams)s. "
        "Measure every position from the same end of the form. Grey is unused."
    )
    head = Head(
        title=_("Day sheet, %(date)s") % {"date": day_name(day.date, year=True)},
        source=f"{factory} · {plan}" if plan else factory,
        note=note % {"pours": count(len(day.layouts)), "beams": count(beams)} if beams else "",
        caution=caution(plan),
    )
    metres = cache(lengths.metres)
    content = [*_pours(day, metres), *_other_forms(day), *_needs(day, metres)]
    return print_pages(head, content)


def _pours(day: Day, metres: Metres) -> list[Flowable]:
    if day.layouts:
        return [pour_block(layout, metres) for layout in day.layouts]
    if day.closed:
        return [blocks.titled(_("The factory is closed on this day."))]
    return [blocks.titled(_("No pour starts on this day."))]


def _other_forms(day: Day) -> Iterator[Flowable]:
    names = defaultdict(list)
    for form in day.forms:
        if form.use != Use.POURED:
            names[_why_not_poured(form)].append(form.name)
    widths = left, right = WIDTH * 0.3, WIDTH * 0.7
    rows: list[blocks.Row] = []
    for why, forms in names.items():
        rows += blocks.line_by_line(
            blocks.cell(why, blocks.TEXT, left), blocks.cell(", ".join(forms), blocks.TEXT, right)
        )
    if rows:
        yield blocks.titled(_("Forms that are not poured"), rows, widths)


def _why_not_poured(form: FormDay) -> str:
    if form.layout:
        return _("Curing until %(date)s") % {"date": day_name(form.layout.pour.ready_date)}
    return {Use.CURING: _("Still curing"), Use.DOWN: _("Down"), Use.EMPTY: _("Empty")}[form.use]


def _needs(day: Day, metres: Metres) -> Iterator[Flowable]:
    if items := [f"{need.material}: {amount(need.quantity)} {need.unit}" for need in day.needs]:
        yield blocks.checklist(_("Materials"), items, columns=3)
    title = _("Truss cutting list")
    for section, cuts in groupby(day.cutting_list, attrgetter("section")):
        items = [f"{cut.number} × {metres(cut.length_mm)} m" for cut in cuts]
        yield blocks.checklist(f"{title}: {section}", items, columns=6)
