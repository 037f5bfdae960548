"""Dates as the factory floor says them."""

from datetime import date

from django.utils import timezone
from django.utils.dateformat import format as format_date


def day_name(day: date, *, year: bool | None = None) -> str:
    """Such as "Tue 12 Jan". Unless told, the year is added when it is not near."""
    if year is None:
        year = abs((day - timezone.localdate()).days) > 180
    return format_date(day, "D j M Y" if year else "D j M")
