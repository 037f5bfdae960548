"""Read xls workbooks with xlrd, and their records ([MS-XLS]) for the two facts that it drops."""

import struct
import sys
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple

import xlrd
from xlrd.compdoc import CompDoc

from orders.importing.files.workbooks.raw_sheet import UNCALCULATED, Budget, Merge, RawSheet
from orders.importing.files.workbooks.styles import Styles, error_text, with_affixes

_FORMULA = 0x0006
_FILTER_IS_ON = 0x009B
_BEGINNING = 0x0809
_OF_A_WORKSHEET = b"\x10\x00"

_SUMMARY = "\x05SummaryInformation"
_ZERO = bytes(8)
_EMPTY_TEXT = b"\x03\x00\x00\x00\x00\x00\xff\xff"


class _Formula(NamedTuple):
    row: int
    column: int
    result: bytes


def read(content: bytes, budget: Budget) -> Iterator[RawSheet]:
    book = xlrd.open_workbook(
        file_contents=content,
        logfile=sys.stderr,
        formatting_info=True,
        ragged_rows=True,
        ignore_workbook_corruption=True,  # a slip of many exporters, which Excel overlooks too
    )
    styles = _read_styles(book)
    document = CompDoc(content, logfile=sys.stderr, ignore_workbook_corruption=True)
    formulas, filtered = _formulas_and_filters(document)
    was_calculated = _was_calculated(document, chain.from_iterable(formulas.values()))

    for source in book.sheets():
        sheet = RawSheet(source.name, budget, is_hidden=source.visibility != 0)
        sheet.is_filtered = source.number in filtered
        sheet.hidden_rows = {row for row, about in source.rowinfo_map.items() if _is_hidden(about)}
        _read_cells(sheet, source, styles)

        if not was_calculated:
            for formula in formulas.get(source.number, []):
                sheet.put(formula.row, formula.column, UNCALCULATED)
        for top, past_bottom, left, past_right in source.merged_cells:
            sheet.merges.append(Merge(top, past_bottom - 1, left, past_right - 1))
        yield sheet


def _is_hidden(row: xlrd.sheet.Rowinfo) -> bool:
    has_no_height = row.height_mismatch and row.height == 0
    return bool(row.hidden or has_no_height)


def _read_styles(book: xlrd.Book) -> Styles:
    styles = Styles(counts_from_1904=book.datemode == 1)
    styles.struck_fonts = {font.font_index for font in book.font_list if font.struck_out}

    # Not `format_map`, where xlrd makes up American codes for the built-in formats.
    own_formats = {each.format_key: each.format_str for each in book.format_list}
    for each in book.xf_list:
        styles.add(each.format_key, each.font_index, own_formats)
    return styles


def _read_cells(sheet: RawSheet, source: xlrd.sheet.Sheet, styles: Styles) -> None:
    for row in range(source.nrows):
        for column, kind in enumerate(source.row_types(row)):
            if kind in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
                continue

            stored = source.cell_value(row, column)
            style = styles[source.cell_xf_index(row, column)]
            if kind == xlrd.XL_CELL_TEXT:
                runs = styles.runs(stored, source.rich_text_runlist_map.get((row, column), []))
                sheet.put_text(row, column, with_affixes(runs, style), style.is_struck)
            elif kind == xlrd.XL_CELL_ERROR:
                sheet.put(row, column, error_text(stored), style.is_struck)
            elif kind == xlrd.XL_CELL_BOOLEAN:
                sheet.put(row, column, bool(stored), style.is_struck)
            else:
                sheet.put(row, column, styles.number(stored, style), style.is_struck)


def _formulas_and_filters(document: CompDoc) -> tuple[dict[int, list[_Formula]], set[int]]:
    """The formulas of each worksheet, and the worksheets with a filter on, by their numbers."""
    formulas: dict[int, list[_Formula]] = {}
    filtered = set()

    number = -1
    for kind, record in _records(document):
        if kind == _BEGINNING and record[2:4] == _OF_A_WORKSHEET:
            number += 1
        elif kind == _FILTER_IS_ON:
            filtered.add(number)
        elif kind == _FORMULA:
            formula = _Formula(*struct.unpack_from("<HH2x8s", record))
            formulas.setdefault(number, []).append(formula)

    return formulas, filtered


def _was_calculated(document: CompDoc, formulas: Iterable[_Formula]) -> bool:
    """Programs that cannot calculate store 0 or an empty text as every formula's result."""
    results = {formula.result for formula in formulas}
    if results == {_EMPTY_TEXT}:  # as a form's unused rows have, if a spreadsheet saved it
        return any(stream.name == _SUMMARY for stream in document.dirlist)
    return results != {_ZERO}


def _records(document: CompDoc) -> Iterator[tuple[int, bytes]]:
    stream = document.get_named_stream("Workbook") or document.get_named_stream("Book")

    start = 0
    while start + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, start)
        start += 4 + size
        yield kind, stream[start - size : start]
