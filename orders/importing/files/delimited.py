"""Split text into rows: CSV, TSV and what a spreadsheet puts on the clipboard."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from django.utils.translation import gettext as _

from orders.importing.cells import Place, Sheet, tidy
from orders.importing.files import limits
from orders.importing.tables.headers import Header
from planner.common.refusal import Refusal

_SEPARATORS = "\t;|,"  # on a tie the comma loses, as it may be a decimal comma
_SEP_LINE = re.compile(r'"?sep=(?P<separator>.)"?[\t;, ]*$', re.IGNORECASE | re.MULTILINE)
_SAMPLE_LINES = 100


class _Fit(NamedTuple):
    """How well a separator splits a text. A header counts for more than rows of one width."""

    fields_named: int
    rows_of_one_width: int


def split(text: str) -> Sheet:
    lines = list(islice(io.StringIO(text, newline=None), limits.MAX_ROWS + 1))
    if len(lines) > limits.MAX_ROWS:
        raise limits.too_many_cells()

    if lines and (declared := _SEP_LINE.match(lines[0])):
        separator = declared["separator"]
        lines[0] = "\n"  # emptied and not removed, so that the rows keep their numbers
    else:
        sample = lines[:_SAMPLE_LINES]
        separator = max(_SEPARATORS, key=lambda each: _fit(sample, each))

    rows = []
    for record in _records(lines, separator):
        if any(record[limits.MAX_COLUMNS :]):
            raise limits.too_many_cells()
        rows.append([tidy(cell) for cell in record[: limits.MAX_COLUMNS]])

    return Sheet(name="", rows=rows, separator=separator)


def _fit(lines: list[str], separator: str) -> _Fit:
    rows = [line.split(separator, limits.MAX_COLUMNS) for line in lines]

    fields_named = 0
    for row in rows:
        header = Header.of([tidy(cell) for cell in row])
        if len(header.columns) > 1:
            fields_named = max(fields_named, len(header.columns))

    narrowest = 3 if separator == "," else 2  # a column of “2,35” is not two columns
    widths = Counter(len(row) for row in rows if len(row) >= narrowest)
    return _Fit(fields_named, rows_of_one_width=max(widths.values(), default=0))


def _records(lines: list[str], separator: str) -> list[list[str]]:
    def parse(strict: bool) -> Iterator[list[str]]:
        return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)

    try:
        return list(parse(strict=True))
    except csv.Error:
        pass

    # A stray quote is harmless inside one line. Across lines it swallows the rows that follow.
    records: list[list[str]] = []
    try:
        for record in parse(strict=False):
            if any("\n" in cell for cell in record):
                raise csv.Error
            records.append(record)
    except csv.Error:
        place = Place(sheet="", row=len(records) + 1)
        cause = _("a quotation mark opens a cell and is not closed, or a cell is far too long.")
        raise Refusal(f"{place}: {cause}") from None

    return records
