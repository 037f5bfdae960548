"""Which of the schedule's coming pours a draft would change, day by day."""

from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from planner.plans.layouts import Layout, layouts_of
from planner.plans.models import Plan
from planner.plans.schedule import scheduled_pours
from planner.plans.schedule.scheduled_pours import Place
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
    first_in_full: list[PourChange]

    @property
    def count(self) -> int:
        return sum(len(day.changed) + len(day.dropped) + len(day.added) for day in self.days)


def against_the_schedule(plan: Plan, schedule: Plan) -> PourChanges:
    before = scheduled_pours.contents(scheduled_pours.coming())
    after = scheduled_pours.contents(plan.pours.all())
    names = dict(Form.objects.values_list("pk", "name"))

    differing = sorted(place for place in before | after if before.get(place) != after.get(place))
    days: dict[date, DayChange] = {}
    for place in differing:
        day = days.setdefault(place.date, DayChange(place.date))
        if place not in after:
            day.dropped.append(names[place.form_id])
        elif place not in before:
            day.added.append(names[place.form_id])
        else:
            day.changed.append(names[place.form_id])

    first = differing[:MOST_IN_FULL]
    old = _layouts_at(schedule, [place for place in first if place in before])
    new = _layouts_at(plan, first)
    in_full = [
        PourChange(place.date, names[place.form_id], old.get(place), new.get(place))
        for place in first
    ]

    kept = sum(before[place] == after.get(place) for place in before)
    return PourChanges(kept, list(days.values()), in_full)


def _layouts_at(plan: Plan, places: list[Place]) -> dict[Place, Layout]:
    pours = plan.pours.filter(
        date__in={place.date for place in places},
        form__form__in={place.form_id for place in places},
    )
    layouts = {Place(each.date, each.form_id): each for each in layouts_of(plan, pours)}
    return {place: layouts[place] for place in places if place in layouts}
