"""Which of a table's columns counts beams, where headers alone cannot tell.

“Qty” is metres in a sales system's export, and the beams of one floor in a building's schedule.
"""

from decimal import Decimal

from django.utils.translation import gettext as _

from orders.importing.cells import fold
from orders.importing.results import ColumnMap, Reading
from orders.importing.tables.detection import Row
from orders.importing.tables.headers import ideas_in
from orders.importing.tables.vocabulary import Field
from orders.importing.values.lengths import is_measure, unit_named
from orders.importing.values.numbers import rough_value

_ROUNDING = Decimal("0.051")  # of metres shown to one decimal


def counting_columns(column_map: ColumnMap) -> tuple[int, ...]:
    """The column that the numbers point to, or those that stay in question."""
    header = column_map.header
    rivals = header.rivals(Field.QUANTITY)
    if len(rivals) < 2 or Field.LENGTH not in header.columns:
        return header.columns[Field.QUANTITY]
    length = header.columns[Field.LENGTH][0]
    rows = _lines(column_map, length)
    values = [[rough_value(row.at(c)) for row in rows] for c in range(len(header.titles))]

    def is_product(column: int, one: int, other: int, scale: int = 1) -> bool:
        triples = zip(values[column], values[one], values[other], strict=True)
        return values[column] != values[one] and all(
            abs(product - a * b / scale) < _ROUNDING for product, a, b in triples
        )

    def is_metres(column: int) -> bool:
        return any(is_product(column, c, length, s) for c in rivals for s in (1, 100, 1000))

    def is_factor(column: int) -> bool:
        others = set(range(len(values))) - {column, length}
        return any(is_product(c, column, other) for c in counts for other in others - {c})

    counts = [column for column in rivals if any(values[column]) and not is_metres(column)]
    counts = [column for column in counts if not is_factor(column)] or counts
    if all(values[column] == values[counts[0]] for column in counts):
        return tuple(counts[:1] or rivals[:1])
    # A column “Beams” that differs from “Qty” is more likely their names than a second count.
    return tuple(
        c for c in counts if ideas_in(fold(header.title(c))) != {"beams"} or c == counts[0]
    )


def doubt_quantities(column_map: ColumnMap, reading: Reading) -> None:
    """With no second column to go by: signs that the quantity is not the number of beams."""
    header, columns = column_map.header, column_map.columns
    if len(header.rivals(Field.QUANTITY)) > 1:
        return
    length, quantity = columns[Field.LENGTH], columns[Field.QUANTITY]
    rows = _lines(column_map, length)
    for column, title in enumerate(header.titles):
        is_repeats = "repeats" in ideas_in(fold(title)) and column != quantity
        if is_repeats and any(rough_value(row.at(column)) > 1 for row in rows):
            cause = _("column %(column)s is left out. If it multiplies the beams, add “Total qty”.")
            reading.doubt(cause % {"column": header.describe(column)}, column_map.tables[0].place)
    unit = columns.get(Field.UNIT)
    is_in_metres = (
        unit in (quantity - 1, quantity + 1)
        and unit != length + 1
        and all(
            unit_named(fold(str(row.at(unit))))
            and (each := rough_value(row.at(length)))
            and round(float(rough_value(row.at(quantity)) / each), 2).is_integer()
            for row in rows
        )
    )
    if rows and is_in_metres:
        cause = _("column %(column)s is read as beams, but may be their total length.")
        reading.doubt(cause % {"column": header.describe(quantity)}, column_map.tables[0].place)


def _lines(column_map: ColumnMap, length: int) -> list[Row]:
    rows = [row for table in column_map.tables for row in table.rows]
    lines = (row for row in rows if is_measure(row.at(length)))
    return [row for row in lines if "total" not in fold(str(row.filled[0]))]
