"""Rows pasted into the order grid."""

from django.utils.translation import gettext as _

from orders.importing.cells import Place, Sheet
from orders.importing.files import delimited
from orders.importing.reader import read, read_lines
from orders.importing.results import Choices, ColumnMap, Line, Part, Reading
from orders.importing.tables.detection import Row, Table, filled_rows, find_tables
from orders.importing.tables.headers import Header
from orders.importing.tables.vocabulary import MEASURES, Field
from orders.importing.values.lengths import Unit
from orders.importing.values.numbers import readings

GRID = (Field.SECTION, Field.LENGTH, Field.QUANTITY, Field.MARK)
_PASTED = Part(Place("", 1))


def read_pasted(text: str, start: Field, unit: Unit | None = None) -> Reading:
    """Headers name the columns. Without them, they are the grid's own from `start` onwards."""
    sheet = delimited.split(text)
    rows = filled_rows(sheet, "")
    if not rows or any(table.header.is_convincing for table in find_tables(sheet, rows)):
        return read([sheet], Choices(unit))

    reading = Reading(sheets={sheet.name: True})
    column_map = _column_map(sheet, rows, start)
    reading.column_maps.append(column_map)
    if MEASURES & column_map.columns.keys():
        read_lines(reading, Choices(unit))
    else:  # only names, in which there is nothing to understand
        reading.lines = [
            Line(row.place, row.pick(column_map.columns), _PASTED)
            for row in column_map.tables[0].rows
        ]
    if not column_map.columns.keys() >= MEASURES:
        _keep_gaps(reading, first_row=rows[0].place.row + 1 if any(column_map.header.titles) else 1)
    if any(any(row.cells[max(column_map.columns.values()) + 1 :]) for row in rows):
        reading.notes.append(_("The pasted rows have more columns than were used."))
    return reading


def _keep_gaps(reading: Reading, first_row: int) -> None:
    """A column that is pasted beside others stays level with them only if its blanks count."""
    lines = {line.place.row: line for line in reading.lines}
    rows = range(first_row, max(lines, default=0) + 1)
    reading.lines = [lines.get(row) or Line(Place("", row), {}, _PASTED) for row in rows]


def _column_map(sheet: Sheet, rows: list[Row], start: Field) -> ColumnMap:
    header = Header.of(rows[0].cells)
    if MEASURES & header.columns.keys() - header.loose:
        columns = {name: tied[0] for name, tied in header.columns.items()}
        return ColumnMap("", header, [Table(sheet, rows[0].place, header, rows=rows[1:])], columns)
    width = max(len(row.cells) for row in rows)
    if start is Field.SECTION and width == 2 and all(map(readings, rows[0].cells)):
        start = Field.LENGTH  # two numbers are a length and a quantity, wherever the cursor is
    header = Header.of([""] * width)
    columns = dict(zip(GRID[GRID.index(start) :], range(width), strict=False))
    return ColumnMap("", header, [Table(sheet, rows[0].place, header, rows=rows)], columns)
