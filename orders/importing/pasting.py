"""Rows pasted into the order grid."""

from django.utils.translation import gettext as _

from orders.importing import delimited
from orders.importing.cells import Place, Sheet
from orders.importing.headers import Header
from orders.importing.numbers import readings
from orders.importing.reader import read, read_lines
from orders.importing.reading import Choices, Layout, Line, Part, Reading
from orders.importing.tables import Row, Table, filled_rows, find_tables
from orders.importing.units import Unit
from orders.importing.vocabulary import MEASURES, Field

GRID = (Field.SECTION, Field.LENGTH, Field.QUANTITY, Field.MARK)
_PASTED = Part(Place("", 1))


def read_pasted(text: str, start: Field, unit: Unit | None = None) -> Reading:
    """Headers name the columns. Without them, they are the grid's own from `start` onwards."""
    sheet = delimited.split(text)
    rows = filled_rows(sheet, "")
    if not rows or any(table.header.is_convincing for table in find_tables(sheet, rows)):
        return read([sheet], Choices(unit))

    reading = Reading(sheets={sheet.name: True})
    layout = _layout(sheet, rows, start)
    reading.layouts.append(layout)
    if MEASURES & layout.columns.keys():
        read_lines(reading, Choices(unit))
    else:  # only names, in which there is nothing to understand
        reading.lines = [
            Line(row.place, row.pick(layout.columns), _PASTED) for row in layout.tables[0].rows
        ]
    if not layout.columns.keys() >= MEASURES:
        _keep_gaps(reading, first_row=rows[0].place.row + 1 if any(layout.header.titles) else 1)
    if any(any(row.cells[max(layout.columns.values()) + 1 :]) for row in rows):
        reading.notes.append(_("The pasted rows have more columns than were used."))
    return reading


def _keep_gaps(reading: Reading, first_row: int) -> None:
    """A column that is pasted beside others stays level with them only if its blanks count."""
    lines = {line.place.row: line for line in reading.lines}
    rows = range(first_row, max(lines, default=0) + 1)
    reading.lines = [lines.get(row) or Line(Place("", row), {}, _PASTED) for row in rows]


def _layout(sheet: Sheet, rows: list[Row], start: Field) -> Layout:
    header = Header.of(rows[0].cells)
    if MEASURES & header.columns.keys() - header.loose:
        columns = {name: tied[0] for name, tied in header.columns.items()}
        return Layout("", header, [Table(sheet, rows[0].place, header, rows=rows[1:])], columns)
    width = max(len(row.cells) for row in rows)
    if start is Field.SECTION and width == 2 and all(map(readings, rows[0].cells)):
        start = Field.LENGTH  # two numbers are a length and a quantity, wherever the cursor is
    header = Header.of([""] * width)
    columns = dict(zip(GRID[GRID.index(start) :], range(width), strict=False))
    return Layout("", header, [Table(sheet, rows[0].place, header, rows=rows)], columns)
