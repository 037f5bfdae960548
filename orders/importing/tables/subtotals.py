"""Notice rows that add up their group and do not plainly say so: they look like one long beam."""

import re
from collections.abc import Mapping, Sequence
from itertools import groupby, pairwise

from orders.importing.cells import Cell
from orders.importing.results import Line, RowDoubt
from orders.importing.tables.detection import Row
from orders.importing.tables.totals import lines_summed, total_labels
from orders.importing.tables.vocabulary import Field
from orders.importing.values.numbers import rough_quantity

_ENDS_WITH_COUNT = re.compile(r".+(?:: | \()(?P<count>[0-9]{1,5})(?: [^\W\d]+)?\)?")
_GROUPED_BY = (Field.SECTION, Field.MARK, Field.ORDER, Field.CUSTOMER)
_LARGEST_LABELLED_GROUP = 200


def closes_group(row: Row, cells: Mapping[Field, Cell], above: Sequence[Line]) -> bool:
    """Whether it adds up the lines above, with a label that may as well be a mark or a remark.

    Such are “Total Hall” beside a section, and “Level 1: 3” after three lines or beams.
    """
    texts = [cell for cell in row.filled if isinstance(cell, str)]
    counts = {int(label["count"]) for label in map(_ENDS_WITH_COUNT.fullmatch, texts) if label}
    totals = {row.at(column) for column in total_labels(row) if Field.SECTION in cells}
    if not above or not (counts or totals):
        return False

    summed = lines_summed(cells, above[-_LARGEST_LABELLED_GROUP:])
    beams = rough_quantity(cells.get(Field.QUANTITY, ""))
    is_new_label = bool(totals - set(above[-1].cells.values()))  # not a customer, “Total Ltd”
    return summed > 0 and (is_new_label or summed in counts or beams in counts)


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
