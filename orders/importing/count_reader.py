"""Read sheets as a stock count: lines of a section, a length and a number of beams."""

import re
from collections.abc import Sequence
from dataclasses import replace

from django.utils.translation import gettext as _

from orders.importing.cells import Sheet, fold
from orders.importing.grouping import fill_gaps
from orders.importing.reader import check_sums, read_lines, tidy_messages
from orders.importing.results import Choices, ColumnMap, Reading
from orders.importing.tables.columns import map_columns
from orders.importing.tables.vocabulary import OF_THE_BEAMS, Field

# In an order file these do not name the quantity, so the shared vocabulary lacks them.
_STOCK_TITLE = re.compile(
    r"""
    \b (?: stock | counted | on[ ]hand | balance | free
         | estoque | saldo | contagem | contad[oa]s? | livres?
         | existencias? | inventario | recuento | conteo ) \b
    """,
    re.VERBOSE,
)
_UNTITLED_COLUMNS = {
    2: (Field.LENGTH, Field.QUANTITY),
    3: (Field.SECTION, Field.LENGTH, Field.QUANTITY),
}


def read_count(sheets: Sequence[Sheet], choices: Choices) -> Reading:
    """Read a whole count. What is wrong with it is not raised, but listed in the result."""
    reading = Reading(checked=choices.checked, is_count=True)
    map_columns(sheets, _with_likely_columns(sheets, choices), reading)

    read_lines(reading, choices)
    if not reading.lines and not reading.problems:
        reading.refuse(_("There are no lengths and counts to read."))
    if not reading.problems:
        check_sums(reading, choices)

    fill_gaps(reading, choices, Field.SECTION)
    tidy_messages(reading)
    return reading


def _with_likely_columns(sheets: Sequence[Sheet], choices: Choices) -> Choices:
    """Choose the columns of each table for which the user has not."""
    as_an_order = Reading()
    map_columns(sheets, Choices(sheets=choices.sheets), as_an_order)

    likely = {each.key: _likely_columns(each) for each in as_an_order.column_maps}
    return replace(choices, columns={**likely, **choices.columns})


def _likely_columns(column_map: ColumnMap) -> dict[Field, int]:
    titles = column_map.header.titles
    if not any(titles):
        fields = _UNTITLED_COLUMNS.get(len(titles), ())
        return {name: column for column, name in enumerate(fields)}

    columns = {name: column for name, column in column_map.columns.items() if name in OF_THE_BEAMS}
    of_stock = [column for column, title in enumerate(titles) if _STOCK_TITLE.search(fold(title))]
    if len(of_stock) == 1:
        columns.setdefault(Field.QUANTITY, of_stock[0])
    return columns
