"""Open a file of any format as sheets. Its content decides, as extensions are often wrong."""

import io
import pickle
import re
import subprocess
import sys
import zipfile
from dataclasses import replace
from pathlib import Path

from django.utils.translation import gettext as _

from orders.importing.cells import Cell, Sheet, tidy
from orders.importing.files import delimited, limits, workbooks
from orders.importing.files.encoding import decode
from orders.importing.files.workbooks.raw_sheet import TOO_LARGE, RawSheet
from planner.common.refusal import Refusal

_ZIP = b"PK\x03\x04"  # xlsx, xlsb and ods
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"  # xls, and any workbook with a password
_OTHER_DOCUMENT = re.compile(
    rb"""
      %PDF
    | \x89PNG
    | \xff\xd8\xff    # JPEG
    | \x1f\x8b        # gzip
    | {\\rtf
    | (\xef\xbb\xbf)? \s* <(\?xml|!doctype|html|table)
    """,
    re.IGNORECASE | re.VERBOSE,
)
_PROJECT_ROOT = Path(__file__).parents[3]


def read_sheets(content: bytes) -> list[Sheet]:
    if len(content) > limits.MAX_FILE_BYTES:
        raise limits.too_large()
    if not content.strip():
        raise Refusal(_("The file is empty."))
    if _OTHER_DOCUMENT.match(content):
        text = _(
            "This is not a CSV, TSV, xlsx, xlsb, xls or ods file. Save the table as one of these."
        )
        raise Refusal(text)

    if content.startswith(_ZIP):
        _check_unpacked_size(content)

    if content.startswith((_ZIP, _COMPOUND_FILE)):
        sheets = [_tidy_sheet(raw) for raw in _read_workbook(content)]
    else:
        sheets = [delimited.split(decode(content))]

    return [_split_single_column(sheet) for sheet in sheets]


def _split_single_column(sheet: Sheet) -> Sheet:
    """Mend a CSV file that was opened with the wrong separator: each line is whole in column A."""
    if any(any(row[1:]) for row in sheet.rows):
        return sheet

    lines = ["".join(map(str, row)) for row in sheet.rows]
    try:
        inner = delimited.split("\n".join(lines))
    except Refusal:  # a sheet of prose
        return sheet

    # What was struck through in column A is now so in the whole row.
    all_columns = set(range(limits.MAX_COLUMNS))
    struck = dict.fromkeys(sheet.struck, all_columns)
    return replace(sheet, rows=inner.rows, separator=inner.separator, struck=struck)


def _check_unpacked_size(content: bytes) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            size = sum(part.file_size for part in archive.infolist())
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        raise _damaged() from None

    if size > limits.MAX_UNPACKED_BYTES:
        raise Refusal(
            _("The workbook unpacks to more than the limit of %(limit)d MB.")
            % {"limit": limits.MAX_UNPACKED_BYTES // limits.MEGABYTE}
        )


def _read_workbook(content: bytes) -> list[RawSheet]:
    command = [
        sys.executable,
        "-m",
        workbooks.__name__,
        str(limits.MAX_ROWS),
        str(limits.MAX_COLUMNS),
        str(limits.MAX_WORKBOOK_CELLS),
        str(limits.WORKBOOK_MEMORY_BYTES),
    ]
    try:
        process = subprocess.run(
            command,
            cwd=_PROJECT_ROOT,
            input=content,
            capture_output=True,
            timeout=limits.WORKBOOK_SECONDS,
        )
    except subprocess.TimeoutExpired:
        raise limits.too_many_cells() from None

    if process.returncode == TOO_LARGE:
        raise limits.too_many_cells()
    if process.returncode:
        raise _damaged()
    return pickle.loads(process.stdout)


def _tidy_sheet(raw: RawSheet) -> Sheet:
    """Each row is as wide as its own last cell, so a stray cell widens no other."""
    rows: list[list[Cell]] = []
    for row in range(raw.height):
        values = raw.rows.get(row, {})
        cells: list[Cell] = [""] * (max(values, default=-1) + 1)
        for column, value in values.items():
            cells[column] = tidy(value)
        rows.append(cells)

    struck: dict[int, set[int]] = {}
    for row, column in raw.struck:
        struck.setdefault(row + 1, set()).add(column)

    return Sheet(
        raw.name,
        rows,
        hidden=raw.is_hidden,
        merged=frozenset((row + 1, column) for row, column in raw.merged),
        struck=struck,
        hidden_rows=frozenset(row + 1 for row in raw.hidden_rows),
        is_filtered=raw.is_filtered,
    )


def _damaged() -> Refusal:
    return Refusal(
        _("The workbook cannot be opened: it is damaged, has a password, or is not a spreadsheet.")
    )
