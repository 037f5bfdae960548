"""Which days the factory works, and which days a form is down."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, timedelta

from planner.plant.models import Downtime, Factory, Holiday


def dates(first: date, last: date) -> Iterator[date]:
    """Both ends included."""
    return (first + timedelta(offset) for offset in range((last - first).days + 1))


def closed_dates(first: date, last: date) -> set[date]:
    workdays = Factory.get().workdays
    closed = {day for day in dates(first, last) if day.weekday() not in workdays}
    for holiday in Holiday.objects.filter(first_day__lte=last, last_day__gte=first):
        closed.update(dates(max(first, holiday.first_day), min(last, holiday.last_day)))
    return closed


def down_dates(first: date, last: date) -> dict[int, set[date]]:
    """By form id."""
    down: dict[int, set[date]] = defaultdict(set)
    for stop in Downtime.objects.filter(first_day__lte=last, last_day__gte=first):
        down[stop.form_id].update(dates(max(first, stop.first_day), min(last, stop.last_day)))
    return down
