"""Ask about rows that their author may not mean: hidden, struck through or switched off."""

import re
from collections.abc import Mapping

from django.utils.translation import gettext as _

from orders.importing.cells import fold, is_error
from orders.importing.results import Choices, DoubtfulRows, Line, Reading, RowDoubt
from orders.importing.tables.detection import Row, Table
from orders.importing.tables.vocabulary import MEASURES, Field

_SWITCHES_ON = re.compile(
    r"""
    (?:is[ _]?)?
    (?: enabled? | active | included? | used? | selected | on
      | (?: ativ | activ | habilitad | incluid | selecionad | seleccionad ) [oa]
      | incluir | usar | produzir | fabricar ) \W*
    """,
    re.VERBOSE,
)
# As a title, over a yes or a no. As a cell, under “Status” or any other title.
_SWITCHES_OFF = re.compile(
    r"""
    \W* (?:is[ _]?)?
    (?: cancell?ed | cancel | disabled | inactive | deleted? | removed | excluded? | ignored? | skip
      | omit(?:ted)? | void(?:ed)? | superseded | on[ ]hold | do[ ]not[ ](?:make|cast|produce)
      | (?: cancelad | anulad | excluid | removid | eliminad | inativ | inactiv | desativad
          | desactivad | desabilitad | deshabilitad | suspens | suspendid ) [oa]
      | cancelar | excluir | ignorar | nao[ ](?:produzir|fabricar) | no[ ]fabricar ) \W*
    """,
    re.VERBOSE,
)
_YES = {
    "true",
    "yes",
    "y",
    "on",
    "1",
    "x",
    "✓",
    "✔",
    "☑",
    "sim",
    "s",
    "si",
    "verdadeiro",
    "verdadero",
}
_NO = {"false", "no", "n", "off", "0", "✗", "✘", "☐", "nao", "falso", "f"}


def doubt_about(row: Row, table: Table, columns: Mapping[Field, int]) -> RowDoubt | None:
    sheet = table.sheet
    struck = sheet.struck.get(row.place.row, ())

    if any(columns.get(name) in struck for name in MEASURES):
        return RowDoubt.STRUCK
    if _is_switched_off(row, table, columns):
        return RowDoubt.SWITCHED_OFF
    if row.place.row in sheet.hidden_rows:
        return RowDoubt.FILTERED if sheet.is_filtered else RowDoubt.HIDDEN
    return None


def is_kept(line: Line, choices: Choices, reading: Reading) -> bool:
    """Whether to read a line, and say so if it is in doubt."""
    if not line.doubt:
        return True

    if choices.doubtful_rows:
        is_read = choices.doubtful_rows is DoubtfulRows.READ
    else:  # a filter is more often a way to look at an order than to cut it down
        is_read = line.doubt is RowDoubt.FILTERED

    outcome = _("It is read as a line.") if is_read else _("It is left out.")
    cause = f"{line.doubt.label} {outcome}"
    if choices.doubtful_rows:
        reading.remark(cause, line.place)
    else:
        reading.doubt(cause, line.place, asks="doubtful_rows")
    return is_read


def _is_switched_off(row: Row, table: Table, columns: Mapping[Field, int]) -> bool:
    mark = fold(str(row.at(columns[Field.MARK]))) if Field.MARK in columns else ""
    if mark != "void" and _SWITCHES_OFF.fullmatch(mark):  # a floor has a void for its stairs
        return True

    width = max(len(row.cells), len(table.header.titles))
    for column in set(range(width)) - set(columns.values()):
        title = fold(table.header.title(column))
        cell = row.at(column)
        text = fold(str(cell))

        if _SWITCHES_OFF.fullmatch(text):
            return True
        if _SWITCHES_OFF.fullmatch(title) and (text in _YES or is_error(cell)):
            return True
        if _SWITCHES_ON.fullmatch(title):
            is_unticked = text == "" and column in table.ticked_columns
            if text in _NO or is_unticked or is_error(cell):
                return True

    return False
