"""The day sheet and the labels, of the floor or of one plan, and the cutter's sheet."""

from datetime import date

from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _

from planner.common.views.addresses import as_id
from planner.common.views.attachments import attachment
from planner.floor import printouts, steel_day
from planner.floor.day import day_on_the_floor, excerpt_of_day
from planner.floor.models import Printout
from planner.plans import layouts
from planner.plans.models import Plan
from planner.plans.steel.pieces import Catalogue, PlainList
from planner.plans.views.lookup import plan_with_day
from planner.plant.models import Factory


def sheet(request: HttpRequest, when: date, pk: int | None = None) -> HttpResponse:
    # Here and below: ReportLab and the fonts would slow every start of the web process.
    from planner.floor.sheets.day_sheet import day_sheet

    day, plan = _day_to_print(request, Printout.Kind.SHEET, when, pk)
    source = Factory.get().name
    if day.is_excerpt:
        source += " · " + _("Changed forms only")

    pdf = day_sheet(day, plan, source, _steel_to_print(day, plan))
    return attachment(pdf, _("Day sheet, %(date)s") % {"date": when}, "pdf")


def cutters_sheet(request: HttpRequest, when: date) -> HttpResponse:
    from planner.floor.sheets.steel import steel_sheet

    pdf = steel_sheet(steel_day.to_print(Catalogue(), when), Factory.get().name)
    return attachment(pdf, _("Steel for %(date)s") % {"date": when}, "pdf")


def labels(request: HttpRequest, when: date, pk: int | None = None) -> HttpResponse:
    from planner.floor.sheets.labels import beam_labels

    day, plan = _day_to_print(request, Printout.Kind.LABELS, when, pk)
    pdf = beam_labels(day, plan)
    return attachment(pdf, _("Labels, %(date)s") % {"date": when}, "pdf")


def _day_to_print(
    request: HttpRequest, kind: str, when: date, pk: int | None
) -> tuple[layouts.Day, Plan | None]:
    """That plan's day or, without one, the day on the floor. ?form= chooses some of its forms."""
    form_ids: set[int] = set()
    if pk is None:
        plan = Plan.schedule()
        form_ids = _chosen_forms(request)
        day = excerpt_of_day(when, form_ids) if form_ids else day_on_the_floor(when).day
    else:
        plan = plan_with_day(pk, when)
        day = layouts.day_of_plan(plan, when)

    if plan and plan.is_schedule:  # other paper says that it is not the schedule
        printouts.note(kind, day, form_ids)
    return day, plan


def _steel_to_print(day: layouts.Day, plan: Plan | None) -> steel_day.SteelDay | list[PlainList]:
    """A cutting plan counts on the rack, so only the schedule's days have one."""
    catalogue = Catalogue()
    if catalogue.kinds and (plan is None or plan.is_schedule):
        return steel_day.to_print(catalogue, day.date)
    return catalogue.plain_lists(day)


def _chosen_forms(request: HttpRequest) -> set[int]:
    return {pk for text in request.GET.getlist("form") if (pk := as_id(text))}
