"""The tables that a day sheet is made of. Cells are plain strings, so nothing is read as markup."""

from collections.abc import Iterable, Sequence
from itertools import zip_longest
from typing import Any

from reportlab.lib.colors import black
from reportlab.platypus import Flowable, KeepTogether, Table

from planner.floor.sheets.lettering import BOLD, REGULAR, Pen
from planner.floor.sheets.pages import WIDTH

BOX, TICKED = "☐", "☑"
HEADING, TEXT = Pen(BOLD, 13), Pen(REGULAR, 9)
PADDING = 6  # to the right of each cell

Row = Sequence[str | Flowable]
Rule = tuple[Any, ...]  # a command of ReportLab's TableStyle


def titled(title: str, rows: Iterable[Row] = (), widths: Sequence[float] = (WIDTH,)) -> Flowable:
    return block([[cell(title, HEADING, WIDTH)], *rows], widths, [font(HEADING, (0, 0), (-1, 0))])


def checklist(title: str, items: list[str], columns: int) -> Flowable:
    width = WIDTH / columns
    cells = [cell(f"{BOX} {item}", TEXT, width) for item in items]
    return titled(title, in_lines(cells, columns), [width] * columns)


def block(rows: Sequence[Row], widths: Sequence[float], rules: list[Rule]) -> Flowable:
    """Under a line, and on one page if it can be. If not, its first row is on each page."""
    line = ("LINEABOVE", (0, 0), (-1, 0), 1.2, black)
    return KeepTogether(table(rows, widths, [line, *rules], repeatRows=1, spaceAfter=9))


def table(rows: Sequence[Row], widths: Sequence[float], rules: list[Rule], **options: int) -> Table:
    every = (0, 0), (-1, -1)
    plain = [
        font(TEXT, *every),
        ("VALIGN", *every, "TOP"),
        ("LEFTPADDING", *every, 0),
        ("TOPPADDING", *every, 1),
        ("BOTTOMPADDING", *every, 1),
    ]
    filled = [[*row, *[""] * (len(widths) - len(row))] for row in rows]
    return Table(filled, widths, style=plain + rules, **options)


def font(pen: Pen, first: tuple[int, int], last: tuple[int, int]) -> Rule:
    return "FONT", first, last, pen.font.fontName, pen.size


def cell(text: str, pen: Pen, width: float) -> str:
    return "\n".join(pen.wrap(text, width - PADDING))


def line_by_line(*cells: str) -> list[Row]:
    """A row for each line of these cells, as a page can only end between rows."""
    return list(zip_longest(*(text.split("\n") for text in cells), fillvalue=""))


def in_lines(items: list[str], per_line: int) -> list[list[str]]:
    return [items[start : start + per_line] for start in range(0, len(items), per_line)]
