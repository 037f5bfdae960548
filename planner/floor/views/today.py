"""Today: the home page, and the parts of it that load afterwards."""

from datetime import date, timedelta

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone

from orders.book import open_orders
from orders.models import Section
from planner.common.views.addresses import date_in
from planner.floor import deviations, future_records
from planner.floor.cards import cards_of
from planner.floor.day import day_on_the_floor
from planner.floor.layouts import FloorLayouts
from planner.floor.order_panels import panels_of_today
from planner.plans.charts.day import day_chart
from planner.plans.models import Plan
from planner.plans.schedule import scheduled_pours
from planner.plant.inventory import usable_forms


def today(request: HttpRequest) -> HttpResponse:
    """With ?date=, the same page for another day."""
    now = timezone.localdate()
    when = date_in(request, "date") or now
    schedule = Plan.schedule()

    layouts = FloorLayouts()
    floor = day_on_the_floor(when, layouts)
    cards = cards_of(floor, layouts)
    has_come = when <= now

    context = {
        "today": now,
        "day": floor.day,
        "previous": when - timedelta(1),
        "next": when + timedelta(1),
        "cards": cards,
        "future_records": future_records.names_by_day(),
        "has_come": has_come,
        "can_cast": has_come and any(card.is_to_cast for card in cards),
        "can_strip": any(card.to_strip for card in cards),
        "can_undo": any(card.is_cast for card in cards),
        "has_chart": any(card.layout for card in cards),
        "schedule": schedule,
        "draft": _newer_draft(schedule),
    }
    if schedule:
        context["deviations"] = deviations.from_schedule(schedule)
        context["next_casting"] = scheduled_pours.next_day_after(when)
    else:  # the first steps
        context["has_forms"] = usable_forms().exists()
        context["has_sections"] = Section.objects.exists()
        context["open_orders"] = open_orders().count()
    return render(request, "floor/today.html", context)


def order_panels(request: HttpRequest) -> HttpResponse:
    context = {"schedule": Plan.schedule(), "alerts": panels_of_today()}
    return render(request, "floor/parts/order_alerts.html", context)


def chart(request: HttpRequest, when: date) -> HttpResponse:
    """The paper's Fig. 2. Only wide screens ask for it, so a phone never loads Plotly."""
    figure = day_chart(day_on_the_floor(when).day)
    return render(request, "floor/parts/chart.html", {"chart": figure})


def _newer_draft(schedule: Plan | None) -> Plan | None:
    drafts = Plan.objects.filter(released_at=None, follows=schedule)
    latest = drafts.exclude(enquiry__isnull=False, adopted=False).first()
    if latest and latest.found and not latest.keeps_schedule:
        return latest
    return None
