"""A table as CSV that opens rightly in the reader's spreadsheet, with a double click."""

import csv
from decimal import Decimal
from io import StringIO

from django.utils.formats import get_format

from planner.plans.exports.spreadsheet import Cell, Table

FORMULA_SIGNS = ("=", "+", "-", "@")


def csv_file(table: Table) -> bytes:
    point = get_format("DECIMAL_SEPARATOR")
    delimiter = ";" if point == "," else ","

    file = StringIO()
    writer = csv.writer(file, delimiter=delimiter)
    for row in [table.header, *table.rows]:
        writer.writerow(_field(cell, point) for cell in row)

    # Without the byte order mark, Excel garbles accents.
    return file.getvalue().encode("utf-8-sig")


def _field(cell: Cell, point: str) -> Cell:
    """Numbers get the reader's decimal point, and text is kept from running as a formula."""
    if isinstance(cell, Decimal):
        return str(cell).replace(".", point)
    if isinstance(cell, str) and cell.lstrip().startswith(FORMULA_SIGNS):
        return f"'{cell}"
    return cell
