"""The pages of one casting: cast differently, with no pour, a correction, and scrap."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from orders.models import Section
from planner.common import history
from planner.common.dates import day_name
from planner.common.quantities import QuantityField
from planner.common.refusal import Refusal
from planner.common.views.actions import once
from planner.common.views.addresses import chosen_id, date_in
from planner.common.views.stale import refuse_if_stale
from planner.floor import recording
from planner.floor.views.casting_form import CastingForm
from planner.plans.models import Pour
from planner.plant.models import Form
from planner.production import castings
from planner.production.castings import CastingDraft
from planner.production.models import Casting


@once
def cast_differently(request: HttpRequest, pk: int) -> HttpResponse:
    pour = get_object_or_404(Pour, pk=pk, plan__released_at__isnull=False)
    if pour.casting_id and request.method != "POST":
        return redirect("floor:casting", pour.casting_id)

    def save(draft: CastingDraft) -> Casting:
        return recording.record(request.user, draft, pour)

    context = {"title": _("Cast differently"), "pour": pour}
    return _casting_page(request, recording.draft_of(pour), save, context)


@once
def new(request: HttpRequest) -> HttpResponse:
    """A casting with no pour. The page opens on ?form= and ?date=."""
    in_use = Form.objects.filter(archived=False)
    form = in_use.filter(pk=chosen_id(request, "form") or 0).first() or in_use.first()
    section = _likeliest_section(form) if form else None
    if form is None or section is None:
        messages.error(request, _("A casting needs a form and a section. An admin can add them."))
        return redirect("floor:today")

    def save(draft: CastingDraft) -> Casting:
        return recording.record(request.user, draft)

    day = date_in(request, "date") or timezone.localdate()
    start = CastingDraft(form, day, section, beams=[])
    return _casting_page(request, start, save, {"title": _("Record a casting")})


@once
def correct(request: HttpRequest, pk: int) -> HttpResponse:
    casting = get_object_or_404(Casting, pk=pk)

    def save(draft: CastingDraft) -> Casting:
        # A refusal must not leave what was typed in the casting that the page shows.
        corrected = Casting.objects.get(pk=pk)
        recording.correct(request.user, corrected, draft)
        return corrected

    context = {
        "title": _("Correct a casting"),
        "casting": casting,
        "changes": history.changes_to(casting)[:20],
    }
    return _casting_page(request, castings.draft_of(casting), save, context)


@once
def scrap(request: HttpRequest, pk: int) -> HttpResponse:
    casting = get_object_or_404(Casting, pk=pk)
    batches = list(casting.batches.select_related("beam_type", "line__order"))

    # Not by id or place: a correction changes those, and what was typed has to outlast it.
    named: dict[str, Any] = {}
    for batch in batches:
        name = f"{batch.beam_type_id}-{batch.line_id or 'stock'}"
        while name in named:
            name += "-again"
        named[name] = batch

    form = forms.Form(request.POST or None)
    for name, batch in named.items():
        form.fields[name] = QuantityField(
            least=0, most=batch.count, label=str(batch), initial=batch.scrapped
        )
    refuse_if_stale(form, castings.draft_of(casting), [casting])
    if not form.is_valid():
        context = {"casting": casting, "batches": batches, "form": form}
        return render(request, "floor/scrap.html", context)

    scrapped = {batch.pk: form.cleaned_data[name] for name, batch in named.items()}
    castings.set_scrap(request.user, casting, scrapped)
    if any(scrapped.values()):
        messages.success(request, _("Scrap recorded. Replan to cast the beams again."))
    else:
        messages.success(request, _("This pour has no scrap."))
    return redirect(f"{reverse('floor:today')}#form-{casting.form_id}")


def scrap_of_pour(request: HttpRequest, pk: int) -> HttpResponse:
    """The scrap page's released address, which names a pour."""
    return redirect("floor:scrap", get_object_or_404(Casting, pour=pk).pk)


def _casting_page(
    request: HttpRequest,
    start: CastingDraft,
    save: Callable[[CastingDraft], Casting],
    context: dict[str, Any],
) -> HttpResponse:
    form = CastingForm(start, request.POST or None)
    if corrected := context.get("casting"):
        refuse_if_stale(form, (start, corrected.stripped_on), [corrected])

    if form.is_valid():
        try:
            casting = save(form.draft())
        except Refusal as refusal:
            form.add_error(None, str(refusal))
        else:
            messages.success(request, _describe(casting))
            return redirect(f"{reverse('floor:today')}?date={casting.date}#form-{casting.form_id}")

    return render(request, "floor/casting.html", {"form": form, "start": start, **context})


def _describe(casting: Casting) -> str:
    """Says whose the beams became, as that is not always whom they were meant for."""
    batches = casting.batches.select_related("beam_type", "line__order")
    text = _("Recorded in %(form)s on %(date)s: %(beams)s.")
    beams = "; ".join(str(batch) for batch in batches)
    return text % {"form": casting.form, "date": day_name(casting.date), "beams": beams}


def _likeliest_section(form: Form) -> Section | None:
    """The one that the form held last, else one that it accepts."""
    if last := form.castings.order_by("date").last():
        return last.section
    return form.sections.first() or Section.objects.filter(archived=False).first()
