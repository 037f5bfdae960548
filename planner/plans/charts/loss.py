"""Loss per day: of one plan against its limits, and of several against each other."""

from collections.abc import Sequence

import plotly.graph_objects as go
from django.utils.translation import gettext as _

from planner.common.dates import day_name
from planner.common.lengths import metres
from planner.plans.charts import style
from planner.plans.charts.gantt import day_links
from planner.plans.charts.style import Chart, plain
from planner.plans.models import Plan
from planner.plant import calendar

METRES_AXIS = {"ticksuffix": " m", "rangemode": "tozero"}
SYMBOLS = ("circle", "square", "diamond", "triangle-up", "x", "star")
DASHES = ("solid", "dash", "dot", "dashdot", "longdash", "longdashdot")


def loss_chart(plan: Plan) -> Chart:
    """A bar for each day's loss, and a dash at each limit."""
    points = _points(plan, _daily_loss(plan), _("Loss"))
    traces = [go.Bar(name=_("Loss"), marker_color="#8d95a3", **points)]

    limits = _daily_limits(plan)
    if limits:
        marker = {"symbol": "line-ew", "size": 26, "line": {"width": 3, "color": style.INKS[4]}}
        points = _points(plan, limits, _("Limit"))
        traces.append(go.Scatter(name=_("Limit"), mode="markers", marker=marker, **points))

    axis = style.day_axis([plan.date_of(day) for day in plan.days])
    return style.chart(traces, xaxis=axis, yaxis=METRES_AXIS, meta=day_links(plan))


def compared_loss_chart(plans: Sequence[Plan]) -> Chart:
    """A line for each plan through its working days, on one calendar."""
    first = min(plan.start_date for plan in plans)
    last = max(plan.date_of(len(plan.days)) for plan in plans)

    traces = []
    for plan, ink, symbol, dash in zip(plans, style.INKS, SYMBOLS, DASHES, strict=False):
        closed = set(plan.closed_days)
        worked = {day: mm for day, mm in _daily_loss(plan).items() if day not in closed}
        points = _points(plan, worked, plain(plan), shift=(plan.start_date - first).days)
        traces.append(
            go.Scatter(
                name=plain(plan),
                mode="lines+markers",
                line={"color": ink, "dash": dash},
                marker={"symbol": symbol, "size": 8},
                **points,
            )
        )

    axis = style.day_axis(list(calendar.dates(first, last)))
    return style.chart(traces, height=360, xaxis=axis, yaxis=METRES_AXIS)


def _daily_loss(plan: Plan) -> dict[int, int]:
    return dict(zip(plan.days, plan.figures["daily_loss_mm"], strict=True))


def _daily_limits(plan: Plan) -> dict[int, int]:
    limits = {day: plan.loss_limit(day) for day in plan.days}
    return {day: mm for day, mm in limits.items() if mm is not None}


def _points(plan: Plan, by_day: dict[int, int], label: str, shift: int = 0) -> dict[str, object]:
    """Millimetres by day as a trace's points. The plan starts `shift` days into the axis."""
    return {
        "x": [day - 1 + shift for day in by_day],
        "y": [mm / 1000 for mm in by_day.values()],
        "hoverinfo": "text",
        "hovertext": [
            f"{day_name(plan.date_of(day))}<br>{label}: {metres(mm)} m"
            for day, mm in by_day.items()
        ],
    }
