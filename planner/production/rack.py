"""The rack of offcuts: what is on it, changing it, and counting it.

A count sees all offcuts of one kind. `planner.common.counts` has the rule for earlier records.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping
from datetime import date, datetime, timedelta

from django.db.models import Sum
from django.utils import timezone
from django.utils.translation import gettext as _

from orders.models import SteelKind
from planner.common import counts, history
from planner.common.history import Actor
from planner.common.lengths import in_metres
from planner.common.lock import factory_lock
from planner.common.models import Change
from planner.common.refusal import Refusal
from planner.production.models import Cutting, RackChange
from planner.production.patterns import Lengths, in_words


def offcuts() -> dict[int, Lengths]:
    """What is on the rack, by kind id."""
    sums = RackChange.objects.values_list("kind", "length_mm").annotate(number=Sum("change"))

    found: dict[int, Lengths] = defaultdict(Counter)
    for kind_id, length_mm, number in sums.filter(number__gt=0):
        found[kind_id][length_mm] = number
    return found


@factory_lock()
def count(user: Actor, kind: SteelKind, counted: Mapping[int, int]) -> None:
    """Set how many offcuts there are of these lengths, and confirm those of all other lengths."""
    before = offcuts()[kind.pk]
    differing = {mm: number for mm, number in counted.items() if number != before[mm]}
    _add_rows(kind, {mm: number - before[mm] for mm, number in differing.items()}, timezone.now())

    expected = {length_mm: before[length_mm] for length_mm in differing}
    history.log(user, kind, Change.Action.COUNTED, facts(expected), facts(differing))


def last_counted_at(kind: SteelKind) -> datetime | None:
    """From the history, which also has the counts that found nothing to change."""
    entries = history.changes_to(kind).filter(action=Change.Action.COUNTED, at__lte=timezone.now())
    return entries.values_list("at", flat=True).first()


def change(cutting: Cutting, changes: Mapping[int, int], day: date, earliest: datetime) -> None:
    """Put offcuts on the rack, or take them off. That was on `day`, or since the `earliest`."""
    counted_at = last_counted_at(cutting.kind)
    in_doubt = {}
    day_before = counts.end_of(day - timedelta(1))
    if changes and counted_at and min(earliest, day_before) < counted_at <= counts.end_of(day):
        in_doubt[str(cutting.kind)] = counted_at
    moment = counts.moment_of(day, in_doubt)

    if counted_at and moment < counted_at:
        _leave_as_counted(cutting.kind, changes, counted_at)
    else:
        # What was cut is a fact, even where the rack's books had no such offcut.
        on_rack = offcuts()[cutting.kind_id]
        changes = {mm: max(number, -on_rack[mm]) for mm, number in changes.items()}
    _add_rows(cutting.kind, changes, moment, cutting)


def take_back(cutting: Cutting) -> None:
    """Undo what a cutting did to the rack. Refused where its offcuts were cut up since."""
    counted_at = last_counted_at(cutting.kind)
    gained: Lengths = Counter()
    for row in cutting.rack_changes.all():
        if counted_at and row.happened_at < counted_at:
            _leave_as_counted(cutting.kind, {row.length_mm: -row.change}, counted_at)
        else:
            gained[row.length_mm] += row.change

    if gone := +gained - offcuts()[cutting.kind_id]:
        text = _("Offcuts that this left were cut up since: %(offcuts)s. Undo that cutting first.")
        raise Refusal(text % {"offcuts": in_words(gone)})
    cutting.rack_changes.all().delete()


def _leave_as_counted(kind: SteelKind, changes: Mapping[int, int], counted_at: datetime) -> None:
    """The count has seen these changes, so it found that much less than the books said then."""
    _add_rows(kind, {length_mm: -number for length_mm, number in changes.items()}, counted_at)
    if changes:
        counts.note_left_as_counted(str(kind))


def _add_rows(
    kind: SteelKind, changes: Mapping[int, int], moment: datetime, cutting: Cutting | None = None
) -> None:
    when = {"date": timezone.localdate(moment), "happened_at": moment}
    RackChange.objects.bulk_create(
        RackChange(kind=kind, length_mm=length_mm, change=number, cutting=cutting, **when)
        for length_mm, number in changes.items()
        if number
    )


def facts(lengths: Mapping[int, int]) -> history.Facts:
    """Numbers of pieces or offcuts for the history, as text in no particular language."""
    longest_first = sorted(lengths, reverse=True)
    return {f"{in_metres(length_mm)} m": str(lengths[length_mm]) for length_mm in longest_first}
