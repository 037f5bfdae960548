"""Production, form use, loss, scrap and on-time delivery over a period."""

from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go
from django.utils.translation import gettext as _

from planner.common.dates import day_name
from planner.floor.reports import Report
from planner.plans.charts import style
from planner.plans.charts.style import Chart

GREY = "#8d95a3"


def report_charts(report: Report) -> dict[str, Chart]:
    dates = sorted(report.steps)
    steps = [report.steps[day] for day in dates]
    blue, orange, green, purple, red, _dark = style.INKS

    def bars(name: str, values: Sequence[float | None], colour: str, **marker: Any) -> go.Bar:
        return go.Bar(
            name=name,
            y=values,
            marker={"color": colour, **marker},
            hovertext=[day_name(day) for day in dates],
            hovertemplate="%{hovertext}: %{y}<extra></extra>",
        )

    def chart(*traces: go.Bar, **axis: Any) -> Chart:
        days = style.day_axis(dates, most=5)
        axis["rangemode"] = "tozero"
        return style.chart(traces, height=260, barmode="stack", xaxis=days, yaxis=axis)

    produced = bars(_("Produced"), [step.produced_mm / 1000 for step in steps], blue)
    as_planned = bars(_("Cast as planned"), [step.as_planned_share for step in steps], purple)
    use = bars(_("Working days with a pour"), [step.form_use for step in steps], blue)
    idle = bars(_("Idle length in poured forms"), [step.idle_mm / 1000 for step in steps], GREY)
    scrap = bars(_("Scrapped beams"), [step.scrapped for step in steps], orange)
    on_time = bars(_("On time"), [step.on_time for step in steps], green)
    late = bars(_("Late"), [step.late for step in steps], red, pattern={"shape": "/"})

    scrap_axis = _whole_numbers([step.scrapped for step in steps])
    orders_axis = _whole_numbers([step.on_time + step.late for step in steps])
    return {
        "produced": chart(produced, ticksuffix=" m"),
        "as_planned": chart(as_planned, ticksuffix="%", range=[0, 100]),
        "use": chart(use, ticksuffix="%", range=[0, 100]),
        "idle": chart(idle, ticksuffix=" m"),
        "scrap": chart(scrap, **scrap_axis),
        "delivery": chart(on_time, late, **orders_axis),
    }


def _whole_numbers(counts: Sequence[int]) -> dict[str, int]:
    """On a short axis Plotly would tick off halves."""
    if max(counts, default=0) < 6:
        return {"dtick": 1}
    return {}
