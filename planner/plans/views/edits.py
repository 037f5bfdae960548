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
        # The page has two of these forms, and only the one that was sent is bound.
        was_sent = f"{self.prefix}-form" in data
        initial = {"form": pour.form_id, "day": pour.date, "count": 1}
        super().__init__(data if was_sent else None, initial=initial)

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
        batches = Batch.objects.select_related("line__order", "line__beam_type")
        self._offer("batch", batches.filter(pour=pour))

        # What can come back in exchange depends on the place that is chosen so far.
        try:
            form = self.fields["form"].clean(self["form"].data)
            day = self.fields["day"].clean(self["day"].data)
        except forms.ValidationError:
            return
        self._offer("back", batches.filter(pour__form=form, pour__date=day).exclude(pour=pour))

    def apply(self, pour: Pour) -> None:
        data = self.cleaned_data
        exchange = None
        if data["back"]:
            exchange = (data["back"], data["back_count"] or 1)

        edits.move_beams(data["batch"], data["count"], data["form"], data["day"], exchange)


@once
def pour_page(request: HttpRequest, pk: int) -> HttpResponse:
    pour = get_object_or_404(Pour.objects.select_related("plan", "form"), pk=pk)

    # A GET with data refreshes the beams on offer in exchange.
    data = request.POST or request.GET
    move_pour = MovePourForm(pour, data)
    move_beams = MoveBeamsForm(pour, data)

    if request.method == "POST":
        for move in (move_pour, move_beams):
            if move.is_valid() and _try_move(move, pour):
                messages.success(request, gettext("Moved, checked and pinned."))
                return redirect("plans:day", pour.plan_id, move.cleaned_data["day"])

    context = {
        "plan": pour.plan,
        "pour": pour,
        "chart": day_chart(_day_with_only(pour)),
        "gantt": gantt_chart(pour.plan),
        "move_pour": move_pour,
        "move_beams": move_beams,
    }
    return render(request, "plans/pour.html", context)


def _try_move(move: MovePourForm | MoveBeamsForm, pour: Pour) -> bool:
    """Whether the move was made. A refusal becomes the form's error."""
    try:
        move.apply(pour)
    except Refusal as refusal:
        move.add_error(None, str(refusal))
        return False
    return True


def _day_with_only(pour: Pour) -> layouts.Day:
    (layout,) = layouts.layouts_of(pour.plan, Pour.objects.filter(pk=pour.pk))
    form = layouts.FormDay.holding(layout, pour.date)
    return layouts.Day(pour.date, closed=False, forms=[form])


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
