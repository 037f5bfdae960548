"""The day sheet and the labels, of the floor or of one plan, and the cutter's sheet.

A GET gives the paper. A POST prints it for the floor: it notes the print, and leads to the paper.
"""

from datetime import date

from django.contrib import messages
from django.db import OperationalError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from planner.common import disk
from planner.common.views.addresses import as_id
from planner.common.views.attachments import attachment
from planner.floor import printouts, steel_day
from planner.plans import layouts
from planner.plans.models import Plan
from planner.plans.steel.pieces import Catalogue, PlainList
from planner.plans.views.lookup import plan_with_day
from planner.plant.models import Factory, Form


def sheet(request: HttpRequest, when: date, pk: int | None = None) -> HttpResponse:
    # Here and below: ReportLab and the fonts would slow every start of the web process.
    from planner.floor.sheets.day_sheet import day_sheet

    if request.method == "POST":
        return _print_for_the_floor(request, "sheet", when)

    day, plan = _day_on_paper(request, when, pk)
    source = Factory.get().name
    if day.is_excerpt:
        source += " · " + _("Changed forms only")

    pdf = day_sheet(day, plan, source, _steel_on_paper(day, plan))
    return attachment(pdf, _("Day sheet, %(date)s") % {"date": when}, "pdf")


def cutters_sheet(request: HttpRequest, when: date) -> HttpResponse:
    from planner.floor.sheets.steel import steel_sheet

    if request.method == "POST":
        return _print_for_the_floor(request, "steel", when)

    pdf = steel_sheet(steel_day.read(when), Factory.get().name)
    return attachment(pdf, _("Steel for %(date)s") % {"date": when}, "pdf")


def labels(request: HttpRequest, when: date, pk: int | None = None) -> HttpResponse:
    from planner.floor.sheets.labels import beam_labels

    if request.method == "POST":
        return _print_for_the_floor(request, "labels", when)

    pdf = beam_labels(*_day_on_paper(request, when, pk))
    return attachment(pdf, _("Labels, %(date)s") % {"date": when}, "pdf")


def _print_for_the_floor(request: HttpRequest, paper: printouts.Paper, when: date) -> HttpResponse:
    """Not `once`: a second click is a second print. The crew gets its paper with the disk full."""
    try:
        printouts.note(paper, when, _chosen_forms(request))
    except OperationalError as error:
        if not disk.refused_for_space(error):
            raise
        text = _("The print could not be noted, so Today cannot tell you if it becomes void.")
        messages.warning(request, text)
    return redirect(request.get_full_path())


def _day_on_paper(
    request: HttpRequest, when: date, pk: int | None
) -> tuple[layouts.Day, Plan | None]:
    """That plan's day or, without one, the day on the floor."""
    if pk is None:
        return printouts.day_to_print(when, _chosen_forms(request)), Plan.schedule()

    plan = plan_with_day(pk, when)
    return layouts.day_of_plan(plan, when), plan


def _steel_on_paper(day: layouts.Day, plan: Plan | None) -> steel_day.SteelDay | list[PlainList]:
    """A cutting plan counts on the rack, so only the schedule's days have one."""
    catalogue = Catalogue()
    if catalogue.kinds and (plan is None or plan.is_schedule):
        return steel_day.read(day.date)
    return catalogue.plain_lists(day)


def _chosen_forms(request: HttpRequest) -> set[int]:
    """Those of ?form= that exist. With none, the paper has the whole day."""
    ids = [as_id(text) or 0 for text in request.GET.getlist("form")]
    return set(Form.objects.filter(pk__in=ids).values_list("pk", flat=True))
