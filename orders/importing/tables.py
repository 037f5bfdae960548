"""Finding the tables in a sheet, and telling their lines from titles, totals and remarks."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field

from orders.importing.cells import Cell, Place, Sheet, fold, has_digit
from orders.importing.dates import is_date
from orders.importing.headers import Header, field_named, ideas_in, unit_in
from orders.importing.units import Unit, unit_named
from orders.importing.vocabulary import Field

_CAPTIONED = (Field.ORDER, Field.CUSTOMER, Field.DUE, Field.SECTION)
_CAPTION = re.compile(r"([^:\d]+?) ?: ?(.+)|([^:\d]+?) #?(\S*\d\S*)")
_UNIT_IN_TITLE = re.compile(
    r"\b(?:length|dimension|measure|size|unit|compr|medid|dimens|longitud|unidad)\w*"
    r"(?: are)?(?: in | em | en |: ?| ?\()([a-z]+)\b"
)
_TOTAL = re.compile(
    r"^\W*(?:(?:sub|grand?)\W?)?(?:tota(?:l|ls|is|les)|s[uo]ma|sum|somatorio)\b|\btotal\W*$"
)


@dataclass(frozen=True)
class Row:
    place: Place
    cells: list[Cell]

    def pick(self, columns: Mapping[Field, int]) -> dict[Field, Cell]:
        """The cells that are not empty, by field."""
        cells = self.cells
        return {f: cells[c] for f, c in columns.items() if c < len(cells) and cells[c] != ""}


@dataclass
class Table:
    sheet: Sheet
    header: Header
    above: list[Row]  # titles and captions
    rows: list[Row] = field(default_factory=list)

    def stated_unit(self, column: int | None) -> Unit | None:
        """The unit in the column's header, in the cell under it, or in a title."""
        if column is None:
            return None
        under = [row.pick({Field.LENGTH: column}).get(Field.LENGTH, "") for row in self.rows[:1]]
        titles = (fold(" ".join(filter(None, map(str, row.cells)))) for row in self.above)
        units = (
            *(unit_in(title) for title in self.header.titles[column : column + 1]),
            *(unit_in(str(cell)) for cell in under if not has_digit(cell)),
            *(unit_named(word) for title in titles for word in _UNIT_IN_TITLE.findall(title)),
        )
        return next(filter(None, units), None)


def filled_rows(sheet: Sheet, name: str) -> list[Row]:
    """The rows with a letter or a digit in them, numbered as a spreadsheet numbers them."""
    return [
        Row(Place(name, number), cells)
        for number, cells in enumerate(sheet.rows, 1)
        if any(character.isalnum() for cell in cells for character in str(cell))
    ]


def find_tables(sheet: Sheet, rows: list[Row]) -> list[Table]:
    """A table for each row of headers: a long report repeats them on every page."""
    tables: list[Table] = []
    above: list[Row] = []
    for row in rows:
        if _is_all_words(row) and (header := Header.of(row.cells)).is_convincing:
            tables.append(Table(sheet, header, above))
        else:
            (tables[-1].rows if tables else above).append(row)
    return tables


def likeliest_table(sheet: Sheet, rows: list[Row]) -> Table:
    """For a sheet whose headers are not known, so that the planner can name its columns."""

    def filled(row: Row) -> int:
        return sum(cell != "" for cell in row.cells)

    widest = max(map(filled, rows), default=0)
    start = next((index for index, row in enumerate(rows) if filled(row) > widest / 2), 0)
    if rows and _is_all_words(rows[start]):
        return Table(sheet, Header.of(rows[start].cells), rows[:start], rows[start + 1 :])
    return Table(
        sheet, Header.of([""] * max((len(row.cells) for row in rows), default=0)), [], rows
    )


def captions(row: Row) -> dict[Field, Cell]:
    """What a row such as “Order 1041 | Customer: | Obras Peña” says about the lines below it."""
    found = dict(_labelled_values(row))
    if not is_date(found.get(Field.DUE, "")):  # “Delivery:” is as often an address
        found.pop(Field.DUE, None)
    return found


def _labelled_values(row: Row) -> Iterator[tuple[Field, Cell]]:
    cells = [cell for cell in row.cells if cell != ""]
    for cell, following in zip(cells, [*cells[1:], ""], strict=True):
        text = str(cell)
        if (name := field_named(text)) in _CAPTIONED:
            is_label = str(following).endswith(":") or field_named(str(following).split(":")[0])
            if name and following != "" and not is_label:
                yield name, following
        elif match := _CAPTION.fullmatch(text):
            label, value = filter(None, match.groups())
            if (name := field_named(label)) and name in _CAPTIONED:
                yield name, value


def is_total(row: Row, columns: Mapping[Field, int], adds_up: Callable[[], bool]) -> bool:
    """Whether a row is labelled as a sum. A line for the customer “Total Engenharia” is not."""
    labels = {
        column: text
        for column, cell in enumerate(row.cells)
        if isinstance(cell, str) and _TOTAL.search(text := fold(cell))
    }
    if not labels:
        return False
    bare = {column for column, text in labels.items() if ideas_in(text) <= {"total", ""}}
    cells = row.pick({name: column for name, column in columns.items() if column not in labels})
    is_measured = Field.LENGTH in cells and Field.QUANTITY in cells
    if is_measured and Field.SECTION in cells:
        return columns.get(Field.ORDER) in bare
    if is_measured and any(row.cells[: min(labels)]) and not adds_up():
        return False
    if is_measured or Field.SECTION in cells:
        return bool(bare or labels.keys() - {columns.get(Field.CUSTOMER), columns.get(Field.MARK)})
    return True


def _is_all_words(row: Row) -> bool:
    return all(isinstance(cell, str) and not cell[:1].isdigit() for cell in row.cells)
