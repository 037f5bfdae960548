"""Tables as an xlsx workbook, with real numbers and dates and no formulas."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from io import BytesIO

from xlsxwriter import Workbook
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from planner.plans.exports.spreadsheet import Cell, Row, Table

# The spreadsheet shows these in its reader's own notation; 14 is its short date.
NUMBER_FORMATS = {str: "@", int: "#,##0", Decimal: "#,##0.00#", date: 14}
# Column widths, in characters.
NARROWEST = 12
WIDEST = 60
A4 = 9  # Excel's number for the paper size

Formats = dict[type, Format]


def workbook(tables: Iterable[Table]) -> bytes:
    file = BytesIO()
    with Workbook(file, {"in_memory": True}) as book:
        header = _formats(book, bold=True, bottom=True)
        body = _formats(book)
        footer = _formats(book, bold=True, top=True)

        for table in tables:
            sheet = book.add_worksheet(table.name)
            _write_rows(sheet, 0, [table.header], header)
            _write_rows(sheet, 1, table.rows, body)
            _write_rows(sheet, 1 + len(table.rows), table.footer, footer)
            _set_up_view(sheet, table)
            _set_up_printing(sheet)

    return file.getvalue()


def _formats(book: Workbook, **look: bool) -> Formats:
    return {
        kind: book.add_format({"num_format": shown, **look})
        for kind, shown in NUMBER_FORMATS.items()
    }


def _write_rows(sheet: Worksheet, first_row: int, rows: Iterable[Row], formats: Formats) -> None:
    for row, cells in enumerate(rows, start=first_row):
        for column, cell in enumerate(cells):
            if cell not in (None, ""):
                _write(sheet, row, column, cell, formats[type(cell)])


def _write(sheet: Worksheet, row: int, column: int, cell: Cell, look: Format) -> None:
    """Never `sheet.write`, which takes some texts for formulas or links whatever it is told."""
    match cell:
        case str():
            sheet.write_string(row, column, cell, look)
        case date():
            sheet.write_datetime(row, column, cell, look)
        case int() | Decimal():
            sheet.write_number(row, column, float(cell), look)


def _set_up_view(sheet: Worksheet, table: Table) -> None:
    columns = zip(table.header, *table.rows, strict=True)
    for column, cells in enumerate(columns):
        longest = max((len(cell) for cell in cells if isinstance(cell, str)), default=0)
        width = min(max(longest + 4, NARROWEST), WIDEST)
        sheet.set_column(column, column, width)

    sheet.freeze_panes(1, 1)
    if table.filtered:
        sheet.autofilter(0, 0, len(table.rows), len(table.header) - 1)


def _set_up_printing(sheet: Worksheet) -> None:
    sheet.set_paper(A4)
    sheet.set_landscape()
    sheet.repeat_rows(0)
    sheet.repeat_columns(0)
