"""The whole plan: forms × days. A click opens the day."""

from itertools import cycle

from django.urls import reverse
from django.utils.translation import gettext as _

from planner.common.dates import day_name
from planner.plans.charts import style
from planner.plans.charts.style import BarTrace, Chart, plain
from planner.plans.models import Plan, PlanForm

LABELLED_DAYS = 21  # past this, a day is too narrow for text
ROOMY_FORMS = 20  # past this, the rows are drawn closer
CLOSE_ROW_PIXELS = 18

# Day 1 is centred on 0 and is 1 wide. Bars are a little narrower, so that neighbours stand apart.
BAR_GAP = 0.06
BAR_REACH = 0.47  # from a day's centre to the edge of its bar


def gantt_chart(plan: Plan) -> Chart:
    forms = list(plan.forms.all())
    dates = [plan.date_of(day) for day in plan.days]
    day_names = [day_name(when) for when in dates]

    traces = []
    closed = _closed_bars(plan, rows=len(forms))
    if closed.columns:
        traces.append(closed.trace(width=len(forms), hoverinfo="skip"))
    for bars in _pour_bars(plan, forms, day_names) + _blocked_bars(plan, forms, day_names):
        if bars.columns:
            traces.append(bars.trace())

    row_pixels = style.ROW_PIXELS if len(forms) <= ROOMY_FORMS else CLOSE_ROW_PIXELS
    return style.chart(
        traces,
        height=style.FRAME_PIXELS + row_pixels * len(forms),
        barmode="overlay",
        xaxis=style.day_axis(dates),
        meta=day_links(plan),
        **style.form_rows([form.name for form in forms]),
    )


def _closed_bars(plan: Plan, rows: int) -> BarTrace:
    """A band across all rows for each closed day."""
    closed = BarTrace(_("Closed"), {"color": "#eceef2"})
    middle_row = (rows - 1) / 2
    for day in plan.closed_days:
        if day in plan.days:
            closed.add(middle_row, start=day - 1.5, size=1, text="", hover="")
    return closed


def _pour_bars(plan: Plan, forms: list[PlanForm], day_names: list[str]) -> list[BarTrace]:
    """The pours of each section, from the day they are cast to the day they are ready."""
    by_section = {}
    sections = plan.sections.values_list("pk", "name")
    for (pk, name), tint in zip(sections, cycle(style.TINTS)):
        marker = {"color": tint, "line": {"color": style.INK, "width": 0.5}}
        by_section[pk] = BarTrace(plain(name), marker)

    rows = {form.pk: row for row, form in enumerate(forms)}
    labelled = len(day_names) <= LABELLED_DAYS
    full = _("%(percent)s%% full")

    pours = plan.pours.order_by("date").values_list(
        "form", "section", "date", "ready_date", "beams_mm"
    )
    for form_id, section_id, cast_on, ready_on, beams_mm in pours:
        row = rows[form_id]
        form = forms[row]
        bars = by_section[section_id]

        first = plan.day_of(cast_on) - 1
        days = (ready_on - cast_on).days + 1
        percent = 100 * beams_mm // form.capacity_mm
        filling = full % {"percent": percent}
        bars.add(
            row,
            start=first - BAR_REACH,
            size=days - BAR_GAP,
            text=f"{percent}%" if labelled else "",
            hover=f"{style.bold(form.name)} · {day_names[first]}<br>{bars.name} · {filling}",
        )

    return list(by_section.values())


def _blocked_bars(plan: Plan, forms: list[PlanForm], day_names: list[str]) -> list[BarTrace]:
    """The days on which a form still cures an earlier pour, and those on which it is down."""
    curing = style.curing_bars()
    down = style.down_bars()

    def block(bars: BarTrace, row: int, days: list[int]) -> None:
        for day in days:
            if day in plan.days:
                hover = f"{style.bold(forms[row].name)} · {day_names[day - 1]}<br>{bars.name}"
                bars.add(row, start=day - (1 + BAR_REACH), size=1 - BAR_GAP, text="", hover=hover)

    for row, form in enumerate(forms):
        block(curing, row, form.taken_days)
        block(down, row, form.down_days)
    return [curing, down]


def day_links(plan: Plan) -> dict[str, object]:
    """Tells charts.js where a click on each day leads."""
    dates = [str(plan.date_of(day)) for day in plan.days]
    return {"dayUrl": reverse("plans:days", args=[plan.pk]), "dates": dates}
