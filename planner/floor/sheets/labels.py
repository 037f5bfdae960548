"""A label for each beam, in the order in which the beams lie in the forms."""

from io import BytesIO

from django.utils.translation import get_language
from django.utils.translation import gettext as _
from reportlab.lib.colors import lightgrey, white
from reportlab.lib.pagesizes import A4
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas

from planner.common.dates import day_name
from planner.common.lengths import metres
from planner.floor.sheets.lettering import BOLD, PRESS, REGULAR, Pen
from planner.plans.exports.status import caution
from planner.plans.layouts import Day, Run
from planner.plans.models import Plan, Pour

# The common A4 sheet of 24 self-adhesive labels, centred on the page.
COLUMNS, ROWS = 3, 8
WIDTH, HEIGHT, GUTTER = 63.5 * mm, 33.9 * mm, 2.5 * mm
LEFT = (A4[0] - COLUMNS * WIDTH - (COLUMNS - 1) * GUTTER) / 2
TOP = (A4[1] + ROWS * HEIGHT) / 2
INSET = 3 * mm
LINE = WIDTH - 2 * INSET
LENGTH, STRONG, TEXT, SMALL = Pen(BOLD, 20), Pen(BOLD, 12), Pen(REGULAR, 9), Pen(REGULAR, 8)


def beam_labels(day: Day, plan: Plan | None) -> bytes:
    date, warning = day_name(day.date, year=True), caution(plan)
    place = _("Beam %(number)s of %(count)s")
    file = BytesIO()
    canvas = Canvas(file, pagesize=A4, lang=get_language())
    canvas.setTitle(_("Labels, %(date)s") % {"date": date})
    canvas.setAuthor("Castplan")
    canvas.setSubject(warning)
    canvas.setViewerPreference("PrintScaling", "None")  # else the labels miss their stickers
    with PRESS:
        printed = 0
        for layout in day.layouts:
            beams = list(layout.beams())
            for number, beam in enumerate(beams, start=1):
                if printed and printed % (COLUMNS * ROWS) == 0:
                    canvas.showPage()
                row, column = divmod(printed % (COLUMNS * ROWS), COLUMNS)
                canvas.saveState()
                canvas.translate(LEFT + column * (WIDTH + GUTTER), TOP - (row + 1) * HEIGHT)
                where = place % {"number": number, "count": len(beams)}
                _draw_label(canvas, layout.pour, beam.run, where, date, warning)
                canvas.restoreState()
                printed += 1
        if not printed:
            STRONG.write(canvas, LEFT, TOP - 12, _("No pour starts on this day."), COLUMNS * WIDTH)
        canvas.save()
    return file.getvalue()


def _draw_label(canvas: Canvas, pour: Pour, run: Run, where: str, date: str, warning: str) -> None:
    canvas.setStrokeColor(lightgrey)  # to cut along, on plain paper
    canvas.roundRect(0, 0, WIDTH, HEIGHT, 2 * mm)
    half = LINE / 2
    LENGTH.write(canvas, INSET, 73, f"{metres(run.length_mm)} m", half - 4)
    STRONG.write(canvas, INSET + half, 73, pour.section.name, half, right=True)
    owner = _("Order %(order)s") % {"order": run.order} if run.order else _("Stock")
    STRONG.write(canvas, INSET, 58, owner, LINE)
    TEXT.write(canvas, INSET, 47, run.customer, LINE)
    STRONG.write(canvas, INSET, 33, run.mark, LINE)
    SMALL.write(canvas, INSET, 20, f"{where} · {pour.form.name}", LINE)
    if warning:
        canvas.rect(INSET - 2, 6, LINE + 4, 11, stroke=False, fill=True)
        canvas.setFillColor(white)
    SMALL.write(canvas, INSET, 9, warning or date, LINE)
