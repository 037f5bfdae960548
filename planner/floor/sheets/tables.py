"""The tables that a day sheet is made of. Cells are plain strings, so nothing is read as markup."""

from collections.abc import Iterable, Sequence
from itertools import zip_longest
from typing import Any

from reportlab.lib.colors import black
from reportlab.platypus import Flowable, KeepTogether, Table

from planner.floor.sheets.pages import WIDTH
from planner.floor.sheets.text import BOLD, REGULAR, Pen

BOX = "☐"
TICKED = "☑"
HEADING = Pen(BOLD, 13)
TEXT = Pen(REGULAR, 9)
PADDING = 6  # to the right of each cell

Row = Sequence[str | Flowable]
# A command of ReportLab's TableStyle: its name, its first and last cell, and its values.
# A cell is (column, row), and -1 is the last.
Rule = tuple[Any, ...]


def titled(title: str, rows: Iterable[Row] = (), widths: Sequence[float] = (WIDTH,)) -> Flowable:
    """A block with a heading as its first row."""
    heading = [cell(title, HEADING, WIDTH)]
    heading_font = font(HEADING, (0, 0), (-1, 0))
    return block([heading, *rows], widths, [heading_font])


def checklist(title: str, items: list[str], columns: int, above: Sequence[Row] = ()) -> Flowable:
    """A titled block with a box to tick before each item."""
    width = WIDTH / columns
    cells = [cell(f"{BOX} {item}", TEXT, width) for item in items]
    return titled(title, [*above, *in_lines(cells, columns)], [width] * columns)


def block(rows: Sequence[Row], widths: Sequence[float], rules: list[Rule]) -> Flowable:
    """A table under a line, on one page if it fits. If not, its first row is on each page."""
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

    filled = []
    for row in rows:
        blanks = [""] * (len(widths) - len(row))
        filled.append([*row, *blanks])
    return Table(filled, widths, style=plain + rules, **options)


def font(pen: Pen, first: tuple[int, int], last: tuple[int, int]) -> Rule:
    return "FONT", first, last, pen.font.fontName, pen.size


def cell(text: str, pen: Pen, width: float) -> str:
    """The text, wrapped to fit a column."""
    return "\n".join(pen.wrap(text, width - PADDING))


def line_by_line(*cells: str) -> list[Row]:
    """A row for each line of these cells, as a page can only end between rows."""
    columns = [text.split("\n") for text in cells]
    return list(zip_longest(*columns, fillvalue=""))


def in_lines(items: list[str], per_line: int) -> list[list[str]]:
    return [items[start : start + per_line] for start in range(0, len(items), per_line)]
