"""Remember what was printed for the coming days, and find the paper that no longer holds."""

from collections.abc import Collection
from typing import NamedTuple

from django.utils import timezone

from planner.common.lock import factory_lock
from planner.floor.models import Printout
from planner.plans.layouts import Day
from planner.plans.schedule import scheduled_pours
from planner.plant.models import Form
from planner.production.models import Casting


class Void(NamedTuple):
    """A printout, and the forms that have to be printed again."""

    printout: Printout
    forms: list[Form]


@factory_lock()
def note(kind: str, day: Day, form_ids: Collection[int] = ()) -> None:
    """Note that the day was printed: all of it, or these forms again."""
    today = timezone.localdate()
    Printout.objects.filter(date__lt=today).delete()
    if day.date < today:
        return

    printout = Printout.objects.filter(date=day.date, kind=kind).first()
    if printout is None and form_ids:
        return  # a few forms alone are no sheet to hold against the day
    printout = printout or Printout(date=day.date, kind=kind)

    if form_ids:
        printout.pours = {pk: old for pk, old in printout.pours.items() if int(pk) not in form_ids}
    else:
        printout.pours = {}
    for layout in day.layouts:
        batches = [[run.line_id, run.beam_type_id, run.number] for run in layout.runs]
        printout.pours[str(layout.form_id)] = batches
    printout.save()


def void(blocked: Collection[int]) -> list[Void]:
    """The printouts that differ from what the floor is to cast. `blocked` holds pours' ids."""
    printouts = list(Printout.objects.filter(date__gte=timezone.localdate()))
    if not printouts:
        return []

    dates = {printout.date for printout in printouts}
    to_cast = scheduled_pours.waiting().filter(date__in=dates).exclude(pk__in=list(blocked))
    now = scheduled_pours.contents(to_cast)
    cast = set(Casting.objects.filter(date__in=dates).values_list("date", "form"))
    forms = list(Form.objects.all())

    found = []
    for printout in printouts:
        differing = []
        for form in forms:
            place = scheduled_pours.Place(printout.date, form.pk)
            if place not in cast and printout.pours.get(str(form.pk)) != now.get(place):
                differing.append(form)
        if differing:
            found.append(Void(printout, differing))
    return found
