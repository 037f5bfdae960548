"""Forms, downtime, the calendar and the daily limits."""

from django.db.models import Prefetch
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.utils.dates import WEEKDAYS
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from orders.models import Section
from planner.common.views.actions import once
from planner.common.views.listing import listing
from planner.common.views.record_pages import RecordPages, settings_page, shelf
from planner.plant import inventory
from planner.plant.forms import DowntimeForm, ExtraWorkdayForm, FactoryForm, HolidayForm, MouldForm
from planner.plant.limit_forms import DailyLimitForm, LimitOnDateForm
from planner.plant.models import (
    DailyLimit,
    Downtime,
    ExtraWorkday,
    Factory,
    Form,
    Holiday,
    LimitOnDate,
)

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


def calendar_page(request: HttpRequest) -> HttpResponse:
    today = timezone.localdate()
    context = {
        "workdays": [WEEKDAYS[day] for day in Factory.get().workdays],
        "holidays": Holiday.objects.filter(last_day__gte=today),
        "extra_workdays": ExtraWorkday.objects.filter(date__gte=today),
        "downtime": Downtime.objects.filter(last_day__gte=today).select_related("form"),
    }
    return render(request, "plant/calendar.html", context)


def limits(request: HttpRequest) -> HttpResponse:
    coming = LimitOnDate.objects.filter(date__gte=timezone.localdate())
    in_force = DailyLimit.objects.prefetch_related(Prefetch("dates", coming))
    by_kind = {limit.kind: limit for limit in in_force}

    context = {
        "kinds": [(kind, by_kind.get(kind)) for kind in DailyLimit.Kind],
        "without_concrete": Section.objects.filter(archived=False, litres_per_metre=0),
    }
    return render(request, "plant/limits.html", context)


@once
def settings(request: HttpRequest) -> HttpResponse:
    title = gettext("Factory settings")
    return settings_page(request, FactoryForm, Factory.get(), title, back_to="plant:calendar")
