"""Settling which sheets are read, and which column of each table is which."""

import hashlib
from collections.abc import Mapping, Sequence

from django.utils.translation import gettext as _

from orders.importing.cells import Sheet, fold
from orders.importing.reading import Choices, Layout, Reading
from orders.importing.tables import Table, filled_rows, find_tables, likeliest_table
from orders.importing.vocabulary import Field


def lay_out(sheets: Sequence[Sheet], choices: Choices, reading: Reading) -> None:
    layouts: dict[str, Layout] = {}
    for table in _chosen_tables(sheets, choices, reading):
        titles = "\t".join(map(fold, table.header.titles)).rstrip()
        key = hashlib.sha256(titles.encode()).hexdigest()[:8]
        layouts.setdefault(key, Layout(key, table.header, [])).tables.append(table)
    reading.layouts = list(layouts.values())
    for layout in reading.layouts:
        _settle_columns(layout, choices.columns.get(layout.key), reading)


def _chosen_tables(sheets: Sequence[Sheet], choices: Choices, reading: Reading) -> list[Table]:
    filled = [
        (sheet, rows)
        for sheet in sheets
        if (rows := filled_rows(sheet, sheet.name if len(sheets) > 1 else ""))
    ]
    found = {sheet.name: find_tables(sheet, rows) for sheet, rows in filled}
    wanted = choices.sheets
    if wanted is None:
        visible = [sheet.name for sheet, _rows in filled if not sheet.hidden]
        wanted = frozenset([name for name in visible if found[name]] or visible[:1])
    for name in sorted(wanted - found.keys()):
        reading.refuse(_("There is no sheet “%(name)s”.") % {"name": name}, asks="sheets")

    tables: list[Table] = []
    for sheet, rows in filled:
        about = {"name": sheet.name}
        reading.sheets[sheet.name] = sheet.name in wanted
        if sheet.name in wanted:
            tables += found[sheet.name] or [likeliest_table(sheet, rows)]
        elif sheet.hidden:
            reading.notes.append(_("Sheet “%(name)s” is hidden and was left out.") % about)
        elif not found[sheet.name]:
            reading.notes.append(
                _("Sheet “%(name)s” has no length and quantity headers and was left out.") % about
            )
    return tables


def _settle_columns(layout: Layout, chosen: Mapping[Field, int] | None, reading: Reading) -> None:
    header = layout.header

    def about(name: Field, *columns: int) -> dict[str, object]:
        return {"field": name.label, "columns": ", ".join(map(header.describe, columns))}

    ties = {
        name: columns
        for name, columns in header.columns.items()
        if len(columns) > 1 and name not in (Field.MARK, Field.UNIT)
    }
    recognised = {name: columns[0] for name, columns in header.columns.items() if name not in ties}
    layout.columns = recognised if chosen is None else dict(chosen)
    used = list(layout.columns.values())
    for name in Field:
        column = layout.columns.get(name)
        if column is None and name in ties and layout.columns == recognised:
            cause = _("More than one column could be “%(field)s”: %(columns)s.")
            reading.refuse(cause % about(name, *ties[name]), asks="columns")
        elif column is None and name in (Field.LENGTH, Field.QUANTITY):
            cause = _("No column was recognised as “%(field)s”.")
            reading.refuse(cause % about(name), asks="columns")
        elif column is not None and used.count(column) > 1:
            cause = _("Column %(columns)s is chosen for “%(field)s” and for something else.")
            reading.refuse(cause % about(name, column), asks="columns")
        elif column is not None and name in header.loose and column == recognised.get(name):
            note = _("Column %(columns)s was taken as “%(field)s”.")
            reading.notes.append(note % about(name, column))
    if unused := [header.describe(c) for c, t in enumerate(header.titles) if t and c not in used]:
        reading.notes.append(_("Columns left out: %(columns)s.") % {"columns": ", ".join(unused)})
