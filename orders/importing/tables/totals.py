"""Tell rows of totals from lines, and check that the lines add up to them."""

import re
from bisect import bisect
from collections import Counter
from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import lru_cache
from itertools import accumulate, groupby

from django.utils.translation import gettext as _

from orders.importing.cells import Cause, Cell, Place, fold
from orders.importing.results import Line, Reading, RowDoubt
from orders.importing.tables.detection import Row
from orders.importing.tables.headers import ideas_in
from orders.importing.tables.vocabulary import FILLER, MEASURES, Field
from orders.importing.values.lengths import rough_length
from orders.importing.values.numbers import rough_quantity, rough_value, values_by_mark

_BEGINS_WITH_TOTAL = re.compile(
    r"""
    \W*
    (?: (?:sub|grand?) \W? )?
    (?: tota(?:l|ls|is|les) | s[uo]ma | sum | somatorio ) \b
    """,
    re.VERBOSE,
)
_ENDS_WITH_TOTAL = re.compile(r"\b(?:sub)?totals?\W*$")
_NAME_AND_COUNT = re.compile(r"(?P<name>.+): \d+")  # “J8: 2”, as CAD schedules close a group
_ROUNDING = Decimal("0.002")  # by which a sum may differ from that of the lengths as displayed
_MONEY_OR_AREA = re.compile(r"[$€£]|area")


def is_total(row: Row, columns: Mapping[Field, int], above: Sequence[Line]) -> bool:
    """Whether a row is a sum of the lines above. One for “Total Engenharia” is a line."""
    if above and _is_section_footer(row, columns, above[-1]):
        return True

    labels = total_labels(row)
    if not labels and (Field.LENGTH not in columns or row.at(columns[Field.LENGTH])):
        return False

    cells = row.pick({name: column for name, column in columns.items() if column not in labels})
    if not labels:
        is_quantity_alone = cells.keys() == {Field.QUANTITY}
        return is_quantity_alone and lines_summed(cells, above) > 1

    label_column = min(labels)
    label = labels[label_column]
    says_only_total = ideas_in(label) <= {"total", FILLER}
    measures = cells.keys() & MEASURES

    follows_measure = any(columns[name] < label_column for name in measures)
    if follows_measure and not says_only_total:  # it may be a remark on a line
        return Field.LENGTH not in cells and Field.SECTION not in cells

    if measures != MEASURES:
        is_name = label_column in (columns.get(Field.CUSTOMER), columns.get(Field.MARK))
        return says_only_total or not (is_name and Field.SECTION in cells)

    if Field.SECTION in cells:
        if not says_only_total:
            return False
        fewest_summed = 2 if follows_measure else 1  # or it may be a remark on a repeated line
        is_for_order = label_column == columns.get(Field.ORDER)
        return is_for_order or lines_summed(cells, above) >= fewest_summed

    begins_row = not any(row.cells[:label_column]) and _BEGINS_WITH_TOTAL.match(label)
    may_be_customer = label_column == columns.get(Field.CUSTOMER) and not says_only_total
    if begins_row and not may_be_customer:
        return True
    return lines_summed(cells, above) > 0


def counts_beams(row: Row) -> bool:
    """Whether a total is not labelled as one of metres, area, money or weight."""
    texts = [str(cell) for cell in row.filled]
    label = fold(" ".join(text for text in texts if not values_by_mark(text)))

    if ideas_in(label) & {"length", "length unit", "other unit", "price"}:
        return False
    return not _MONEY_OR_AREA.search(label)


def check_totals(reading: Reading) -> None:
    """Doubt each total that matches no sum: a line may have been lost, added or changed."""
    if not reading.totals:
        return

    group_sums = _group_sums(reading.lines)
    by_sheet = groupby(reading.lines, key=lambda line: line.place.sheet)
    lines_by_sheet = {sheet: list(lines) for sheet, lines in by_sheet}

    for sheet, places in groupby(reading.totals, key=lambda place: place.sheet):
        _check_sheet(list(places), lines_by_sheet.get(sheet, []), group_sums, reading)


def _check_sheet(
    places: list[Place], lines: list[Line], group_sums: set[Decimal], reading: Reading
) -> None:
    line_rows = [line.place.row for line in lines]
    running_sums = list(accumulate((line.quantity for line in lines), initial=0))
    sums_reached = set(running_sums)
    earlier_totals = Decimal(0)

    for place in places:
        cell = reading.totals[place]
        totals = values_by_mark(cell).values()
        beams_above = running_sums[bisect(line_rows, place.row)]

        is_explained = any(
            total != int(total)  # not a count of beams
            or total in group_sums
            or total == beams_above + earlier_totals  # a careless SUM() of the whole column
            or beams_above - total in sums_reached  # the rows just above
            or beams_above + total in sums_reached  # the rows just below
            for total in totals
        )
        if totals and not is_explained:
            cause = _("the total is %(total)s, but the lines above it have %(sum)d beams.")
            reading.doubt(Cause(cause, total=cell, sum=beams_above), place)

        earlier_totals += rough_value(cell)


def _is_section_footer(row: Row, columns: Mapping[Field, int], last_line: Line) -> bool:
    if Field.SECTION not in columns:
        return False
    footer = _NAME_AND_COUNT.fullmatch(str(row.at(columns[Field.SECTION])))
    return bool(footer and footer["name"] == last_line.cells.get(Field.SECTION))


def total_labels(row: Row) -> dict[int, str]:
    """The folded cells that speak of a total, by column."""
    labels = {}
    for column, cell in enumerate(row.cells):
        if isinstance(cell, str) and _speaks_of_total(cell):
            labels[column] = fold(cell)
    return labels


@lru_cache(maxsize=4096)
def _speaks_of_total(cell: str) -> bool:
    text = fold(cell)
    return bool(_BEGINS_WITH_TOTAL.match(text) or _ENDS_WITH_TOTAL.search(text))


def _group_sums(lines: list[Line]) -> set[Decimal]:
    """What else people add up in a file, sheet or order: lines, metres, and beams by name."""
    counts: Counter[object] = Counter()
    millimetres: Counter[object] = Counter()
    for line in lines:
        if line.part.is_summary:
            continue

        for whole in ("file", ("sheet", line.place.sheet), ("order", line.order)):
            millimetres[whole] += line.quantity * line.length_mm
            counts[whole, "lines"] += 1
            counts[whole, "beams"] += line.quantity
            counts[whole, "customer", line.customer] += line.quantity
            counts[whole, "section", line.section] += line.quantity
            counts[whole, "mark", line.mark] += line.quantity

    metres = {Decimal(length_mm) / 1000 for length_mm in millimetres.values()}
    return metres | {Decimal(count) for count in counts.values()}


def lines_summed(cells: Mapping[Field, Cell], above: Sequence[Line]) -> int:
    """How many of the last lines add up to this quantity and, if there is one, this length."""
    total_quantity = rough_quantity(cells.get(Field.QUANTITY, ""))
    total_length = rough_length(cells.get(Field.LENGTH, ""))

    beams = Decimal(0)
    column_sum = Decimal(0)  # of the lengths, each once
    length_of_beams = Decimal(0)
    lines = (line for line in reversed(above) if line.doubt is not RowDoubt.SUBTOTAL)
    for count, line in enumerate(lines, start=1):
        length = rough_length(line.cells.get(Field.LENGTH, ""))
        quantity = rough_quantity(line.cells.get(Field.QUANTITY, ""))
        beams += quantity
        column_sum += length
        length_of_beams += quantity * length

        if beams == total_quantity:
            sums = (0, column_sum, length_of_beams)
            if any(abs(total_length - each) <= each * _ROUNDING for each in sums):
                return count
        if beams >= total_quantity:
            break

    return 0
