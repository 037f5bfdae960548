"""Notice rows that add up their group without the word “total”, and so look like one long beam."""

import re
from collections.abc import Mapping, Sequence
from itertools import groupby, pairwise

from orders.importing.cells import Cell
from orders.importing.results import Line, RowDoubt
from orders.importing.tables.detection import Row
from orders.importing.tables.totals import lines_summed
from orders.importing.tables.vocabulary import Field
from orders.importing.values.numbers import rough_quantity

_ENDS_WITH_COUNT = re.compile(r".+(?:: | \()(?P<count>[0-9]{1,5})(?: [^\W\d]+)?\)?")
_GROUPED_BY = (Field.SECTION, Field.MARK, Field.ORDER, Field.CUSTOMER)
_LARGEST_COUNTED_GROUP = 200


def counts_group(row: Row, cells: Mapping[Field, Cell], above: Sequence[Line]) -> bool:
    """Whether it says “Level 1: 3” or “Hall (3 items)”, and adds up that many lines or beams."""
    for cell in row.cells:
        if isinstance(cell, str) and (label := _ENDS_WITH_COUNT.fullmatch(cell)):
            summed = lines_summed(cells, above[-_LARGEST_COUNTED_GROUP:])
            beams = rough_quantity(cells.get(Field.QUANTITY, ""))
            return summed > 0 and int(label["count"]) in (summed, beams)
    return False


def mark_subtotals(lines: list[Line]) -> None:
    """Mark the sums among the lines of one sheet that have no label at all."""
    for _part, grouped in groupby(lines, key=lambda line: line.part):
        in_part = list(grouped)
        for name in _GROUPED_BY:
            for line in _group_footers(_unmarked(in_part), name):
                line.doubt = RowDoubt.SUBTOTAL

        rest = _unmarked(in_part)
        if len(rest) > 2 and _adds_up(rest[-1], rest[:-1]):
            rest[-1].doubt = RowDoubt.SUBTOTAL


def _group_footers(lines: list[Line], name: Field) -> list[Line]:
    """The rows that close the groups of one field. In a long list, one such row is chance."""
    runs = [list(run) for _value, run in groupby(lines, key=lambda line: line.cells.get(name))]
    group_count = 0
    footers = []
    sums_several = False

    for run, next_run in pairwise([*runs, []]):
        if name not in run[0].cells:
            continue
        group_count += 1

        # A footer repeats its group's name, or leaves it out.
        if next_run and name not in next_run[0].cells and _adds_up(next_run[0], run):
            footers.append(next_run[0])
            sums_several |= len(run) > 1
        elif len(run) > 1 and _adds_up(run[-1], run[:-1]):
            footers.append(run[-1])
            sums_several |= len(run) > 2

    if sums_several and 2 * len(footers) >= group_count:
        return footers
    return []


def _adds_up(footer: Line, group: list[Line]) -> bool:
    """A row with a section or a mark that its group lacks is a line of its own."""
    if Field.LENGTH not in footer.cells or lines_summed(footer.cells, group) != len(group):
        return False

    if not all(rough_quantity(line.cells.get(Field.QUANTITY, "")) for line in group):
        return False

    names = footer.cells.keys() & {Field.SECTION, Field.MARK}
    return all(line.cells.get(name) == footer.cells[name] for name in names for line in group)


def _unmarked(lines: list[Line]) -> list[Line]:
    return [line for line in lines if line.doubt is not RowDoubt.SUBTOTAL]
