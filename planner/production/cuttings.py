"""Record steel as cut, take that back, and put pieces that no pour needs on the rack."""

from datetime import date, datetime

from django.utils import timezone

from orders.models import SteelKind
from planner.common import history
from planner.common.history import Actor
from planner.common.lock import factory_lock
from planner.common.models import Change
from planner.production import rack
from planner.production.models import Cutting
from planner.production.patterns import Lengths, Patterns, from_stored, to_stored, total_mm


@factory_lock()
def record(
    user: Actor, kind: SteelKind, day: date, patterns: Patterns, planned_at: datetime
) -> Cutting:
    """Record bars as cut for that day's pours, which may be still to come.

    Steel is often cut ahead, so that may have happened at any time since it was planned.
    """
    cutting = Cutting.objects.create(
        kind=kind,
        date=day,
        cut_on=min(day, timezone.localdate()),
        bars=patterns.to_stored(),
        pieces=to_stored(patterns.pieces),
        new_bars=patterns.new_bars.total(),
        new_mm=total_mm(patterns.new_bars),
        taken_mm=total_mm(patterns.taken),
        kept_mm=total_mm(patterns.kept),
        scrap_mm=patterns.scrap_mm,
        recorded_by=user,
    )

    taken = {length_mm: -number for length_mm, number in patterns.taken.items()}
    rack.change(cutting, taken, cutting.cut_on, planned_at)
    rack.change(cutting, patterns.kept, cutting.cut_on, planned_at)

    history.log(user, cutting, Change.Action.CUT, after=rack.facts(patterns.pieces))
    return cutting


@factory_lock()
def remove(user: Actor, cutting: Cutting) -> None:
    """Take back a cutting that never happened."""
    rack.take_back(cutting)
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
        rack.change(cutting, pieces, timezone.localdate(), timezone.now())

    cutting.save()
    history.log(user, cutting, Change.Action.EDITED, rack.facts(before), rack.facts(after))
