"""Read xlsx and xlsm workbooks (ECMA-376). Namespaces are ignored: the strict kind has others."""

import re
from collections.abc import Iterator
from datetime import date
from functools import lru_cache
from typing import IO
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from orders.importing.files.workbooks.package import Package
from orders.importing.files.workbooks.raw_sheet import (
    UNCALCULATED,
    UNKNOWN_ERROR,
    Budget,
    Merge,
    RawSheet,
    TextRun,
    Value,
)
from orders.importing.files.workbooks.styles import Style, Styles, formatted_date, with_affixes

_TRUE = ("1", "true")
_BLANK_RESULTS = ("", "0", "0.0")
_ESCAPED_CHARACTER = re.compile("_x(00[0-9A-Fa-f]{2})_")
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d")


def read(package: Package, budget: Budget) -> Iterator[RawSheet]:
    workbook = ElementTree.parse(package.open(package.workbook)).getroot()
    reader = _SheetReader(package, workbook)

    listed = workbook.findall("{*}sheets/{*}sheet")
    if not listed:
        raise ValueError("the document is not a workbook")

    for about in listed:
        link_id = next(value for name, value in about.items() if _local(name) == "id")
        link = package.links[link_id]
        if link.kind == "worksheet":
            is_hidden = about.get("state", "visible") != "visible"
            sheet = RawSheet(about.get("name", ""), budget, is_hidden)
            reader.fill(sheet, package.open(link.path))
            sheet.is_filtered |= any(map(_is_filtered, package.tables_of(link.path)))
            yield sheet


class _SheetReader:
    """Holds what the sheets of a workbook share."""

    def __init__(self, package: Package, workbook: Element) -> None:
        self.styles = _read_styles(package.shared_part("styles"))
        self.styles.counts_from_1904 = _is_set(workbook, "workbookPr", "date1904")
        self.texts = _read_texts(package.shared_part("sharedStrings"))
        self.awaits_calculation = _is_set(workbook, "calcPr", "fullCalcOnLoad")

    def fill(self, sheet: RawSheet, part: IO[bytes]) -> None:
        sheet.awaits_calculation = self.awaits_calculation

        row = -1
        for _event, element in ElementTree.iterparse(part):
            name = _local(element.tag)
            if name == "row":
                row = int(element.get("r", row + 2)) - 1
                self._read_row(sheet, row, element)
                element.clear()
            elif name == "sheetCalcPr":
                sheet.awaits_calculation |= element.get("fullCalcOnLoad") in _TRUE
            elif name == "filterColumn" and len(element):
                sheet.is_filtered = True
            elif name == "mergeCell":
                corners = element.get("ref", "").split(":")
                top, left = _position(corners[0])
                bottom, right = _position(corners[-1])
                sheet.merges.append(Merge(top, bottom, left, right))

    def _read_row(self, sheet: RawSheet, row: int, element: Element) -> None:
        column = -1
        for cell in element:
            if address := cell.get("r"):
                row, column = _position(address)
            else:
                column += 1
            if len(cell):
                self._read_cell(sheet, row, column, cell)

        is_hidden = element.get("hidden") in _TRUE or element.get("ht") in ("0", "0.0")
        if is_hidden and row in sheet.rows:
            sheet.hidden_rows.add(row)

    def _read_cell(self, sheet: RawSheet, row: int, column: int, cell: Element) -> None:
        parts = {_local(child.tag): child for child in cell}
        kind = cell.get("t", "n")
        style = self.styles[int(cell.get("s") or 0)]
        stored = (parts["v"].text or "") if "v" in parts else None

        if "f" in parts and kind in ("n", "str") and stored in _BLANK_RESULTS:
            sheet.blank_formulas.append((row, column))

        if "is" in parts:
            runs = _runs(parts["is"])
        elif "f" in parts and _lacks_result(kind, stored):
            sheet.put(row, column, UNCALCULATED, style.is_struck)
            return
        elif not stored:
            return
        elif kind == "s":
            runs = self.texts[int(stored)]
        elif kind in ("str", "inlineStr"):
            runs = [TextRun(_unescape(stored))]
        else:
            sheet.put(row, column, self._value(kind, stored, style), style.is_struck)
            return

        sheet.put_text(row, column, with_affixes(runs, style), style.is_struck)

    def _value(self, kind: str, stored: str, style: Style) -> Value:
        if kind == "b":
            return stored in _TRUE
        if kind == "e":
            return stored if stored.startswith("#") else UNKNOWN_ERROR
        if kind == "d" and (day := _ISO_DATE.match(stored)):
            return formatted_date(date.fromisoformat(day[0]), style)

        try:
            number = float(stored)
        except ValueError:  # a text whose type was not stated
            return stored
        return self.styles.number(number, style)


def _is_filtered(table: IO[bytes]) -> bool:
    """A filter's column without a criterion only hides its button."""
    return ElementTree.parse(table).find("{*}autoFilter/{*}filterColumn/*") is not None


def _lacks_result(kind: str, stored: str | None) -> bool:
    if kind == "str":  # an empty text is a result
        return stored is None
    return not stored


def _read_styles(part: IO[bytes] | None) -> Styles:
    styles = Styles()
    if part is None:
        return styles
    root = ElementTree.parse(part).getroot()

    fonts = root.iterfind("{*}fonts/*")
    styles.struck_fonts = {number for number, font in enumerate(fonts) if _strikes(font)}
    own_formats = {
        int(each.get("numFmtId") or 0): each.get("formatCode", "")
        for each in root.iterfind("{*}numFmts/{*}numFmt")
    }

    for each in root.iterfind("{*}cellXfs/{*}xf"):
        styles.add(int(each.get("numFmtId") or 0), int(each.get("fontId") or 0), own_formats)
    return styles


def _read_texts(part: IO[bytes] | None) -> list[list[TextRun]]:
    if part is None:
        return []

    texts = []
    for _event, element in ElementTree.iterparse(part):
        if _local(element.tag) == "si":
            texts.append(_runs(element))
            element.clear()
    return texts


def _runs(text: Element) -> list[TextRun]:
    runs = []
    for child in text:
        name = _local(child.tag)
        if name == "t":
            runs.append(TextRun(_unescape(child.text or "")))
        elif name == "r":
            font = child.find("{*}rPr")
            is_struck = None if font is None else _strikes(font)
            runs.append(TextRun(_unescape(child.findtext("{*}t", "")), is_struck))
    return runs


def _strikes(font: Element) -> bool:
    return any(strike.get("val", "1") in _TRUE for strike in font.iterfind("{*}strike"))


def _is_set(workbook: Element, group: str, setting: str) -> bool:
    return any(each.get(setting) in _TRUE for each in workbook.iterfind("{*}" + group))


def _unescape(text: str) -> str:
    return _ESCAPED_CHARACTER.sub(lambda match: chr(int(match[1], 16)), text)


def _position(address: str) -> tuple[int, int]:
    """The row and column of “B7”."""
    letters = address.rstrip("0123456789")
    return int(address[len(letters) :]) - 1, _column(letters)


@lru_cache(maxsize=1024)
def _column(letters: str) -> int:
    number = 0
    for letter in letters.replace("$", "").upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1


@lru_cache(maxsize=1024)
def _local(name: str) -> str:
    return name.rpartition("}")[2]
