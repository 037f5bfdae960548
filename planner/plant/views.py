"""Forms, downtime, the calendar and the daily limits."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from django.db.models import Prefetch
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.utils.dates import WEEKDAYS
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from orders.models import Section
from planner.common.views.actions import once
from planner.common.views.listing import listing, paged
from planner.common.views.record_pages import RecordPages, record_page, shelf
from planner.plant import inventory
from planner.plant.forms import DowntimeForm, ExtraWorkdayForm, FactoryForm, HolidayForm, MouldForm
from planner.plant.limit_forms import DailyLimitForm, LimitOnDateForm
from planner.plant.models import DailyLimit, Downtime, ExtraWorkday, Factory, Form, Holiday

form_pages = RecordPages("form", MouldForm, "plant:forms", _("New forms"), inventory.save_forms)
holiday_pages = RecordPages("holiday", HolidayForm, "plant:calendar", _("New holiday"))
workday_pages = RecordPages(
    "workday", ExtraWorkdayForm, "plant:calendar", _("New extra working day")
)
downtime_pages = RecordPages("downtime", DowntimeForm, "plant:calendar", _("New downtime"))
limit_pages = RecordPages("limit", DailyLimitForm, "plant:limits", _("New daily limit"))
limit_date_pages = RecordPages(
    "limit-date", LimitOnDateForm, "plant:limits", _("Another value for a date")
)


def form_list(request: HttpRequest) -> HttpResponse:
    coming = Downtime.objects.filter(last_day__gte=timezone.localdate())
    rows = Form.objects.prefetch_related("sections", Prefetch("downtime", coming))
    sorts = {"name": "key", "length": "length_mm"}
    page = listing(request, shelf(request, rows), search=["key"], sorts=sorts)

    capacity_mm = sum(form.capacity_mm for form in inventory.usable_forms())
    return render(request, "plant/forms.html", {"page": page, "capacity_mm": capacity_mm})


def more_like(request: HttpRequest, pk: int) -> HttpResponse:
    """The page for new forms, filled in from one that exists."""
    model = get_object_or_404(Form, pk=pk)
    initial = {
        "name": inventory.next_name(model.name),
        "length_mm": model.length_mm,
        "residual_mm": model.residual_mm,
        "sections": list(model.sections.all()),
    }

    context = {
        "title": gettext("More forms like %(name)s") % {"name": model.name},
        "form": MouldForm(initial=initial),
        "list_route": "plant:forms",
        "post_route": "plant:form-new",
    }
    return render(request, "record.html", context)


class CalendarEntry(NamedTuple):
    first_day: date
    last_day: date
    title: str
    edit_route: str
    pk: int


def calendar_page(request: HttpRequest) -> HttpResponse:
    today = timezone.localdate()
    entries = sorted(_calendar_entries())
    context = {
        "workdays": [WEEKDAYS[day] for day in Factory.get().workdays],
        "coming": [entry for entry in entries if entry.last_day >= today],
        "page": paged(request, [entry for entry in reversed(entries) if entry.last_day < today]),
    }
    return render(request, "plant/calendar.html", context)


def _calendar_entries() -> Iterator[CalendarEntry]:
    for off in Holiday.objects.all():
        title = f"{_('Holiday')}: {off.name}"
        yield CalendarEntry(off.first_day, off.last_day, title, "plant:holiday-edit", off.pk)
    for extra in ExtraWorkday.objects.all():
        title = f"{_('Extra working day')}: {extra.reason}".removesuffix(": ")
        yield CalendarEntry(extra.date, extra.date, title, "plant:workday-edit", extra.pk)
    for stop in Downtime.objects.select_related("form"):
        title = f"{_('Downtime')}: {stop.form}, {stop.reason}".removesuffix(", ")
        yield CalendarEntry(stop.first_day, stop.last_day, title, "plant:downtime-edit", stop.pk)


def limits(request: HttpRequest) -> HttpResponse:
    in_force = DailyLimit.objects.prefetch_related("dates")
    by_kind = {limit.kind: limit for limit in in_force}

    context = {
        "today": timezone.localdate(),
        "kinds": [(kind, by_kind.get(kind)) for kind in DailyLimit.Kind],
        "without_concrete": Section.objects.filter(archived=False, litres_per_metre=0),
    }
    return render(request, "plant/limits.html", context)


@once
def settings(request: HttpRequest) -> HttpResponse:
    title = gettext("Factory settings")
    return record_page(request, FactoryForm, Factory.get(), "plant:calendar", title=title)
