"""The pours that the floor was told to cast, and has not recorded.

A release withdraws only the pours that are still to come. Earlier ones stay scheduled, so that a
past day can be recorded from the sheet that the crew had then.
"""

from collections import Counter, defaultdict
from datetime import date
from typing import NamedTuple

from django.db.models import Min, QuerySet
from django.utils import timezone

from planner.plans.models import Batch, Plan, Pour
from planner.production.models import CastBatch

Contents = list[list[int | None]]  # for each batch: its order line, beam type and count


class Place(NamedTuple):
    date: date
    form_id: int


def waiting() -> QuerySet[Pour]:
    return Pour.objects.not_cast().filter(scheduled=True)


def coming() -> QuerySet[Pour]:
    """Those of today and later. Some of them may be blocked."""
    return waiting().filter(date__gte=timezone.localdate())


def left_of(schedule: Plan) -> QuerySet[Pour]:
    """With the schedule's own missed ones. What an earlier one missed was planned again."""
    return waiting().filter(date__gte=min(schedule.start_date, timezone.localdate()))


def next_day_after(day: date) -> date | None:
    """The first later day that has a pour waiting."""
    return waiting().filter(date__gt=day).aggregate(first=Min("date"))["first"]


def still_to_cast(plan: Plan) -> QuerySet[Pour]:
    """A plan brought up to date: its pours, less past days and those cast already as planned."""
    pours = plan.pours.not_cast().filter(date__gte=timezone.localdate())
    return pours.exclude(pk__in=cast_as_planned(pours))


def cast_as_planned(pours: QuerySet[Pour]) -> list[int]:
    """The ids of those whose form was filled with just their beams on their day, under any plan."""
    due = pours.filter(date__lte=timezone.localdate())

    cast: dict[Place, Counter[int]] = defaultdict(Counter)
    batches = CastBatch.objects.filter(casting__date__in=due.values("date"))
    rows = batches.values_list("casting__date", "casting__form", "beam_type", "count")
    for day, form_id, beam_type_id, count in rows:
        cast[Place(day, form_id)][beam_type_id] += count

    planned: dict[tuple[int, Place], Counter[int]] = defaultdict(Counter)
    columns = ("pour", "pour__date", "pour__form__form", "line__beam_type", "count")
    for pk, *place, beam_type_id, count in Batch.objects.filter(pour__in=due).values_list(*columns):
        planned[pk, Place(*place)][beam_type_id] += count

    return [pk for (pk, place), beams in planned.items() if beams == cast[place]]


def hand_over_to(pours: QuerySet[Pour]) -> None:
    """Put these pours in place of the scheduled ones of today and later."""
    replaced = Pour.objects.filter(scheduled=True, date__gte=timezone.localdate())

    # The new plan works around those cast in place, so one is due again if its casting is undone.
    replaced.exclude(pk__in=replaced.cast_in_place()).update(scheduled=False)
    pours.update(scheduled=True)


def contents(pours: QuerySet[Pour]) -> dict[Place, Contents]:
    """What each of these pours holds, in terms that are the same in every plan."""
    by_pour: dict[int, Contents] = defaultdict(list)
    batches = Batch.objects.filter(pour__in=pours).order_by("pour", "pk")  # as its index has them
    rows = batches.values_list("pour", "line__line", "line__beam_type", "count")
    for pour_id, line_id, beam_type_id, count in rows:
        by_pour[pour_id].append([line_id, beam_type_id, count])

    places = pours.values_list("pk", "date", "form__form")
    return {Place(day, form_id): by_pour[pk] for pk, day, form_id in places}


def same_beams(one: Contents | None, other: Contents | None) -> bool:
    """Whether two pours hold the same beams for the same lines, in whatever sequence."""
    return one == other or _tally(one or []) == _tally(other or [])


def _tally(batches: Contents) -> Counter[tuple[int | None, int | None]]:
    tally: Counter[tuple[int | None, int | None]] = Counter()
    for line_id, beam_type_id, count in batches:
        tally[line_id, beam_type_id] += count or 0
    return tally
