"""Read sheets into order lines, with the problems and notes that the planner must see."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, TypeVar

from django.utils.translation import gettext as _

from orders.extra_bars import NO_BARS, ExtraBars, parse_extra_bars
from orders.importing.cells import BadCell, Cause, Cell, Place, Sheet, displayed, fold, is_error
from orders.importing.field_lengths import MAX_LENGTHS
from orders.importing.files.workbooks.raw_sheet import UNCALCULATED
from orders.importing.grouping import group_into_orders
from orders.importing.results import Choices, ColumnMap, Line, Objection, Reading, abridged
from orders.importing.tables.columns import map_columns
from orders.importing.tables.content_columns import bars_text
from orders.importing.tables.doubtful_rows import is_kept
from orders.importing.tables.headers import date_order_in, may_name_unknown_unit
from orders.importing.tables.rows import MappedLine, gather_lines
from orders.importing.tables.summaries import leave_out_summaries, refuse_untitled_summaries
from orders.importing.tables.totals import check_totals
from orders.importing.tables.vocabulary import OF_THE_BEAMS, Field
from orders.importing.values import dates, lengths, numbers
from orders.importing.values.dates import DateOrder
from orders.importing.values.lengths import Unit

Value = TypeVar("Value")


def read(sheets: Sequence[Sheet], choices: Choices) -> Reading:
    """Read a whole file. What is wrong with it is not raised, but listed in the result."""
    reading = Reading(checked=choices.checked, is_prefixed=bool(choices.prefix))
    map_columns(sheets, choices, reading)

    read_lines(reading, choices)
    if not reading.lines and not reading.problems:
        reading.refuse(_("The file has no order lines."))

    can_be_summed = all(line.length_mm and line.quantity for line in reading.lines)
    if can_be_summed:
        check_sums(reading, choices)

    group_into_orders(reading, choices)
    tidy_messages(reading)
    return reading


def read_lines(reading: Reading, choices: Choices) -> None:
    """Fill in the lines of a reading whose columns are settled."""
    gathered = [each for each in gather_lines(reading) if is_kept(each.line, choices, reading)]
    reading.lines = [each.line for each in gathered]

    reading.dates = choices.dates or _date_order(reading)
    _settle_units(gathered, choices, reading)

    for line, column_map in gathered:
        _read_values(line, column_map, reading)


def check_sums(reading: Reading, choices: Choices) -> None:
    """Hold the lines against the file's totals, and keep its summaries from doubling them."""
    check_totals(reading)
    leave_out_summaries(reading)
    if reading.lines and not choices.again:
        refuse_untitled_summaries(reading)


def tidy_messages(reading: Reading) -> None:
    """Say each thing once, as a bad caption is bad for all its lines, and in the file's order."""
    positions = {name: position for position, name in enumerate(reading.sheets)}

    def sheet_and_row(problem: Objection) -> tuple[int, int]:
        if problem.place is None:
            return -1, 0  # a problem of the whole file comes first
        return positions.get(problem.place.sheet, 0), problem.place.row

    remarks = sorted(dict.fromkeys(reading.remarks), key=sheet_and_row)
    reading.notes = [*dict.fromkeys(reading.notes), *map(str, abridged(remarks))]
    reading.problems = sorted(dict.fromkeys(reading.problems), key=sheet_and_row)


def _date_order(reading: Reading) -> DateOrder | None:
    """The order of day and month that the dates give away, or else that a header states."""
    found = dates.date_orders_shown(line.cells.get(Field.DUE, "") for line in reading.lines)
    if not found:
        for column_map in reading.column_maps:
            stated = map(date_order_in, column_map.header.titles)
            found.update(order for order in stated if order)

    return found.pop() if len(found) == 1 else None


def _settle_units(gathered: list[MappedLine], choices: Choices, reading: Reading) -> None:
    """Give each column map the unit and the decimal mark of its lengths."""
    column_maps = [each for each in reading.column_maps if not each.is_left_out]
    for column_map in column_maps:
        length_column = column_map.columns.get(Field.LENGTH)
        column_map.unit = column_map.tables[0].stated_unit(length_column)

    # A chosen unit is the answer for the tables that state none, or else a correction to all.
    if choices.unit:
        unstated = [each for each in column_maps if not each.unit]
        for column_map in unstated or column_maps:
            column_map.unit = choices.unit

    length_cells: dict[str, list[Cell]] = defaultdict(list)
    for line, column_map in gathered:
        if not _unit_in_row(line):
            length_cells[column_map.key].append(line.cells.get(Field.LENGTH, ""))

    for column_map in column_maps:
        cells = length_cells[column_map.key]
        if not column_map.unit:
            column_map.unit = _infer_unit(column_map, cells, reading)
        if column_map.unit:
            column_map.decimal_mark = lengths.decimal_mark(cells, column_map.unit)


def _infer_unit(column_map: ColumnMap, cells: list[Cell], reading: Reading) -> Unit | None:
    header = column_map.header
    fitting = lengths.fitting_units(cells, may_be_imperial=header.is_english)
    if len(fitting) != 1:
        return None
    if may_name_unknown_unit(header.title(column_map.columns[Field.LENGTH])):
        return None

    unit = fitting[0]
    note = _(
        "The lengths state no unit. They were read as %(unit)s, the only one that makes beams."
    )
    reading.notes.append(note % {"unit": unit.label})
    return unit


def _unit_in_row(line: Line) -> Unit | None:
    cell = line.cells.get(Field.UNIT)
    return lengths.unit_named(fold(str(cell))) if cell else None


def _read_values(line: Line, column_map: ColumnMap, reading: Reading) -> None:
    """Turn a line's cells into its values. A bad cell becomes a problem, and leaves a gap."""

    def value(name: Field, read_cell: Callable[[Cell, Any], Value], how: object) -> Value | None:
        cell = line.cells.get(name, "")
        place = line.origins.get(name, line.place)
        try:
            _check_for_error(cell, name)
            return read_cell(cell, how)
        except BadCell as error:
            reading.refuse(error.cause, place)
        except lengths.UnitUnknown:
            cause = _("the unit of the length “%(cell)s” is not clear. Is it m, cm, mm, ft or in?")
            _ask_once(reading, cause % {"cell": cell}, place, asks="unit")
        except dates.DateOrderUnknown:
            cause = _("the date “%(cell)s” can be read two ways. Is the day or the month first?")
            _ask_once(reading, cause % {"cell": cell}, place, asks="dates")
        return None

    def text(name: Field) -> str:
        if name not in line.cells:
            return ""
        return value(name, _read_text, name) or ""

    if reading.is_count:
        line.cells = {name: cell for name, cell in line.cells.items() if name in OF_THE_BEAMS}

    if text(Field.ORDER):
        line.order = numbers.read_order_number(line.cells[Field.ORDER])
        _doubt_rounded_number(line, reading)
    line.customer = text(Field.CUSTOMER)
    line.reference = text(Field.REFERENCE)
    line.section = text(Field.SECTION)
    line.mark = text(Field.MARK)

    if not dates.means_no_date(line.cells.get(Field.DUE, "")):
        line.due = value(Field.DUE, dates.read_date, reading.dates)

    if Field.EXTRA_BARS in line.cells:
        diameter = line.cells.get(Field.DIAMETER, "")
        line.extra_bars = value(Field.EXTRA_BARS, _read_extra_bars, diameter) or NO_BARS

    if Field.UNIT in line.cells:
        value(Field.UNIT, _check_for_error, Field.UNIT)
    if line.cells.get(Field.INCHES):
        line.cells[Field.LENGTH] = _feet_and_inches(line)
    if Field.LENGTH in column_map.columns:
        unit = _unit_in_row(line) or column_map.unit
        line.length_mm = value(Field.LENGTH, lengths.read_length, unit) or 0

    if Field.QUANTITY in column_map.columns:
        read_quantity = partial(numbers.read_quantity, least=0 if reading.is_count else 1)
        line.quantity = value(Field.QUANTITY, read_quantity, column_map.decimal_mark) or 0


def _doubt_rounded_number(line: Line, reading: Reading) -> None:
    if numbers.has_lost_digits(line.order):
        cause = _("the order number “%(cell)s” has lost digits, and may stand for several orders.")
        reading.doubt(Cause(cause, cell=line.order), line.origins.get(Field.ORDER, line.place))


def _feet_and_inches(line: Line) -> str:
    """Join a column of feet and one of inches into one length."""
    feet = str(line.cells.get(Field.LENGTH, "")).rstrip("'")
    inches = str(line.cells[Field.INCHES]).rstrip('"')
    if feet:
        return f"{feet}' {inches}\""
    return f'{inches}"'


def _ask_once(reading: Reading, cause: str, place: Place, asks: str) -> None:
    if asks not in reading.asked:
        reading.refuse(cause, place, asks)


def _check_for_error(cell: Cell, name: Field) -> None:
    if not is_error(cell):
        return

    if cell == UNCALCULATED or str(cell).startswith("="):
        cause = _(
            "“%(field)s” holds a formula that was never calculated. "
            "Open the file in a spreadsheet, and save it again."
        )
    else:
        cause = _("“%(field)s” holds the spreadsheet error %(cell)s.")
    raise BadCell(cause, field=name.label, cell=cell)


def _read_extra_bars(cell: Cell, diameter: Cell) -> ExtraBars:
    try:
        return parse_extra_bars(bars_text(cell, diameter))
    except ValueError as error:
        raise BadCell("%(why)s", why=error, field=Field.EXTRA_BARS) from None


def _read_text(cell: Cell, name: Field) -> str:
    text = displayed(cell)
    if len(text) > MAX_LENGTHS[name]:
        cause = _("“%(field)s” is longer than %(most)d characters.")
        raise BadCell(cause, field=name.label, most=MAX_LENGTHS[name])

    return text
