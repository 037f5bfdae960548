"""One pour on the day sheet: a heading, the form to scale, and a table of its beams."""

from collections.abc import Iterator

from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from reportlab.lib.colors import grey
from reportlab.platypus import Flowable

from planner.common.dates import day_name
from planner.common.lengths import metres
from planner.common.quantities import count_text
from planner.floor.sheets import tables
from planner.floor.sheets.drawing import strips
from planner.floor.sheets.pages import WIDTH
from planner.floor.sheets.tables import BOX, HEADING, TEXT, TICKED, Row, cell, font
from planner.floor.sheets.text import BOLD, REGULAR, Pen
from planner.plans.layouts import Layout
from planner.plans.models import Pour

STRONG = Pen(BOLD, 9)
CAPTION = Pen(REGULAR, 7.5)

# The columns are the beams' numbers, their length over their extra bars, the order, the mark and
# the separators.
COLUMNS = [WIDTH * share for share in (0.085, 0.145, 0.24, 0.17, 0.36)]
PENS = (TEXT, STRONG, TEXT, TEXT, STRONG)


def pour_block(layout: Layout) -> Flowable:
    rows: list[Row] = []
    rules = [font(pen, (column, 0), (column, -1)) for column, pen in enumerate(PENS)]

    # The heading and the drawing run across all the columns.
    for wide in [_heading(layout), *strips(layout, WIDTH)]:
        row = len(rows)
        rules.append(("SPAN", (0, row), (-1, row)))
        rows.append([wide])

    row = len(rows)
    rules.append(font(CAPTION, (0, row), (-1, row)))
    rows.append(_captions(layout.gap_mm))

    for cells in _runs(layout):
        row = len(rows)
        rules.append(("LINEABOVE", (0, row), (-1, row), 0.25, grey))
        rows += tables.line_by_line(*cells)

    return tables.block(rows, COLUMNS, rules)


def _heading(layout: Layout) -> Flowable:
    """The form's name, what is poured in it, and the boxes for casting and stripping."""
    name = cell(layout.form, HEADING, WIDTH / 2.5)
    boxes = _step_boxes(layout.state)

    name_width = max(HEADING.width(line) for line in name.split("\n")) + 2 * tables.PADDING
    boxes_width = TEXT.width(boxes)
    summary_width = WIDTH - name_width - boxes_width
    summary = cell(_summary(layout), STRONG, summary_width)

    rules = [
        font(HEADING, (0, 0), (0, 0)),
        font(STRONG, (1, 0), (1, 0)),
        ("VALIGN", (0, 0), (-1, 0), "MIDDLE"),
    ]
    return tables.table([[name, summary, boxes]], [name_width, summary_width, boxes_width], rules)


def _summary(layout: Layout) -> str:
    beams = sum(run.number for run in layout.runs)
    filling = ngettext("%(count)s beam in %(length)s m", "%(count)s beams in %(length)s m", beams)

    facts = [
        layout.section,
        filling % {"count": count_text(beams), "length": metres(layout.capacity_mm)},
        _("Can leave %(date)s") % {"date": day_name(layout.leave_date)},
    ]
    return " · ".join(facts)


def _step_boxes(state: Pour.State) -> str:
    cast = BOX if state == Pour.State.PLANNED else TICKED
    stripped = TICKED if state == Pour.State.STRIPPED else BOX
    return f"{cast} {Pour.State.CAST.label}    {stripped} {Pour.State.STRIPPED.label}"


def _captions(gap_mm: int) -> Row:
    separators = _("Separators at (m)")
    if gap_mm:
        separators = _("Separators, %(gap)s m thick, start at (m)") % {"gap": metres(gap_mm)}

    captions = [_("Beams"), _("Length (m)"), _("Order"), _("Mark"), separators]
    return [cell(text, CAPTION, width) for text, width in zip(captions, COLUMNS, strict=True)]


def _runs(layout: Layout) -> Iterator[list[str]]:
    """The cells of each run: what it is, and a box for the separator that ends each beam."""
    boxes = _separator_boxes(layout)
    box_width = max(STRONG.width(box) for box in boxes)
    per_line = int(COLUMNS[-1] // box_width)

    last = 0
    for run in layout.runs:
        first = last + 1
        last += run.number

        numbers = f"{first}–{last}" if last > first else str(first)
        owner = f"{run.order} · {run.customer}" if run.order else _("Stock")
        texts = [numbers, f"{run.number} × {metres(run.length_mm)}", owner, run.mark]
        cells = [cell(text, PENS[column], COLUMNS[column]) for column, text in enumerate(texts)]
        for bars in run.extra_bars:
            cells[1] += "\n" + cell(f"+ {bars}", STRONG, COLUMNS[1])

        lines = tables.in_lines(boxes[first - 1 : last], per_line)
        separators = "\n".join("".join(line) for line in lines)
        yield [*cells, separators]


def _separator_boxes(layout: Layout) -> list[str]:
    """A box and a position for each beam's end, padded so that they line up in columns."""
    ends = [metres(beam.end_mm) for beam in layout.beams()]
    digits = max(len(end) for end in ends)
    padded = [end.ljust(digits, "\N{FIGURE SPACE}") for end in ends]
    return [f"{BOX} {end}  " for end in padded]
