"""Read rows that were pasted into the order grid."""

from django.utils.translation import gettext as _

from orders.importing.cells import Place, Sheet
from orders.importing.files import delimited
from orders.importing.reader import read, read_lines, tidy_messages
from orders.importing.results import Choices, ColumnMap, DoubtfulRows, Line, Part, Reading
from orders.importing.tables.detection import Row, Table, filled_rows, find_tables
from orders.importing.tables.headers import Header
from orders.importing.tables.vocabulary import MEASURES, Field
from orders.importing.values.lengths import Unit
from orders.importing.values.numbers import values_by_mark

GRID = (Field.SECTION, Field.LENGTH, Field.QUANTITY, Field.MARK, Field.EXTRA_BARS)
_PASTED = Part(Place(sheet="", row=1))


def read_pasted(text: str, start: Field, unit: Unit | None = None) -> Reading:
    """Headers name the columns. Without them, they are the grid's own from `start` onwards."""
    sheet = delimited.split(text)
    rows = filled_rows(sheet, sheet_name="")
    if not rows or any(table.header.is_convincing for table in find_tables(sheet, rows)):
        return read([sheet], Choices(unit=unit))

    column_map = _map_by_titles(sheet, rows) or _map_by_position(sheet, rows, start)
    columns = column_map.columns
    reading = Reading(sheets={sheet.name: True}, column_maps=[column_map])

    if MEASURES & columns.keys():
        # Without headers a sum is less likely than a line that happens to equal one.
        read_lines(reading, Choices(unit=unit, doubtful_rows=DoubtfulRows.READ))
    else:  # only names, which are taken as they are
        for row in column_map.tables[0].rows:
            reading.lines.append(Line(row.place, row.pick(columns), _PASTED))

    if not column_map.has_measures:
        has_titles = any(column_map.header.titles)
        first_row = rows[0].place.row + 1 if has_titles else 1
        reading.lines = _with_blank_lines(reading.lines, first_row)

    first_unused = max(columns.values()) + 1
    if any(any(row.cells[first_unused:]) for row in rows):
        reading.notes.append(_("The pasted rows have more columns than were used."))

    tidy_messages(reading)
    return reading


def _map_by_titles(sheet: Sheet, rows: list[Row]) -> ColumnMap | None:
    """Go by the first row, if it names a length or a quantity."""
    header = Header.of(rows[0].cells)
    if not MEASURES & header.firm:
        return None

    table = Table(sheet, rows[0].place, header, rows=rows[1:])
    columns = {name: tied[0] for name, tied in header.columns.items()}
    return ColumnMap(key="", header=header, tables=[table], columns=columns)


def _map_by_position(sheet: Sheet, rows: list[Row], start: Field) -> ColumnMap:
    width = max(len(row.cells) for row in rows)
    are_two_numbers = width == 2 and all(map(values_by_mark, rows[0].cells))
    if start is Field.SECTION and are_two_numbers:
        start = Field.LENGTH  # they are a length and a quantity, wherever the cursor is

    header = Header.untitled(width)
    table = Table(sheet, rows[0].place, header, rows=rows)
    fields = GRID[GRID.index(start) :]
    columns = {name: column for column, name in enumerate(fields[:width])}
    return ColumnMap(key="", header=header, tables=[table], columns=columns)


def _with_blank_lines(lines: list[Line], first_row: int) -> list[Line]:
    """A column that is pasted beside others stays level with them only if its blanks count."""
    by_row = {line.place.row: line for line in lines}
    last_row = max(by_row, default=0)
    return [
        by_row.get(row) or Line(Place(sheet="", row=row), cells={}, part=_PASTED)
        for row in range(first_row, last_row + 1)
    ]
