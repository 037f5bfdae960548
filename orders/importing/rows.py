"""Walking down the tables: which rows are lines, and what each takes from the rows above it."""

import re
from collections.abc import Iterator

from django.utils.translation import gettext as _

from orders.importing.cells import Cell, Place, fold, has_digit
from orders.importing.numbers import read_order_number, readings
from orders.importing.reading import Layout, Line, Reading
from orders.importing.tables import Row, Table, captions, is_total
from orders.importing.vocabulary import Field
from orders.names import name_key

_OF_THE_ORDER = (Field.ORDER, Field.CUSTOMER, Field.DUE)
_DITTO = {'"', "''", "〃", "ditto", "idem"}
_OTHER_SEPARATOR = re.compile(r"[;,|]\S")


def gather_lines(reading: Reading) -> list[tuple[Layout, Line]]:
    """The lines in the order of the file, their cells filled in but not yet understood."""
    sheets = list(reading.sheets)
    tables = sorted(
        ((layout, table) for layout in reading.layouts for table in layout.tables if table.rows),
        key=lambda pair: (sheets.index(pair[1].sheet.name), pair[1].rows[0].place.row),
    )
    walks = {name: _Walk(reading) for name in sheets}
    lines = [
        (layout, line)
        for layout, table in tables
        if {Field.LENGTH, Field.QUANTITY} & layout.columns.keys()
        for line in walks[table.sheet.name].through(table, layout.columns)
    ]
    for walk in walks.values():
        walk.finish()
    return lines


class _Walk:
    """Down one sheet. What it remembers carries over a header repeated on the next page."""

    def __init__(self, reading: Reading) -> None:
        self.reading = reading
        self.captioned: dict[Field, Cell] = {}  # from “Customer: Obras Peña”
        self.order: dict[Field, Cell] = {}  # from the last row that named one
        self.previous: dict[Field, Cell] = {}
        self.heading: Place | None = None  # a row that named an order and has no line yet
        self.quantities: list[int] = []
        self.subtotalled = 0  # how many of them stand above the last total
        self.skipped: list[Place] = []

    def through(self, table: Table, columns: dict[Field, int]) -> Iterator[Line]:
        for row in table.above:
            self._take({name: cell for name, cell in captions(row).items() if name not in columns})
        for row in table.rows:
            cells = row.pick(columns)
            if self._is_total(row, cells, columns):
                self.subtotalled = len(self.quantities)
                self.skipped.append(row.place)
            elif (_is_labelled(row) or not _has_measure(cells)) and (found := captions(row)):
                self._take(found)
            elif _is_misaligned(row, table, columns):
                cause = _("its cells do not line up with the header. Check its separators.")
                self.reading.refuse(cause, row.place)
            elif _is_line(cells, self.previous):
                yield Line(row.place, self._complete(cells))
            elif _is_heading(cells) and not _is_labelled(row):
                self._complete(cells)
                self.heading = row.place if has_digit(cells.get(Field.ORDER, "")) else None
            else:
                self.skipped.append(row.place)

    def finish(self) -> None:
        if self.heading:
            self.reading.refuse(_("it names an order but no length or quantity."), self.heading)
        if self.skipped:
            places = [str(self.skipped[0]), *(str(place.row) for place in self.skipped[1:20])]
            self.reading.notes.append(
                _("Left out as totals or remarks: %(rows)s.")
                % {"rows": ", ".join(places) + ("…" if self.skipped[20:] else "")}
            )

    def _take(self, found: dict[Field, Cell]) -> None:
        if Field.ORDER in found and self.previous and _differs(found, self.captioned, Field.ORDER):
            self.captioned.pop(Field.DUE, None)  # that was the last order's
        if found.keys() & _OF_THE_ORDER:
            self.order, self.previous = {}, {}
        self.captioned |= found

    def _complete(self, cells: dict[Field, Cell]) -> dict[Field, Cell]:
        for name, cell in cells.items():
            if isinstance(cell, str) and len(cell) < 6 and fold(cell) in _DITTO:
                cells[name] = self.previous.get(name, cell)
        leader = Field.ORDER if Field.ORDER in {**self.order, **cells} else Field.CUSTOMER
        if leader in cells and _differs(cells, self.order, leader):
            self.order = {}
        self.order |= {name: cells[name] for name in _OF_THE_ORDER if name in cells}
        self.previous = self.captioned | self.order | cells
        self.heading = None
        self.quantities.append(_count(cells))
        return self.previous

    def _is_total(self, row: Row, cells: dict[Field, Cell], columns: dict[Field, int]) -> bool:
        def adds_up(least_lines: int = 1) -> bool:
            sums = (self.quantities, self.quantities[self.subtotalled :])
            return any(len(above) >= least_lines and sum(above) == _count(cells) for above in sums)

        is_quantity_alone = cells.keys() == {Field.QUANTITY} and Field.LENGTH in columns
        return is_total(row, columns, adds_up) or (is_quantity_alone and adds_up(least_lines=2))


def _differs(cells: dict[Field, Cell], others: dict[Field, Cell], name: Field) -> bool:
    one, other = (read_order_number(each.get(name, "")) for each in (cells, others))
    return one != other and name_key(one) != name_key(other)


def _count(cells: dict[Field, Cell]) -> int:
    return int(max(readings(cells.get(Field.QUANTITY, "")).values(), default=0))


def _has_measure(cells: dict[Field, Cell]) -> bool:
    """Whether the length or the quantity begins as a number does."""
    return any(has_digit(str(cells.get(name, ""))[:2]) for name in (Field.LENGTH, Field.QUANTITY))


def _is_labelled(row: Row) -> bool:
    """Such as “Note: | deliver early”, or “Order: | 1042” with 1042 in the length column."""
    first = next(str(cell) for cell in row.cells if cell != "")
    return first.endswith(":") and not has_digit(first)


def _is_line(cells: dict[Field, Cell], previous: dict[Field, Cell]) -> bool:
    """A line, good or bad. In doubt it is one: a bad line is named, a remark only noted."""
    if _has_measure(cells):
        return True
    if len(cells) < 2 or cells.keys() <= set(_OF_THE_ORDER):
        return False
    if Field.SECTION in cells and cells[Field.SECTION] == previous.get(Field.SECTION):
        return True
    telling = (Field.ORDER, Field.SECTION, Field.LENGTH, Field.QUANTITY)
    return any(has_digit(cells.get(name, "")) for name in telling)


def _is_heading(cells: dict[Field, Cell]) -> bool:
    """A row that only names the order of the lines below it."""
    if cells.keys() == {Field.ORDER}:  # and not “Ground floor” or “Page 2”
        return has_digit(cells[Field.ORDER]) and " " not in str(cells[Field.ORDER])
    return bool(cells) and cells.keys() <= set(_OF_THE_ORDER)


def _is_misaligned(row: Row, table: Table, columns: dict[Field, int]) -> bool:
    """A row of text that was split in too many places, or in none."""
    if not table.sheet.separator:
        return False
    width = len(table.header.titles)
    if width > 1 and len(row.cells) <= 2 and len(_OTHER_SEPARATOR.findall(str(row.cells[0]))) >= 3:
        return True
    if len(row.cells) <= width:
        return False
    length = columns.get(Field.LENGTH, width)
    split_length = ",".join(map(str, row.cells[length : length + 2]))
    is_decimal_comma = table.sheet.separator == "," and re.fullmatch(r"\d\d?,\d+", split_length)
    return bool(is_decimal_comma or any(row.cells[width:]))
