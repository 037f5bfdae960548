"""Which days the factory works, and which days a form is out of use."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, timedelta

from django.db.models import Q

from planner.plant.models import (
    Downtime,
    ExtraWorkday,
    Factory,
    FormerWeek,
    Holiday,
    InactivePeriod,
)


def dates(first: date, last: date) -> Iterator[date]:
    """Both ends included."""
    return (first + timedelta(offset) for offset in range((last - first).days + 1))


class WorkingDays:
    """The whole calendar, read once. A past day follows the working week that held then."""

    def __init__(self, factory: Factory) -> None:
        self._week = factory.workdays
        self._former_weeks = list(FormerWeek.objects.order_by("last_day"))
        self._extra_days = set(ExtraWorkday.objects.values_list("date", flat=True))

        self._holidays: set[date] = set()
        for first, last in Holiday.objects.values_list("first_day", "last_day"):
            self._holidays.update(dates(first, last))

    def is_open(self, day: date) -> bool:
        if day in self._extra_days:
            return True
        return day not in self._holidays and day.weekday() in self._week_of(day)

    def _week_of(self, day: date) -> list[int]:
        for former in self._former_weeks:
            if day <= former.last_day:
                return former.workdays
        return self._week


def closed_dates(first: date, last: date) -> set[date]:
    working_days = WorkingDays(Factory.get())
    return {day for day in dates(first, last) if not working_days.is_open(day)}


def down_dates(first: date, last: date) -> dict[int, set[date]]:
    """The days of each form's downtime, by form id."""
    down: dict[int, set[date]] = defaultdict(set)
    for stop in Downtime.objects.filter(first_day__lte=last, last_day__gte=first):
        down[stop.form_id].update(dates(max(first, stop.first_day), min(last, stop.last_day)))
    return down


def inactive_dates(first: date, last: date) -> dict[int, set[date]]:
    """The days on which each form was switched off or archived, by form id."""
    not_over = Q(last_day=None) | Q(last_day__gte=first)

    inactive: dict[int, set[date]] = defaultdict(set)
    for period in InactivePeriod.objects.filter(not_over, first_day__lte=last):
        end = min(last, period.last_day or last)
        inactive[period.form_id].update(dates(max(first, period.first_day), end))
    return inactive
