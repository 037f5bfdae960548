"""Dates and ids in a page's address."""

from datetime import date

from django.http import HttpRequest

SANE_YEARS = range(2000, 2200)
MAX_ID_DIGITS = 17  # more could overflow the database's integers


class DateConverter:
    """Any date can be linked to, such as the day before the first. Only sane ones are found."""

    regex = r"\d{4}-\d\d-\d\d"

    def to_python(self, text: str) -> date:
        day = date.fromisoformat(text)
        if day.year not in SANE_YEARS:
            raise ValueError(text)
        return day

    def to_url(self, day: date | str) -> str:
        return str(day)


def date_in(request: HttpRequest, name: str) -> date | None:
    """The date that a filter in the address holds, if it is one."""
    try:
        day = date.fromisoformat(request.GET.get(name, ""))
    except ValueError:
        return None
    return day if day.year in SANE_YEARS else None


def chosen_id(request: HttpRequest, name: str) -> int | None:
    """The id that a filter in the address holds, if it is one."""
    return as_id(request.GET.get(name, ""))


def as_id(text: str) -> int | None:
    """The text as a row's id, if it can be one."""
    if text.isdecimal() and len(text) <= MAX_ID_DIGITS:
        return int(text)
    return None
