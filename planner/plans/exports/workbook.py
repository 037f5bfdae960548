"""Grids as an xlsx workbook, with real numbers and dates and not one formula."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from io import BytesIO

from xlsxwriter import Workbook
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from planner.plans.exports.grids import Cell, Grid

# The spreadsheet shows these in its reader's own notation; 14 is its short date.
NUMBER_FORMATS = {str: "@", int: "#,##0", Decimal: "#,##0.00#", date: 14}
FIGURE_WIDTH, WIDEST = 12, 60  # in characters
A4 = 9

Formats = dict[type, Format]


def workbook(grids: Iterable[Grid]) -> bytes:
    file = BytesIO()
    with Workbook(file, {"in_memory": True}) as book:
        header, body = _formats(book, bold=True, bottom=True), _formats(book)
        footer = _formats(book, bold=True, top=True)
        for grid in grids:
            sheet = book.add_worksheet(grid.name)
            rows = [grid.header, *grid.rows, *grid.footer]
            formats = [header, *[body] * len(grid.rows), *[footer] * len(grid.footer)]
            for row, cells in enumerate(rows):
                for column, cell in enumerate(cells):
                    if cell not in (None, ""):
                        _write(sheet, row, column, cell, formats[row][type(cell)])
            _lay_out(sheet, grid)
    return file.getvalue()


def _formats(book: Workbook, **look: bool) -> Formats:
    return {
        kind: book.add_format({"num_format": shown, **look})
        for kind, shown in NUMBER_FORMATS.items()
    }


def _write(sheet: Worksheet, row: int, column: int, cell: Cell, look: Format) -> None:
    """Never `sheet.write`, which takes some texts for formulas or links whatever it is told."""
    match cell:
        case str():
            sheet.write_string(row, column, cell, look)
        case date():
            sheet.write_datetime(row, column, cell, look)
        case int() | Decimal():
            sheet.write_number(row, column, float(cell), look)


def _lay_out(sheet: Worksheet, grid: Grid) -> None:
    for column, cells in enumerate(zip(grid.header, *grid.rows, strict=True)):
        longest = max((len(cell) for cell in cells if isinstance(cell, str)), default=0)
        sheet.set_column(column, column, min(max(longest + 4, FIGURE_WIDTH), WIDEST))
    sheet.freeze_panes(1, 1)
    if grid.filtered:
        sheet.autofilter(0, 0, len(grid.rows), len(grid.header) - 1)
    sheet.set_paper(A4)
    sheet.set_landscape()
    sheet.repeat_rows(0)
    sheet.repeat_columns(0)
