"""Find days on which, by the ledger's dates, beams had left before they were made."""

from collections import Counter, defaultdict
from datetime import date, timedelta
from typing import NamedTuple

from django.db.models import F, Q, Sum

from orders.models import BeamType, Movement
from orders.stock.ledger import Kind

# Nobody knows when the beams that a count found were cast. They are taken to be this old.
AGE_OF_COUNTED_BEAMS = timedelta(30)


class Shortage(NamedTuple):
    beam_type: BeamType
    until: date  # the first day on which the yard had enough again


def find_shortage(beam_type_ids: set[int], since: date) -> Shortage | None:
    """Equal beams cannot be told apart, so it is enough that the yard was never short of a type."""
    for beam_type_id, changes in _changes_after(since, beam_type_ids).items():
        beam_type = BeamType.objects.get(pk=beam_type_id)
        in_yard = beam_type.free + beam_type.lines.aggregate(held=Sum("ready", default=0))["held"]

        for later_day in sorted(changes, reverse=True):
            in_yard -= changes[later_day]
            if in_yard < 0:
                return Shortage(beam_type, later_day)
    return None


def _changes_after(day: date, beam_type_ids: set[int]) -> dict[int, Counter[date]]:
    """By beam type id, how its beams in the yard rose or fell on each later day."""
    later = Movement.objects.filter(beam_type__in=beam_type_ids, date__gt=day).order_by()
    is_counted = Q(kind=Kind.COUNT, upholds=None)  # a row that upholds a count has found no beams
    by_day = later.annotate(is_counted=is_counted).values_list("beam_type", "is_counted", "date")
    sums = by_day.annotate(net=Sum(F("free") + F("held")))

    changes: dict[int, Counter[date]] = defaultdict(Counter)
    for beam_type_id, counted, changed_on, change in sums:
        if counted and change > 0:
            changed_on -= AGE_OF_COUNTED_BEAMS
        if changed_on > day:
            changes[beam_type_id][changed_on] += change
    return changes
