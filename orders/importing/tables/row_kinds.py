"""Tell what one row of a table is: a line, a caption, a filler, or the name of an order."""

import re
from dataclasses import replace

from orders.importing.cells import Cell, fold, has_digit, is_error
from orders.importing.tables.captions import Caption, captions_in, codes_in, is_labelled
from orders.importing.tables.detection import Row, Table
from orders.importing.tables.headers import ideas_in
from orders.importing.tables.vocabulary import MEASURES, OF_THE_ORDER, Field
from orders.importing.values.lengths import is_measure, is_zero
from orders.importing.values.numbers import is_no_beams

_OTHER_SEPARATOR = re.compile(r"[;,|]\S")
_DECIMAL_COMMA = re.compile(r"\d\d?,\d+")


def has_both_measures(cells: dict[Field, Cell]) -> bool:
    return all(is_measure(cells.get(name, "")) for name in MEASURES)


def is_filler(cells: dict[Field, Cell], columns: dict[Field, int]) -> bool:
    """Whether it is a form's unused row, whose formulas give 0 for the length and the quantity."""
    if not columns.keys() >= MEASURES or MEASURES.isdisjoint(cells):
        return False
    if Field.INCHES in cells and not is_zero(cells[Field.INCHES]):
        return False
    return is_zero(cells.get(Field.LENGTH, "0")) and is_no_beams(cells.get(Field.QUANTITY, "0"))


def has_error_for_measure(cells: dict[Field, Cell]) -> bool:
    """With only one of the two filled, it is more likely a sum or a form's unused row."""
    return cells.keys() >= MEASURES and any(is_error(cells[name]) for name in MEASURES)


def _may_have_measure(cells: dict[Field, Cell]) -> bool:
    """Whether the length or the quantity begins as a number does."""
    return any(has_digit(str(cells.get(name, ""))[:2]) for name in MEASURES)


def captions_among_lines(row: Row, cells: dict[Field, Cell]) -> list[Caption]:
    """A caption's value may fall in any column, while “PO 7” in its own column is no caption."""
    if has_both_measures(cells):
        begins_with_label = str(row.filled[0]).endswith(":")
        return captions_in(row) if begins_with_label else []

    if is_labelled(row):
        return captions_in(row) or codes_in(row)
    if _may_have_measure(cells) and len(row.filled) > 1:
        return []

    if len(cells) > 1:
        has_colon = any(":" in str(cell) for cell in row.filled)
        if only_names_order(cells) and not has_colon:
            return []
        return captions_in(row)

    if captions := captions_in(row):
        return captions
    if Field.ORDER in cells and only_names_order(cells):  # such as “A-17”
        return []
    return [_labelled_by_column(code, cells) for code in codes_in(row)]


def _labelled_by_column(code: Caption, cells: dict[Field, Cell]) -> Caption:
    """A code that stands in the section column is as sure as one with a label."""
    if code.value == cells.get(Field.SECTION):
        return replace(code, label=str(Field.SECTION))
    return code


def is_line(cells: dict[Field, Cell], previous_cells: dict[Field, Cell]) -> bool:
    """Whether it is a line, good or bad. In doubt it is: a bad line stops the import."""
    if _may_have_measure(cells):
        return True
    if len(cells) < 2 or cells.keys() <= OF_THE_ORDER:
        return False
    if Field.SECTION in cells and cells[Field.SECTION] == previous_cells.get(Field.SECTION):
        return True

    telling = (Field.ORDER, Field.SECTION, Field.LENGTH, Field.QUANTITY)
    return any(has_digit(cells.get(name, "")) for name in telling)


def only_names_order(cells: dict[Field, Cell]) -> bool:
    """Whether the row does no more than name the order of the lines below it."""
    if cells.keys() == {Field.ORDER}:
        number = str(cells[Field.ORDER])
        return has_digit(number) and " " not in number  # not “Ground floor” or “Page 2”

    if cells.keys() == {Field.CUSTOMER}:
        ideas = ideas_in(fold(str(cells[Field.CUSTOMER])))
        return not ideas & {"slab", "room", "reference"}  # not “Planta alta”

    return bool(cells) and cells.keys() <= OF_THE_ORDER


def is_misaligned(row: Row, table: Table, columns: dict[Field, int]) -> bool:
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
