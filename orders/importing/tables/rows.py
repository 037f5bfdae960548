"""Walk down the tables: tell lines from other rows, and give each what the rows above it said."""

import re
from dataclasses import replace
from typing import NamedTuple

from django.utils.translation import gettext as _

from orders.importing.cells import Cause, Cell, Place, displayed, fold, has_digit, is_error
from orders.importing.results import ColumnMap, Line, Part, Reading, RowDoubt
from orders.importing.tables.caption_reach import Block, apply_captions, differ
from orders.importing.tables.captions import Caption, captions_in, is_labelled, section_codes
from orders.importing.tables.content_columns import is_description, without_length
from orders.importing.tables.detection import Row, Table, names_summary
from orders.importing.tables.doubtful_rows import doubt_about
from orders.importing.tables.headers import ideas_in
from orders.importing.tables.subtotals import closes_group, mark_subtotals
from orders.importing.tables.totals import counts_beams, is_total
from orders.importing.tables.vocabulary import MEASURES, OF_THE_ORDER, Field
from orders.importing.values.lengths import is_measure, is_zero
from orders.importing.values.numbers import is_no_beams

_DITTO = {'"', "''", "〃", "ditto", "idem"}
_LONGEST_DITTO = max(map(len, _DITTO))
_OTHER_SEPARATOR = re.compile(r"[;,|]\S")
_DECIMAL_COMMA = re.compile(r"\d\d?,\d+")
_MOST_ROWS_LISTED = 20


class MappedLine(NamedTuple):
    line: Line
    column_map: ColumnMap


class _MappedTable(NamedTuple):
    table: Table
    column_map: ColumnMap


def gather_lines(reading: Reading) -> list[MappedLine]:
    """The lines in the order of the file, their cells filled in but their values not yet read."""
    by_sheet: dict[str, list[_MappedTable]] = {name: [] for name in reading.sheets}
    for column_map in reading.column_maps:
        for table in column_map.tables:
            by_sheet[table.sheet.name].append(_MappedTable(table, column_map))

    gathered = []
    for tables in by_sheet.values():
        if not tables:
            continue

        tables.sort(key=lambda each: each.table.place.row)
        walk = _SheetWalk(reading, first_table=tables[0].table)
        for table, column_map in tables:
            lines = walk.read_table(table, column_map)
            gathered += [MappedLine(line, column_map) for line in lines]
        walk.finish()

    return gathered


class _SheetWalk:
    """Reads down one sheet. What it remembers carries over a header repeated on the next page."""

    def __init__(self, reading: Reading, first_table: Table) -> None:
        self.reading = reading
        self.first_table = first_table
        self.sheet = first_table.sheet
        self.lines: list[Line] = []
        self.blocks = [Block()]
        self.part = _part_under_header(first_table)
        self.order_cells: dict[Field, Cell] = {}  # from the last row that named an order
        self.previous_cells: dict[Field, Cell] = {}
        self.empty_order: Place | None = None  # a row that named an order and has no line yet
        self.lost_heading: Place | None = None  # an error where a caption may have stood
        self.skipped: list[Place] = []

    def read_table(self, table: Table, column_map: ColumnMap) -> list[Line]:
        """Read the sheet's next table, and return its lines."""
        if table is self.first_table:
            self._read_titles(table, column_map.columns)
        elif self._part_has_lines() and not self._continues_summary(table):
            self.part = _part_under_header(table)

        lines_before = len(self.lines)
        if column_map.is_left_out:
            self._leave_out(table)
        elif MEASURES & column_map.columns.keys():
            for row in table.rows:
                self._read_row(row, table, column_map.columns)

        return self.lines[lines_before:]

    def finish(self) -> None:
        apply_captions(self.blocks, self.reading)
        mark_subtotals(self.lines)

        if self.empty_order:
            self.reading.refuse(_("it names an order but no length or quantity."), self.empty_order)
        if self.skipped:
            note = _("Left out as totals or remarks: %(rows)s.")
            self.reading.notes.append(note % {"rows": _list_rows(self.skipped)})

    def _read_titles(self, table: Table, columns: dict[Field, int]) -> None:
        """Take captions from the sheet's name and from the rows above its first header."""
        captions = section_codes([table.sheet.name], table.place)
        for row in table.above:
            self._notice_summary(row)
            if found := captions_in(row) or _codes_in(row):
                captions += found
                continue

            if is_labelled(row):
                self.skipped.append(row.place)
            if _has_both_measures(row.pick(columns)) and not is_total(row, columns, above=[]):
                self.reading.doubt(_("it stands above the header, and is left out."), row.place)

        in_columns = {
            name for name, column in columns.items() if any(row.at(column) for row in table.rows)
        }
        needed = [each for each in captions if each.field not in in_columns or not each.label]
        self._add_captions(needed)

    def _leave_out(self, table: Table) -> None:
        cause = _("this table is left out, as no columns were recognised as length and quantity.")
        if table.may_hold_beams(is_first=table is self.first_table) and not self.part.is_summary:
            self.reading.doubt(cause, table.place)
        else:
            self.reading.remark(cause, table.place)

        # The title and captions of the next table are among this one's rows.
        self.part = _part_under_header(table)
        for row in table.rows:
            self._notice_summary(row)
            captions = captions_in(row)
            if not captions and len(row.filled) == 1:
                captions = _codes_in(row)
            self._add_captions(captions)

    def _read_row(self, row: Row, table: Table, columns: dict[Field, int]) -> None:
        cells = row.pick(columns)
        self._notice_summary(row)

        if is_total(row, columns, above=self.lines):
            self._add_total(row, cells)
        elif _is_filler(cells, columns):
            self._pass_filler(row, cells)
        elif _has_error_for_measure(cells) and not is_labelled(row):
            self._add_line(row, cells, table, columns)
        elif captions := _captions_among_lines(row, cells):
            self._add_captions(captions)
        elif _is_misaligned(row, table, columns):
            cause = _("its cells do not line up with the header. Check its separators.")
            self.reading.refuse(cause, row.place)
        elif _is_line(cells, self.previous_cells):
            self._add_line(row, cells, table, columns)
        elif self._begins_order(row, cells):
            self._carry_down(cells)
            if has_digit(cells.get(Field.ORDER, "")):
                self.empty_order = row.place
        else:
            self.skipped.append(row.place)
            if is_error(row.filled[0]) and MEASURES.isdisjoint(cells) and row.at(0):
                self.lost_heading = row.place

    def _pass_filler(self, row: Row, cells: dict[Field, Cell]) -> None:
        """It has no beams, but it may be the row that names the order of those below."""
        self.skipped.append(row.place)
        named = {name: cell for name, cell in cells.items() if not is_zero(cell)}
        if named.keys() & {Field.ORDER, Field.CUSTOMER}:
            self._carry_down({name: named[name] for name in named.keys() & OF_THE_ORDER})

    def _add_total(self, row: Row, cells: dict[Field, Cell]) -> None:
        self.skipped.append(row.place)
        if Field.QUANTITY in cells and counts_beams(row):
            self.reading.totals[row.place] = cells[Field.QUANTITY]

    def _add_captions(self, captions: list[Caption]) -> None:
        if captions and self.blocks[-1].lines:
            self.blocks.append(Block())
        self.blocks[-1].captions += captions

        for caption in captions:
            number = caption.place.row
            if caption.label and (number in self.sheet.hidden_rows or number in self.sheet.struck):
                cause = _("this caption is hidden or struck through, but it is read.")
                self.reading.doubt(cause, caption.place)

        if any(caption.names_order for caption in captions):
            self.order_cells = {}
            self.previous_cells = {}
        elif any(caption.field is Field.DUE for caption in captions):
            self.order_cells.pop(Field.DUE, None)

    def _add_line(
        self, row: Row, cells: dict[Field, Cell], table: Table, columns: dict[Field, int]
    ) -> None:
        if Field.SECTION in cells and is_description(table.header.title(columns[Field.SECTION])):
            cells[Field.SECTION] = without_length(cells[Field.SECTION])

        line = Line(row.place, self._carry_down(cells), self.part)
        line.doubt = doubt_about(row, table, columns)
        if closes_group(row, cells, above=self.lines):
            line.doubt = RowDoubt.SUBTOTAL
        if not line.doubt:
            self._doubt_struck_cells(row, columns)

        if self.lost_heading:
            cause = _("it holds an error or a formula without a result, and may be a heading.")
            self.reading.doubt(cause, self.lost_heading)
            self.lost_heading = None

        # Rows that share a merged quantity are one line, if they are of one beam.
        shares_quantity = (row.place.row, columns.get(Field.QUANTITY)) in self.sheet.merged
        if shares_quantity and self.lines and self.lines[-1].doubt is line.doubt:
            above = self.lines[-1]
            if _differ_only_in_mark(above, line):
                _join_marks(above, line)
                return
            cause = _("its quantity is merged with the row above, and is counted for each.")
            self.reading.doubt(cause, line.place)

        self.lines.append(line)
        self.blocks[-1].lines.append(line)

    def _doubt_struck_cells(self, row: Row, columns: dict[Field, int]) -> None:
        struck = self.sheet.struck.get(row.place.row, ())
        for name, column in columns.items():
            if column in struck:
                cause = _("“%(field)s” is struck through, but it is read.")
                self.reading.doubt(Cause(cause, field=name.label), row.place)

    def _carry_down(self, cells: dict[Field, Cell]) -> dict[Field, Cell]:
        """Complete a row from those above it: its ditto marks, and the cells of its order."""
        for name, cell in cells.items():
            if isinstance(cell, str) and len(cell) <= _LONGEST_DITTO and fold(cell) in _DITTO:
                cells[name] = self.previous_cells.get(name, cell)

        if self._is_another_order(cells):
            self.order_cells = {}
        self.order_cells |= {name: cells[name] for name in OF_THE_ORDER if name in cells}

        self.previous_cells = self.order_cells | cells
        self.empty_order = None
        return self.previous_cells

    def _is_another_order(self, cells: dict[Field, Cell]) -> bool:
        number = cells.get(Field.ORDER)
        if number is not None and differ(number, self.order_cells.get(Field.ORDER, "")):
            return True

        customer = cells.get(Field.CUSTOMER)
        if not customer or Field.CUSTOMER not in self.order_cells:
            return False
        return differ(customer, self.order_cells[Field.CUSTOMER])

    def _begins_order(self, row: Row, cells: dict[Field, Cell]) -> bool:
        is_summary_title = row.place == self.part.place
        return _only_names_order(cells) and ":" not in str(row.filled[0]) and not is_summary_title

    def _notice_summary(self, row: Row) -> None:
        filled = row.filled
        if len(filled) == 1 and names_summary(filled[0]):
            self.part = Part(row.place, is_summary=True)

    def _part_has_lines(self) -> bool:
        return bool(self.lines) and self.lines[-1].part is self.part

    def _continues_summary(self, table: Table) -> bool:
        """A sheet titled “Order summary” is still one on its second page."""
        is_titled = self.part.is_summary and self.part is self.lines[0].part
        return is_titled and table.header == self.first_table.header


def _part_under_header(table: Table) -> Part:
    return Part(table.place, is_summary=names_summary(table.sheet.name))


def _list_rows(places: list[Place]) -> str:
    """Write “Row 4, 9, 12”."""
    first, *others = places[:_MOST_ROWS_LISTED]
    listed = ", ".join([str(first), *(str(place.row) for place in others)])
    if len(places) > _MOST_ROWS_LISTED:
        return listed + "…"
    return listed


def _differ_only_in_mark(one: Line, other: Line) -> bool:
    names = set(Field) - {Field.MARK}
    return all(one.cells.get(name) == other.cells.get(name) for name in names)


def _join_marks(kept: Line, dropped: Line) -> None:
    marks = [
        displayed(line.cells[Field.MARK]) for line in (kept, dropped) if Field.MARK in line.cells
    ]
    if marks:
        kept.cells[Field.MARK] = ", ".join(dict.fromkeys(marks))


def _codes_in(row: Row) -> list[Caption]:
    return section_codes(row.filled, row.place)


def _has_both_measures(cells: dict[Field, Cell]) -> bool:
    return all(is_measure(cells.get(name, "")) for name in MEASURES)


def _is_filler(cells: dict[Field, Cell], columns: dict[Field, int]) -> bool:
    """Whether it is a form's unused row, whose formulas give 0 for the length and the quantity."""
    if not columns.keys() >= MEASURES or MEASURES.isdisjoint(cells):
        return False
    if Field.INCHES in cells and not is_zero(cells[Field.INCHES]):
        return False
    return is_zero(cells.get(Field.LENGTH, "0")) and is_no_beams(cells.get(Field.QUANTITY, "0"))


def _has_error_for_measure(cells: dict[Field, Cell]) -> bool:
    """With only one of the two filled, it is more likely a sum or a form's unused row."""
    return cells.keys() >= MEASURES and any(is_error(cells[name]) for name in MEASURES)


def _may_have_measure(cells: dict[Field, Cell]) -> bool:
    """Whether the length or the quantity begins as a number does."""
    return any(has_digit(str(cells.get(name, ""))[:2]) for name in MEASURES)


def _captions_among_lines(row: Row, cells: dict[Field, Cell]) -> list[Caption]:
    """A caption's value may fall in any column, while “PO 7” in its own column is no caption."""
    if _has_both_measures(cells):
        begins_with_label = str(row.filled[0]).endswith(":")
        return captions_in(row) if begins_with_label else []

    if is_labelled(row):
        return captions_in(row) or _codes_in(row)
    if _may_have_measure(cells) and len(row.filled) > 1:
        return []

    if len(cells) > 1:
        has_colon = any(":" in str(cell) for cell in row.filled)
        if _only_names_order(cells) and not has_colon:
            return []
        return captions_in(row)

    if captions := captions_in(row):
        return captions
    if Field.ORDER in cells and _only_names_order(cells):  # such as “A-17”
        return []
    return [_labelled_by_column(code, cells) for code in _codes_in(row)]


def _labelled_by_column(code: Caption, cells: dict[Field, Cell]) -> Caption:
    """A code that stands in the section column is as sure as one with a label."""
    if code.value == cells.get(Field.SECTION):
        return replace(code, label=str(Field.SECTION))
    return code


def _is_line(cells: dict[Field, Cell], previous_cells: dict[Field, Cell]) -> bool:
    """Whether it is a line, good or bad. In doubt it is: a bad line stops the import."""
    if _may_have_measure(cells):
        return True
    if len(cells) < 2 or cells.keys() <= OF_THE_ORDER:
        return False
    if Field.SECTION in cells and cells[Field.SECTION] == previous_cells.get(Field.SECTION):
        return True

    telling = (Field.ORDER, Field.SECTION, Field.LENGTH, Field.QUANTITY)
    return any(has_digit(cells.get(name, "")) for name in telling)


def _only_names_order(cells: dict[Field, Cell]) -> bool:
    """Whether the row does no more than name the order of the lines below it."""
    if cells.keys() == {Field.ORDER}:
        number = str(cells[Field.ORDER])
        return has_digit(number) and " " not in number  # not “Ground floor” or “Page 2”

    if cells.keys() == {Field.CUSTOMER}:
        ideas = ideas_in(fold(str(cells[Field.CUSTOMER])))
        return not ideas & {"slab", "room", "reference"}  # not “Planta alta”

    return bool(cells) and cells.keys() <= OF_THE_ORDER


def _is_misaligned(row: Row, table: Table, columns: dict[Field, int]) -> bool:
    """Whether a row of a text file was split in too many places, or in none."""
    separator = table.sheet.separator
    if not separator:
        return False

    width = len(table.header.titles)
    if width > 1 and len(row.cells) <= 2:
        other_separators = _OTHER_SEPARATOR.findall(str(row.cells[0]))
        if len(other_separators) >= 3:
            return True

    if len(row.cells) <= width:
        return False
    if any(row.cells[width:]):
        return True

    # The spare cell is empty, but “2,35” may have been split into a length and a quantity.
    length_column = columns.get(Field.LENGTH, width)
    rejoined = ",".join(map(str, row.cells[length_column : length_column + 2]))
    return separator == "," and bool(_DECIMAL_COMMA.fullmatch(rejoined))
