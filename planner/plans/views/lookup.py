"""From an address to the plan or day that it names."""

from datetime import date

from django.http import Http404
from django.shortcuts import get_object_or_404

from planner.engine.plan import WITH_A_PLAN
from planner.plans.models import Plan


def solved_plan(pk: int) -> Plan:
    return get_object_or_404(Plan, pk=pk, status__in=WITH_A_PLAN)


def plan_with_day(pk: int, when: date) -> Plan:
    plan = solved_plan(pk)
    if plan.day_of(when) not in plan.days:
        raise Http404
    return plan
