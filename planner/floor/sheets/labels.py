"""A label for each beam, in the order in which the beams lie in the forms."""

from collections.abc import Iterator
from io import BytesIO
from typing import NamedTuple

from django.utils.translation import get_language
from django.utils.translation import gettext as _
from reportlab.lib.colors import black, lightgrey, white
from reportlab.lib.pagesizes import A4
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas

from orders.extra_bars import ExtraBars
from planner.common.dates import day_name
from planner.common.lengths import metres
from planner.floor.sheets.text import BOLD, PRESS, REGULAR, Pen
from planner.plans.exports.caution import caution
from planner.plans.layouts import Day, Layout, Run
from planner.plans.models import Plan

# The common A4 sheet of 24 self-adhesive labels, centred on the page.
PAGE_WIDTH, PAGE_HEIGHT = A4
COLUMNS = 3
ROWS = 8
WIDTH = 63.5 * mm
HEIGHT = 33.9 * mm
GUTTER = 2.5 * mm
LEFT = (PAGE_WIDTH - COLUMNS * WIDTH - (COLUMNS - 1) * GUTTER) / 2
TOP = (PAGE_HEIGHT + ROWS * HEIGHT) / 2
INSET = 3 * mm
LINE = WIDTH - 2 * INSET

LENGTH = Pen(BOLD, 20)
STRONG = Pen(BOLD, 12)
BARS = Pen(BOLD, 10)
TEXT = Pen(REGULAR, 9)
SMALL = Pen(REGULAR, 8)


class Label(NamedTuple):
    layout: Layout
    run: Run
    place: str  # "Beam 2 of 5"


def beam_labels(day: Day, plan: Plan | None) -> bytes:
    """The day's labels as a PDF."""
    date = day_name(day.date, year=True)
    warning = caution(plan)
    labels = list(_labels(day))

    file = BytesIO()
    canvas = Canvas(file, pagesize=A4, lang=get_language())
    canvas.setTitle(_("Labels, %(date)s") % {"date": date})
    canvas.setAuthor("Castplan")
    canvas.setSubject(warning)
    canvas.setViewerPreference("PrintScaling", "None")  # else the labels miss their stickers

    with PRESS:
        for index, label in enumerate(labels):
            sticker = index % (COLUMNS * ROWS)
            if index > 0 and sticker == 0:
                canvas.showPage()

            row, column = divmod(sticker, COLUMNS)
            canvas.saveState()
            canvas.translate(LEFT + column * (WIDTH + GUTTER), TOP - (row + 1) * HEIGHT)
            _draw_label(canvas, label, date, warning)
            canvas.restoreState()

        if not labels:
            STRONG.write(canvas, LEFT, TOP - 12, day.why_no_pours, COLUMNS * WIDTH)
        canvas.save()

    return file.getvalue()


def _labels(day: Day) -> Iterator[Label]:
    place = _("Beam %(number)s of %(count)s")
    for layout in day.layouts:
        beams = list(layout.beams())
        for number, beam in enumerate(beams, start=1):
            yield Label(layout, beam.run, place % {"number": number, "count": len(beams)})


def _draw_label(canvas: Canvas, label: Label, date: str, warning: str) -> None:
    """From top to bottom. Heights are in points above the label's lower edge."""
    layout, run, place = label
    canvas.setStrokeColor(lightgrey)  # to cut along, on plain paper
    canvas.roundRect(0, 0, WIDTH, HEIGHT, 2 * mm)

    half = LINE / 2
    LENGTH.write(canvas, INSET, 75, f"{metres(run.length_mm)} m", half - 4)
    STRONG.write(canvas, INSET + half, 75, layout.section, half, right=True)

    owner_at, customer_at, mark_at = 59, 48, 33
    if run.extra_bars:
        _draw_extra_bars(canvas, run.extra_bars)
        owner_at, customer_at, mark_at = 49, 39, 28

    owner = _("Order %(order)s") % {"order": run.order} if run.order else _("Stock")
    STRONG.write(canvas, INSET, owner_at, owner, LINE)
    TEXT.write(canvas, INSET, customer_at, run.customer, LINE)
    STRONG.write(canvas, INSET, mark_at, run.mark, LINE)
    SMALL.write(canvas, INSET, 19, f"{place} · {layout.form}", LINE)

    # A warning takes the date's place, white on black.
    if warning:
        canvas.rect(INSET - 2, 6, LINE + 4, 11, stroke=False, fill=True)
        canvas.setFillColor(white)
    SMALL.write(canvas, INSET, 9, warning or date, LINE)


def _draw_extra_bars(canvas: Canvas, extra_bars: ExtraBars) -> None:
    """In a frame, since nothing else tells a reinforced beam from a plain one once it is cast."""
    text = f"+ {extra_bars}"
    if SMALL.width(text) > LINE:
        text = f"+ {extra_bars.code}"  # short enough never to be cut

    canvas.setStrokeColor(black)
    canvas.rect(INSET - 2, 60, LINE + 4, 12)
    BARS.write(canvas, INSET, 62.5, text, LINE)
