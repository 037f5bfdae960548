"""The day sheet and the labels, of the floor or of one plan."""

from datetime import date

from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _

from planner.common.views.attachments import attachment
from planner.floor.day import day_on_the_floor
from planner.plans import layouts
from planner.plans.models import Plan
from planner.plans.views.lookup import plan_with_day
from planner.plant.models import Factory


def sheet(request: HttpRequest, when: date, pk: int | None = None) -> HttpResponse:
    # Here and in `labels`: ReportLab and the fonts would slow every start of the web process.
    from planner.floor.sheets.day_sheet import day_sheet

    day, plan = _day(when, pk)
    pdf = day_sheet(day, plan, Factory.get().name)
    return attachment(pdf, _("Day sheet, %(date)s") % {"date": when}, "pdf")


def labels(request: HttpRequest, when: date, pk: int | None = None) -> HttpResponse:
    from planner.floor.sheets.labels import beam_labels

    day, plan = _day(when, pk)
    pdf = beam_labels(day, plan)
    return attachment(pdf, _("Labels, %(date)s") % {"date": when}, "pdf")


def _day(when: date, pk: int | None) -> tuple[layouts.Day, Plan | None]:
    """That plan's day or, without one, the day on the floor."""
    if pk is None:
        return day_on_the_floor(when).day, Plan.schedule()

    plan = plan_with_day(pk, when)
    return layouts.day_of_plan(plan, when), plan
