"""Keep free stock as it was counted, when a movement happened before the count.

`planner.common.counts` has the rule. A count sees the free beams of its type, and no held ones.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from datetime import date, datetime

from django.db.models import QuerySet
from django.utils import timezone

from orders.models import Movement
from planner.common import counts


def standing_counts() -> QuerySet[Movement]:
    """The counts that nobody has undone."""
    return Movement.objects.filter(kind=Movement.Kind.COUNT, typed=True, undo=None)


def counts_after(moment: datetime, beam_type_ids: Collection[int]) -> QuerySet[Movement]:
    """The earliest first. One that was made with the clock ahead has not seen anything yet."""
    later = standing_counts().filter(at__gt=moment, at__lte=timezone.now())
    return later.filter(beam_type__in=beam_type_ids).order_by("pk")


def counted_during(first: date, last: date, beam_type_ids: Collection[int]) -> counts.Counted:
    rows = standing_counts().filter(beam_type__in=beam_type_ids, at__date__range=(first, last))
    rows = rows.select_related("beam_type__section").order_by("pk")
    return {str(count.beam_type): count.at for count in rows}


def place_in_time(movements: list[Movement], day: date, earliest: date | None = None) -> None:
    """Give its moment to a new record of that day, which may really be of the `earliest`."""
    counted = counted_during(min(earliest or day, day), day, _free_beams_found(movements))
    happening_at(counts.moment_of(day, counted), movements)


def happening_at(moment: datetime, movements: list[Movement]) -> list[Movement]:
    for movement in movements:
        movement.happened_at = moment
    return movements


def upholding(movements: Sequence[Movement]) -> list[Movement]:
    """The rows that cancel what these movements would do to stock that was counted since."""
    by_moment = defaultdict(list)
    for movement in movements:
        if movement.kind != Movement.Kind.COUNT:
            by_moment[movement.happened_at].append(movement)

    rows = []
    for moment, together in by_moment.items():
        found = _free_beams_found(together)
        for count in counts_after(moment, list(found)).select_related("beam_type__section"):
            if beams := found.pop(count.beam_type_id, 0):  # only for the first count of a type
                rows.append(_upholding(count, -beams))
    return rows


def _upholding(count: Movement, free: int) -> Movement:
    counts.note_left_as_counted(str(count.beam_type))
    return Movement(
        kind=count.kind, beam_type_id=count.beam_type_id, free=free, upholds=count, date=count.date
    )


def _free_beams_found(movements: Sequence[Movement]) -> dict[int, int]:
    """By beam type id, the free beams that appear or vanish. Some others only change hands."""
    free: Counter[int] = Counter()
    in_the_yard: Counter[int] = Counter()
    for movement in movements:
        free[movement.beam_type_id] += movement.free
        in_the_yard[movement.beam_type_id] += movement.free + movement.held

    return {
        type_id: min(free[type_id], in_the_yard[type_id], key=abs)
        for type_id in free
        if free[type_id] * in_the_yard[type_id] > 0
    }
