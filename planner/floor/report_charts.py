"""Form use, loss, scrap and on-time delivery over a period."""

from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go
from django.utils.translation import gettext as _

from planner.common.dates import day_name
from planner.floor.reports import Report
from planner.plans.charts import style
from planner.plans.charts.style import Chart


def performance_charts(report: Report) -> dict[str, Chart]:
    dates = sorted(report.steps)
    steps = [report.steps[day] for day in dates]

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

    use = bars(_("Working days with a pour"), [step.form_use for step in steps], style.INKS[0])
    idle = bars(_("Idle length in poured forms"), [s.idle_mm / 1000 for s in steps], "#8d95a3")
    scrap = bars(_("Scrapped beams"), [step.scrapped for step in steps], style.INKS[1])
    on_time = bars(_("On time"), [step.on_time for step in steps], style.INKS[2])
    late = bars(_("Late"), [step.late for step in steps], style.INKS[4], pattern={"shape": "/"})
    return {
        "use": chart(use, ticksuffix="%", range=[0, 100]),
        "idle": chart(idle, ticksuffix=" m"),
        "scrap": chart(scrap, **_whole_numbers([step.scrapped for step in steps])),
        "delivery": chart(on_time, late, **_whole_numbers([s.on_time + s.late for s in steps])),
    }


def _whole_numbers(counts: Sequence[int]) -> dict[str, int]:
    return {"dtick": 1} if max(counts, default=0) < 6 else {}
