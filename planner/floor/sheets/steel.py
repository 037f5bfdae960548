"""The day's steel on paper: each kind's cutting plan, or else a plain list."""

from collections.abc import Iterable, Iterator

from django.utils.translation import gettext as _
from reportlab.lib.colors import black, grey
from reportlab.platypus import Flowable

from planner.common.dates import day_name
from planner.common.lengths import metres
from planner.floor import steel_wording
from planner.floor.sheets import tables
from planner.floor.sheets.drawing import FIGURE, UNUSED
from planner.floor.sheets.pages import WIDTH, Head, print_pages
from planner.floor.sheets.tables import BOX, HEADING, TEXT, TICKED, Row, cell, font
from planner.floor.sheets.text import BOLD, Pen
from planner.floor.steel_day import KindDay, SteelDay
from planner.plans.models import CuttingPlan
from planner.plans.steel.pieces import PlainList
from planner.production.patterns import Pattern, StoredLengths, from_stored, in_words, to_stored

STRONG = Pen(BOLD, 9)
BAR_HEIGHT = 13

# The columns are the bars, their drawing, the pieces from each, and its remainder.
COLUMNS = [WIDTH * share for share in (0.2, 0.41, 0.265, 0.125)]


def steel_sheet(steel: SteelDay, factory: str) -> bytes:
    """The day's steel alone, as a PDF for the cutter."""
    head = Head(
        title=_("Steel for %(date)s") % {"date": day_name(steel.date, year=True)},
        source=factory,
        note=_("Lengths are in metres. Grey is scrap, and a cross is an offcut to keep."),
        caution="",
    )
    content = list(steel_blocks(steel)) or [tables.titled(_("No steel is needed on this day."))]
    return print_pages(head, content)


def steel_blocks(steel: SteelDay) -> Iterator[Flowable]:
    for kind in steel.kinds:
        if kind.plan and kind.plan.is_done:
            yield _plan_block(kind, kind.plan)
        elif kind.account.to_cut:
            title = _("%(kind)s: no cutting plan yet") % {"kind": kind.account.kind}
            yield _checklist(title, to_stored(kind.account.to_cut), _already_cut(kind))
        elif notes := _already_cut(kind):
            yield tables.titled(kind.account.kind.name, _lines(notes))

    yield from plain_lists(steel.unplanned)


def plain_lists(lists: Iterable[PlainList]) -> Iterator[Flowable]:
    for each in lists:
        notes = [each.note] if each.note else []
        yield _checklist(f"{each.heading}: {each.name}", each.lengths, notes)


def _checklist(title: str, lengths: StoredLengths, notes: list[str]) -> Flowable:
    pieces = [f"{number} × {metres(length_mm)} m" for length_mm, number in lengths]
    return tables.checklist(title, pieces, columns=6, above=_lines(notes))


def _plan_block(kind: KindDay, plan: CuttingPlan) -> Flowable:
    rows: list[Row] = [[cell(f"{kind.account.kind} · {plan}", HEADING, WIDTH)]]
    rows += _lines([*_already_cut(kind), *_summary(kind, plan)])
    rules = [font(HEADING, (0, 0), (-1, 0))]

    first = len(rows)
    rules += [
        font(STRONG, (0, first), (0, -1)),
        font(STRONG, (2, first), (2, -1)),
        ("LINEABOVE", (0, first), (-1, -1), 0.25, grey),
        ("VALIGN", (0, first), (-1, -1), "MIDDLE"),
        ("TOPPADDING", (0, first), (-1, -1), 2),
        ("BOTTOMPADDING", (0, first), (-1, -1), 2),
    ]

    patterns = plan.patterns
    for pattern in patterns.groups:
        rows.append(_pattern_row(pattern, patterns.longest_mm))
    return tables.block(rows, COLUMNS, rules)


def _already_cut(kind: KindDay) -> list[str]:
    notes = []
    for cutting in kind.account.cuttings:
        text = _("Already cut: %(pieces)s")
        notes.append(f"{TICKED} " + text % {"pieces": in_words(from_stored(cutting.pieces))})
    return notes + [f"{BOX} {note}" for note in steel_wording.moved_pieces(kind.account)]


def _summary(kind: KindDay, plan: CuttingPlan) -> list[str]:
    parts = steel_wording.totals(plan.patterns)
    if kind.not_in_plan:
        parts.append((_("Needed too, and not in this plan"), kind.not_in_plan))
    return [f"{label}: {in_words(lengths)}" for label, lengths in parts]


def _lines(texts: Iterable[str]) -> list[Row]:
    """Rows that run across all the columns."""
    return [[line] for text in texts for line in TEXT.wrap(text, WIDTH - tables.PADDING)]


def _pattern_row(pattern: Pattern, longest_mm: int) -> Row:
    full_width = COLUMNS[1] - tables.PADDING
    return [
        cell(f"{BOX} {steel_wording.source(pattern)}", STRONG, COLUMNS[0]),
        BarDrawing(pattern, full_width * pattern.bar_mm / longest_mm),
        cell(_unbroken_pieces(pattern), STRONG, COLUMNS[2]),
        cell(steel_wording.remainder(pattern), TEXT, COLUMNS[3]),
    ]


def _unbroken_pieces(pattern: Pattern) -> str:
    """Paper breaks a line at any space, and a number must stay with its length."""
    return steel_wording.pieces_from_each(pattern).replace("\N{NBSP}", "")


class BarDrawing(Flowable):
    """One bar to scale. Pieces are white, scrap is grey, and an offcut to keep is crossed."""

    def __init__(self, pattern: Pattern, width: float) -> None:
        super().__init__()
        self.pattern = pattern
        self.width = width
        self.height = BAR_HEIGHT

    def draw(self) -> None:
        self.canv.setLineWidth(0.6)
        self._draw_remainder()

        self.canv.setFillColor(black)
        self.canv.rect(0, 0, self.width, self.height)
        self._draw_pieces()

    def _x(self, position_mm: int) -> float:
        return self.width * position_mm / self.pattern.bar_mm

    def _draw_remainder(self) -> None:
        left = self._x(self.pattern.bar_mm - self.pattern.remainder_mm)
        if self.pattern.keep:
            self.canv.lines(
                [(left, 0, self.width, self.height), (left, self.height, self.width, 0)]
            )
        else:
            self.canv.setFillColor(UNUSED)
            self.canv.rect(left, 0, self.width - left, self.height, stroke=False, fill=True)

    def _draw_pieces(self) -> None:
        FIGURE.use(self.canv)
        for start_mm, step_mm, length_mm, number in self.pattern.runs():
            label = metres(length_mm)
            has_room = FIGURE.width(label) + 2 <= self._x(length_mm)

            for piece in range(number):
                left = self._x(start_mm + piece * step_mm)
                right = min(left + self._x(step_mm), self.width)
                self.canv.line(right, 0, right, self.height)
                if has_room:
                    self.canv.drawCentredString((left + right) / 2, 4, label)
