"""Save, remove and restore simple records, such as sections, each with its line of history."""

from __future__ import annotations

from typing import Any

from django.db.models import ProtectedError
from django.forms import ModelForm

from planner.common import history
from planner.common.history import Actor
from planner.common.lock import factory_lock
from planner.common.models import Change


@factory_lock()
def save(user: Actor, form: ModelForm[Any], before: history.Facts | None) -> Any:
    """Save a valid form. `before` holds the record's earlier facts, or is None for a new one."""
    record = form.save()
    action = Change.Action.CREATED if before is None else Change.Action.EDITED
    history.log(user, record, action, before, history.facts(record))
    return record


@factory_lock()
def remove(user: Actor, record: Any) -> bool:
    """Delete a record and return True, or archive it where others refer to it."""
    if hasattr(record, "check_removable"):
        record.check_removable()

    entry = history.change(user, record, Change.Action.DELETED)
    try:
        record.delete()
    except ProtectedError:
        record.archived = True
        record.save()
        entry.action = Change.Action.ARCHIVED
    entry.save()
    return entry.action == Change.Action.DELETED


@factory_lock()
def restore(user: Actor, record: Any) -> None:
    """Take a record out of the archive, if it is there."""
    if getattr(record, "archived", False):
        record.archived = False
        record.save()
        history.log(user, record, Change.Action.RESTORED)
