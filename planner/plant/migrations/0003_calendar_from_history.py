"""Read from the history since when each form, each downtime and the working week have held."""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import Any
from zoneinfo import ZoneInfo

from django.db import migrations
from django.utils import timezone

ONE_DAY = timedelta(1)
WEEKDAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]  # as the history spells them

Changes = list[tuple[Any, date]]


def read_history(apps: Any, schema_editor: Any) -> None:
    def rows(label: str) -> Any:
        return apps.get_model(label).objects.using(schema_editor.connection.alias)

    factory = rows("plant.Factory").first()
    zone = ZoneInfo(factory.time_zone if factory else "UTC")

    def changes_to(model: str, pk: int) -> Changes:
        """The record's changes in turn, each with its date at the factory."""
        changes = rows("orders.Change").filter(model=model, subject_id=pk).order_by("pk")
        return [(change, change.at.astimezone(zone).date()) for change in changes]

    for form in rows("plant.Form"):
        changes = changes_to("plant.form", form.pk)
        rows("plant.Form").filter(pk=form.pk).update(added_on=_created_on(changes))
        for first, last in _inactive_periods(form, changes, timezone.localdate(timezone=zone)):
            rows("plant.InactivePeriod").create(form_id=form.pk, first_day=first, last_day=last)

    for stop in rows("plant.Downtime"):
        entered_on = _created_on(changes_to("plant.downtime", stop.pk))
        rows("plant.Downtime").filter(pk=stop.pk).update(entered_on=entered_on)

    for change, day in changes_to("plant.factory", 1):
        for label, before, _after in change.details:
            week = [WEEKDAYS.index(name) for name in before.split(", ") if name in WEEKDAYS]
            if label == "Working days" and week:
                former_weeks = rows("plant.FormerWeek")
                former_weeks.get_or_create(last_day=day - ONE_DAY, defaults={"workdays": week})


def _created_on(changes: Changes) -> date | None:
    return next((day for change, day in changes if change.action == "created"), None)


def _inactive_periods(
    form: Any, changes: Changes, today: date
) -> Iterator[tuple[date, date | None]]:
    active = True
    archived = False
    since: date | None = None
    for change, day in changes:
        for label, _before, after in change.details:
            if label == "Active":
                active = after == "✓"
        if change.action in ("archived", "restored"):
            archived = change.action == "archived"

        if archived or not active:
            since = since or day
        elif since:
            if since < day:
                yield since, day - ONE_DAY
            since = None

    if form.archived or not form.active:
        yield since or today, None


class Migration(migrations.Migration):
    dependencies = [
        ("orders", "0001_initial"),
        ("plant", "0002_calendar_of_the_time"),
    ]

    operations = [migrations.RunPython(read_history)]
