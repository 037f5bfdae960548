"""Text to rows: CSV, TSV and what a spreadsheet puts on the clipboard."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from django.utils.translation import gettext as _

from orders.importing.cells import Place, Sheet, tidy
from orders.importing.files import limits
from orders.importing.tables.headers import Header
from planner.common.refusal import Refusal

_SEPARATORS = "\t;|,"  # on a tie the comma loses, as it may be a decimal comma
_DECLARED = re.compile(r'"?sep=(.)"?[\t;, ]*$', re.IGNORECASE | re.MULTILINE)
_SAMPLE_LINES = 100


def split(text: str) -> Sheet:
    lines = list(islice(io.StringIO(text, newline=None), limits.MAX_ROWS + 1))
    if len(lines) > limits.MAX_ROWS:
        raise limits.too_many_cells()
    if lines and (declared := _DECLARED.match(lines[0])):
        separator, lines[0] = declared[1], "\n"
    else:
        separator = max(_SEPARATORS, key=lambda each: _fit(lines[:_SAMPLE_LINES], each))
    rows = _records(lines, separator)
    if any(any(row[limits.MAX_COLUMNS :]) for row in rows):
        raise limits.too_many_cells()
    cells = [[tidy(cell) for cell in row[: limits.MAX_COLUMNS]] for row in rows]
    return Sheet("", cells, separator=separator)


def _fit(lines: list[str], separator: str) -> tuple[int, int]:
    """The right separator uncovers a header or, failing that, rows of one width."""
    rows = [line.split(separator, limits.MAX_COLUMNS) for line in lines]
    named = max((len(Header.of([tidy(cell) for cell in row]).columns) for row in rows), default=0)
    narrowest = 3 if separator == "," else 2  # a column of “2,35” is not two columns
    widths = Counter(len(row) for row in rows if len(row) >= narrowest)
    return named if named > 1 else 0, max(widths.values(), default=0)


def _records(lines: list[str], separator: str) -> list[list[str]]:
    def parse(strict: bool) -> Iterator[list[str]]:
        return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)

    try:
        return list(parse(strict=True))
    except csv.Error:
        pass
    # A stray quote is harmless inside one line. Across lines it swallows the rows that follow.
    rows: list[list[str]] = []
    try:
        for row in parse(strict=False):
            if any("\n" in cell for cell in row):
                raise csv.Error
            rows.append(row)
    except csv.Error:
        cause = _("a quotation mark opens a cell and is not closed, or a cell is far too long.")
        raise Refusal(f"{Place('', len(rows) + 1)}: {cause}") from None
    return rows
