"""What every source is reduced to: sheets of rows of tidy cells."""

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
# Terminal colours, control characters and the invisible marks that web pages leave in a copy.
_INVISIBLE = re.compile("\x1b\\[[0-9;]*m|[\x00-\x08\x0e-\x1b\x7f-\x9f\xad\u200b\u200e\u200f\ufeff]")
_TEXT_GUARD = re.compile(r'="(.*)"')  # how exports stop Excel from dropping leading zeros
_ACCENTS = re.compile("[\u0300-\u036f]")
_PUNCTUATION = str.maketrans("‘’´`′“”″–—−⁄", "'''''\"\"\"---/")


@dataclass(frozen=True)
class Sheet:
    name: str  # empty for a text file
    rows: list[list[Cell]]
    hidden: bool = False
    separator: str = ""
    merged: frozenset[tuple[int, int]] = frozenset()  # row number and column of repeated cells


@dataclass(frozen=True)
class Place:
    sheet: str  # empty where there is only one
    row: int

    def __str__(self) -> str:
        if self.sheet:
            return _("Sheet “%(sheet)s”, row %(row)d") % {"sheet": self.sheet, "row": self.row}
        return _("Row %(row)d") % {"row": self.row}


class BadCell(ValueError):
    """A cell that cannot be read. The message says why."""


def tidy(value: object) -> Cell:
    match value:
        case "":
            return ""
        case datetime():
            return value.date()
        case date():
            return value
        case int() | float() if not isinstance(value, bool):
            return Decimal(f"{value:.15g}")  # the digits a spreadsheet shows
    text = " ".join(_INVISIBLE.sub("", unicodedata.normalize("NFC", str(value))).split())
    if len(text) > _LONGEST_CELL:
        return text[:_LONGEST_CELL] + "…"
    guarded = _TEXT_GUARD.fullmatch(text)
    return guarded[1] if guarded else text


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """Text for matching: lower case, no accents, plain digits, quotes and dashes."""
    if text.isascii():
        return text.lower().replace("`", "'")
    spaced = re.sub("(?=[¼-¾⅛-⅞])", " ", text)  # or 2½ would become 21/2
    plain = unicodedata.normalize("NFKD", spaced.translate(_PUNCTUATION))
    return _ACCENTS.sub("", plain).translate(_PUNCTUATION).casefold()


def has_digit(cell: Cell) -> bool:
    return any(character.isdigit() for character in str(cell))


def column_letter(index: int) -> str:
    rest, last = divmod(index, 26)
    return (column_letter(rest - 1) if rest else "") + chr(ord("A") + last)
