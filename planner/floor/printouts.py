"""Remember what was printed for the coming days, and find the paper that no longer holds."""

import time
from collections.abc import Collection
from datetime import date
from typing import Literal, NamedTuple

from django.utils import timezone

from planner.common.lock import factory_lock
from planner.floor.day import day_on_the_floor, excerpt_of_day
from planner.floor.models import Printout
from planner.plans.layouts import Day
from planner.plans.models import CuttingPlan, Plan
from planner.plans.schedule import scheduled_pours
from planner.plans.steel import cutting_plans
from planner.plans.worker import jobs
from planner.plant.models import Form
from planner.production.models import Casting

PATIENCE_SECONDS = 8  # for a worker to make the cutting plans of a day that is being printed
LOOK_SECONDS = 0.1

Paper = Literal["sheet", "labels", "steel"]  # a sheet has the pours and their steel


class Void(NamedTuple):
    """A printout, and the forms that have to be printed again."""

    printout: Printout
    forms: list[Form]


def day_to_print(when: date, form_ids: Collection[int]) -> Day:
    """The day on the floor: all of it, or only these forms."""
    return excerpt_of_day(when, form_ids) if form_ids else day_on_the_floor(when).day


def note(paper: Paper, when: date, form_ids: Collection[int] = ()) -> None:
    """Note that the day is printed for the floor: all of it, or these forms again."""
    if paper != "labels":
        _wait_for_cutting_plans(when)
        cutting_plans.note_as_printed(when)
    if paper != "steel" and Plan.schedule():
        _note_pours(paper, when, form_ids)


def _wait_for_cutting_plans(when: date) -> None:
    """Paper cannot fill itself in later. This gives up soon, and at once with no worker."""
    if when >= timezone.localdate():  # a past day's steel was cut somehow, and needs no offcuts
        cutting_plans.ask_for(when)

    queued = CuttingPlan.objects.queued().filter(date=when)
    has_worker = jobs.Queue.PROMISES in jobs.served_queues()
    deadline = time.monotonic() + PATIENCE_SECONDS
    while has_worker and queued.exists() and time.monotonic() < deadline:
        time.sleep(LOOK_SECONDS)


@factory_lock()
def _note_pours(kind: str, when: date, form_ids: Collection[int]) -> None:
    today = timezone.localdate()
    Printout.objects.filter(date__lt=today).delete()
    if when < today:
        return

    printout = Printout.objects.filter(date=when, kind=kind).first()
    if printout is None and form_ids:
        return  # a few forms alone are no sheet to hold against the day
    printout = printout or Printout(date=when, kind=kind)

    if form_ids:
        printout.pours = {pk: old for pk, old in printout.pours.items() if int(pk) not in form_ids}
    else:
        printout.pours = {}
    for layout in day_to_print(when, form_ids).layouts:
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
            printed = printout.pours.get(str(form.pk))
            if place not in cast and not scheduled_pours.same_beams(printed, now.get(place)):
                differing.append(form)
        if differing:
            found.append(Void(printout, differing))
    return found
