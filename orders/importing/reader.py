"""The one reader: sheets and the planner's choices in, lines and problems out."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from django.db.models import Model
from django.utils.translation import gettext as _

from orders.importing.cells import BadCell, Cell, Place, Sheet, fold
from orders.importing.grouping import collate
from orders.importing.results import Choices, ColumnMap, Line, Reading
from orders.importing.tables.columns import map_columns
from orders.importing.tables.headers import date_order_in, has_unknown_remark
from orders.importing.tables.rows import gather_lines
from orders.importing.tables.summaries import leave_out_summaries, refuse_untitled_summaries
from orders.importing.tables.totals import check_totals
from orders.importing.tables.vocabulary import Field
from orders.importing.values import lengths as units
from orders.importing.values import numbers
from orders.importing.values.dates import (
    DateOrder,
    DateOrderUnknown,
    means_no_date,
    orders_shown,
    read_date,
)
from orders.importing.values.lengths import Unit, UnitUnknown, read_length, unit_named
from orders.models import Customer, Order, OrderLine, Section

Value = TypeVar("Value")

_SHEET_ERRORS = (
    "#REF!",
    "#N/A",
    "#N/D",
    "#VAL",
    "#NAME?",
    "#NOME?",
    "#DIV/0!",
    "#NUM!",
    "#¡",
    "#¿",
)


def _longest(model: type[Model], name: str) -> int:
    column: Any = model._meta.get_field(name)
    return int(column.max_length)


_LONGEST = {
    Field.ORDER: _longest(Order, "number"),
    Field.CUSTOMER: _longest(Customer, "name"),
    Field.SECTION: _longest(Section, "name"),
    Field.MARK: _longest(OrderLine, "mark"),
}


def read(sheets: Sequence[Sheet], choices: Choices) -> Reading:
    reading = Reading(checked=choices.checked, is_prefixed=bool(choices.prefix))
    map_columns(sheets, choices, reading)
    read_lines(reading, choices)
    if not reading.lines and not reading.problems:
        reading.refuse(_("The file has no order lines."))
    if all(line.length_mm and line.quantity for line in reading.lines):  # or no sum can be right
        check_totals(reading)
        leave_out_summaries(reading)
        if reading.lines and not choices.again:
            refuse_untitled_summaries(reading)
    collate(reading, choices)
    position = {name: index for index, name in enumerate(reading.sheets)}
    reading.notes = list(dict.fromkeys(reading.notes))
    reading.problems = sorted(
        dict.fromkeys(reading.problems),  # a bad caption is bad for each of its lines
        key=lambda p: (1, position.get(p.place.sheet, 0), p.place.row) if p.place else (0, 0, 0),
    )
    return reading


def read_lines(reading: Reading, choices: Choices) -> None:
    """Fill a reading whose column_maps are settled."""
    gathered = gather_lines(reading)
    reading.lines = [line for _column_map, line in gathered]
    reading.dates = choices.dates or _date_order(reading)
    column_maps = [column_map for column_map in reading.column_maps if not column_map.is_left_out]
    for column_map in column_maps:
        column_map.unit = column_map.tables[0].stated_unit(column_map.columns.get(Field.LENGTH))
    # A chosen unit is the answer for the tables that state none, or else a correction to all.
    unstated = [column_map for column_map in column_maps if not column_map.unit]
    for column_map in unstated or column_maps:
        column_map.unit = choices.unit or column_map.unit
    lengths: dict[str, list[Cell]] = defaultdict(list)
    for column_map, line in gathered:
        if not _unit_beside(line):
            lengths[column_map.key].append(line.cells.get(Field.LENGTH, ""))
    for column_map in column_maps:
        column_map.unit = column_map.unit or _infer_unit(
            column_map, lengths[column_map.key], reading
        )
        column_map.decimal_mark = column_map.unit and units.decimal_mark(
            lengths[column_map.key], column_map.unit
        )
    for column_map, line in gathered:
        _understand(line, column_map, reading)


def _date_order(reading: Reading) -> DateOrder | None:
    """The order that the dates give away, or else that a header such as “Due (dd/mm/yy)” states."""
    shown = orders_shown(line.cells.get(Field.DUE, "") for line in reading.lines) or {
        date_order_in(title)
        for column_map in reading.column_maps
        for title in column_map.header.titles
    } - {None}
    return shown.pop() if len(shown) == 1 else None


def _infer_unit(column_map: ColumnMap, lengths: list[Cell], reading: Reading) -> Unit | None:
    header = column_map.header
    fitting = units.fitting_units(lengths, may_be_imperial=header.is_english)
    if len(fitting) != 1 or has_unknown_remark(header.title(column_map.columns[Field.LENGTH])):
        return None
    reading.notes.append(
        _("The lengths state no unit. They were read as %(unit)s, the only one that makes beams.")
        % {"unit": fitting[0].label}
    )
    return fitting[0]


def _unit_beside(line: Line) -> Unit | None:
    cell = line.cells.get(Field.UNIT)
    return unit_named(fold(str(cell))) if cell else None


def _understand(line: Line, column_map: ColumnMap, reading: Reading) -> None:
    def attempt(name: Field, read: Callable[[Cell], Value]) -> Value | None:
        cell = line.cells.get(name, "")
        place = line.origins.get(name, line.place)
        try:
            return read(cell)
        except BadCell as error:
            reading.refuse(str(error), place)
        except UnitUnknown:
            cause = _("the unit of the length “%(cell)s” is not clear. Is it m, cm, mm, ft or in?")
            _ask_once(reading, cause % {"cell": cell}, place, "unit")
        except DateOrderUnknown:
            cause = _("the date “%(cell)s” can be read two ways. Is the day or the month first?")
            _ask_once(reading, cause % {"cell": cell}, place, "dates")
        return None

    def text(name: Field) -> str:
        return attempt(name, lambda cell: _read_text(cell, name)) or ""

    line.order = numbers.read_order_number(text(Field.ORDER))
    line.customer, line.section, line.mark = map(text, (Field.CUSTOMER, Field.SECTION, Field.MARK))
    if not means_no_date(line.cells.get(Field.DUE, "")):
        line.due = attempt(Field.DUE, lambda cell: read_date(cell, reading.dates))
    if inches := line.cells.get(Field.INCHES):
        feet = str(line.cells.get(Field.LENGTH, "")).rstrip("'")
        line.cells[Field.LENGTH] = (f"{feet}' " if feet else "") + str(inches).rstrip('"') + '"'
    if Field.LENGTH in column_map.columns:
        unit = _unit_beside(line) or column_map.unit
        line.length_mm = attempt(Field.LENGTH, lambda cell: read_length(cell, unit)) or 0
    if Field.QUANTITY in column_map.columns:
        line.quantity = (
            attempt(Field.QUANTITY, lambda c: numbers.read_quantity(c, column_map.decimal_mark))
            or 0
        )


def _ask_once(reading: Reading, cause: str, place: Place, choice: str) -> None:
    if choice not in reading.asked:
        reading.refuse(cause, place, choice)


def _read_text(cell: Cell, name: Field) -> str:
    text = str(cell)
    if text.startswith(_SHEET_ERRORS):
        cause = _("“%(field)s” holds the spreadsheet error %(cell)s.")
    elif len(text) > _LONGEST[name]:
        cause = _("“%(field)s” is longer than %(most)d characters.")
    else:
        return text
    raise BadCell(cause % {"field": name.label, "cell": text, "most": _LONGEST[name]})
