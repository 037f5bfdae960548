"""Dates as the factory floor says them."""

from datetime import date
from functools import lru_cache

from django.utils import timezone
from django.utils.dateformat import format as format_date
from django.utils.translation import get_language, pgettext


def day_name(day: date, *, year: bool | None = None) -> str:
    """Such as "Tue 12 Jan". Unless told, the year is added when it is not near."""
    if year is None:
        year = abs((day - timezone.localdate()).days) > 180
    return _day_name(day, year, get_language())


@lru_cache(maxsize=10_000)
def _day_name(day: date, year: bool, language: str | None) -> str:
    weekdays = pgettext("short weekdays", "Mon Tue Wed Thu Fri Sat Sun").split()
    # Translators: in the letters of Django's date filter.
    text = format_date(day, pgettext("date format", "j M"))
    return f"{weekdays[day.weekday()]} {text}" + (f" {day.year}" if year else "")
