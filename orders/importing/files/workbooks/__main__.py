import gc
import io
import pickle
import sys
import zipfile

from orders.importing.files.workbooks import memory, ods, xls, xlsb, xlsx
from orders.importing.files.workbooks.package import Package
from orders.importing.files.workbooks.raw_sheet import TOO_LARGE, Budget, RawSheet, TooLarge


def main(max_rows: int, max_columns: int, max_cells: int, memory_bytes: int) -> None:
    memory.cap(memory_bytes)
    gc.disable()  # it would only search the cells again and again, and they hold no cycles

    try:
        sheets = _read(sys.stdin.buffer.read(), Budget(max_rows, max_columns, max_cells))
        for sheet in sheets:
            sheet.finish()
        pickle.dump(sheets, sys.stdout.buffer)
    except (TooLarge, MemoryError):
        sys.exit(TOO_LARGE)


def _read(content: bytes, budget: Budget) -> list[RawSheet]:
    if not content.startswith(b"PK"):
        return list(xls.read(content, budget))

    archive = zipfile.ZipFile(io.BytesIO(content))
    if "content.xml" in archive.namelist():
        return list(ods.read(archive, budget))

    package = Package(archive)
    if package.workbook.endswith(".bin"):
        return list(xlsb.read(package, budget))
    return list(xlsx.read(package, budget))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
