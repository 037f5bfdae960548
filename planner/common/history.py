"""Write and read the history of who changed what."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import Any, TypeAlias

from django.db.models import Model, QuerySet
from django.utils import translation

from planner.common.lengths import in_metres
from planner.common.models import Change

# A signed-in user, or None for a command. Any, because the user model lives in a higher layer.
Actor: TypeAlias = Any
Facts: TypeAlias = Mapping[str, str]


def facts(record: Model) -> dict[str, str]:
    """A record's editable fields, and its `more_facts()`, as text in no particular language."""
    found = {}
    with translation.override(None):
        for field in record._meta.fields:
            if field.editable and not field.primary_key and field.name != "password":
                value = getattr(record, field.name, None)
                if field.choices:
                    value = dict(field.flatchoices).get(value, value)
                found[str(field.verbose_name)] = _as_text(field.name, value)

        for field in record._meta.many_to_many:
            related = getattr(record, field.name).all()
            found[str(field.verbose_name)] = ", ".join(map(str, related))

        if hasattr(record, "more_facts"):
            found |= record.more_facts()
    return found


def _as_text(name: str, value: object) -> str:
    if isinstance(value, bool):
        return "✓" if value else "✗"
    if isinstance(value, int) and name.endswith("_mm"):
        return str(in_metres(value))
    if isinstance(value, Decimal):
        return f"{value.normalize():f}"
    if isinstance(value, date):
        return value.isoformat()
    return "" if value is None else str(value)


def _name_of(record: Model) -> str:
    """In no particular language. A record with a date in its name has a `stored_name()`."""
    with translation.override(None):
        return record.stored_name() if hasattr(record, "stored_name") else str(record)


def change(
    user: Actor, record: Model, action: str, before: Facts | None = None, after: Facts | None = None
) -> Change:
    """An unsaved entry that holds only what differs."""
    before = before or {}
    after = after or {}

    details = []
    for label in {**after, **before}:
        old = before.get(label, "")
        new = after.get(label, "")
        if old != new:
            details.append([label, old, new])
    return Change(
        model=record._meta.label_lower,
        subject_id=record.pk,
        subject=_name_of(record),
        action=action,
        details=details,
        user=user,
    )


def log(
    user: Actor, record: Model, action: str, before: Facts | None = None, after: Facts | None = None
) -> None:
    """Save an entry, unless it is for an edit that changed nothing."""
    entry = change(user, record, action, before, after)
    if entry.details or action != Change.Action.EDITED:
        entry.save()


def changes_to(record: Model) -> QuerySet[Change]:
    entries = Change.objects.filter(model=record._meta.label_lower, subject_id=record.pk)
    return entries.select_related("user")
