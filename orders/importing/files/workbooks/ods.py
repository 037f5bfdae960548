"""Read ods workbooks (OpenDocument), which store each cell's displayed text beside its value."""

from collections.abc import Iterator
from datetime import date
from xml.etree import ElementTree
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from orders.importing.files.workbooks.raw_sheet import (
    UNCALCULATED,
    Budget,
    Formatted,
    Merge,
    RawSheet,
    TextRun,
    Value,
)

_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"

_SPACES = (_TEXT + "s", _TEXT + "tab", _TEXT + "line-break")
_LINE_THROUGH = (_STYLE + "text-line-through-style", _STYLE + "text-line-through-type")
_ERROR_BEGINNINGS = ("#", "Err:")


class _Styles:
    """What the styles say, by their names. A style that says nothing of striking is absent."""

    def __init__(self) -> None:
        self.strikes: dict[str, bool] = {}
        self.hiding: set[str] = set()

    def add(self, style: Element) -> None:
        name = style.get(_STYLE + "name", "")
        if self.strikes.get(style.get(_STYLE + "parent-style-name", "")):
            self.strikes[name] = True

        for properties in (group.attrib for group in style):
            line = [properties[each] for each in _LINE_THROUGH if each in properties]
            if line:
                self.strikes[name] = "none" not in line
            if properties.get(_TABLE + "display") == "false":
                self.hiding.add(name)


def read(archive: ZipFile, budget: Budget) -> Iterator[RawSheet]:
    styles = _Styles()
    if "styles.xml" in archive.namelist():
        named = ElementTree.parse(archive.open("styles.xml"))
        for style in named.iterfind(f"{_OFFICE}styles/{_STYLE}style"):
            styles.add(style)

    is_spreadsheet = False
    reader = _SheetReader(styles, budget)
    for _event, element in ElementTree.iterparse(archive.open("content.xml")):
        if element.tag == _TABLE + "table-row":
            reader.read_rows(element)
            element.clear()
        elif element.tag == _TABLE + "table-column":
            reader.read_columns(element)
        elif element.tag == _STYLE + "style":
            styles.add(element)
        elif element.tag == _TABLE + "table":
            yield reader.finish(element)
            reader = _SheetReader(styles, budget)
        elif element.tag == _OFFICE + "spreadsheet":
            is_spreadsheet = True

    if not is_spreadsheet:
        raise ValueError("the document is not a spreadsheet")


class _SheetReader:
    """One element may stand for a million equal rows or cells. Empty ones are only counted."""

    def __init__(self, styles: _Styles, budget: Budget) -> None:
        self.styles = styles
        self.sheet = RawSheet("", budget)
        self.next_row = 0
        self.column_styles: list[str] = []

    def read_columns(self, element: Element) -> None:
        columns_left = self.sheet.budget.columns - len(self.column_styles)
        count = min(_count(element, "columns-repeated"), columns_left)
        self.column_styles += [element.get(_TABLE + "default-cell-style-name", "")] * count

    def read_rows(self, element: Element) -> None:
        rows = range(self.next_row, self.next_row + _count(element, "rows-repeated"))
        self.next_row = rows.stop
        visibility = element.get(_TABLE + "visibility", "visible")

        for row in rows:
            self._read_row(row, element)
            if row not in self.sheet.rows:
                break
            if visibility != "visible":
                self.sheet.hidden_rows.add(row)
            if visibility == "filter":
                self.sheet.is_filtered = True

    def finish(self, table: Element) -> RawSheet:
        self.sheet.name = table.get(_TABLE + "name", "")
        self.sheet.is_hidden = table.get(_TABLE + "style-name") in self.styles.hiding
        return self.sheet

    def _read_row(self, row: int, element: Element) -> None:
        row_style = element.get(_TABLE + "default-cell-style-name")

        next_column = 0
        for cell in element:
            columns = range(next_column, next_column + _count(cell, "columns-repeated"))
            next_column = columns.stop

            rows_spanned = _count(cell, "rows-spanned")
            if rows_spanned > 1:
                bottom = row + rows_spanned - 1
                self.sheet.merges.append(Merge(row, bottom, columns.start, columns.start))
            if cell.tag != _TABLE + "table-cell":  # it is covered by a merged one
                continue

            runs = self._paragraphs(cell)
            value = _value(cell, runs)
            if not runs and value is None:
                continue

            for column in columns:
                style = cell.get(_TABLE + "style-name") or row_style or self._column_style(column)
                is_struck = self.styles.strikes.get(style, False)
                if value is None:
                    self.sheet.put_text(row, column, runs, is_struck)
                else:
                    self.sheet.put(row, column, value, is_struck)

    def _column_style(self, column: int) -> str:
        return self.column_styles[column] if column < len(self.column_styles) else ""

    def _paragraphs(self, cell: Element) -> list[TextRun]:
        runs: list[TextRun] = []
        for paragraph in cell:
            if paragraph.tag == _TEXT + "p":  # and not a comment or a drawing
                if runs:
                    runs.append(TextRun("\n"))
                runs += self._runs(paragraph, is_struck=None)
        return runs

    def _runs(self, element: Element, is_struck: bool | None) -> Iterator[TextRun]:
        is_struck = self.styles.strikes.get(element.get(_TEXT + "style-name", ""), is_struck)
        if element.tag in _SPACES:
            yield TextRun(" ", is_struck)
        if element.text:
            yield TextRun(element.text, is_struck)

        for child in element:
            yield from self._runs(child, is_struck)
            if child.tail:
                yield TextRun(child.tail, is_struck)


def _value(cell: Element, runs: list[TextRun]) -> Value | None:
    """The cell's value, or None if it has only its text."""
    text = "".join(run.text for run in runs)
    kind = cell.get(_OFFICE + "value-type")
    number = cell.get(_OFFICE + "value")

    if cell.get(_TABLE + "formula"):
        is_displayed = cell.find(_TEXT + "p") is not None
        if not is_displayed and (kind is None or number == "0"):
            return UNCALCULATED
        if text.startswith(_ERROR_BEGINNINGS):  # older programs store 0 for its value
            return None

    if kind == "float" and number:
        return Formatted(float(number), text) if text else float(number)
    if kind in ("currency", "percentage") and number:
        return float(number)
    if kind == "date":
        day = date.fromisoformat(cell.get(_OFFICE + "date-value", "")[:10])
        return Formatted(day, text) if text else day
    if kind == "boolean":
        return cell.get(_OFFICE + "boolean-value") == "true"
    if runs:
        return None
    return cell.get(_OFFICE + "string-value") or None


def _count(element: Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))
