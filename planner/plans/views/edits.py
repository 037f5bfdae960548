"""One pour's page, where the planner moves things by hand, and pins."""

from datetime import date
from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from planner.common.dates import DayField
from planner.common.refusal import Refusal
from planner.common.views.actions import back, once
from planner.plans import edits, layouts, planning
from planner.plans.charts.day import day_chart
from planner.plans.charts.gantt import gantt_chart
from planner.plans.models import Batch, PlanForm, Pour
from planner.plans.views.lookup import plan_with_day


class PlaceForm(forms.Form):
    """A form and a day in the pour's plan."""

    form = forms.ModelChoiceField(PlanForm.objects.none(), label=_("To form"), empty_label=None)
    day = DayField(label=_("On day"))

    def __init__(self, pour: Pour, data: Any) -> None:
        super().__init__(data, initial={"form": pour.form_id, "day": pour.date, "count": 1})
        self._offer("form", pour.plan.forms.all())

    def _offer(self, name: str, rows: QuerySet[Any]) -> None:
        field: Any = self.fields[name]
        field.queryset = rows


class MovePourForm(PlaceForm):
    prefix = "pour"

    def apply(self, pour: Pour) -> None:
        edits.move_pour(pour, self.cleaned_data["form"], self.cleaned_data["day"])


class MoveBeamsForm(PlaceForm):
    prefix = "beams"

    batch = forms.ModelChoiceField(Batch.objects.none(), label=_("Beams"), empty_label=None)
    count = forms.IntegerField(label=_("How many"), min_value=1)
    back = forms.ModelChoiceField(
        Batch.objects.none(), label=_("In exchange for"), required=False, empty_label=_("Nothing")
    )
    back_count = forms.IntegerField(label=_("How many of those"), min_value=1, required=False)

    def __init__(self, pour: Pour, data: Any) -> None:
        super().__init__(pour, data)
        batches = Batch.objects.select_related("line__order")
        self._offer("batch", batches.filter(pour=pour))
        try:
            form, day = (self.fields[name].clean(self[name].data) for name in ("form", "day"))
        except forms.ValidationError:
            return
        self._offer("back", batches.filter(pour__form=form, pour__date=day).exclude(pour=pour))

    def apply(self, pour: Pour) -> None:
        data = self.cleaned_data
        exchange = (data["back"], data["back_count"] or 1) if data["back"] else None
        edits.move_beams(data["batch"], data["count"], data["form"], data["day"], exchange)


@once
def pour_page(request: HttpRequest, pk: int) -> HttpResponse:
    pour = get_object_or_404(Pour.objects.select_related("plan", "form"), pk=pk)
    # A GET with data refreshes the beams on offer in exchange.
    data = request.POST or request.GET
    moves = [
        kind(pour, data if f"{kind.prefix}-form" in data else None)
        for kind in (MovePourForm, MoveBeamsForm)
    ]
    for move in moves:
        if request.method == "POST" and move.is_valid():
            try:
                move.apply(pour)
            except Refusal as refusal:
                move.add_error(None, str(refusal))
            else:
                messages.success(request, gettext("Moved, checked and pinned."))
                return redirect("plans:day", pour.plan_id, move.cleaned_data["day"])
    (layout,) = layouts.layouts_of(Pour.objects.filter(pk=pk))
    alone = layouts.FormDay(pour.form.name, pour.form.capacity_mm, layouts.Use.POURED, layout)
    context = {
        "plan": pour.plan,
        "pour": pour,
        "chart": day_chart(layouts.Day(pour.date, False, [alone])),
        "gantt": gantt_chart(pour.plan),
        "move_pour": moves[0],
        "move_beams": moves[1],
    }
    return render(request, "plans/pour.html", context)


@require_POST
@once
def pin(request: HttpRequest, pk: int, when: date) -> HttpResponse:
    """The button that was pressed names a pour's id, or "day"."""
    plan = plan_with_day(pk, when)
    pinned = "pin" in request.POST
    target = request.POST.get("pin" if pinned else "unpin", "")
    if target.isdecimal():
        edits.pin_pour(get_object_or_404(plan.pours, pk=target), pinned)
        return back(request, f"pour-{target}")
    edits.pin_day(plan, when, pinned)
    return back(request)


@require_POST
@once
def revise(request: HttpRequest) -> HttpResponse:
    plan = planning.revise(request.user)
    messages.success(request, gettext("This draft holds what is left of the schedule."))
    return redirect("plans:days", plan.pk)
