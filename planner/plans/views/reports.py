"""The managers' charts."""

from datetime import timedelta

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from planner.plans import performance
from planner.plans.charts.performance import performance_charts
from planner.plans.views.lookup import date_in
from planner.plant import calendar

MONTH, QUARTER, YEAR, LONGEST = (timedelta(days - 1) for days in (30, 90, 365, 3660))


def reports(request: HttpRequest) -> HttpResponse:
    today = calendar.today()
    last = min(date_in(request, "to") or today, today)
    first = date_in(request, "from") or last - MONTH
    if not timedelta(0) <= last - first <= LONGEST:
        messages.error(request, _("Choose a period in the past, of ten years at most."))
        first = last - MONTH
    report = performance.report(first, last)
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
    return render(request, "plans/reports.html", context)
