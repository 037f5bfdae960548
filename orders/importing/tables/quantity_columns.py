"""Find the column that counts beams, where headers alone cannot tell.

“Qty” is metres in a sales system's export, and the beams of one floor in a building's schedule.
"""

from decimal import Decimal

from django.utils.translation import gettext as _

from orders.importing.cells import fold, is_error
from orders.importing.results import ColumnMap, Reading
from orders.importing.tables.detection import Row
from orders.importing.tables.headers import ideas_in
from orders.importing.tables.vocabulary import Field
from orders.importing.values.lengths import is_measure, unit_named
from orders.importing.values.numbers import rough_value

_ROUNDING = Decimal("0.051")  # of metres shown to one decimal
_UNITS_PER_METRE = (1, 100, 1000)


def counting_columns(column_map: ColumnMap) -> tuple[int, ...]:
    """The column that the numbers point to, or those that stay in question."""
    header = column_map.header
    candidates = header.candidates(Field.QUANTITY)
    if len(candidates) < 2 or Field.LENGTH not in header.columns:
        return header.columns[Field.QUANTITY]

    length_column = header.columns[Field.LENGTH][0]
    rows = beam_rows(column_map, length_column)
    all_columns = range(len(header.titles))
    values = [[rough_value(row.at(column)) for row in rows] for column in all_columns]

    def is_metres(column: int) -> bool:
        """Whether it is another candidate times the length."""
        return any(
            _is_product(values[column], values[pieces], values[length_column], divisor)
            for pieces in candidates
            for divisor in _UNITS_PER_METRE
        )

    def is_factor(column: int, products: list[int]) -> bool:
        """Whether one of the products is this column times a number of repeats."""
        return any(
            _is_product(values[product], values[column], values[repeats])
            for product in products
            for repeats in all_columns
            if repeats not in (column, length_column, product)
        )

    counts = [column for column in candidates if any(values[column]) and not is_metres(column)]
    if not counts:
        return (candidates[0],)

    whole_counts = [column for column in counts if not is_factor(column, counts)]
    best, *others = whole_counts or counts
    if all(values[column] == values[best] for column in others):
        return (best,)

    # A column “Beams” that differs from “Qty” is more likely their names than a second count.
    rivals = [column for column in others if ideas_in(fold(header.title(column))) != {"beams"}]
    return (best, *rivals)


def doubt_quantities(column_map: ColumnMap, reading: Reading) -> None:
    """Look for signs that the only quantity column is not the number of beams."""
    header = column_map.header
    place = column_map.tables[0].place
    quantity_column = column_map.columns[Field.QUANTITY]
    rows = beam_rows(column_map, column_map.columns[Field.LENGTH])

    # A column of formulas without results is no second opinion.
    rivals = set(header.candidates(Field.QUANTITY)) - {quantity_column}
    if any(not is_error(row.at(column)) for column in rivals for row in rows):
        return

    for column, title in enumerate(header.titles):
        is_repeats = "repeats" in ideas_in(fold(title)) and column != quantity_column
        if is_repeats and any(rough_value(row.at(column)) > 1 for row in rows):
            cause = _("column %(column)s is left out. If it multiplies the beams, add “Total qty”.")
            reading.doubt(cause % {"column": header.describe(column)}, place)

    if rows and _may_be_total_length(rows, column_map.columns):
        cause = _("column %(column)s is read as beams, but may be their total length.")
        reading.doubt(cause % {"column": header.describe(quantity_column)}, place)


def _is_product(
    products: list[Decimal], lefts: list[Decimal], rights: list[Decimal], divisor: int = 1
) -> bool:
    if products == lefts:  # multiplying by 1 shows nothing
        return False
    return all(
        abs(product - left * right / divisor) < _ROUNDING
        for product, left, right in zip(products, lefts, rights, strict=True)
    )


def _may_be_total_length(rows: list[Row], columns: dict[Field, int]) -> bool:
    """Whether each quantity stands beside a unit of length, and is a multiple of its length."""
    length_column = columns[Field.LENGTH]
    quantity_column = columns[Field.QUANTITY]
    unit_column = columns.get(Field.UNIT)

    if unit_column is None or abs(unit_column - quantity_column) != 1:
        return False
    if unit_column == length_column + 1:  # it is the unit of the length
        return False

    for row in rows:
        unit = unit_named(fold(str(row.at(unit_column))))
        length = rough_value(row.at(length_column))
        if not unit or not length:
            return False

        beams = rough_value(row.at(quantity_column)) / length
        if not round(float(beams), 2).is_integer():
            return False

    return True


def beam_rows(column_map: ColumnMap, length_column: int) -> list[Row]:
    """The rows that have a length and are no totals."""
    rows = [row for table in column_map.tables for row in table.rows]
    measured = [row for row in rows if is_measure(row.at(length_column))]
    lines = [row for row in measured if "total" not in fold(str(row.filled[0]))]

    # If every row speaks of a total, that is a name, such as “Total Engenharia”.
    return lines or measured
