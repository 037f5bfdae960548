"""The pours that the floor was told to cast, and has not recorded.

A release withdraws only the pours that are still to come. Earlier ones stay scheduled, so that a
past day can be recorded from the sheet that the crew had then.
"""

from collections import defaultdict
from datetime import date
from typing import NamedTuple

from django.db.models import F, Min, QuerySet
from django.utils import timezone

from planner.plans.models import Batch, Plan, Pour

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


def hand_over_to(plan: Plan) -> None:
    """Put the pours of a plan that is being released in place of those that it replaces."""
    first_day = min(plan.start_date, timezone.localdate())
    replaced = Pour.objects.filter(scheduled=True, date__gte=first_day)

    # The new plan works around these, so one is due again if its casting is undone.
    cast_in_place = replaced.filter(casting__form=F("form__form"), casting__date=F("date"))

    replaced.exclude(pk__in=cast_in_place).update(scheduled=False)
    plan.pours.update(scheduled=True)


def contents(pours: QuerySet[Pour]) -> dict[Place, Contents]:
    """What each of these pours holds, in terms that are the same in every plan."""
    by_pour: dict[int, Contents] = defaultdict(list)
    batches = Batch.objects.filter(pour__in=pours).order_by("pour", "pk")  # as its index has them
    rows = batches.values_list("pour", "line__line", "line__beam_type", "count")
    for pour_id, line_id, beam_type_id, count in rows:
        by_pour[pour_id].append([line_id, beam_type_id, count])

    places = pours.values_list("pk", "date", "form__form")
    return {Place(day, form_id): by_pour[pk] for pk, day, form_id in places}
