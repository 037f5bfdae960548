"""Sheets, labels and downloads."""

from datetime import date

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.http import content_disposition_header
from django.utils.text import slugify
from django.utils.translation import gettext as _

from planner.plans import layouts
from planner.plans.exports import files, grids
from planner.plans.exports.delimited import csv_file
from planner.plans.exports.workbook import workbook
from planner.plans.models import Plan
from planner.plans.views.lookup import plan_with_day, solved_plan
from planner.plant.models import Factory

CONTENT_TYPES = {
    "pdf": "application/pdf",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "csv": "text/csv; charset=utf-8",
    "json": "application/json",
}


def sheet(request: HttpRequest, when: date, pk: int | None = None) -> HttpResponse:
    # Here and in `labels`: ReportLab and the fonts would slow every start of the web process.
    from planner.plans.exports.day_sheet import day_sheet

    day, plan = _day(when, pk)
    name = _("Day sheet, %(date)s") % {"date": when}
    return _attachment(day_sheet(day, plan, Factory.get().name), name, "pdf")


def labels(request: HttpRequest, when: date, pk: int | None = None) -> HttpResponse:
    from planner.plans.exports.labels import beam_labels

    name = _("Labels, %(date)s") % {"date": when}
    return _attachment(beam_labels(*_day(when, pk)), name, "pdf")


def download(request: HttpRequest, pk: int, kind: str) -> HttpResponse:
    plan = get_object_or_404(Plan, pk=pk) if kind == "problem" else solved_plan(pk)
    name = slugify(str(plan)) or f"plan {pk}"
    match kind:
        case "xlsx":
            return _attachment(workbook(grids.all_grids(plan)), name, "xlsx")
        case "csv":
            return _attachment(csv_file(grids.schedule(plan)), name, "csv")
        case "problem":
            return _attachment(files.problem_file(plan), f"{name} problem", "json")
        case "plan":
            return _attachment(files.plan_file(plan), f"{name} plan", "json")
    raise Http404


def _day(when: date, pk: int | None) -> tuple[layouts.Day, Plan | None]:
    """That plan's day or, without one, the day on the floor."""
    if pk is None:
        schedule = Plan.schedule()
        return layouts.day_on_the_floor(schedule, when), schedule
    plan = plan_with_day(pk, when)
    return layouts.day_of_plan(plan, when), plan


def _attachment(content: bytes, name: str, extension: str) -> HttpResponse:
    """Only letters, digits and hyphens of `name` reach the header and the user's disk."""
    disposition = content_disposition_header(True, f"{slugify(name)}.{extension}")
    headers = {"Content-Disposition": disposition}
    return HttpResponse(content, CONTENT_TYPES[extension], headers=headers)
