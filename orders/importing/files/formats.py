"""Open a file of any format as sheets. Its content decides, as extensions are often wrong."""

import io
import pickle
import re
import subprocess
import sys
import zipfile
from dataclasses import replace

from django.utils.translation import gettext as _

from orders.importing.cells import Sheet, tidy
from orders.importing.files import delimited, limits, workbook_process
from orders.importing.files.encoding import decode
from planner.common.refusal import Refusal

_ZIP = b"PK\x03\x04"  # xlsx and ods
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
_TOO_LARGE = re.compile(rb"limit exceeded|MemoryError")


def read_sheets(content: bytes) -> list[Sheet]:
    if len(content) > limits.MAX_FILE_BYTES:
        raise limits.too_large()
    if not content.strip():
        raise Refusal(_("The file is empty."))
    if _OTHER_DOCUMENT.match(content):
        raise Refusal(
            _("This is not a CSV, TSV, xlsx, xls or ods file. Save the table as one of these.")
        )
    if content.startswith(_ZIP):
        _check_unpacked_size(content)

    if content.startswith((_ZIP, _COMPOUND_FILE)):
        sheets = _read_workbook(content)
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

    return replace(inner, name=sheet.name, hidden=sheet.hidden)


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


def _read_workbook(content: bytes) -> list[Sheet]:
    sheets = []
    for name, hidden, values, merged in pickle.loads(_run_workbook_process(content)):
        rows = [[tidy(value) for value in row] for row in values]
        sheets.append(Sheet(name, rows, hidden=hidden, merged=merged))
    return sheets


def _run_workbook_process(content: bytes) -> bytes:
    command = [
        sys.executable,
        "-P",  # or this folder's modules could hide those of the standard library
        workbook_process.__file__,
        str(limits.MAX_ROWS),
        str(limits.MAX_COLUMNS),
        str(limits.WORKBOOK_MEMORY_BYTES),
    ]
    try:
        process = subprocess.run(
            command, input=content, capture_output=True, timeout=limits.WORKBOOK_SECONDS
        )
    except subprocess.TimeoutExpired:
        raise limits.too_many_cells() from None

    if process.returncode == workbook_process.DAMAGED and not _TOO_LARGE.search(process.stderr):
        raise _damaged()
    if process.returncode:  # it said TOO_LARGE, or ran out of memory
        raise limits.too_many_cells()
    return process.stdout


def _damaged() -> Refusal:
    return Refusal(
        _("The workbook cannot be opened: it is damaged, has a password, or is not a spreadsheet.")
    )
