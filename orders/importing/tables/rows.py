"""Walking down the tables: which rows are lines, and what each takes from the rows above it."""

import re
from dataclasses import replace
from itertools import groupby

from django.utils.translation import gettext as _

from orders.importing.cells import Cell, Place, fold, has_digit
from orders.importing.results import ColumnMap, Line, Part, Reading
from orders.importing.tables.caption_reach import Block, apply_captions, differ
from orders.importing.tables.captions import Caption, captions, code_headings, is_labelled
from orders.importing.tables.detection import Row, Table, names_summary
from orders.importing.tables.headers import ideas_in
from orders.importing.tables.totals import counts_beams, is_total
from orders.importing.tables.vocabulary import MEASURES, OF_THE_ORDER, Field
from orders.importing.values.lengths import is_measure

_DITTO = {'"', "''", "〃", "ditto", "idem"}
_OTHER_SEPARATOR = re.compile(r"[;,|]\S")


def gather_lines(reading: Reading) -> list[tuple[ColumnMap, Line]]:
    """The lines in the order of the file, their cells filled in but not yet understood."""
    sheets = list(reading.sheets)
    tables = sorted(
        ((table, column_map) for column_map in reading.column_maps for table in column_map.tables),
        key=lambda pair: (sheets.index(pair[0].sheet.name), pair[0].place.row),
    )
    gathered = []
    for _name, group in groupby(tables, lambda pair: pair[0].sheet.name):
        on_sheet = list(group)
        walk = _Walk(reading, on_sheet[0][0])
        for table, column_map in on_sheet:
            start = len(walk.lines)
            walk.through(table, column_map)
            gathered += [(column_map, line) for line in walk.lines[start:]]
        walk.finish()
    return gathered


class _Walk:
    """Down one sheet. What it remembers carries over a header repeated on the next page."""

    def __init__(self, reading: Reading, first: Table) -> None:
        self.reading = reading
        self.first = first
        self.lines: list[Line] = []
        self.runs = [Block()]
        self.part = Part(first.place, names_summary(first.sheet.name))
        self.order: dict[Field, Cell] = {}  # from the last row that named one
        self.previous: dict[Field, Cell] = {}
        self.heading: Place | None = None  # a row that named an order and has no line yet
        self.skipped: list[Place] = []

    def through(self, table: Table, column_map: ColumnMap) -> None:
        if table is self.first:
            self._titles(table, column_map.columns)
        elif self._has_lines() and not self._continues_first(table):
            self.part = Part(table.place, names_summary(table.sheet.name))
        if column_map.is_left_out:
            self._leave_out(table)
        elif MEASURES & column_map.columns.keys():
            for row in table.rows:
                self._row(row, table, column_map.columns)

    def finish(self) -> None:
        apply_captions([*self.runs, Block()] if self.runs[-1].lines else self.runs, self.reading)
        if self.heading:
            self.reading.refuse(_("it names an order but no length or quantity."), self.heading)
        if self.skipped:
            places = [str(self.skipped[0]), *(str(place.row) for place in self.skipped[1:20])]
            self.reading.notes.append(
                _("Left out as totals or remarks: %(rows)s.")
                % {"rows": ", ".join(places) + ("…" if self.skipped[20:] else "")}
            )

    def _titles(self, table: Table, columns: dict[Field, int]) -> None:
        in_columns = {n for n, c in columns.items() if any(row.at(c) for row in table.rows)}
        found = code_headings([table.sheet.name], table.place)
        for row in table.above:
            self._notice_summary(row)
            found += (said := captions(row) or _codes(row))
            if not said and is_labelled(row):
                self.skipped.append(row.place)
            if not said and _is_measured(row.pick(columns)) and not is_total(row, columns, []):
                self.reading.doubt(_("it stands above the header, and is left out."), row.place)
        self._take([c for c in found if c.field not in in_columns or not c.label])

    def _leave_out(self, table: Table) -> None:
        cause = _("this table is left out, as no columns were recognised as length and quantity.")
        if table.may_hold_beams(is_first=table is self.first) and not self.part.is_summary:
            self.reading.doubt(cause, table.place)
        else:
            self.reading.notes.append(f"{table.place}: {cause}")
        self.part = Part(table.place, names_summary(table.sheet.name))
        for row in table.rows:  # those of the next table are among them
            self._notice_summary(row)
            self._take(captions(row) or ([] if row.filled[1:] else _codes(row)))

    def _row(self, row: Row, table: Table, columns: dict[Field, int]) -> None:
        cells = row.pick(columns)
        self._notice_summary(row)
        if is_total(row, columns, self.lines):
            self.skipped.append(row.place)
            if Field.QUANTITY in cells and counts_beams(row):
                self.reading.totals[row.place] = cells[Field.QUANTITY]
        elif found := _captions_among_lines(row, cells):
            self._take(found)
        elif _is_misaligned(row, table, columns):
            cause = _("its cells do not line up with the header. Check its separators.")
            self.reading.refuse(cause, row.place)
        elif _is_line(cells, self.previous):
            is_merged = (row.place.row, columns.get(Field.QUANTITY)) in table.sheet.merged
            line = Line(row.place, self._complete(cells), self.part)
            if not (is_merged and self.lines and self._join(line)):
                self.lines.append(line)
                self.runs[-1].lines.append(line)
        elif _is_heading(cells) and ":" not in str(row.filled[0]) and row.place != self.part.place:
            self._complete(cells)
            self.heading = row.place if has_digit(cells.get(Field.ORDER, "")) else None
        else:
            self.skipped.append(row.place)

    def _has_lines(self) -> bool:
        return bool(self.lines) and self.lines[-1].part is self.part

    def _continues_first(self, table: Table) -> bool:
        """A sheet titled “Order summary” is still one on its second page."""
        is_titled = self.part.is_summary and self.part is self.lines[0].part
        return is_titled and table.header == self.first.header

    def _notice_summary(self, row: Row) -> None:
        filled = row.filled
        if len(filled) == 1 and names_summary(filled[0]):
            self.part = Part(row.place, is_summary=True)

    def _take(self, found: list[Caption]) -> None:
        if found and self.runs[-1].lines:
            self.runs.append(Block())
        self.runs[-1].captions += found
        if any(caption.field in (Field.ORDER, Field.CUSTOMER) for caption in found):
            self.order, self.previous = {}, {}
        elif any(caption.field is Field.DUE for caption in found):
            self.order.pop(Field.DUE, None)

    def _complete(self, cells: dict[Field, Cell]) -> dict[Field, Cell]:
        for name, cell in cells.items():
            if isinstance(cell, str) and len(cell) < 6 and fold(cell) in _DITTO:
                cells[name] = self.previous.get(name, cell)
        number, customer = cells.get(Field.ORDER), cells.get(Field.CUSTOMER)
        is_new_number = number is not None and differ(number, self.order.get(Field.ORDER, ""))
        if is_new_number or (
            customer and differ(customer, self.order.get(Field.CUSTOMER, customer))
        ):
            self.order = {}
        self.order |= {name: cells[name] for name in OF_THE_ORDER if name in cells}
        self.previous = self.order | cells
        self.heading = None
        return self.previous

    def _join(self, line: Line) -> bool:
        """Rows that share a merged quantity are one line, if they are of one beam."""
        above = self.lines[-1].cells
        if any(above.get(name) != line.cells.get(name) for name in set(Field) - {Field.MARK}):
            cause = _("its quantity is merged with the row above, and is counted for each.")
            self.reading.doubt(cause, line.place)
            return False
        marks = dict.fromkeys(str(c[Field.MARK]) for c in (above, line.cells) if Field.MARK in c)
        if marks:
            above[Field.MARK] = ", ".join(marks)
        return True


def _codes(row: Row) -> list[Caption]:
    return code_headings(row.filled, row.place)


def _is_measured(cells: dict[Field, Cell]) -> bool:
    return all(is_measure(cells.get(name, "")) for name in MEASURES)


def _has_measure(cells: dict[Field, Cell]) -> bool:
    """Whether the length or the quantity begins as a number does."""
    return any(has_digit(str(cells.get(name, ""))[:2]) for name in MEASURES)


def _captions_among_lines(row: Row, cells: dict[Field, Cell]) -> list[Caption]:
    """A caption's value may fall in any column, while “PO 7” in its own column is no caption."""
    if _is_measured(cells):
        return captions(row) if str(row.filled[0]).endswith(":") else []
    if is_labelled(row):
        return captions(row) or _codes(row)
    if _has_measure(cells) and len(row.filled) > 1:
        return []
    if len(cells) > 1:
        has_colon = any(":" in str(cell) for cell in row.filled)
        return captions(row) if has_colon or not _is_heading(cells) else []
    codes = [
        replace(code, label=str(Field.SECTION)) if code.value == cells.get(Field.SECTION) else code
        for code in _codes(row)
    ]
    is_order = Field.ORDER in cells and _is_heading(cells)  # such as “A-17”
    return captions(row) or ([] if is_order else codes)


def _is_line(cells: dict[Field, Cell], previous: dict[Field, Cell]) -> bool:
    """A line, good or bad. In doubt it is one: a bad line is named, a remark only noted."""
    if _has_measure(cells):
        return True
    if len(cells) < 2 or cells.keys() <= OF_THE_ORDER:
        return False
    if Field.SECTION in cells and cells[Field.SECTION] == previous.get(Field.SECTION):
        return True
    telling = (Field.ORDER, Field.SECTION, Field.LENGTH, Field.QUANTITY)
    return any(has_digit(cells.get(name, "")) for name in telling)


def _is_heading(cells: dict[Field, Cell]) -> bool:
    """A row that only names the order of the lines below it."""
    if cells.keys() == {Field.ORDER}:  # and not “Ground floor” or “Page 2”
        return has_digit(cells[Field.ORDER]) and " " not in str(cells[Field.ORDER])
    if cells.keys() == {Field.CUSTOMER}:  # and not “Planta alta”
        return not ideas_in(fold(str(cells[Field.CUSTOMER]))) & {"slab", "room"}
    return bool(cells) and cells.keys() <= OF_THE_ORDER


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
