"""A program that turns the workbook on its standard input into pickled rows.

Calamine lays a sheet out as a full rectangle and aborts the process when that does not fit in
memory. One stray cell in the far corner of a 5 kB file is enough, so it runs here, on its own.
"""

import contextlib
import io
import pickle
import sys
import zipfile
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

DAMAGED = 1  # the exit status of any uncaught exception
TOO_LARGE = 3


def main(max_rows: int, max_columns: int, memory: int) -> None:
    with contextlib.suppress(ImportError, ValueError):  # Windows and macOS have no such limit
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
    workbook = CalamineWorkbook.from_filelike(_errors_as_text(sys.stdin.buffer.read()))
    sheets = []
    for about in workbook.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = workbook.get_sheet_by_name(about.name)
        last_row, last_column = sheet.end or (-1, -1)
        max_rows -= last_row + 1
        if max_rows < 0 or last_column >= max_columns:
            sys.exit(TOO_LARGE)
        sheets.append((about.name, about.visible != SheetVisibleEnum.Visible, *_rows(sheet)))
    pickle.dump(sheets, sys.stdout.buffer)


def _errors_as_text(content: bytes) -> io.BytesIO:
    """Retype an xlsx file's #REF! and #N/A cells, which calamine would report as empty."""
    if not content.startswith(b"PK"):
        return io.BytesIO(content)
    copy = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(copy, "w") as target:
        for name in source.namelist():
            part = source.read(name)
            is_sheet = name.startswith("xl/worksheets/") and name.endswith(".xml")
            target.writestr(name, part.replace(b' t="e"', b' t="str"') if is_sheet else part)
    copy.seek(0)
    return copy


def _rows(sheet: CalamineSheet) -> tuple[list[list[Any]], frozenset[tuple[int, int]]]:
    """The rows, with a cell that is merged downwards repeated in each row, and where that was."""
    rows = sheet.to_python(skip_empty_area=False)
    repeated = set()
    for (top, column), (bottom, _) in sheet.merged_cell_ranges or []:
        for number, row in enumerate(rows[top + 1 : bottom + 1], top + 2):
            if column < len(row) and any(row):
                row[column] = rows[top][column]
                repeated.add((number, column))
    return rows, frozenset(repeated)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
