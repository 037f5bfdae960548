"""The paper's Fig. 2: a bar for each form, to scale, with a segment for each beam."""

from collections.abc import Iterator
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from django.utils.translation import gettext as _

from planner.common.dates import day_name
from planner.common.lengths import metres
from planner.plans.charts import style
from planner.plans.charts.style import BarTrace, Chart, plain
from planner.plans.colours import ColourBy, Palette
from planner.plans.layouts import Day, FormDay, Layout, Run, Use

MOST_SEGMENTS = 100  # a run of more beams than this is drawn as one


class Segment(NamedTuple):
    """One beam, or a whole run of beams that are too many to draw."""

    run: Run
    start_mm: int
    end_mm: int
    beams: int


def day_chart(day: Day, palette: Palette | None = None) -> Chart:
    """Beams have the colours of a plan's `palette` or, without one, of their types."""
    beams = BarTrace(_("Beams"), {"line": {"color": style.INK, "width": 1}})
    loss = BarTrace(_("Loss"), {"color": style.LOSS, "line": {"color": style.OUTLINE, "width": 1}})
    curing = style.curing_bars()
    down = style.down_bars()

    for row, form in enumerate(day.forms):
        if form.use == Use.CURING:
            _add_blocked_form(curing, row, form)
        elif form.use == Use.DOWN:
            _add_blocked_form(down, row, form)
        elif form.layout:
            segments = list(_segments(form.layout))
            _add_beams(beams, row, form, form.layout, segments, palette)

            filled_mm = segments[-1].end_mm if segments else 0
            # The figure is that of the tables, where the gaps between beams are loss too.
            lost_mm = form.capacity_mm - form.layout.beams_mm
            _add_loss(loss, row, form, filled_mm, lost_mm, label=metres(lost_mm))
        else:
            label = _("Closed") if day.closed else _("Empty")
            _add_loss(loss, row, form, filled_mm=0, lost_mm=form.capacity_mm, label=label)

    traces = [
        bars.trace(showlegend=bars is not beams)
        for bars in (beams, loss, curing, down)
        if bars.columns
    ]
    longest = max((form.capacity_mm for form in day.forms), default=1000) / 1000
    return style.chart(
        traces,
        height=style.FRAME_PIXELS + style.ROW_PIXELS * len(day.forms),
        barmode="overlay",
        uniformtext={"minsize": 9, "mode": "hide"},
        xaxis={"ticksuffix": " m", "range": [0, longest * 1.005], "fixedrange": False},
        dragmode=False,
        **style.form_rows([form.name for form in day.forms]),
    )


def _add_blocked_form(bars: BarTrace, row: int, form: FormDay) -> None:
    text = bars.name
    if form.layout:
        text = _("Curing until %(date)s") % {"date": day_name(form.layout.ready_date)}

    hover = f"{style.bold(form.name)}<br>{text}"
    bars.add(row, start=0, size=form.capacity_mm / 1000, text=text, hover=hover)


def _add_beams(
    bars: BarTrace,
    row: int,
    form: FormDay,
    layout: Layout,
    segments: list[Segment],
    palette: Palette | None,
) -> None:
    # Once for the form, as a day can have thousands of segments.
    heading = f"{style.bold(form.name)} · {plain(layout.section)}"
    by_order = palette is not None and palette.by == ColourBy.ORDER
    stock = _("Stock")
    order = _("Order %(order)s")
    span = _("From %(start)s to %(end)s m")

    for run, start_mm, end_mm, beams in segments:
        size = metres(run.length_mm)
        if beams > 1:
            size = f"{beams} × {size}"

        owner = stock
        if run.order:
            owner = order % {"order": run.order} + f" · {run.customer}"

        place = span % {"start": metres(start_mm), "end": metres(end_mm)}
        beam = f"{heading} × {size} m{run.extra_bars.suffix}"
        hover_lines = [beam, plain(owner), plain(run.mark), place]
        if run.extra_bars:
            size += " +"  # a segment has no room for more

        bars.add(
            row,
            start=start_mm / 1000,
            size=(end_mm - start_mm) / 1000,
            text=plain(run.order or stock) if by_order else size,
            hover="<br>".join(line for line in hover_lines if line),
            colour=_tint(run, layout, palette),
        )


def _add_loss(
    bars: BarTrace, row: int, form: FormDay, filled_mm: int, lost_mm: int, label: str
) -> None:
    """The rest of the form after its last beam, if there is any."""
    rest_mm = form.capacity_mm - filled_mm
    if rest_mm > 0:
        hover = f"{style.bold(form.name)}<br>{bars.name}: {metres(lost_mm)} m"
        bars.add(row, start=filled_mm / 1000, size=rest_mm / 1000, text=label, hover=hover)


def _tint(run: Run, layout: Layout, palette: Palette | None) -> str:
    if palette:
        return palette.tint(run.order_id, layout.section_id, run.length_mm)

    return style.tint_of_type(run.beam_type_id)


def _segments(layout: Layout) -> Iterator[Segment]:
    for run, together in groupby(layout.beams(), key=attrgetter("run")):
        beams = list(together)
        if len(beams) > MOST_SEGMENTS:
            yield Segment(run, beams[0].start_mm, beams[-1].end_mm, beams=len(beams))
        else:
            for beam in beams:
                yield Segment(run, beam.start_mm, beam.end_mm, beams=1)
