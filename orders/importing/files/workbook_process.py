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


def main(max_rows: int, max_columns: int, memory_bytes: int) -> None:
    _limit_memory(memory_bytes)
    content = _errors_as_text(sys.stdin.buffer.read())
    workbook = CalamineWorkbook.from_filelike(content)

    sheets = []
    row_count = 0
    for about in workbook.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue

        sheet = workbook.get_sheet_by_name(about.name)
        last_row, last_column = sheet.end or (-1, -1)
        row_count += last_row + 1
        if row_count > max_rows or last_column >= max_columns:
            sys.exit(TOO_LARGE)

        hidden = about.visible != SheetVisibleEnum.Visible
        rows = sheet.to_python(skip_empty_area=False)
        merged = _repeat_merged_cells(sheet, rows)
        sheets.append((about.name, hidden, rows, merged))

    pickle.dump(sheets, sys.stdout.buffer)


def _limit_memory(memory_bytes: int) -> None:
    with contextlib.suppress(ImportError, ValueError):  # Windows and macOS have no such limit
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (memory_bytes, memory_bytes))


def _errors_as_text(content: bytes) -> io.BytesIO:
    """Retype an xlsx file's #REF! and #N/A cells, which calamine would report as empty."""
    if not content.startswith(b"PK"):
        return io.BytesIO(content)

    copy = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(copy, "w") as target:
        for name in source.namelist():
            part = source.read(name)
            if name.startswith("xl/worksheets/") and name.endswith(".xml"):
                part = part.replace(b' t="e"', b' t="str"')
            target.writestr(name, part)

    copy.seek(0)
    return copy


def _repeat_merged_cells(sheet: CalamineSheet, rows: list[list[Any]]) -> frozenset[tuple[int, int]]:
    """Copy a cell that is merged downwards into each row. Return the copies' rows and columns."""
    copies = set()
    for (top, column), (bottom, _last_column) in sheet.merged_cell_ranges or []:
        rows_below = rows[top + 1 : bottom + 1]
        for number, row in enumerate(rows_below, start=top + 2):  # as a spreadsheet numbers them
            if column < len(row) and any(row):
                row[column] = rows[top][column]
                copies.add((number, column))
    return frozenset(copies)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
