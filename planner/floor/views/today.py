"""Today: the home page, and the buttons that record production."""

from datetime import date, timedelta

from django import forms
from django.contrib import messages
from django.core.exceptions import BadRequest
from django.db.models import Count, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from orders.models import Section
from planner.common.quantities import QuantityField
from planner.common.views.actions import back, once
from planner.common.views.addresses import date_in
from planner.floor import recording
from planner.floor.day import day_on_the_floor
from planner.floor.order_alerts import attention
from planner.plans import layouts
from planner.plans.charts.day import day_chart
from planner.plans.models import Plan, Pour
from planner.plans.schedule import blocked_pours, order_progress
from planner.plant.inventory import usable_forms


def today(request: HttpRequest) -> HttpResponse:
    now, schedule = timezone.localdate(), Plan.schedule()
    when = date_in(request, "date") or now
    day = day_on_the_floor(schedule, when)
    notices = attention(schedule)
    states = {layout.pour.state for layout in day.layouts}
    context = {
        "today": now,
        "day": day,
        "previous": when - timedelta(1),
        "next": when + timedelta(1),
        "schedule": schedule,
        "chart": day_chart(day) if any(form.layout for form in day.forms) else None,
        "can_cast": when <= now and Pour.State.PLANNED in states,
        "can_undo": Pour.State.CAST in states,
        "attention": notices,
        "to_strip": layouts.layouts_of(recording.to_strip(), live=True),
        "stripped": Pour.objects.filter(stripped_on=now).select_related("form").order_by("form"),
        "draft": _newer_draft(schedule),
        "has_forms": usable_forms().exists(),
        "has_sections": Section.objects.exists(),
    }
    if schedule:
        waiting = schedule.pours.filter(cast_at=None).order_by("date")
        coming = Q(cast_at=None, date__gte=now)
        context |= {
            "missed": waiting.filter(date__lt=now).values("date").annotate(pours=Count("pk")),
            "why_lost": blocked_pours.explain(schedule, coming) if notices.lost else [],
            "next_casting": waiting.filter(date__gt=when).values_list("date", flat=True).first(),
        }
    return render(request, "floor/today.html", context)


def _newer_draft(schedule: Plan | None) -> Plan | None:
    newer = Plan.objects.filter(released_at=None, follows=schedule)
    latest = newer.exclude(enquiry__isnull=False, adopted=False).first()
    return latest if latest and latest.found else None


@require_POST
@once
def record(request: HttpRequest, when: date) -> HttpResponse:
    """The button that was pressed names the action, and its value a pour's id or "all"."""
    actions = [name for name in ("cast", "uncast", "strip", "unstrip") if name in request.POST]
    if len(actions) != 1:
        return back(request)
    action, user = actions[0], request.user
    if not (target := request.POST[action]).isdecimal():
        messages.success(request, _record_all(request, action, when))
        return back(request)
    pour = get_object_or_404(Pour, pk=target)
    if action == "uncast":
        recording.undo_cast(request.user, Pour.objects.filter(pk=pour.pk))
    else:
        do = {"cast": recording.cast, "strip": recording.strip, "unstrip": recording.undo_strip}
        do[action](user, pour)
    return back(request, f"pour-{pour.pk}" if pour.date == when else "strip")


def _record_all(request: HttpRequest, action: str, when: date) -> str:
    if action == "strip":
        return _("Forms stripped: %(count)s.") % {"count": recording.strip_all(request.user)}
    if action == "uncast":
        undone = recording.undo_cast(request.user, order_progress.cast_pours().filter(date=when))
        return _("Pours that are planned again: %(count)s.") % {"count": undone}
    if action != "cast":
        raise BadRequest
    # The page says which schedule it showed, as another may have been released since.
    shown = request.POST.get("schedule", "")
    schedule = get_object_or_404(Plan, pk=shown if shown.isdecimal() else 0)
    done = recording.cast_day(request.user, schedule, when)
    return _("Pours recorded as cast: %(count)s.") % {"count": done}


@once
def scrap(request: HttpRequest, pk: int) -> HttpResponse:
    pour = get_object_or_404(order_progress.cast_pours().select_related("form"), pk=pk)
    batches = list(pour.batches.select_related("line__order"))
    form = forms.Form(request.POST or None)
    for batch in batches:
        form.fields[str(batch.pk)] = QuantityField(
            0, batch.count, label=str(batch), initial=batch.scrapped
        )
    if form.is_valid():
        recording.scrap(
            request.user, pour, {batch.pk: form.cleaned_data[str(batch.pk)] for batch in batches}
        )
        if any(form.cleaned_data.values()):
            messages.success(request, _("Scrap recorded. Replan to cast the beams again."))
        else:
            messages.success(request, _("This pour has no scrap."))
        return redirect("floor:today")
    return render(request, "floor/scrap.html", {"pour": pour, "batches": batches, "form": form})
