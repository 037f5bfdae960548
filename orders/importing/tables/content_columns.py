"""Columns whose titles say too little, so that their cells decide: descriptions and extra bars."""

import re
from functools import lru_cache

from django.utils.translation import gettext as _

from orders.extra_bars import parse_extra_bars
from orders.importing.cells import Cell, displayed, fold, has_digit, is_error
from orders.importing.results import ColumnMap, Reading
from orders.importing.tables.captions import captions_in, codes_in, section_codes
from orders.importing.tables.detection import Table
from orders.importing.tables.headers import ideas_in
from orders.importing.tables.quantity_columns import beam_rows
from orders.importing.tables.vocabulary import FILLER, Field
from orders.importing.values.numbers import values_by_mark

_DESCRIBING = {"description", "item", "product", "beam", "member", "name", FILLER}
_IDEAS_OF_SECTION = {"section", "beam", "beams"}
_SECTION_CODE = re.compile(r"\b(?:t[rbg]|vt|[hjt])[ =-]?\d")  # “TR 08645”, “H-8”, “J12”
_BEAM_MARK = re.compile(r"\b(?:[bvlp][ -]?\d+[a-z]?|\d\d?)$")  # of “Viga V1” and “Beam 2”
_TRAILING_LENGTH = re.compile(
    r"""
    [ ] (?: [-–x×] [ ] | c/[ ]? | com[ ] | de[ ] | L[ ]?=[ ]? )?
    (?: \d\d? [.,] \d\d\d? [ ]? (?:m|mts?)? | \d\d? [ ]? m | \d{3,4} [ ]? cm | \d{4,5} [ ]? mm ) $
    """,
    re.IGNORECASE | re.VERBOSE,
)


def describing_column(column_map: ColumnMap) -> int | None:
    """A “Description” whose cells name sections, where nothing else in the file does."""
    header = column_map.header
    if Field.LENGTH not in header.columns:
        return None

    for column, title in enumerate(header.titles):
        if not is_description(title):
            continue

        rows = beam_rows(column_map, header.columns[Field.LENGTH][0])
        cells = [row.at(column) for row in rows if row.at(column)]
        named = [cell for cell in cells if _names_section(cell)]
        if 2 * len(named) > len(cells) and not any(map(_has_section_caption, column_map.tables)):
            return column

    return None


@lru_cache(maxsize=256)
def is_description(title: str) -> bool:
    ideas = ideas_in(fold(title))
    return bool(ideas & {"description", "item", "member"}) and ideas <= _DESCRIBING


def without_length(description: Cell) -> Cell:
    """“VIGA H-8 3,20 m” is of the section “VIGA H-8”, or each length would make a new one."""
    if not isinstance(description, str):
        return description

    section = _TRAILING_LENGTH.sub("", description)
    return section if has_digit(section) else description  # the figure of “H 12,5” is no length


def bars_text(cell: Cell, diameter: Cell) -> str:
    """Join a column with the number of extra bars and one with their diameter."""
    text = displayed(cell)
    if diameter and any(values_by_mark(cell).values()):
        return f"{cell} x {diameter}"
    return text


def check_extra_bars(column_map: ColumnMap, reading: Reading) -> None:
    """“Extra” may be a price. But a beam that loses its bars is too weak, so never guess."""
    header = column_map.header
    columns = column_map.columns
    other_uses = {column for name, column in columns.items() if name is not Field.EXTRA_BARS}

    for column, title in enumerate(header.titles):
        ideas = ideas_in(fold(title))
        if "extra" not in ideas or column in other_uses:
            continue

        rows = beam_rows(column_map, columns[Field.LENGTH])
        diameter_column = columns.get(Field.DIAMETER, len(header.titles))
        texts = {bars_text(row.at(column), row.at(diameter_column)) for row in rows}
        holds_bars, holds_other = _sort_out(texts)

        if column == columns.get(Field.EXTRA_BARS):
            if holds_bars or not holds_other:
                continue
            del columns[Field.EXTRA_BARS]

        is_titled_so = column in header.candidates(Field.EXTRA_BARS) or "diameter" in ideas
        if holds_bars or (holds_other and is_titled_so):
            cause = _(
                "column %(column)s is left out. If it holds extra bars, "
                "write those of each line in one cell, such as 2x8 + 1x10."
            )
            reading.doubt(cause % {"column": header.describe(column)}, column_map.tables[0].place)


def _sort_out(texts: set[str]) -> tuple[bool, bool]:
    """Whether any text is extra bars, and whether any is something else."""
    holds_bars = False
    holds_other = False
    for text in texts:
        try:
            holds_bars |= is_error(text) or bool(parse_extra_bars(text))
        except ValueError:
            holds_other = True
    return holds_bars, holds_other


def _names_section(cell: Cell) -> bool:
    """Not “Bedroom 1”, and not “Beam B2”, which is a mark."""
    text = fold(str(without_length(cell)))
    if _SECTION_CODE.search(text):
        return True

    names_beam = bool(ideas_in(text) & _IDEAS_OF_SECTION)
    return names_beam and has_digit(text) and not _BEAM_MARK.search(text)


def _has_section_caption(table: Table) -> bool:
    headings = [*table.above, *(row for row in table.rows if len(row.filled) <= 2)]
    captions = section_codes([table.sheet.name], table.place)
    for row in headings:
        captions += captions_in(row) or codes_in(row)

    return any(caption.field is Field.SECTION and caption.is_sure for caption in captions)
