"""Dates as people write them in English, Portuguese and Spanish."""

import re
from collections.abc import Iterable
from datetime import date, timedelta
from functools import lru_cache

from django.db.models import TextChoices
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from orders.importing.cells import BadCell, Cell, fold


class DateOrder(TextChoices):
    DAY_FIRST = "dmy", gettext_lazy("day first (31/01/2027)")
    MONTH_FIRST = "mdy", gettext_lazy("month first (01/31/2027)")


class DateOrderUnknown(Exception):
    """A date such as 03/02/2027 in a file whose order is still to be asked."""


_MONTHS = (
    "january janeiro enero",
    "february fevereiro febrero",
    "march marco marzo",
    "april abril",
    "may maio mayo",
    "june junho junio",
    "july julho julio",
    "august agosto",
    "september setembro septiembre setiembre",
    "october outubro octubre",
    "november novembro noviembre",
    "december dezembro diciembre",
)
_WEEKDAYS = """monday tuesday wednesday thursday friday saturday sunday segunda terca quarta quinta
    sexta feira sabado domingo lunes martes miercoles jueves viernes"""
_MONTH_NUMBERS = {
    name[:end]: number
    for number, names in enumerate(_MONTHS, 1)
    for name in names.split()
    for end in (3, 4, None)
}
_FILLERS = {name[:end] for name in _WEEKDAYS.split() for end in (3, 4, 5, None)}
_FILLERS |= {"de", "del", "of", "the", "st", "nd", "rd", "th", "o", "z", "utc", "gmt", "by", "on"}
_FILLERS |= {"ate", "dia", "em", "hasta", "el", "before", "antes", "para"}
_RANGES = {"a", "al", "e", "y", "to", "and", "ou", "or"}
_NO_DATE = re.compile(r"[-_/ .]*|n/a|tb[acd]|(a|por) (combinar|definir|confirmar|convenir)")

_TIME = re.compile(
    r"(?:t| (?:at |as |a las )?)\d\d?"
    r"(?:[:h]\d\d[\d:.]*(?: ?[ap]\.? ?m\.?| ?h(?:rs?|s)?\b)?(?: ?[+-]\d\d:?\d\d)?"
    r"| ?(?:h(?:rs?|s|oras)?|[ap]\.?m)\b)"
)
# One mark between all three parts, or “12-15/01” would be a date.
_IN_FIGURES = re.compile(r"\D*(\d{1,4}) ?([-/. ]) ?(\d\d?) ?\2 ?(\d{1,4})\D*")
# With the month as “M”. A short year must not be the end of a range, as in “Jan 12-15”.
_IN_WORDS = [
    re.compile(rf"[\WM]*{shape}\W*")
    for shape in (
        r"(?P<day>\d\d?)\W*M\W*(?P<year>\d{4}|\d\d)",
        r"M\W*(?P<day>\d\d?)(?:\W+(?=\d{4})|,? +'?)(?P<year>\d{4}|\d\d)",
        r"M([-/])(?P<day>\d\d?)\1(?P<year>\d\d)",
        r"(?P<year>\d{4})\W*M\W*(?P<day>\d\d?)",
    )
]
_WORD = re.compile(r"[^\W\d]+")
_SERIAL = re.compile(r"(\d{5})(?:[.,]\d+)?")
_SERIAL_ZERO = date(1899, 12, 30)
_YEARS = range(2000, 2100)


def read_date(cell: Cell, order: DateOrder | None) -> date:
    found = _readings(cell)
    if not found:
        raise BadCell(
            _("“%(cell)s” is not a date with a day, a month and a year.") % {"cell": cell}
        )
    if order is None:
        if len(set(found.values())) > 1:
            raise DateOrderUnknown
        return next(iter(found.values()))
    if order not in found:
        if order is DateOrder.DAY_FIRST:
            raise BadCell(_("“%(cell)s” is not a date with the day first.") % {"cell": cell})
        raise BadCell(_("“%(cell)s” is not a date with the month first.") % {"cell": cell})
    return found[order]


def means_no_date(cell: Cell) -> bool:
    return bool(_NO_DATE.fullmatch(fold(str(cell))))


def resembles_date(cell: Cell) -> bool:
    """Whether a date was meant, even a bad one such as “15/01”. “Rua 25 de Março” is none."""
    text = _TIME.sub("", fold(str(cell)))
    if _readings(cell) or re.search(r"\b[0-3]?\d/[0-3]?\d\b", text):
        return True
    words = set(_WORD.findall(text)) - _FILLERS - _RANGES
    has_parts = bool(words) or re.search(r"\d[-./][0-3]?\d\b", text)
    return bool(has_parts) and words <= _MONTH_NUMBERS.keys()


def orders_shown(cells: Iterable[Cell]) -> set[DateOrder]:
    """The orders that some date gives away, as 22/01/2027 does."""
    return {order for cell in set(cells) if len(found := _readings(cell)) == 1 for order in found}


@lru_cache(maxsize=4096)
def _readings(cell: Cell) -> dict[DateOrder, date]:
    """The cell's date under each order that makes one of it."""
    if isinstance(cell, date):
        return dict.fromkeys(DateOrder, cell) if cell.year in _YEARS else {}
    text = _TIME.sub("", fold(str(cell)))
    if serial := _SERIAL.fullmatch(text):
        return _readings(_SERIAL_ZERO + timedelta(int(serial[1])))
    if compact := re.fullmatch(r"(20\d\d)([01]\d)(\d\d)|(\d\d)(\d\d)(20\d\d)", text):
        text = " ".join(filter(None, compact.groups()))
    if figures := _IN_FIGURES.fullmatch(text):
        first, _mark, second, third = figures.groups()
        if len(first) == 4:
            return _dates(first, second, third, DateOrder)
        return {
            **_dates(third, second, first, [DateOrder.DAY_FIRST]),
            **_dates(third, first, second, [DateOrder.MONTH_FIRST]),
        }
    words = _WORD.findall(text)
    if any(word not in _MONTH_NUMBERS and word not in _FILLERS for word in words):
        return {}
    # “mar” is also Tuesday, but a weekday comes before the month.
    months = [str(_MONTH_NUMBERS[word]) for word in words if word in _MONTH_NUMBERS]
    shape = _WORD.sub(lambda word: "M" if word[0] in _MONTH_NUMBERS else "", text)
    match = next(filter(None, (each.fullmatch(shape) for each in _IN_WORDS)), None)
    return _dates(match["year"], months[-1], match["day"], DateOrder) if match else {}


def _dates(year: str, month: str, day: str, orders: Iterable[DateOrder]) -> dict[DateOrder, date]:
    try:
        found = date(int("20" + year if len(year) == 2 else year), int(month), int(day))
    except (ValueError, OverflowError):
        return {}
    return dict.fromkeys(orders, found) if found.year in _YEARS else {}
