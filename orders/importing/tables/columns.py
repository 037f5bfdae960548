"""Choose the sheets to read, and settle which column of each table holds which field."""

import hashlib
from collections.abc import Sequence
from typing import NamedTuple

from django.utils.translation import gettext as _

from orders.importing.cells import Sheet, fold, has_digit
from orders.importing.results import Choices, ColumnMap, Reading
from orders.importing.tables.captions import Caption, captions_in
from orders.importing.tables.content_columns import check_extra_bars, describing_column
from orders.importing.tables.detection import (
    Row,
    Table,
    filled_rows,
    find_tables,
    likeliest_table,
    names_summary,
)
from orders.importing.tables.quantity_columns import counting_columns, doubt_quantities
from orders.importing.tables.vocabulary import MEASURES, Field

# Not worth a question, or asked about once the columns' cells are seen.
_FIRST_WINS_TIE = (Field.MARK, Field.UNIT, Field.REFERENCE, Field.EXTRA_BARS, Field.DIAMETER)


class _SearchedSheet(NamedTuple):
    sheet: Sheet
    rows: list[Row]
    tables: list[Table]

    @property
    def has_known_table(self) -> bool:
        return any(table.header.is_convincing for table in self.tables)


class _Recognised(NamedTuple):
    """What the file itself says about its columns, before the planner's corrections."""

    columns: dict[Field, int]
    ties: dict[Field, tuple[int, ...]]


def map_columns(sheets: Sequence[Sheet], choices: Choices, reading: Reading) -> None:
    """Fill in `reading.sheets` and `reading.column_maps`."""
    tables = _chosen_tables(sheets, choices, reading)
    reading.column_maps = _group_by_header(tables)
    known = _known_keys(reading.column_maps)

    for column_map in reading.column_maps:
        recognised = _recognise(column_map, choices)
        is_known = column_map.key in known
        if known and not is_known:
            for name in MEASURES & column_map.header.last_resorts:
                recognised.columns.pop(name, None)
        column_map.columns = dict(choices.columns.get(column_map.key, recognised.columns))

        if known and not is_known and not column_map.has_measures:
            column_map.is_left_out = True
            continue

        _check_fields(column_map, recognised, reading)
        if column_map.has_measures:
            doubt_quantities(column_map, reading)
            check_extra_bars(column_map, reading)
        _note_unused_columns(column_map, reading)


def _known_keys(column_maps: list[ColumnMap]) -> set[str]:
    """Those with headers of order lines. Beside “Length”, a “Bar length” heads something else."""
    convincing = [each for each in column_maps if each.header.is_convincing]
    sure = [each for each in convincing if not each.header.is_last_resort]
    return {each.key for each in sure or convincing}


def _chosen_tables(sheets: Sequence[Sheet], choices: Choices, reading: Reading) -> list[Table]:
    searched = []
    for sheet in sheets:
        name_in_messages = sheet.name if len(sheets) > 1 else ""
        if rows := filled_rows(sheet, name_in_messages):
            searched.append(_SearchedSheet(sheet, rows, find_tables(sheet, rows)))

    wanted = choices.sheets
    if wanted is None:
        wanted = _likely_sheets(searched)
    for name in sorted(wanted - {each.sheet.name for each in searched}):
        reading.refuse(_("There is no sheet “%(name)s”.") % {"name": name}, asks="sheets")

    tables: list[Table] = []
    for each in searched:
        name = each.sheet.name
        is_wanted = name in wanted
        reading.sheets[name] = is_wanted

        if is_wanted and each.has_known_table:
            tables += each.tables
        elif is_wanted:
            tables.append(likeliest_table(each.sheet, each.rows))
        elif each.sheet.hidden:
            note = _("Sheet “%(name)s” is hidden and was left out.")
            reading.notes.append(note % {"name": name})
        elif not each.has_known_table:
            note = _("Sheet “%(name)s” has no length and quantity headers and was left out.")
            reading.notes.append(note % {"name": name})

    return tables


def _likely_sheets(searched: list[_SearchedSheet]) -> frozenset[str]:
    """The visible sheets that seem to hold beams, or else the first visible one."""
    visible = [each for each in searched if not each.sheet.hidden]
    likely = [
        each for each in visible if each.has_known_table or any(map(_is_half_known, each.tables))
    ]
    return frozenset(each.sheet.name for each in likely or visible[:1])


def _is_half_known(table: Table) -> bool:
    """Whether it names a length or a quantity, and its rows look like beams."""
    return (
        not MEASURES.isdisjoint(table.header.columns)
        and table.may_hold_beams(is_first=True)
        and not names_summary(table.sheet.name)
    )


def _group_by_header(tables: list[Table]) -> list[ColumnMap]:
    by_key: dict[str, ColumnMap] = {}
    for table in tables:
        titles = "\t".join(map(fold, table.header.titles)).rstrip()
        key = hashlib.sha256(f"{titles}{table.title_unit}".encode()).hexdigest()[:8]
        if key not in by_key:
            by_key[key] = ColumnMap(key, table.header, tables=[])
        by_key[key].tables.append(table)

    return list(by_key.values())


def _recognise(column_map: ColumnMap, choices: Choices) -> _Recognised:
    header = column_map.header
    candidates = dict(header.columns)

    if Field.QUANTITY in candidates:
        candidates[Field.QUANTITY] = counting_columns(column_map)
        if candidates[Field.QUANTITY] != header.columns[Field.QUANTITY]:
            candidates.pop(Field.UNIT, None)  # it is the unit of the quantity that was passed over

    for row in column_map.tables[0].above:
        for caption in captions_in(row):
            if caption.field in candidates and _beats_column(caption, column_map):
                del candidates[caption.field]

    lacks_section = Field.SECTION not in header.columns and Field.SECTION not in choices.supplied
    if lacks_section and (described := describing_column(column_map)) is not None:
        candidates[Field.SECTION] = (described,)

    recognised = _Recognised(columns={}, ties={})
    for name, columns in candidates.items():
        if len(columns) == 1 or name in _FIRST_WINS_TIE:
            recognised.columns[name] = columns[0]
        else:
            recognised.ties[name] = columns
    return recognised


def _beats_column(caption: Caption, column_map: ColumnMap) -> bool:
    """Above a table, “Customer: Peña” beats a column “Site”, and “Truss: TR 8” a “Type” of slab."""
    if not caption.label or caption.value == "" or caption.is_vague:
        return False
    if caption.field in column_map.header.loose:
        return True
    if caption.field is not Field.SECTION:
        return False

    column = column_map.header.columns[Field.SECTION][0]
    rows = [row for row in column_map.tables[0].rows if len(row.filled) > 1]
    return not any(has_digit(row.at(column)) for row in rows)


def _check_fields(column_map: ColumnMap, recognised: _Recognised, reading: Reading) -> None:
    """Refuse a field with no column or a shared one, and note a column that was guessed."""
    header = column_map.header
    used = list(column_map.columns.values())
    is_corrected = column_map.columns != recognised.columns

    def about(name: Field, *columns: int) -> dict[str, object]:
        return {"field": name.label, "columns": ", ".join(map(header.describe, columns))}

    for name in Field:
        column = column_map.columns.get(name)

        if column is None:
            if name in recognised.ties and not is_corrected:
                cause = _("More than one column could be “%(field)s”: %(columns)s.")
                reading.refuse(cause % about(name, *recognised.ties[name]), asks="columns")
            elif name in MEASURES:
                cause = _("No column was recognised as “%(field)s”.")
                reading.refuse(cause % about(name), asks="columns")

        elif used.count(column) > 1:
            cause = _("Column %(columns)s is chosen for “%(field)s” and for something else.")
            reading.refuse(cause % about(name, column), asks="columns")

        elif column == recognised.columns.get(name):
            is_guess = name in header.loose or column not in header.columns.get(name, ())
            if is_guess:
                note = _("Column %(columns)s was taken as “%(field)s”.")
                reading.notes.append(note % about(name, column))


def _note_unused_columns(column_map: ColumnMap, reading: Reading) -> None:
    header = column_map.header
    unused = [
        header.describe(column)
        for column, title in enumerate(header.titles)
        if title and column not in column_map.columns.values()
    ]
    if unused:
        reading.notes.append(_("Columns left out: %(columns)s.") % {"columns": ", ".join(unused)})
