import gc
import io
import pickle
import sys
import zipfile
from collections.abc import Iterator

from orders.importing.files.workbooks import memory, ods, xls, xlsb, xlsx
from orders.importing.files.workbooks.package import Package
from orders.importing.files.workbooks.raw_sheet import TOO_LARGE, Budget, RawSheet, TooLarge


def main(max_rows: int, max_columns: int, max_cells: int, memory_bytes: int) -> None:
    memory.cap(memory_bytes)
    gc.disable()  # it would only search the cells again and again, and they hold no cycles

    try:
        sheets = read(sys.stdin.buffer.read(), Budget(max_rows, max_columns, max_cells))
        pickle.dump(sheets, sys.stdout.buffer)
    except (TooLarge, MemoryError):
        sys.exit(TOO_LARGE)


def read(content: bytes, budget: Budget) -> list[RawSheet]:
    sheets = list(_sheets(content, budget))
    for sheet in sheets:
        sheet.finish()
    return sheets


def _sheets(content: bytes, budget: Budget) -> Iterator[RawSheet]:
    if not content.startswith(b"PK"):
        return xls.read(content, budget)

    archive = zipfile.ZipFile(io.BytesIO(content))
    if "content.xml" in archive.namelist():
        return ods.read(archive, budget)

    package = Package(archive)
    reader = xlsb if package.workbook.endswith(".bin") else xlsx
    return reader.read(package, budget)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
