"""The managers' charts."""

from datetime import timedelta

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.translation import gettext as _

from planner.common.views.addresses import date_in
from planner.floor import reports
from planner.floor.report_charts import report_charts
from planner.floor.steel_report import steel_use

# Each is the distance from a period's first day to its last.
MONTH = timedelta(29)
QUARTER = timedelta(89)
YEAR = timedelta(364)
LONGEST = timedelta(3659)


def report_page(request: HttpRequest) -> HttpResponse:
    today = timezone.localdate()
    last = min(date_in(request, "to") or today, today)
    first = date_in(request, "from") or last - MONTH
    if not timedelta(0) <= last - first <= LONGEST:
        messages.error(request, _("Choose a period in the past, of ten years at most."))
        first = last - MONTH

    report = reports.report(first, last)
    context = {
        "report": report,
        "steps": sorted(report.steps.items()),
        "charts": None if report.total.is_empty else report_charts(report),
        "steel": steel_use(first, last),
        "periods": [
            (_("Last 30 days"), today - MONTH),
            (_("Last 90 days"), today - QUARTER),
            (_("Last 12 months"), today - YEAR),
        ],
    }
    return render(request, "floor/reports.html", context)
