"""Find the tables in a sheet: their headers, their rows, and the titles that state their unit."""

import re
from collections import deque
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import zip_longest

from orders.importing.cells import Cell, Place, Sheet, fold, has_digit
from orders.importing.tables.headers import Header, field_named, ideas_in, unit_in, unit_in_sentence
from orders.importing.tables.vocabulary import MEASURES, OF_THE_ORDER, UNKNOWN, Field
from orders.importing.values.lengths import Unit, is_measure

_SUMMARY_TITLE = re.compile(
    r"""
      (?:\w+[ ]){0,2} (?:summary|recap|resumo|resumen|consolidad[oa]) \b [^:]*
    | tota(?:ls|is|les)
    | tota\w+ [ ] (?:by|por) [ ] [^:]*    # “Total by length”
    """,
    re.VERBOSE,
)
_TICKS = {"x", "X", "✓", "✔"}
_IDEAS_OF_BEAMS = {"section", "type", "length", "length unit", "quantity"}
_IDEAS_NOT_OF_BEAMS = {"total", "other unit", "price", "item", "number", "order", "due", "date"}


@dataclass(frozen=True)
class Row:
    place: Place
    cells: list[Cell]

    @cached_property
    def filled(self) -> list[Cell]:
        return [cell for cell in self.cells if cell or cell == 0]

    def at(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""

    def pick(self, columns: Mapping[Field, int]) -> dict[Field, Cell]:
        """The cells that are not empty, by field."""
        picked = {}
        for name, column in columns.items():
            cell = self.at(column)
            if cell or cell == 0:  # comparing a Decimal with "" takes many times as long
                picked[name] = cell
        return picked


@dataclass
class Table:
    sheet: Sheet
    place: Place
    header: Header
    above: list[Row] = field(default_factory=list)  # of a sheet's first table only
    rows: list[Row] = field(default_factory=list)  # all down to the next header
    title_unit: Unit | None = None  # from a title or a footnote

    @cached_property
    def ticked_columns(self) -> set[int]:
        """The columns that hold ticks and nothing else, so that an empty cell says no."""
        ticked = set()
        other = set()
        for row in self.rows:
            for column, cell in enumerate(row.cells):
                if cell in _TICKS:
                    ticked.add(column)
                elif cell != "":
                    other.add(column)
        return ticked - other

    def stated_unit(self, column: int | None) -> Unit | None:
        if column is None:
            return None
        return unit_in(self.header.title(column)) or self.title_unit

    def may_hold_beams(self, is_first: bool) -> bool:
        """Whether its rows have two numbers that are not prices, sums or the like."""
        columns = []
        mentions_beams = False
        for column, title in enumerate(self.header.titles):
            ideas = ideas_in(fold(title))
            if ideas and not ideas & _IDEAS_NOT_OF_BEAMS:
                columns.append(column)
            if ideas & _IDEAS_OF_BEAMS:
                mentions_beams = True

        lines = [row for row in self.rows if _has_two_numbers(map(row.at, columns))]
        if is_first and not mentions_beams:
            return len(lines) > 1  # a single row at the top is more likely a letterhead
        return bool(lines)


def filled_rows(sheet: Sheet, sheet_name: str) -> list[Row]:
    """The rows with a letter or a digit in them, numbered as a spreadsheet numbers them."""
    return [
        Row(Place(sheet_name, number), cells)
        for number, cells in enumerate(sheet.rows, start=1)
        if any(character.isalnum() for cell in cells for character in str(cell))
    ]


def find_tables(sheet: Sheet, rows: list[Row]) -> list[Table]:
    """Begin a table at each row of headers, known or not: a report repeats them on every page."""
    tables: list[Table] = []
    above: list[Row] = []
    remaining = deque(rows)

    while remaining:
        row = remaining.popleft()
        body = tables[-1].rows if tables else above
        if not _is_all_words(row):
            body.append(row)
            continue

        header = Header.of(row.cells)
        below = remaining[0] if remaining else Row(row.place, cells=[])
        if stacked := _stacked_header(header, below):
            header = stacked
            remaining.popleft()

        if header.is_convincing:
            tables.append(Table(sheet, row.place, header))
        elif _labels_row_below(header, row, below) and not _heads_list(row, remaining):
            body.append(_as_captions(labels=row, values=remaining.popleft()))
        elif _heads_unknown_table(header, row, below, tables):
            tables.append(Table(sheet, row.place, header))
        else:
            body.append(row)

    if tables:
        _attach_titles(tables, above)
    return tables


def likeliest_table(sheet: Sheet, rows: list[Row]) -> Table:
    """Guess the table of a sheet with no known headers, for the planner to name its columns."""
    widest = max(len(row.filled) for row in rows)
    start = next(index for index, row in enumerate(rows) if len(row.filled) > widest / 2)
    top = rows[start]

    if not _is_all_words(top):
        width = max(len(row.cells) for row in rows)
        return Table(sheet, rows[0].place, Header.untitled(width), rows=rows)

    table = Table(sheet, top.place, Header.of(top.cells), rows=rows[start + 1 :])
    _attach_titles([table], above=rows[:start])
    return table


def names_summary(title: Cell) -> bool:
    text = fold(str(title)).strip(" :-*=")
    return bool(_SUMMARY_TITLE.fullmatch(text))


def _attach_titles(tables: list[Table], above: list[Row]) -> None:
    """A title's unit holds until the next one. A footnote's is for the tables without any."""
    tables[0].above = above
    footnote_unit = _first_unit_stated(tables[-1].rows)

    unit = None
    rows_before = above
    for table in tables:
        unit = _first_unit_stated(reversed(rows_before)) or unit
        table.title_unit = unit or footnote_unit
        rows_before = table.rows


def _first_unit_stated(rows: Iterable[Row]) -> Unit | None:
    for row in rows:
        if _has_two_numbers(row.cells):  # a line, whose remark speaks only for itself
            continue
        sentence = " ".join(map(str, row.filled))
        if unit := unit_in_sentence(sentence):
            return unit
    return None


def _stacked_header(upper: Header, below: Row) -> Header | None:
    """Join two rows into one header, as when “ft” and “in” stand under “Length”."""
    subtitles = [fold(str(cell)) for cell in below.filled]
    if not subtitles:
        return None
    if any(not text.startswith("(") and UNKNOWN in ideas_in(text) for text in subtitles):
        return None

    upper_titles = [title for title in upper.titles if title]
    if len(upper_titles) < 2 or any(":" in title for title in upper_titles):
        return None

    lower = Header.of(below.cells)
    joined = Header.of(_joined_titles(upper, lower))
    if lower.is_convincing and len(joined.columns) <= len(lower.columns):
        return None
    return joined if joined.is_convincing else None


def _joined_titles(upper: Header, lower: Header) -> list[str]:
    titles = []
    spanning = ""  # an upper title also stands over the empty cells to its right
    for top, bottom in zip_longest(upper.titles, lower.titles, fillvalue=""):
        spanning = top or spanning
        both = f"{spanning} {bottom}".strip()

        if not bottom:
            titles.append(top)
        elif field_named(bottom) and not field_named(both):
            titles.append(bottom)
        else:
            titles.append(both)

    return titles


def _labels_row_below(header: Header, row: Row, below: Row) -> bool:
    """Whether it is a letterhead's “Order | Customer | Due”, with the values underneath."""
    return (
        len(header.firm & OF_THE_ORDER) > 1
        and not header.firm & MEASURES
        and _stands_over(row, below)
        and not any(field_named(str(cell).split(":")[0]) for cell in below.filled)
    )


def _heads_list(labels: Row, rows_below: deque[Row]) -> bool:
    """Whether a second row of values stands under the labels."""
    if len(rows_below) < 2:
        return False

    second = rows_below[1]
    return (
        len(second.filled) == len(labels.filled)
        and _stands_over(labels, second)
        and not _is_all_words(second)
    )


def _as_captions(labels: Row, values: Row) -> Row:
    """Rewrite labels over values as one row: “Order: | 7 | Customer: | Peña”."""
    cells: list[Cell] = []
    for column, label in enumerate(labels.cells):
        if label:
            cells += [f"{label}:", values.at(column)]
    return Row(values.place, cells)


def _heads_unknown_table(header: Header, row: Row, below: Row, earlier: list[Table]) -> bool:
    """Whether it has words over numbers. In a table, it must also stand apart or name a field."""
    if len(row.filled) < 2 or any(":" in title for title in header.titles):
        return False
    if not _stands_over(row, below) or not any(map(is_measure, below.cells)):
        return False
    if not earlier:
        return len(below.filled) > 1 and not field_named(str(below.filled[0]))
    if len(row.filled) == 2 and all(map(is_measure, below.filled)):  # “Customer | B” over a line
        return False

    rows_before = earlier[-1].rows
    if not rows_before:
        return False
    if header.columns:
        return True

    follows_empty_row = rows_before[-1].place.row < row.place.row - 1
    return follows_empty_row and not any(map(has_digit, row.cells))


def _stands_over(row: Row, below: Row) -> bool:
    """Whether each filled cell below has a filled cell above it."""
    columns = [column for column, cell in enumerate(below.cells) if cell != ""]
    return bool(columns) and all(row.at(column) for column in columns)


def _has_two_numbers(cells: Iterable[Cell]) -> bool:
    numbers = [cell for cell in cells if is_measure(cell)]
    return len(numbers) >= 2


def _is_all_words(row: Row) -> bool:
    return all(isinstance(cell, str) and not cell[:1].isdigit() for cell in row.cells)
