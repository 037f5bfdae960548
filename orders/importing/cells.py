"""Sheets, rows and cells: what every kind of file is reduced to."""

import re
import unicodedata
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import Self

from django.utils.translation import gettext as _

from orders.importing.files.workbooks.raw_sheet import UNCALCULATED, Formatted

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
_AMOUNT = re.compile(r"-?(0|[1-9][\d., ]*|0[.,]\d*)(E[+-]\d+)?")
_ERROR = re.compile(
    rf"""
      \#(?: N/[AD] | VAL | [¡¿] | GETTING_DATA | NAME\? | NOME\? )
    | \#(?: REF | DIV/0 | N[UÚ]M | NUL[LO] | SPILL | DESPEJAR | CALC | ERROR | FIELD | CAMPO
          | BLOCKED | BUSY | CONNECT | UNKNOWN ) !
    | \#{{3,}}$                             # what a narrow column shows
    | Erro?:\d{{3}}$                        # LibreOffice's own
    | \{UNCALCULATED}$
    # In a text file, only these are taken for formulas. Any other text is a name as it stands.
    | =\$?[A-Z]{{1,3}}\$?\d+([+-]\d+)?$
    | =(?: [VHX]?LOOKUP | PROC[VHX]? | BUSCAR[VHX]? ) \(
    """,
    re.VERBOSE,
)
_BEFORE_FRACTION = re.compile("(?=[¼-¾⅛-⅞])")
_ACCENTS = re.compile("[\u0300-\u036f]")
_PLAIN_PUNCTUATION = str.maketrans("‘’´`′“”″–—−⁄", "'''''\"\"\"---/")


class _FormattedNumber(Decimal):
    text: str


class _FormattedDate(date):
    text: str


@dataclass(frozen=True)
class Sheet:
    name: str  # empty for a text file
    rows: list[list[Cell]]  # of any widths
    hidden: bool = False
    separator: str = ""  # empty for a workbook

    # Only a workbook has these. They go by a row's number, which counts from 1.
    merged: frozenset[tuple[int, int]] = frozenset()  # row and column of each repeated cell
    struck: dict[int, set[int]] = field(default_factory=dict)  # the columns struck through
    hidden_rows: frozenset[int] = frozenset()
    is_filtered: bool = False


@dataclass(frozen=True)
class Place:
    """A row of the file, as messages name it."""

    sheet: str  # empty where there is only one
    row: int

    def __str__(self) -> str:
        if self.sheet:
            return _("Sheet “%(sheet)s”, row %(row)d") % {"sheet": self.sheet, "row": self.row}
        return _("Row %(row)d") % {"row": self.row}


class Cause(str):
    """A sentence about one row. Its `kind` is the same for all the rows with that fault."""

    kind: str

    def __new__(cls, wording: str, **values: object) -> Self:
        cause = super().__new__(cls, wording % values)
        cause.kind = f"{wording} {values.get('field', '')}"
        return cause


class BadCell(ValueError):
    """A cell that cannot be read. The message says why."""

    def __init__(self, wording: str, **values: object) -> None:
        self.cause = Cause(wording, **values)
        super().__init__(self.cause)


@lru_cache(maxsize=4096, typed=True)
def tidy(value: object) -> Cell:
    """Make a cell of a raw value, without invisible characters or spare spaces."""
    match value:
        case "":
            return ""
        case Formatted():
            return _formatted(value)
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


def _formatted(formatted: Formatted) -> Cell:
    """Keep the text of a number if it is a name, as “00042” and “12.10” are and “1,041” is not."""
    value = formatted.value
    text = str(tidy(formatted.text))

    if isinstance(value, date):
        day = _FormattedDate(value.year, value.month, value.day)
        day.text = text
        return day

    number = _FormattedNumber(f"{value:.15g}")
    only_pads_decimals = "." in str(number) and text.replace(",", ".").rstrip("0") == str(number)
    if _AMOUNT.fullmatch(text) and not only_pads_decimals:
        return Decimal(number)

    number.text = text
    return number


def is_formatted(cell: Cell) -> bool:
    return isinstance(cell, _FormattedNumber | _FormattedDate)


def displayed(cell: Cell) -> str:
    """The cell as its spreadsheet shows it. A name is read so, and a measure by its value."""
    if isinstance(cell, _FormattedNumber | _FormattedDate):
        return cell.text
    return str(cell)


def is_error(cell: Cell) -> bool:
    """Whether it stands for a value that the spreadsheet failed to work out."""
    return isinstance(cell, str) and bool(_ERROR.match(cell))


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
