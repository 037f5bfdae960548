"""Record steel as cut, take that back, and put pieces that no pour needs on the rack."""

from collections import Counter
from collections.abc import Mapping
from datetime import date

from django.utils import timezone
from django.utils.translation import gettext as _

from orders.models import SteelKind
from planner.common import history
from planner.common.history import Actor
from planner.common.lock import factory_lock
from planner.common.models import Change
from planner.common.refusal import Refusal
from planner.production import rack
from planner.production.models import Cutting, RackChange
from planner.production.patterns import (
    Lengths,
    Patterns,
    from_stored,
    in_words,
    to_stored,
    total_mm,
)


@factory_lock()
def record(user: Actor, kind: SteelKind, day: date, patterns: Patterns) -> Cutting:
    """Record bars as cut for that day's pours, which may be still to come."""
    today = timezone.localdate()
    cutting = Cutting.objects.create(
        kind=kind,
        date=day,
        cut_on=min(day, today),
        bars=patterns.to_stored(),
        pieces=to_stored(patterns.pieces),
        new_bars=patterns.new_bars.total(),
        new_mm=total_mm(patterns.new_bars),
        taken_mm=total_mm(patterns.taken),
        kept_mm=total_mm(patterns.kept),
        scrap_mm=patterns.scrap_mm,
        recorded_by=user,
    )

    # What was cut is a fact, even where the rack's books had no such offcut.
    in_the_books = patterns.taken & rack.offcuts()[kind.pk]
    _change_rack(cutting, {length_mm: -number for length_mm, number in in_the_books.items()})
    _change_rack(cutting, patterns.kept)

    history.log(user, cutting, Change.Action.CUT, after=rack.facts(patterns.pieces))
    return cutting


@factory_lock()
def remove(user: Actor, cutting: Cutting) -> None:
    """Take back a cutting that never happened. Refused where its offcuts were cut up since."""
    gained: Lengths = Counter()
    for change in cutting.rack_changes.all():
        if later_count := _count_after(change):
            # The count saw the rack as it is, so its result must stand.
            later_count.change += change.change
            later_count.save(update_fields=["change"])
        else:
            gained[change.length_mm] += change.change

    gone = +gained - rack.offcuts()[cutting.kind_id]
    if gone:
        text = _("Offcuts that this left were cut up since: %(offcuts)s. Undo that cutting first.")
        raise Refusal(text % {"offcuts": in_words(gone)})

    history.log(user, cutting, Change.Action.UNCUT, after=rack.facts(cutting.patterns.pieces))
    cutting.delete()


@factory_lock()
def give_up(user: Actor, cutting: Cutting, pieces: Lengths, *, to_rack: bool) -> None:
    """Stop keeping pieces for a pour. They become offcuts, or else they count as used."""
    before = from_stored(cutting.pieces)
    after = before - pieces
    cutting.pieces = to_stored(after)

    if to_rack:
        cutting.kept_mm += total_mm(pieces)
        _change_rack(cutting, pieces)

    cutting.save()
    history.log(user, cutting, Change.Action.EDITED, rack.facts(before), rack.facts(after))


def _change_rack(cutting: Cutting, changes: Mapping[int, int]) -> None:
    today = timezone.localdate()
    RackChange.objects.bulk_create(
        RackChange(kind=cutting.kind, length_mm=mm, change=change, date=today, cutting=cutting)
        for mm, change in changes.items()
    )


def _count_after(change: RackChange) -> RackChange | None:
    counts = RackChange.objects.filter(kind=change.kind_id, cutting=None)
    return counts.filter(length_mm=change.length_mm, pk__gt=change.pk).order_by("pk").first()
