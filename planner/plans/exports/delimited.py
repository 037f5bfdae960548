"""A grid as CSV that opens rightly in the reader's spreadsheet, with a double click."""

import csv
from decimal import Decimal
from io import StringIO

from django.utils.formats import get_format

from planner.plans.exports.grids import Cell, Grid

FORMULA_SIGNS = ("=", "+", "-", "@")


def csv_file(grid: Grid) -> bytes:
    point = get_format("DECIMAL_SEPARATOR")
    file = StringIO()
    writer = csv.writer(file, delimiter=";" if point == "," else ",")
    writer.writerows([_field(cell, point) for cell in row] for row in [grid.header, *grid.rows])
    return file.getvalue().encode("utf-8-sig")  # without the mark, Excel garbles accents


def _field(cell: Cell, point: str) -> Cell:
    if isinstance(cell, Decimal):
        return str(cell).replace(".", point)
    if isinstance(cell, str) and cell.lstrip().startswith(FORMULA_SIGNS):
        return f"'{cell}"
    return cell
