"""Dates as the factory floor says them."""

from datetime import date
from functools import lru_cache
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.dateformat import format as format_date
from django.utils.translation import get_language, gettext, pgettext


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


YEARS = range(2000, 2100)


class DateInput(forms.DateInput):
    """The browser's date picker, which shows local dates but exchanges ISO ones."""

    input_type = "date"

    def __init__(self, attrs: dict[str, Any] | None = None) -> None:
        limits = {"min": f"{YEARS[0]}-01-01", "max": f"{YEARS[-1]}-12-31"}
        super().__init__(limits | (attrs or {}), "%Y-%m-%d")


class DayField(forms.DateField):
    widget = DateInput

    def validate(self, value: Any) -> None:
        super().validate(value)
        if value and value.year not in YEARS:
            raise forms.ValidationError(gettext("Check the year: %(year)s.") % {"year": value.year})


def latest(*dates: date | None) -> date | None:
    return max(filter(None, dates), default=None)
