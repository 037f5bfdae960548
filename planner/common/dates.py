"""Dates: their short names, the form field that takes one, and the latest of several."""

from datetime import date
from functools import lru_cache
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.dateformat import format as format_date
from django.utils.translation import get_language, gettext, pgettext

YEARS = range(2000, 2100)  # a typed date outside these is a slip
NEAR_DAYS = 180


def day_name(day: date, *, year: bool | None = None) -> str:
    """Such as "Tue 12 Jan". Unless told, the year is added when it is not near."""
    if year is None:
        year = abs((day - timezone.localdate()).days) > NEAR_DAYS
    return _day_name(day, year, get_language())


@lru_cache(maxsize=10_000)
def _day_name(day: date, year: bool, language: str | None) -> str:
    """`language` is there for the cache, which must keep the languages apart."""
    weekdays = pgettext("short weekdays", "Mon Tue Wed Thu Fri Sat Sun").split()
    # Translators: in the letters of Django's date filter.
    day_and_month = format_date(day, pgettext("date format", "j M"))

    name = f"{weekdays[day.weekday()]} {day_and_month}"
    if year:
        name += f" {day.year}"
    return name


class DateInput(forms.DateInput):
    """The browser's date picker, which shows local dates but exchanges ISO ones."""

    input_type = "date"

    def __init__(self, attrs: dict[str, Any] | None = None) -> None:
        limits = {"min": f"{YEARS[0]}-01-01", "max": f"{YEARS[-1]}-12-31"}
        super().__init__(limits | (attrs or {}), format="%Y-%m-%d")


class DayField(forms.DateField):
    """A date from the picker, in a plausible year."""

    widget = DateInput

    def validate(self, value: Any) -> None:
        super().validate(value)
        if value and value.year not in YEARS:
            raise forms.ValidationError(gettext("Check the year: %(year)s.") % {"year": value.year})


def latest(*dates: date | None) -> date | None:
    """The latest of the dates that are known, if any is."""
    return max(filter(None, dates), default=None)
