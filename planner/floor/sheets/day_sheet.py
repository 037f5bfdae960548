"""The day sheet: what goes into each form, what it takes, and boxes to tick."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from django.utils.translation import gettext as _
from reportlab.platypus import Flowable

from planner.common.dates import day_name
from planner.common.quantities import amount_text, count_text
from planner.floor.sheets import tables
from planner.floor.sheets.pages import WIDTH, Head, print_pages
from planner.floor.sheets.pour_block import pour_block
from planner.floor.sheets.steel import plain_lists, steel_blocks
from planner.floor.steel_day import SteelDay
from planner.plans.exports.caution import caution
from planner.plans.layouts import Day, FormDay, Use
from planner.plans.models import Plan
from planner.plans.steel.pieces import PlainList


def day_sheet(
    day: Day, plan: Plan | None, factory: str, steel: SteelDay | Sequence[PlainList] = ()
) -> bytes:
    """The day as a PDF. Its steel is the day's cutting plans, or else plain lists."""
    head = Head(
        title=_("Day sheet, %(date)s") % {"date": day_name(day.date, year=True)},
        source=f"{factory} · {plan}" if plan else factory,
        note=_note(day),
        caution=caution(plan),
    )

    content = [*_pours(day), *_other_forms(day), *_materials(day)]
    if isinstance(steel, SteelDay):
        content += steel_blocks(steel)
    else:
        content += plain_lists(steel)
    return print_pages(head, content)


def _note(day: Day) -> str:
    beams = sum(run.number for layout in day.layouts for run in layout.runs)
    if not beams:
        return ""

    note = _(
        "Pours: %(pours)s. Beams: %(beams)s. "
        "Measure every position from the same end of the form. Grey is unused."
    )
    return note % {"pours": count_text(len(day.layouts)), "beams": count_text(beams)}


def _pours(day: Day) -> list[Flowable]:
    if not day.layouts:
        return [tables.titled(day.why_no_pours)]

    blocks = [pour_block(layout) for layout in day.layouts]
    if day.no_longer_poured:
        return [tables.titled(day.no_longer_poured), *blocks]
    return blocks


def _other_forms(day: Day) -> Iterator[Flowable]:
    """The forms that are not poured, grouped by the reason."""
    by_reason = defaultdict(list)
    for form in day.forms:
        if form.use != Use.POURED:
            by_reason[_why_not_poured(form)].append(form.name)

    reason_width = WIDTH * 0.3
    names_width = WIDTH * 0.7
    rows: list[tables.Row] = []
    for reason, names in by_reason.items():
        rows += tables.line_by_line(
            tables.cell(reason, tables.TEXT, reason_width),
            tables.cell(", ".join(names), tables.TEXT, names_width),
        )

    if rows:
        yield tables.titled(_("Forms that are not poured"), rows, [reason_width, names_width])


def _why_not_poured(form: FormDay) -> str:
    if form.layout:
        return _("Curing until %(date)s") % {"date": day_name(form.layout.ready_date)}

    reasons = {Use.CURING: _("Still curing"), Use.DOWN: _("Down"), Use.EMPTY: _("Empty")}
    return reasons[form.use]


def _materials(day: Day) -> Iterator[Flowable]:
    materials = [f"{need.material}: {amount_text(need.quantity)} {need.unit}" for need in day.needs]
    if materials:
        yield tables.checklist(_("Materials"), materials, columns=3)
