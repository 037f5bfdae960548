"""From an address to the plan, day or pour that it names."""

from datetime import date

from django.http import Http404, HttpRequest
from django.shortcuts import get_object_or_404

from planner import engine
from planner.plans.models import Plan

SANE_YEARS = range(2000, 2200)


class DateConverter:
    regex = r"2[01]\d\d-\d\d-\d\d"

    def to_python(self, text: str) -> date:
        return date.fromisoformat(text)

    def to_url(self, day: date | str) -> str:
        return str(day)


def date_in(request: HttpRequest, name: str) -> date | None:
    try:
        day = date.fromisoformat(request.GET.get(name, ""))
    except ValueError:
        return None
    return day if day.year in SANE_YEARS else None


def solved_plan(pk: int) -> Plan:
    return get_object_or_404(
        Plan, pk=pk, status__in=[engine.Status.OPTIMAL, engine.Status.FEASIBLE]
    )


def plan_with_day(pk: int, when: date) -> Plan:
    plan = solved_plan(pk)
    if plan.day_of(when) not in plan.days:
        raise Http404
    return plan
