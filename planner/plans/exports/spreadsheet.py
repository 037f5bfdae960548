"""A plan as tables of plain values, for the workbook and the CSV file. Lengths are in metres."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import groupby
from operator import attrgetter

from django.db.models import Sum
from django.utils.translation import gettext as _

from planner.common.lengths import in_metres
from planner.plans import tables, wording
from planner.plans.exports.caution import caution
from planner.plans.layouts import Use, layouts_of
from planner.plans.models import Plan, PlanOrder, Pour
from planner.plans.templatetags.plans import form_use, loss_cell

Cell = str | int | Decimal | date | None
Row = Sequence[Cell]


@dataclass(frozen=True)
class Table:
    """One worksheet of the workbook."""

    name: str
    header: Row
    rows: Sequence[Row]
    footer: Sequence[Row] = ()
    filtered: bool = False  # a list to filter and sort, not a table with totals


def all_tables(plan: Plan) -> list[Table]:
    return [summary(plan), schedule(plan), loss(plan), *materials(plan), orders(plan)]


def summary(plan: Plan) -> Table:
    figures = plan.figures
    rows: list[Row] = [
        (_("Status"), caution(plan) or _("Schedule")),
        (_("Start date"), plan.start_date),
        (_("Finish date"), plan.finish_date),
        (_("Orders"), figures["orders"]),
        (_("Late orders"), figures["late_orders"]),
        (_("Pours"), figures["pours"]),
        (_("Stock beams"), figures["stock_beams"]),
        (_("Use of the poured forms") + " (%)", Decimal(str(form_use(plan)))),
        (_("Idle (m)"), in_metres(plan.empty_mm)),
        (_("Total loss") + " (m)", in_metres(figures["loss_mm"])),
        (_("Goal"), plan.get_goal_display()),
        (_("Quality"), " ".join(wording.verdict(plan)).strip()),
    ]
    return Table(_("Summary"), (_("Plan"), str(plan)), rows)


def schedule(plan: Plan) -> Table:
    """A row for each run of equal beams, as they lie in the forms."""
    header = (
        _("Date"),
        _("Form"),
        _("Section"),
        _("Order"),
        _("Customer"),
        _("Mark"),
        _("Length (m)"),
        _("Quantity"),
        _("From (m)"),
        _("To (m)"),
        _("Ready on"),
        _("Status"),
        _("Scrap"),
        _("Can leave on"),
        _("Extra bars"),
    )
    stock = _("Stock")
    states = {state: str(label) for state, label in Pour.State.choices}

    rows: list[Row] = []
    for layout in layouts_of(plan, plan.pours.all()):
        for run, together in groupby(layout.beams(), attrgetter("run")):
            beams = list(together)
            row = (
                layout.date,
                layout.form,
                layout.section,
                run.order or stock,
                run.customer,
                run.mark,
                in_metres(run.length_mm),
                run.number,
                in_metres(beams[0].start_mm),
                in_metres(beams[-1].end_mm),
                layout.ready_date,
                states[layout.state],
                run.scrapped,
                layout.leave_date,
                run.extra_bars.code,
            )
            rows.append(row)

    return Table(_("Schedule"), header, rows, filtered=True)


def loss(plan: Plan) -> Table:
    """The loss of each form on each day, as in the paper's Table 3."""
    dates = [plan.date_of(day) for day in plan.days]
    header: Row = [_("Form"), *dates, _("Whole plan")]

    rows = [
        _loss_row(row.form.name, [*row.cells, row.total_mm]) for row in tables.loss_by_form(plan)
    ]

    totals = [*plan.figures["daily_loss_mm"], plan.figures["loss_mm"]]
    footer = [_loss_row(_("Total"), totals)]
    if plan.max_loss_mm:
        limits = [plan.loss_limit(day) for day in plan.days]
        footer.append(_loss_row(_("Limit"), limits))

    return Table(_("Loss"), header, rows, footer)


def _loss_row(label: str, losses: Iterable[int | Use | None]) -> Row:
    return [label, *map(_loss_value, losses)]


def _loss_value(cell: int | Use | None) -> Cell:
    """Metres, or the word for a form that does not count. A closed day stays empty."""
    if cell is None:
        return None
    if isinstance(cell, int):
        return in_metres(cell)
    return loss_cell(cell)


def materials(plan: Plan) -> tuple[Table, Table]:
    """The materials by day, and by order."""
    table = tables.materials(plan)
    names = [f"{total.material} ({total.unit})" for total in table.totals]
    footer: list[Row] = [[_("Whole plan"), *(total.quantity for total in table.totals)]]

    by_day: list[Row] = [[when, *row] for when, row in table.by_day.items()]
    by_order: list[Row] = [[order or _("Stock"), *row] for order, row in table.by_order.items()]
    return (
        Table(_("Materials"), [_("Date"), *names], by_day, footer),
        Table(_("Materials by order"), [_("Order"), *names], by_order, footer),
    )


def orders(plan: Plan) -> Table:
    """A row for each order: where its beams come from, and when it is ready and can leave."""
    header = (
        _("Order"),
        _("Customer"),
        _("Priority"),
        _("Due date"),
        _("Ordered"),
        _("Made before"),
        _("From stock"),
        _("To cast"),
        _("Ready on"),
        _("Days late"),
        _("Outlook"),
        _("Can leave on"),
    )
    sums = [Sum("ordered"), Sum("made"), Sum("from_stock"), Sum("to_cast")]
    by_order = plan.lines.order_by().values_list("order").annotate(*sums)
    beams = {pk: counts for pk, *counts in by_order}
    no_beams = [0] * len(sums)
    leave_dates = plan.leave_dates()

    rows: list[Row] = []
    for order in plan.orders.all():
        outlook = wording.outlook(order, plan)
        if why := wording.why_late(order, plan):
            outlook += f". {why}"

        row = (
            order.number,
            order.customer,
            order.get_priority_display(),
            order.due_date,
            *beams.get(order.pk, no_beams),
            order.ready_date,
            _days_cured_late(order),
            outlook,
            leave_dates[order.order_id],
        )
        rows.append(row)

    return Table(_("Orders"), header, rows, filtered=True)


def _days_cured_late(order: PlanOrder) -> int:
    """The column "Days late" goes with "Ready on", as programs that read it expect."""
    if order.ready_date is None or order.due_date is None:
        return 0
    return max(0, (order.ready_date - order.due_date).days)
