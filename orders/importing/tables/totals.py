"""Rows of totals: telling them from lines, and holding the lines to them."""

import re
from bisect import bisect
from collections import Counter
from collections.abc import Mapping, Sequence
from decimal import Decimal
from itertools import accumulate, groupby

from django.utils.translation import gettext as _

from orders.importing.cells import Cell, fold
from orders.importing.results import Line, Reading
from orders.importing.tables.detection import Row
from orders.importing.tables.headers import ideas_in
from orders.importing.tables.vocabulary import MEASURES, Field
from orders.importing.values.numbers import readings, rough_value

_BEGINS = re.compile(r"\W*(?:(?:sub|grand?)\W?)?(?:tota(?:l|ls|is|les)|s[uo]ma|sum|somatorio)\b")
_ENDS = re.compile(r"\btotal\W*$")


def is_total(row: Row, columns: Mapping[Field, int], above: Sequence[Line]) -> bool:
    """Whether a row is a sum of the lines above. One for “Total Engenharia” is a line."""
    labels = {
        column: text
        for column, cell in enumerate(row.cells)
        if isinstance(cell, str) and (_BEGINS.match(text := fold(cell)) or _ENDS.search(text))
    }
    cells = row.pick({name: column for name, column in columns.items() if column not in labels})
    if not labels:
        is_quantity_alone = cells.keys() == {Field.QUANTITY} and Field.LENGTH in columns
        return is_quantity_alone and _lines_summed(cells, above) > 1
    first = min(labels)
    is_bare = ideas_in(labels[first]) <= {"total", ""}
    if not is_bare and any(columns[name] < first for name in cells.keys() & MEASURES):
        return Field.LENGTH not in cells and Field.SECTION not in cells  # or a remark on a line
    if not cells.keys() >= MEASURES:
        is_name = first in (columns.get(Field.CUSTOMER), columns.get(Field.MARK))
        return is_bare or not (is_name and Field.SECTION in cells)
    if Field.SECTION in cells:
        return is_bare and first == columns.get(Field.ORDER)
    leads = not any(row.cells[:first]) and _BEGINS.match(labels[first])
    if leads and (is_bare or first != columns.get(Field.CUSTOMER)):
        return True
    return _lines_summed(cells, above) > 0


def counts_beams(row: Row) -> bool:
    """Whether a total is not labelled as one of metres, area, money or weight."""
    labels = fold(" ".join(cell for cell in map(str, row.filled) if not readings(cell)))
    is_other = ideas_in(labels) & {"length", "length unit", "other unit", "price"}
    return not is_other and not re.search(r"[$€£]|area", labels)


def check_totals(reading: Reading) -> None:
    """A total that matches nothing means that a line was lost, added or changed."""
    by_sheet = {name: list(lines) for name, lines in groupby(reading.lines, _sheet)}
    groups = _group_sums(reading.lines) if reading.totals else set()
    for name, places in groupby(reading.totals, lambda place: place.sheet):
        lines = by_sheet.get(name, [])
        rows = [line.place.row for line in lines]
        running = [0, *accumulate(line.quantity for line in lines)]
        reached = set(running)
        subtotals = Decimal(0)  # a careless SUM() of the whole column takes them in
        for place in places:
            cell, so_far = reading.totals[place], running[bisect(rows, place.row)]
            fits = [
                total != int(total)  # not a count of beams
                or total in groups
                or total == so_far + subtotals
                or {so_far - total, so_far + total} & reached  # the rows just above, or below
                for total in readings(cell).values()
            ]
            if fits and not any(fits):
                cause = _("the total is %(total)s, but the lines above it have %(sum)d beams.")
                reading.doubt(cause % {"total": cell, "sum": so_far}, place)
            subtotals += rough_value(cell)


def _sheet(line: Line) -> str:
    return line.place.sheet


def _group_sums(lines: list[Line]) -> set[Decimal]:
    """What else people add up: the beams of a sheet, order, section or mark, and their metres."""
    sums: Counter[object] = Counter()
    millimetres: Counter[object] = Counter()
    for line in lines:
        if line.part.is_summary:
            continue
        for whole in (None, ("sheet", _sheet(line)), ("order", line.order)):
            millimetres[whole] += line.quantity * line.length_mm
            sums[whole, "lines"] += 1
            for group in (None, ("customer", line.customer), ("section", line.section), line.mark):
                sums[whole, group] += line.quantity
    return {*map(Decimal, sums.values()), *(Decimal(mm) / 1000 for mm in millimetres.values())}


def _lines_summed(cells: Mapping[Field, Cell], above: Sequence[Line]) -> int:
    """How many of the last lines add up to this quantity and, if there is one, this length."""
    quantity, length = (rough_value(cells.get(name, "")) for name in (Field.QUANTITY, Field.LENGTH))
    beams = lengths = run = Decimal(0)
    for count, line in enumerate(reversed(above), 1):
        each = rough_value(line.cells.get(Field.LENGTH, ""))
        many = rough_value(line.cells.get(Field.QUANTITY, ""))
        beams, lengths, run = beams + many, lengths + each, run + many * each
        if beams >= quantity:
            return count if beams == quantity and length in (0, lengths, run) else 0
    return 0
