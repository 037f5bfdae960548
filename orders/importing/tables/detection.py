"""Finding the tables in a sheet: their headers, and the titles that state their unit."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest

from orders.importing.cells import Cell, Place, Sheet, fold, has_digit
from orders.importing.tables.headers import Header, field_named, ideas_in, unit_in, unit_in_sentence
from orders.importing.tables.vocabulary import MEASURES, OF_THE_ORDER, Field
from orders.importing.values.lengths import Unit, is_measure

_SUMMARY = re.compile(
    r"(?:\w+ ){0,2}(?:summary|recap|resumo|resumen|consolidad[oa])\b[^:]*"
    r"|tota(?:ls|is|les)|tota\w+ (?:by|por) [^:]*"
)
_NOT_OF_BEAMS = {"total", "other unit", "price", "item", "number", "order", "due", "date"}


@dataclass(frozen=True)
class Row:
    place: Place
    cells: list[Cell]

    @property
    def filled(self) -> list[Cell]:
        return [cell for cell in self.cells if cell != ""]

    def at(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""

    def pick(self, columns: Mapping[Field, int]) -> dict[Field, Cell]:
        """The cells that are not empty, by field."""
        cells = self.cells
        return {f: cells[c] for f, c in columns.items() if c < len(cells) and cells[c] != ""}


@dataclass
class Table:
    sheet: Sheet
    place: Place
    header: Header
    above: list[Row] = field(default_factory=list)  # of a sheet's first table only
    rows: list[Row] = field(default_factory=list)  # all down to the next header
    title_unit: Unit | None = None

    def stated_unit(self, column: int | None) -> Unit | None:
        if column is None:
            return None
        return unit_in(self.header.title(column)) or self.title_unit

    def may_hold_beams(self, is_first: bool) -> bool:
        """Whether its rows have two numbers that are not prices, sums or the like."""
        ideas = [ideas_in(fold(title)) for title in self.header.titles]
        columns = [column for column, each in enumerate(ideas) if each and not each & _NOT_OF_BEAMS]
        lines = sum(sum(is_measure(row.at(c)) for c in columns) > 1 for row in self.rows)
        # A single row of numbers under other words, at the top, is more likely a letterhead.
        is_named = any(
            each & {"section", "type", "length", "length unit", "quantity"} for each in ideas
        )
        return lines > (1 if is_first and not is_named else 0)


def filled_rows(sheet: Sheet, name: str) -> list[Row]:
    """The rows with a letter or a digit in them, numbered as a spreadsheet numbers them."""
    return [
        Row(Place(name, number), cells)
        for number, cells in enumerate(sheet.rows, 1)
        if any(character.isalnum() for cell in cells for character in str(cell))
    ]


def find_tables(sheet: Sheet, rows: list[Row]) -> list[Table]:
    """A table for each row of headers, known or not: a long report repeats them on every page."""
    tables: list[Table] = []
    above: list[Row] = []
    rest = rows[::-1]
    while rest:
        row = rest.pop()
        body = tables[-1].rows if tables else above
        if not _is_all_words(row):
            body.append(row)
            continue
        header = Header.of(row.cells)
        below = rest[-1] if rest else Row(row.place, [])
        if stacked := _stacked_header(header, below):
            header = stacked
            rest.pop()
        if header.is_convincing:
            tables.append(Table(sheet, row.place, header))
        elif _labels_row_below(header, row, below) and not _is_list(row, rest[-2:-1]):
            pairs = zip(row.cells, rest.pop().cells, strict=False)
            cells = [cell for label, value in pairs if label for cell in (f"{label}:", value)]
            body.append(Row(below.place, cells))
        elif _heads_unknown_table(header, row, below, body if tables else None):
            tables.append(Table(sheet, row.place, header))
        else:
            body.append(row)
    return _with_titles(tables, above)


def likeliest_table(sheet: Sheet, rows: list[Row]) -> Table:
    """For a sheet whose headers are not known, so that the planner can name its columns."""
    widest = max(len(row.filled) for row in rows)
    start = next(index for index, row in enumerate(rows) if len(row.filled) > widest / 2)
    if not _is_all_words(rows[start]):
        width = max(len(row.cells) for row in rows)
        return Table(sheet, rows[0].place, Header.of([""] * width), rows=rows)
    table = Table(sheet, rows[start].place, Header.of(rows[start].cells), rows=rows[start + 1 :])
    return _with_titles([table], rows[:start])[0]


def names_summary(title: Cell) -> bool:
    return bool(_SUMMARY.fullmatch(fold(str(title)).strip(" :-*=")))


def _with_titles(tables: list[Table], above: list[Row]) -> list[Table]:
    """A title's unit holds until the next one. A footnote's is for the tables without any."""
    unit = None
    for table, before in zip(tables, [above, *(each.rows for each in tables)], strict=False):
        table.title_unit = unit = next(_units_stated(before[::-1]), unit)
    if tables:
        tables[0].above = above
        footnote = next(_units_stated(tables[-1].rows), None)
        for table in tables:
            table.title_unit = table.title_unit or footnote
    return tables


def _units_stated(rows: Sequence[Row]) -> Iterator[Unit]:
    for row in rows:
        is_line = sum(map(is_measure, row.cells)) >= len(MEASURES)
        if not is_line and (unit := unit_in_sentence(" ".join(map(str, row.filled)))):
            yield unit


def _stacked_header(upper: Header, below: Row) -> Header | None:
    """Two rows as one header, as when “ft” and “in” stand under “Length”."""
    words = [fold(str(cell)) for cell in below.filled]
    if not words or any(w[0] != "(" and "?" in ideas_in(w) for w in words):
        return None
    lower = Header.of(below.cells)
    titles: list[str] = []
    spanning = ""
    for top, bottom in zip_longest(upper.titles, lower.titles, fillvalue=""):
        spanning = top or spanning
        both = f"{spanning} {bottom}".strip() if bottom else top
        titles.append(bottom if field_named(bottom) and not field_named(both) else both)
    header = Header.of(titles)
    is_better = len(header.columns) > len(lower.columns) if lower.is_convincing else True
    is_sound = sum(map(bool, upper.titles)) > 1 and not any(":" in t for t in upper.titles)
    return header if header.is_convincing and is_better and is_sound else None


def _labels_row_below(header: Header, row: Row, below: Row) -> bool:
    """The head of a form: “Order | Customer | Due” with the values underneath."""
    named = header.columns.keys() - header.loose
    return (
        len(named & OF_THE_ORDER) > 1
        and not named & MEASURES
        and _stands_over(row, below)
        and not any(field_named(str(cell).split(":")[0]) for cell in below.filled)
    )


def _is_list(labels: Row, second: list[Row]) -> bool:
    """Whether a second row of values stands under the labels."""
    return any(
        len(row.filled) == len(labels.filled)
        and _stands_over(labels, row)
        and not _is_all_words(row)
        for row in second
    )


def _heads_unknown_table(header: Header, row: Row, below: Row, body: list[Row] | None) -> bool:
    """Words over numbers. Inside another table they must also stand apart, or name a field."""
    if len(row.filled) < 2 or any(":" in title for title in header.titles):
        return False
    if not (_stands_over(row, below) and any(map(is_measure, below.cells))):
        return False
    if body is None:
        return len(below.filled) > 1 and not field_named(str(below.filled[0]))
    if len(row.filled) == 2 and all(map(is_measure, below.filled)):  # “Customer | B” over a line
        return False
    stands_apart = bool(body) and body[-1].place.row < row.place.row - 1
    return bool(body and header.columns) or (stands_apart and not any(map(has_digit, row.cells)))


def _stands_over(row: Row, below: Row) -> bool:
    columns = [column for column, cell in enumerate(below.cells) if cell != ""]
    return bool(columns) and all(map(row.at, columns))


def _is_all_words(row: Row) -> bool:
    return all(isinstance(cell, str) and not cell[:1].isdigit() for cell in row.cells)
