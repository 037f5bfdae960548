"""Read dates as people write them in English, Portuguese and Spanish."""

import re
from collections.abc import Iterable
from datetime import date, timedelta
from functools import lru_cache

from django.db.models import TextChoices
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from orders.importing.cells import BadCell, Cell, fold
from planner.common.dates import YEARS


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
_MONTH_NUMBERS = {
    name[:length]: number
    for number, names in enumerate(_MONTHS, start=1)
    for name in names.split()
    for length in (3, 4, len(name))
}
_WEEKDAYS = """monday tuesday wednesday thursday friday saturday sunday segunda terca quarta quinta
    sexta feira sabado domingo lunes martes miercoles jueves viernes"""
_SMALL_WORDS = """de del of the st nd rd th o z utc gmt by on
    ate dia em hasta el before antes para"""
# Words that may stand beside a date and add nothing to it.
_FILLERS = {name[:length] for name in _WEEKDAYS.split() for length in (3, 4, 5, len(name))}
_FILLERS.update(_SMALL_WORDS.split())
_RANGE_WORDS = {"a", "al", "e", "y", "to", "and", "ou", "or"}
_WORD = re.compile(r"[^\W\d]+")

_NO_DATE = re.compile(r"[-_/ .]*|n/a|tb[acd]|(a|por) (combinar|definir|confirmar|convenir)")
_TIME = re.compile(
    r"""
    (?: t | [ ] (?: at[ ] | as[ ] | a[ ]las[ ] )? )
    \d\d?                                                   # the hour
    (?:
        [:h] \d\d [\d:.]*                                   # minutes and seconds
        (?: [ ]?[ap]\.?[ ]?m\.? | [ ]?h(?:rs?|s)?\b )?      # “p.m.” or “hrs”
        (?: [ ]?[+-]\d\d:?\d\d )?                           # the time zone
      | [ ]? (?: h(?:rs?|s|oras)? | [ap]\.?m ) \b           # or a whole hour: “14h”, “2 pm”
    )
    """,
    re.VERBOSE,
)
_IN_FIGURES = re.compile(
    r"""
    \D*
    (?P<first>\d{1,4}) [ ]? (?P<mark>[-/. ]) [ ]?
    (?P<second>\d\d?) [ ]? (?P=mark) [ ]?    # the same mark, or “12-15/01” would be a date
    (?P<third>\d{1,4})
    \D*
    """,
    re.VERBOSE,
)
_WITHOUT_MARKS = re.compile(
    r"""
      (20\d\d) ([01]\d) (\d\d)    # 20270122
    | (\d\d) (\d\d) (20\d\d)      # 22012027 or 01222027
    """,
    re.VERBOSE,
)

# “M” stands for the month's name. A short year must not be the end of a range, as in “Jan 12-15”.
_DAY = r"(?P<day>\d\d?)"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_SHAPES = (
    rf"{_DAY}\W*M\W*{_YEAR}",  # 22 Jan 2027
    rf"M\W*{_DAY}(?:\W+(?=\d{{4}})|,? +'?){_YEAR}",  # Jan 22, 2027
    rf"M([-/]){_DAY}\1(?P<year>\d\d)",  # Jan-22-27
    rf"(?P<year>\d{{4}})\W*M\W*{_DAY}",  # 2027 Jan 22
)
_IN_WORDS = [re.compile(rf"[\WM]*{shape}\W*") for shape in _SHAPES]

_DAY_AND_MONTH = re.compile(r"\b[0-3]?\d/[0-3]?\d\b")
_JOINED_FIGURES = re.compile(r"\d[-./][0-3]?\d\b")
_SERIAL = re.compile(r"(?P<days>\d{5})(?:[.,]\d+)?")  # how a spreadsheet stores a date
_SERIAL_ZERO = date(1899, 12, 30)


def read_date(cell: Cell, order: DateOrder | None) -> date:
    dates = _dates_by_order(cell)
    if not dates:
        raise BadCell(_("“%(cell)s” is not a date with a day, a month and a year."), cell=cell)

    if order is None:
        possible = set(dates.values())
        if len(possible) > 1:
            raise DateOrderUnknown
        return possible.pop()

    if order in dates:
        return dates[order]
    if order is DateOrder.DAY_FIRST:
        raise BadCell(_("“%(cell)s” is not a date with the day first."), cell=cell)
    raise BadCell(_("“%(cell)s” is not a date with the month first."), cell=cell)


def means_no_date(cell: Cell) -> bool:
    """Whether it is empty, or says something like “TBD”."""
    return bool(_NO_DATE.fullmatch(fold(str(cell))))


def resembles_date(cell: Cell) -> bool:
    """Whether a date was meant, even a bad one such as “15/01”. “Rua 25 de Março” is none."""
    text = _without_time(cell)
    if _dates_by_order(cell) or _DAY_AND_MONTH.search(text):
        return True

    words = set(_WORD.findall(text)) - _FILLERS - _RANGE_WORDS
    if words:
        return words <= _MONTH_NUMBERS.keys()
    return bool(_JOINED_FIGURES.search(text))


def date_orders_shown(cells: Iterable[Cell]) -> set[DateOrder]:
    """The orders of day and month that some date gives away, as 22/01/2027 does."""
    shown: set[DateOrder] = set()
    for cell in set(cells):
        dates = _dates_by_order(cell)
        if len(dates) == 1:
            shown.update(dates)
    return shown


@lru_cache(maxsize=4096)
def _dates_by_order(cell: Cell) -> dict[DateOrder, date]:
    """The cell's date under each order of day and month that makes one of it."""
    if isinstance(cell, date):
        return _dates(DateOrder, year=f"{cell.year:04}", month=str(cell.month), day=str(cell.day))

    text = _without_time(cell)
    if serial := _SERIAL.fullmatch(text):
        return _dates_by_order(_SERIAL_ZERO + timedelta(days=int(serial["days"])))

    if compact := _WITHOUT_MARKS.fullmatch(text):
        text = " ".join(part for part in compact.groups() if part)

    if figures := _IN_FIGURES.fullmatch(text):
        return _from_figures(figures["first"], figures["second"], figures["third"])
    return _from_words(text)


def _without_time(cell: Cell) -> str:
    return _TIME.sub("", fold(str(cell)))


def _from_figures(first: str, second: str, third: str) -> dict[DateOrder, date]:
    if len(first) == 4:
        return _dates(DateOrder, year=first, month=second, day=third)

    day_first = _dates([DateOrder.DAY_FIRST], year=third, month=second, day=first)
    month_first = _dates([DateOrder.MONTH_FIRST], year=third, month=first, day=second)
    return day_first | month_first


def _from_words(text: str) -> dict[DateOrder, date]:
    words = _WORD.findall(text)
    if any(word not in _MONTH_NUMBERS and word not in _FILLERS for word in words):
        return {}

    months = [_MONTH_NUMBERS[word] for word in words if word in _MONTH_NUMBERS]
    shape = _WORD.sub(lambda word: "M" if word[0] in _MONTH_NUMBERS else "", text)
    for pattern in _IN_WORDS:
        if match := pattern.fullmatch(shape):
            month = months[-1]  # “mar” is also Tuesday, but a weekday comes before the month
            return _dates(DateOrder, year=match["year"], month=str(month), day=match["day"])

    return {}


def _dates(orders: Iterable[DateOrder], year: str, month: str, day: str) -> dict[DateOrder, date]:
    """This date under each of the orders, or nothing if there is no such date."""
    if len(year) == 2:
        year = "20" + year

    try:
        found = date(int(year), int(month), int(day))
    except (ValueError, OverflowError):
        return {}

    return dict.fromkeys(orders, found) if found.year in YEARS else {}
