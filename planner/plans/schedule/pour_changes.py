"""Which of the schedule's coming pours a draft would change, day by day."""

from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from django.db.models import QuerySet

from planner.plans.layouts import Layout, layouts_of
from planner.plans.models import Plan, Pour
from planner.plans.schedule import scheduled_pours
from planner.plans.schedule.scheduled_pours import Place, same_beams
from planner.plant.models import Form

MOST_IN_FULL = 40


@dataclass
class DayChange:
    """The names of the forms whose pours differ on one day."""

    date: date
    changed: list[str] = field(default_factory=list)
    dropped: list[str] = field(default_factory=list)
    added: list[str] = field(default_factory=list)


class PourChange(NamedTuple):
    date: date
    form: str
    before: Layout | None
    after: Layout | None


@dataclass(frozen=True)
class PourChanges:
    kept: int
    days: list[DayChange]
    first_places: list[Place]  # those that `in_full` is for

    @property
    def count(self) -> int:
        return sum(len(day.changed) + len(day.dropped) + len(day.added) for day in self.days)


def against_the_schedule(plan: Plan) -> PourChanges:
    before = scheduled_pours.contents(scheduled_pours.coming())
    after = scheduled_pours.contents(scheduled_pours.still_to_cast(plan))
    names = dict(Form.objects.values_list("pk", "name"))

    kept = {place for place in before if same_beams(before[place], after.get(place))}
    differing = sorted((before.keys() | after.keys()) - kept)
    days: dict[date, DayChange] = {}
    for place in differing:
        day = days.setdefault(place.date, DayChange(place.date))
        if place not in after:
            day.dropped.append(names[place.form_id])
        elif place not in before:
            day.added.append(names[place.form_id])
        else:
            day.changed.append(names[place.form_id])

    return PourChanges(len(kept), list(days.values()), differing[:MOST_IN_FULL])


def in_full(places: list[Place], plan: Plan, schedule: Plan) -> list[PourChange]:
    """The beams at these places, before and after."""
    names = dict(Form.objects.values_list("pk", "name"))
    dates = [place.date for place in places]

    old = _layouts_by_place(schedule, scheduled_pours.coming().filter(plan=schedule), dates)
    new = _layouts_by_place(plan, scheduled_pours.still_to_cast(plan), dates)
    return [
        PourChange(place.date, names[place.form_id], old.get(place), new.get(place))
        for place in places
    ]


def _layouts_by_place(plan: Plan, pours: QuerySet[Pour], dates: list[date]) -> dict[Place, Layout]:
    layouts = layouts_of(plan, pours.filter(date__in=dates))
    return {Place(layout.date, layout.form_id): layout for layout in layouts}
