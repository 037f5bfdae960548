"""The managers' charts."""

from datetime import timedelta

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.translation import gettext as _

from planner.common.views.addresses import date_in
from planner.floor import reports
from planner.floor.report_charts import performance_charts

MONTH, QUARTER, YEAR, LONGEST = (timedelta(days - 1) for days in (30, 90, 365, 3660))


def report_page(request: HttpRequest) -> HttpResponse:
    today = timezone.localdate()
    last = min(date_in(request, "to") or today, today)
    first = date_in(request, "from") or last - MONTH
    if not timedelta(0) <= last - first <= LONGEST:
        messages.error(request, _("Choose a period in the past, of ten years at most."))
        first = last - MONTH
    report = reports.report(first, last)
    total = report.total
    recorded = total.poured_mm or total.produced or total.scrapped or total.on_time or total.late
    context = {
        "report": report,
        "steps": sorted(report.steps.items()),
        "charts": performance_charts(report) if recorded else None,
        "periods": [
            (_("Last 30 days"), today - MONTH),
            (_("Last 90 days"), today - QUARTER),
            (_("Last 12 months"), today - YEAR),
        ],
    }
    return render(request, "floor/reports.html", context)
