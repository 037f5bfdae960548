"""The yard: what is in it, its ledger, counts and scrap."""

from collections import Counter

from django.contrib import messages
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from orders import stock
from orders.forms import CountForm, TakeForm
from orders.models import BeamType, CountSheet, Movement, OrderLine
from planner.common.refusal import Refusal
from planner.common.views.actions import back, once
from planner.common.views.addresses import chosen_id
from planner.common.views.listing import listing


def yard(request: HttpRequest) -> HttpResponse:
    """The beam types that are in the yard or have a stock target."""
    holding = OrderLine.objects.filter(ready__gt=0)
    present = Q(free__gt=0) | Q(stock_target__gt=0) | Q(pk__in=holding.values("beam_type"))
    rows = BeamType.objects.filter(present).select_related("section")

    sorts = {"section": "section__key", "length": "length_mm", "free": "free"}
    page = listing(request, rows, search=["section__key"], sorts=sorts)

    held: Counter[int] = Counter()
    for line in holding.filter(beam_type__in=list(page)):
        held[line.beam_type_id] += line.ready

    context = {"page": page, "rows": [(beam_type, held[beam_type.pk]) for beam_type in page]}
    return render(request, "orders/yard.html", context)


def ledger(request: HttpRequest) -> HttpResponse:
    rows = Movement.objects.all()

    kind = request.GET.get("kind")
    if kind in Movement.Kind.values:
        rows = rows.filter(kind=kind)
    if beam_type := chosen_id(request, "beam_type"):
        rows = rows.filter(beam_type=beam_type)
    if sheet := chosen_id(request, "count"):
        rows = rows.filter(count_sheet=sheet)

    rows = rows.prefetch_related("beam_type__section", "line__order", "user", "undo")
    page = listing(request, rows, search=["line__order__key", "note"])

    context = {
        "page": page,
        "kinds": Movement.Kind.choices,
        "sheet": sheet,
        "sheet_stands": sheet and stock.standing_counts().filter(count_sheet=sheet).exists(),
    }
    return render(request, "orders/ledger.html", context)


@once
def count(request: HttpRequest) -> HttpResponse:
    """Record a count of free beams. A beam type that is new or archived comes into use."""
    initial = {}
    chosen = BeamType.objects.filter(pk=chosen_id(request, "beam_type") or 0).first()
    if chosen:
        initial = {
            "section": chosen.section_id,
            "length_mm": chosen.length_mm,
            "extra_bars": chosen.extra_bars,
        }

    form = CountForm(request.POST or None, initial=initial)
    if not form.is_valid():
        return render(request, "orders/count.html", {"form": form})

    data = form.cleaned_data
    beam_type, _created = BeamType.objects.update_or_create(
        section=data["section"],
        length_mm=data["length_mm"],
        extra_bars=data["extra_bars"],
        defaults={"archived": False},
    )
    stock.count(request.user, beam_type, data["counted"], data["note"])

    text = _("Free stock of %(beam)s is now %(count)s.")
    messages.success(request, text % {"beam": beam_type, "count": data["counted"]})
    return redirect("orders:count" if "again" in request.POST else "orders:stock")


@once
def scrap_free(request: HttpRequest, pk: int) -> HttpResponse:
    beam_type = get_object_or_404(BeamType, pk=pk)
    return _take(request, beam_type, line=None)


@once
def take_held(request: HttpRequest, pk: int) -> HttpResponse:
    line = get_object_or_404(OrderLine, pk=pk)
    return _take(request, line.beam_type, line)


def _take(request: HttpRequest, beam_type: BeamType, line: OrderLine | None) -> HttpResponse:
    """Scrap free beams, or scrap or give back those that `line` holds."""
    form = TakeForm(request.POST or None)
    if form.is_valid():
        quantity = form.cleaned_data["quantity"]
        note = form.cleaned_data["note"]
        try:
            if line and "give_back" in request.POST:
                stock.give_back(request.user, line, quantity, note)
            else:
                stock.scrap(request.user, beam_type, line, quantity, note)
        except Refusal as refusal:
            form.add_error("quantity", str(refusal))
        else:
            messages.success(request, _("Recorded in the stock ledger."))
            return redirect(line.order if line else "orders:stock")

    return render(request, "orders/take.html", {"form": form, "beam_type": beam_type, "line": line})


@require_POST
@once
def undo(request: HttpRequest, pk: int) -> HttpResponse:
    movement = get_object_or_404(Movement, pk=pk, typed=True)
    stock.undo(request.user, [movement])
    messages.success(request, _("Undone."))
    return back(request)


@require_POST
@once
def undo_count_sheet(request: HttpRequest, pk: int) -> HttpResponse:
    stock.undo_count_sheet(request.user, get_object_or_404(CountSheet, pk=pk))
    messages.success(request, _("Undone."))
    return back(request)
