"""Walk down the tables: tell lines from other rows, and give each what the rows above it said."""

from typing import NamedTuple

from django.utils.translation import gettext as _

from orders.importing.cells import Cause, Cell, Place, displayed, fold, has_digit, is_error
from orders.importing.results import ColumnMap, Line, Part, Reading, RowDoubt
from orders.importing.tables.caption_reach import Block, apply_captions, differ
from orders.importing.tables.captions import (
    Caption,
    captions_in,
    codes_in,
    is_labelled,
    section_codes,
)
from orders.importing.tables.content_columns import is_description, without_length
from orders.importing.tables.detection import Row, Table, names_summary
from orders.importing.tables.doubtful_rows import doubt_about
from orders.importing.tables.row_kinds import (
    captions_among_lines,
    has_both_measures,
    has_error_for_measure,
    is_filler,
    is_line,
    is_misaligned,
    only_names_order,
)
from orders.importing.tables.subtotals import closes_group, mark_subtotals
from orders.importing.tables.totals import counts_beams, is_total
from orders.importing.tables.vocabulary import MEASURES, OF_THE_ORDER, Field
from orders.importing.values.lengths import is_zero

_DITTO = {'"', "''", "〃", "ditto", "idem"}
_LONGEST_DITTO = max(map(len, _DITTO))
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
        self.blocks[-1].captions += section_codes([table.sheet.name], table.place)

        captions: list[Caption] = []
        for row in table.above:
            self._notice_summary(row)
            if found := captions_in(row) or codes_in(row):
                captions += found
                continue

            if is_labelled(row):
                self.skipped.append(row.place)
            if has_both_measures(row.pick(columns)) and not is_total(row, columns, above=[]):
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
                captions = codes_in(row)
            self._add_captions(captions)

    def _read_row(self, row: Row, table: Table, columns: dict[Field, int]) -> None:
        cells = row.pick(columns)
        self._notice_summary(row)

        if is_total(row, columns, above=self.lines):
            self._add_total(row, cells)
        elif is_filler(cells, columns):
            self._pass_filler(row, cells)
        elif has_error_for_measure(cells) and not is_labelled(row):
            self._add_line(row, cells, table, columns)
        elif captions := captions_among_lines(row, cells):
            self._add_captions(captions)
        elif is_misaligned(row, table, columns):
            cause = _("its cells do not line up with the header. Check its separators.")
            self.reading.refuse(cause, row.place)
        elif is_line(cells, self.previous_cells):
            self._add_line(row, cells, table, columns)
        elif self._begins_order(row, cells):
            self._doubt_withdrawn_heading(row.place)
            self._carry_down(cells)
            if has_digit(cells.get(Field.ORDER, "")):
                self.empty_order = row.place
        else:
            self.skipped.append(row.place)
            if MEASURES.isdisjoint(cells) and any(map(is_error, [row.at(0), *cells.values()])):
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
            if caption.is_sure:
                self._doubt_withdrawn_heading(caption.place)

        if any(caption.names_order for caption in captions):
            self.order_cells = {}
            self.previous_cells = {}
        elif any(caption.field is Field.DUE for caption in captions):
            self.order_cells.pop(Field.DUE, None)

    def _doubt_withdrawn_heading(self, place: Place) -> None:
        if place.row in self.sheet.hidden_rows or place.row in self.sheet.struck:
            cause = _("this caption is hidden or struck through, but it is read.")
            self.reading.doubt(cause, place)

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
        return only_names_order(cells) and ":" not in str(row.filled[0]) and not is_summary_title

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
