"""Refuse to save a form whose subject changed after its page was opened.

The page carries a hidden fingerprint of what it showed, so no table needs a version column.
`parts/form_errors.html` draws that field, and who changed what.
"""

import hashlib
from collections.abc import Sequence
from typing import NamedTuple

from django.db.models import Model
from django.forms import BaseForm
from django.utils.translation import gettext as _

from planner.common import history
from planner.common.models import Change
from planner.common.views.addresses import as_id

MOST_CHANGES = 10


class Seen(NamedTuple):
    value: str  # of the hidden field: the fingerprint, and the id of the history's latest entry
    changes: Sequence[Change]  # those that made this save stale


def refuse_if_stale(
    form: BaseForm, shown: object, records: Sequence[Model] = (), notice: str = ""
) -> None:
    """Make a posted form invalid if `shown` is no longer what its page was opened on.

    Call it for GET and POST alike, in a view under `once`, when the form has all its fields.
    `shown` is any value whose repr() is the same in every language and process. The history of
    `records` says what changed. A form that overwrites nothing, such as a delivery, gives its
    own `notice` of what happened.

    The page comes back with the new fingerprint, so a second save is deliberate. A POST with no
    fingerprint did not come from a page, and passes.
    """
    fingerprint = hashlib.sha256(repr(shown).encode()).hexdigest()[:16]
    seen_fingerprint, _dash, seen_entry = form.data.get("seen", fingerprint).partition("-")

    changes: list[Change] = []
    if seen_fingerprint != fingerprint:
        kept = _("Nothing was saved, and what you typed is still below.")
        if notice:
            sentences = [notice, kept, _("Check it and save again.")]
        else:
            changed = _("Someone else changed this after you opened the page.")
            sentences = [changed, kept, _("Saving again replaces their change with yours.")]
        form.add_error(None, " ".join(sentences))

        for record in records:
            later = history.changes_to(record).filter(pk__gt=as_id(seen_entry) or 0)
            changes += reversed(later[:MOST_CHANGES])

    latest_entry = Change.objects.values_list("pk", flat=True).first()
    form.seen = Seen(f"{fingerprint}-{latest_entry or 0}", changes)  # type: ignore[attr-defined]
