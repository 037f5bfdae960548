"""The whole plan: forms × days. A click opens the day."""

from itertools import cycle

from django.urls import reverse
from django.utils.translation import gettext as _

from planner.common.dates import day_name
from planner.plans.charts import style
from planner.plans.charts.style import Bars, Chart, plain
from planner.plans.models import Plan

LABELLED_DAYS = 21  # past this, a day is too narrow for text


def gantt_chart(plan: Plan) -> Chart:
    forms = list(plan.forms.all())
    rows = {form.pk: (row, plain(form.name), form.capacity_mm) for row, form in enumerate(forms)}
    dates = [plan.date_of(day) for day in plan.days]
    names = [day_name(when) for when in dates]
    labelled = len(dates) <= LABELLED_DAYS
    sections = {
        pk: Bars(plain(name), {"color": tint, "line": {"color": style.INK, "width": 0.5}})
        for (pk, name), tint in zip(plan.sections.values_list("pk", "name"), cycle(style.TINTS))
    }
    full = _("%(percent)s%% full")
    for form, section, first, last, beams_mm in plan.pours.order_by("date").values_list(
        "form", "section", "date", "ready_date", "beams_mm"
    ):
        row, name, capacity_mm = rows[form]
        start, days = plan.day_of(first) - 1, (last - first).days + 1
        percent, bars = 100 * beams_mm // capacity_mm, sections[section]
        hover = f"<b>{name}</b> · {names[start]}<br>{bars.name} · {full % {'percent': percent}}"
        bars.add(row, start - 0.47, days - 0.06, f"{percent}%" if labelled else "", hover)

    curing, down = Bars(_("Still curing"), style.hatch("/")), Bars(_("Down"), style.hatch("x"))
    for row, mould in enumerate(forms):
        for bars, numbers in ((curing, mould.taken_days), (down, mould.down_days)):
            for day in (day for day in numbers if day in plan.days):
                hover = f"<b>{plain(mould.name)}</b> · {names[day - 1]}<br>{bars.name}"
                bars.add(row, day - 1.47, 0.94, "", hover)

    closed = Bars(_("Closed"), {"color": "#eceef2"})
    for day in (day for day in plan.closed_days if day in plan.days):
        closed.add((len(forms) - 1) / 2, day - 1.5, 1, "", "")
    traces = [closed.trace(width=len(forms), hoverinfo="skip")] if closed.columns else []
    traces += [bars.trace() for bars in (*sections.values(), curing, down) if bars.columns]
    return style.chart(
        traces,
        height=80 + (style.ROW_PIXELS if len(forms) <= 20 else 18) * len(forms),
        barmode="overlay",
        xaxis=style.day_axis(dates),
        meta=day_links(plan),
        **style.form_rows([form.name for form in forms]),
    )


def day_links(plan: Plan) -> dict[str, object]:
    """Tells charts.js where a click on each day leads."""
    dates = [str(plan.date_of(day)) for day in plan.days]
    return {"dayUrl": reverse("plans:days", args=[plan.pk]), "dates": dates}
