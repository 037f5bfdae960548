"""Settling which sheets are read, and which column of each table is which."""

import hashlib
from collections.abc import Mapping, Sequence

from django.utils.translation import gettext as _

from orders.importing.cells import Sheet, fold, has_digit
from orders.importing.results import Choices, ColumnMap, Reading
from orders.importing.tables.captions import captions
from orders.importing.tables.detection import (
    Table,
    filled_rows,
    find_tables,
    likeliest_table,
    names_summary,
)
from orders.importing.tables.quantity_columns import counting_columns, doubt_quantities
from orders.importing.tables.vocabulary import MEASURES, Field

Ties = dict[Field, tuple[int, ...]]


def map_columns(sheets: Sequence[Sheet], choices: Choices, reading: Reading) -> None:
    column_maps: dict[str, ColumnMap] = {}
    for table in _chosen_tables(sheets, choices, reading):
        titles = "\t".join(map(fold, table.header.titles)).rstrip()
        key = hashlib.sha256(f"{titles}{table.title_unit}".encode()).hexdigest()[:8]
        column_maps.setdefault(key, ColumnMap(key, table.header, [])).tables.append(table)
    reading.column_maps = list(column_maps.values())
    has_known = any(column_map.header.is_convincing for column_map in reading.column_maps)
    for column_map in reading.column_maps:
        chosen = choices.columns.get(column_map.key)
        recognised, ties = _recognise(column_map)
        column_map.columns = recognised if chosen is None else dict(chosen)
        if (
            has_known
            and not column_map.header.is_convincing
            and MEASURES - column_map.columns.keys()
        ):
            column_map.is_left_out = True
        else:
            _check_columns(column_map, recognised, ties, reading)


def _chosen_tables(sheets: Sequence[Sheet], choices: Choices, reading: Reading) -> list[Table]:
    filled = [
        (sheet, rows)
        for sheet in sheets
        if (rows := filled_rows(sheet, sheet.name if len(sheets) > 1 else ""))
    ]
    found = {sheet.name: find_tables(sheet, rows) for sheet, rows in filled}
    known = {name for name in found if any(table.header.is_convincing for table in found[name])}
    wanted = choices.sheets
    if wanted is None:
        visible = [sheet.name for sheet, _rows in filled if not sheet.hidden]
        likely = [
            name for name in visible if name in known or any(map(_is_half_known, found[name]))
        ]
        wanted = frozenset(likely or visible[:1])
    for name in sorted(wanted - found.keys()):
        reading.refuse(_("There is no sheet “%(name)s”.") % {"name": name}, asks="sheets")

    tables: list[Table] = []
    for sheet, rows in filled:
        about = {"name": sheet.name}
        reading.sheets[sheet.name] = sheet.name in wanted
        if sheet.name in wanted:
            tables += found[sheet.name] if sheet.name in known else [likeliest_table(sheet, rows)]
        elif sheet.hidden:
            reading.notes.append(_("Sheet “%(name)s” is hidden and was left out.") % about)
        elif sheet.name not in known:
            reading.notes.append(
                _("Sheet “%(name)s” has no length and quantity headers and was left out.") % about
            )
    return tables


def _is_half_known(table: Table) -> bool:
    is_named = MEASURES & table.header.columns.keys()
    return (
        bool(is_named)
        and table.may_hold_beams(is_first=True)
        and not names_summary(table.sheet.name)
    )


def _recognise(column_map: ColumnMap) -> tuple[dict[Field, int], Ties]:
    header, first = column_map.header, column_map.tables[0]
    found = dict(header.columns)
    if Field.QUANTITY in found:
        found[Field.QUANTITY] = counting_columns(column_map)
        if found[Field.QUANTITY] != header.columns[Field.QUANTITY]:
            found.pop(Field.UNIT, None)  # it is the unit of the quantity that was passed over
    # “Customer: Peña” above the table beats a column “Site”, and “Truss: TR 8” a “Type” of slab.
    for caption in (caption for row in first.above for caption in captions(row)):
        name = caption.field
        if name in found and caption.label and caption.value != "" and not caption.is_vague:
            cells = [row.at(found[name][0]) for row in first.rows if len(row.filled) > 1]
            if name in header.loose or (name is Field.SECTION and not any(map(has_digit, cells))):
                del found[name]
    ties: Ties = {
        n: tied for n, tied in found.items() if tied[1:] and n not in (Field.MARK, Field.UNIT)
    }
    return {name: tied[0] for name, tied in found.items() if name not in ties}, ties


def _check_columns(
    column_map: ColumnMap, recognised: Mapping[Field, int], ties: Ties, reading: Reading
) -> None:
    header = column_map.header

    def about(name: Field, *columns: int) -> dict[str, object]:
        return {"field": name.label, "columns": ", ".join(map(header.describe, columns))}

    used = list(column_map.columns.values())
    for name in Field:
        column = column_map.columns.get(name)
        if column is None and name in ties and column_map.columns == recognised:
            cause = _("More than one column could be “%(field)s”: %(columns)s.")
            reading.refuse(cause % about(name, *ties[name]), asks="columns")
        elif column is None and name in MEASURES:
            cause = _("No column was recognised as “%(field)s”.")
            reading.refuse(cause % about(name), asks="columns")
        elif column is not None and used.count(column) > 1:
            cause = _("Column %(columns)s is chosen for “%(field)s” and for something else.")
            reading.refuse(cause % about(name, column), asks="columns")
        elif (
            column is not None
            and column == recognised.get(name)
            and (name in header.loose or column not in header.columns[name])
        ):
            note = _("Column %(columns)s was taken as “%(field)s”.")
            reading.notes.append(note % about(name, column))
    if column_map.columns.keys() >= MEASURES:
        doubt_quantities(column_map, reading)
    if unused := [header.describe(c) for c, t in enumerate(header.titles) if t and c not in used]:
        reading.notes.append(_("Columns left out: %(columns)s.") % {"columns": ", ".join(unused)})
