"""Sheets, rows and cells: what every kind of file is reduced to."""

import re
import unicodedata
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from functools import lru_cache

from django.utils.translation import gettext as _

# A workbook's numbers and dates keep their type: unlike text, they cannot be read two ways.
Cell = str | Decimal | date

_LONGEST_CELL = 300  # far more than any field takes, and little enough to match patterns in
_INVISIBLE = re.compile(
    r"""
      \x1b\[[0-9;]*m                    # a terminal colour
    | [\x00-\x08\x0e-\x1b\x7f-\x9f]     # a control character
    | [\xad\u200b\u200e\u200f\ufeff]    # a mark that web pages leave in a copy
    """,
    re.VERBOSE,
)
_TEXT_GUARD = re.compile(r'="(.*)"')  # how exports stop Excel from dropping leading zeros
_BEFORE_FRACTION = re.compile("(?=[¼-¾⅛-⅞])")
_ACCENTS = re.compile("[\u0300-\u036f]")
_PLAIN_PUNCTUATION = str.maketrans("‘’´`′“”″–—−⁄", "'''''\"\"\"---/")


@dataclass(frozen=True)
class Sheet:
    name: str  # empty for a text file
    rows: list[list[Cell]]
    hidden: bool = False
    separator: str = ""  # empty for a workbook
    merged: frozenset[tuple[int, int]] = frozenset()  # row number and column of repeated cells


@dataclass(frozen=True)
class Place:
    """A row of the file, as messages name it."""

    sheet: str  # empty where there is only one
    row: int

    def __str__(self) -> str:
        if self.sheet:
            return _("Sheet “%(sheet)s”, row %(row)d") % {"sheet": self.sheet, "row": self.row}
        return _("Row %(row)d") % {"row": self.row}


class BadCell(ValueError):
    """A cell that cannot be read. The message says why."""


def tidy(value: object) -> Cell:
    """Make a cell of a raw value, without invisible characters or spare spaces."""
    match value:
        case "":
            return ""
        case datetime():
            return value.date()
        case date():
            return value
        case int() | float() if not isinstance(value, bool):
            return Decimal(f"{value:.15g}")  # the digits a spreadsheet shows

    composed = unicodedata.normalize("NFC", str(value))
    visible = _INVISIBLE.sub("", composed)
    text = " ".join(visible.split())

    if len(text) > _LONGEST_CELL:
        return text[:_LONGEST_CELL] + "…"
    if guarded := _TEXT_GUARD.fullmatch(text):
        return guarded[1]
    return text


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """Simplify text for matching: lower case, no accents, plain digits, quotes and dashes."""
    if text.isascii():
        return text.lower().replace("`", "'")

    spaced = _BEFORE_FRACTION.sub(" ", text)  # or 2½ would become 21/2
    decomposed = unicodedata.normalize("NFKD", spaced.translate(_PLAIN_PUNCTUATION))
    unaccented = _ACCENTS.sub("", decomposed)
    return unaccented.translate(_PLAIN_PUNCTUATION).casefold()


def has_digit(cell: Cell) -> bool:
    return any(character.isdigit() for character in str(cell))


def column_letter(index: int) -> str:
    """Name a column as a spreadsheet does: 0 is A, and 26 is AA."""
    rest, last = divmod(index, 26)
    letter = chr(ord("A") + last)
    if rest:
        return column_letter(rest - 1) + letter
    return letter
