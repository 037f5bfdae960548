"""The paper's Fig. 2: a bar for each form, to scale, with a segment for each beam."""

from collections.abc import Iterator
from itertools import groupby
from operator import attrgetter

from django.utils.translation import gettext as _

from planner.common.dates import day_name
from planner.common.lengths import metres
from planner.plans.charts import style
from planner.plans.charts.style import Bars, Chart, plain
from planner.plans.layouts import Day, Layout, Run, Use

MOST_SEGMENTS = 100  # a run of more beams than this is drawn as one


def day_chart(day: Day, *, by_order: bool = False) -> Chart:
    outline = {"line": {"color": style.INK, "width": 1}}
    beams = Bars(_("Beams"), outline)
    loss = Bars(_("Loss"), {"color": style.LOSS, "line": {"color": "#7b8495", "width": 1}})
    curing, down = Bars(_("Still curing"), style.hatch("/")), Bars(_("Down"), style.hatch("x"))
    stock, order, span = _("Stock"), _("Order %(order)s"), _("From %(start)s to %(end)s m")

    for row, form in enumerate(day.forms):
        name, filled_mm = f"<b>{plain(form.name)}</b>", 0
        if form.use in (Use.CURING, Use.DOWN):
            bars = down if form.use == Use.DOWN else curing
            text = bars.name
            if form.layout:
                text = _("Curing until %(date)s") % {"date": day_name(form.layout.pour.ready_date)}
            bars.add(row, 0, form.capacity_mm / 1000, text, f"{name}<br>{text}")
            continue
        if layout := form.layout:
            section = plain(layout.pour.section.name)
            for run, start_mm, filled_mm, number in _segments(layout):
                size = (
                    metres(run.length_mm) if number == 1 else f"{number} × {metres(run.length_mm)}"
                )
                owner = order % {"order": run.order} + f" · {run.customer}" if run.order else stock
                place = span % {"start": metres(start_mm), "end": metres(filled_mm)}
                hover = [f"{name} · {section} × {size} m", plain(owner), plain(run.mark), place]
                beams.add(
                    row,
                    start_mm / 1000,
                    (filled_mm - start_mm) / 1000,
                    plain(run.order or stock) if by_order else size,
                    "<br>".join(filter(None, hover)),
                    colour=_tint(run, by_order),
                )
        if (rest_mm := form.capacity_mm - filled_mm) > 0:
            # The figure is that of the tables, where the gaps between beams are loss too.
            lost = metres(form.capacity_mm - (layout.pour.beams_mm if layout else 0))
            label = lost if layout else _("Closed") if day.closed else _("Empty")
            hover_text = f"{name}<br>{loss.name}: {lost} m"
            loss.add(row, filled_mm / 1000, rest_mm / 1000, label, hover_text)

    longest = max((form.capacity_mm for form in day.forms), default=1000) / 1000
    return style.chart(
        [
            bars.trace(showlegend=bars is not beams)
            for bars in (beams, loss, curing, down)
            if bars.columns
        ],
        height=80 + style.ROW_PIXELS * len(day.forms),
        barmode="overlay",
        uniformtext={"minsize": 9, "mode": "hide"},
        xaxis={"ticksuffix": " m", "range": [0, longest * 1.005], "fixedrange": False},
        dragmode=False,
        **style.form_rows([form.name for form in day.forms]),
    )


def _tint(run: Run, by_order: bool) -> str:
    """By id, so that a type or an order keeps its colour from day to day."""
    number = (run.order_id or 0) if by_order else run.beam_type_id
    return style.TINTS[(number - 1) % len(style.TINTS)]


def _segments(layout: Layout) -> Iterator[tuple[Run, int, int, int]]:
    """Run, start, end and number of beams."""
    for run, beams in groupby(layout.beams(), key=attrgetter("run")):
        together = list(beams)
        if len(together) > MOST_SEGMENTS:
            yield run, together[0].start_mm, together[-1].end_mm, len(together)
        else:
            yield from ((run, beam.start_mm, beam.end_mm, 1) for beam in together)
