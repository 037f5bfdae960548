"""Read xlsb workbooks ([MS-XLSB]), whose parts are runs of numbered records."""

import io
import struct
from collections.abc import Iterator
from enum import IntEnum
from typing import IO, Any

from orders.importing.files.workbooks.package import Package
from orders.importing.files.workbooks.raw_sheet import Budget, Merge, RawSheet, TextRun, Value
from orders.importing.files.workbooks.styles import Styles, error_text, with_affixes


class Kind(IntEnum):
    ROW = 0
    BLANK = 1
    PACKED_NUMBER = 2
    ERROR = 3
    BOOLEAN = 4
    NUMBER = 5
    TEXT = 6
    SHARED_TEXT = 7
    TEXT_FORMULA = 8
    NUMBER_FORMULA = 9
    BOOLEAN_FORMULA = 10
    ERROR_FORMULA = 11
    LISTED_TEXT = 19
    FONT = 43
    FORMAT = 44
    STYLE = 47
    RICH_TEXT = 62
    PROPERTIES = 153
    SHEET = 156
    CALCULATION = 157
    MERGE = 176
    CELL_STYLES = 617
    SHEET_CALCULATION = 663


_CELLS = {*range(Kind.BLANK, Kind.ERROR_FORMULA + 1), Kind.RICH_TEXT}
# These repeat BLANK to SHARED_TEXT, for a cell in the column after the last.
_SHORT_CELLS = range(12, 19)
# A filter's values, colour, icon, top ten, period or comparisons. Without any, it hides no row.
_CRITERIA = {165, 168, 169, 170, 171, 172}
_BLANK_RESULTS = (0, [TextRun("")], [TextRun("0")])
_NO_TEXT = 0xFFFFFFFF
_STRUCK_FONT = 0x08
_HIDDEN_ROW = 0x10
_OWN_HEIGHT = 0x20
_COUNTS_FROM_1904 = 0x01
_CALCULATE_ON_LOAD = 0x01


class _Record(io.BytesIO):
    def take(self, layout: str) -> tuple[Any, ...]:
        return struct.unpack("<" + layout, self.read(struct.calcsize("<" + layout)))

    def text(self) -> str:
        (length,) = self.take("I")
        if length == _NO_TEXT:
            return ""
        return self.read(2 * length).decode("utf-16-le", "replace")

    def rich_text(self, styles: Styles) -> list[TextRun]:
        (flags,) = self.take("B")
        text = self.text()
        (count,) = self.take("I") if flags & 1 else (0,)
        return styles.runs(text, [self.take("HH") for _each in range(count)])

    def packed_number(self) -> float:
        """Thirty bits of an integer or of a double, and a flag that divides it by 100."""
        (bits,) = self.take("i")
        if bits & 2:
            number = float(bits >> 2)
        else:
            (number,) = struct.unpack("<d", struct.pack("<ii", 0, bits & ~3))
        return number / 100 if bits & 1 else number


def read(package: Package, budget: Budget) -> Iterator[RawSheet]:
    workbook = list(_records(package.open(package.workbook)))
    reader = _SheetReader(package, workbook)

    for kind, record in workbook:
        if kind != Kind.SHEET:
            continue

        state, _tab = record.take("II")
        link = package.links.get(record.text())
        if link and link.kind == "worksheet":
            sheet = RawSheet(record.text(), budget, is_hidden=state != 0)
            reader.fill(sheet, package.open(link.path))
            sheet.is_filtered |= any(map(_is_filtered, package.tables_of(link.path)))
            yield sheet


class _SheetReader:
    """Holds what the sheets of a workbook share."""

    def __init__(self, package: Package, workbook: list[tuple[int, _Record]]) -> None:
        self.styles = _read_styles(package.shared_part("styles"))
        self.texts = [
            record.rich_text(self.styles)
            for kind, record in _records(package.shared_part("sharedStrings"))
            if kind == Kind.LISTED_TEXT
        ]

        self.awaits_calculation = False
        for kind, record in workbook:
            if kind == Kind.PROPERTIES:
                (flags,) = record.take("I")
                self.styles.counts_from_1904 = bool(flags & _COUNTS_FROM_1904)
            elif kind == Kind.CALCULATION:
                (flags,) = record.take("24xB")  # after the settings of the calculation
                self.awaits_calculation = bool(flags & _CALCULATE_ON_LOAD)

    def fill(self, sheet: RawSheet, part: IO[bytes]) -> None:
        sheet.awaits_calculation = self.awaits_calculation

        row = column = 0
        for kind, record in _records(part):
            if kind == Kind.ROW:
                row, _style, height, _spacing, flags = record.take("IIHBB")
                column = -1
                if flags & _HIDDEN_ROW or (flags & _OWN_HEIGHT and height == 0):
                    sheet.hidden_rows.add(row)
            elif kind in _CELLS:
                (column,) = record.take("I")
                self._read_cell(sheet, row, column, kind, record)
            elif kind in _SHORT_CELLS:
                column += 1
                long_kind = Kind.BLANK + _SHORT_CELLS.index(kind)
                self._read_cell(sheet, row, column, long_kind, record)
            elif kind == Kind.SHEET_CALCULATION:
                (flags,) = record.take("B")
                sheet.awaits_calculation |= bool(flags & _CALCULATE_ON_LOAD)
            elif kind in _CRITERIA:
                sheet.is_filtered = True
            elif kind == Kind.MERGE:
                sheet.merges.append(Merge(*record.take("IIII")))

    def _read_cell(
        self, sheet: RawSheet, row: int, column: int, kind: int, record: _Record
    ) -> None:
        (style_and_flags,) = record.take("I")
        style = self.styles[style_and_flags & 0xFFFFFF]
        stored = self._stored(kind, record)

        # A formula's record always holds a result, even if nothing has worked one out.
        if kind in (Kind.NUMBER_FORMULA, Kind.TEXT_FORMULA) and stored in _BLANK_RESULTS:
            sheet.blank_formulas.append((row, column))

        if isinstance(stored, list):
            sheet.put_text(row, column, with_affixes(stored, style), style.is_struck)
        elif isinstance(stored, float):
            sheet.put(row, column, self.styles.number(stored, style), style.is_struck)
        else:
            sheet.put(row, column, stored, style.is_struck)

    def _stored(self, kind: int, record: _Record) -> list[TextRun] | Value:
        match kind:
            case Kind.PACKED_NUMBER:
                return record.packed_number()
            case Kind.NUMBER | Kind.NUMBER_FORMULA:
                return record.take("d")[0]
            case Kind.ERROR | Kind.ERROR_FORMULA:
                return error_text(record.take("B")[0])
            case Kind.BOOLEAN | Kind.BOOLEAN_FORMULA:
                return record.take("?")[0]
            case Kind.TEXT | Kind.TEXT_FORMULA:
                return [TextRun(record.text())]
            case Kind.SHARED_TEXT:
                return self.texts[record.take("I")[0]]
            case Kind.RICH_TEXT:
                return record.rich_text(self.styles)
        return ""


def _is_filtered(table: IO[bytes]) -> bool:
    return any(kind in _CRITERIA for kind, _record in _records(table))


def _read_styles(part: IO[bytes] | None) -> Styles:
    styles = Styles()
    own_formats = {}
    font_count = 0
    are_cell_styles = False  # the named styles come first, in records of the same kind

    for kind, record in _records(part):
        if kind == Kind.FORMAT:
            (format_id,) = record.take("H")
            own_formats[format_id] = record.text()
        elif kind == Kind.FONT:
            _height, flags = record.take("HH")
            if flags & _STRUCK_FONT:
                styles.struck_fonts.add(font_count)
            font_count += 1
        elif kind == Kind.CELL_STYLES:
            are_cell_styles = True
        elif kind == Kind.STYLE and are_cell_styles:
            _parent, format_id, font = record.take("HHH")
            styles.add(format_id, font, own_formats)

    return styles


def _records(part: IO[bytes] | None) -> Iterator[tuple[int, _Record]]:
    content = part.read() if part else b""
    stream = io.BytesIO(content)

    while stream.tell() < len(content):
        kind = _varying_integer(stream)
        size = _varying_integer(stream)
        yield kind, _Record(stream.read(size))


def _varying_integer(stream: IO[bytes]) -> int:
    """Seven bits a byte, the lowest first. The eighth says that another byte follows."""
    number = 0
    for shift in (0, 7, 14, 21):
        (byte,) = stream.read(1)
        number |= (byte & 0x7F) << shift
        if byte < 0x80:
            break
    return number
