"""One pour on the day sheet: a heading, the form to scale, and a table of its beams."""

from collections.abc import Iterator

from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from reportlab.lib.colors import grey
from reportlab.platypus import Flowable

from planner.common.dates import day_name
from planner.common.templatetags.castplan import count
from planner.floor.sheets import blocks
from planner.floor.sheets.blocks import BOX, HEADING, TEXT, TICKED, Row, Rule, cell, font
from planner.floor.sheets.drawing import Metres, strips
from planner.floor.sheets.lettering import BOLD, REGULAR, Pen
from planner.floor.sheets.pages import WIDTH
from planner.plans.layouts import Layout
from planner.plans.models import Pour

STRONG, CAPTION = Pen(BOLD, 9), Pen(REGULAR, 7.5)
COLUMNS = [WIDTH * share for share in (0.085, 0.135, 0.25, 0.17, 0.36)]
PENS = (TEXT, STRONG, TEXT, TEXT, STRONG)


def pour_block(layout: Layout, metres: Metres) -> Flowable:
    rows: list[Row] = [[_heading(layout, metres)]]
    rows += ([strip] for strip in strips(layout, WIDTH, metres))
    rules: list[Rule] = [("SPAN", (0, row), (-1, row)) for row in range(len(rows))]
    rules += (font(pen, (column, 0), (column, -1)) for column, pen in enumerate(PENS))
    rules.append(font(CAPTION, (0, len(rows)), (-1, len(rows))))
    rows.append(_captions(layout.pour.section.gap_mm, metres))
    for cells in _runs(layout, metres):
        rules.append(("LINEABOVE", (0, len(rows)), (-1, len(rows)), 0.25, grey))
        rows += blocks.line_by_line(*cells)
    return blocks.block(rows, COLUMNS, rules)


def _heading(layout: Layout, metres: Metres) -> Flowable:
    pour, beams = layout.pour, sum(run.number for run in layout.runs)
    filling = ngettext("%(count)s beam in %(length)s m", "%(count)s beams in %(length)s m", beams)
    facts = [
        pour.section.name,
        filling % {"count": count(beams), "length": metres(pour.form.capacity_mm)},
        _("Ready %(date)s") % {"date": day_name(pour.ready_date)},
    ]
    steps = [
        (Pour.State.CAST.label, pour.state != Pour.State.PLANNED),
        (Pour.State.STRIPPED.label, pour.state == Pour.State.STRIPPED),
    ]
    boxes = "    ".join(f"{TICKED if done else BOX} {step}" for step, done in steps)
    name = cell(pour.form.name, HEADING, WIDTH / 2.5)
    left = max(map(HEADING.width, name.split("\n"))) + 2 * blocks.PADDING
    right = TEXT.width(boxes)
    middle = WIDTH - left - right
    rules = [
        font(HEADING, (0, 0), (0, 0)),
        font(STRONG, (1, 0), (1, 0)),
        ("VALIGN", (0, 0), (-1, 0), "MIDDLE"),
    ]
    row = [name, cell(" · ".join(facts), STRONG, middle), boxes]
    return blocks.table([row], [left, middle, right], rules)


def _captions(gap_mm: int, metres: Metres) -> Row:
    separators = _("Separators at (m)")
    if gap_mm:
        separators = _("Separators, %(gap)s m thick, start at (m)") % {"gap": metres(gap_mm)}
    captions = [_("Beams"), _("Length (m)"), _("Order"), _("Mark"), separators]
    return [cell(text, CAPTION, width) for text, width in zip(captions, COLUMNS, strict=True)]


def _runs(layout: Layout, metres: Metres) -> Iterator[list[str]]:
    """The cells of each run: what it is, and a box for the separator that ends each beam."""
    ends = [metres(beam.end_mm) for beam in layout.beams()]
    digits = max(map(len, ends))
    boxes = [f"{BOX} " + end.ljust(digits, "\N{FIGURE SPACE}") + "  " for end in ends]
    per_line = int(COLUMNS[-1] // max(map(STRONG.width, boxes)))
    last = 0
    for run in layout.runs:
        first, last = last + 1, last + run.number
        about = [
            f"{first}–{last}" if last > first else str(first),
            f"{run.number} × {metres(run.length_mm)}",
            f"{run.order} · {run.customer}" if run.order else _("Stock"),
            run.mark,
        ]
        lines = blocks.in_lines(boxes[first - 1 : last], per_line)
        yield [*map(cell, about, PENS, COLUMNS), "\n".join(map("".join, lines))]
