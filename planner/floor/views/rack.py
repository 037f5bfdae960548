"""The rack of offcuts, and counting it."""

from collections import Counter, defaultdict
from datetime import date
from typing import Any, NamedTuple

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from orders.models import SteelKind
from orders.steel_forms import MAX_BAR_MM
from planner.common import history
from planner.common.lengths import MetresField
from planner.common.quantities import QuantityField
from planner.common.views.actions import once
from planner.common.views.stale import refuse_if_stale
from planner.plans.steel import accounts
from planner.production import rack
from planner.production.patterns import to_stored, total_mm

EMPTY_ROWS = 4
CHANGES_SHOWN = 20


class Offcuts(NamedTuple):
    length_mm: int
    number: int
    claims: list[tuple[date, int]]  # the days whose cutting plans take some, and how many


class CountRow(forms.Form):
    length_mm = MetresField(label=_("Length (m)"), max_mm=MAX_BAR_MM)
    number = QuantityField(least=0, label=_("Offcuts"))

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)

        for field in self.visible_fields():  # they stand in a table, without labels
            field.field.widget.attrs["aria-label"] = field.label


CountRows: Any = forms.formset_factory(CountRow, extra=EMPTY_ROWS, max_num=4000)


def rack_page(request: HttpRequest) -> HttpResponse:
    claims = defaultdict(list)
    for plan in accounts.claiming_plans().order_by("date"):
        for length_mm, number in plan.patterns.taken.items():
            claims[plan.kind_id, length_mm].append((plan.date, number))

    on_rack = rack.offcuts()
    kinds = []
    for kind in sorted(SteelKind.objects.filter(archived=False), key=lambda kind: kind.place):
        offcuts = on_rack[kind.pk]
        rows = [Offcuts(mm, number, claims[kind.pk, mm]) for mm, number in to_stored(offcuts)]
        kinds.append((kind, rows, offcuts.total(), total_mm(offcuts)))
    return render(request, "floor/rack.html", {"kinds": kinds})


@once
def count(request: HttpRequest, pk: int) -> HttpResponse:
    kind = get_object_or_404(SteelKind, pk=pk)
    on_rack = to_stored(rack.offcuts()[kind.pk])

    form = forms.Form(request.POST or None)
    refuse_if_stale(form, on_rack, [kind], gettext("The rack changed after you opened the page."))
    initial = [{"length_mm": length_mm, "number": number} for length_mm, number in on_rack]
    rows = CountRows(request.POST) if form.is_bound else CountRows(initial=initial)

    if form.is_valid() and rows.is_valid():
        counted = Counter({length_mm: 0 for length_mm, _number in on_rack})
        for row in filter(None, rows.cleaned_data):
            counted[row["length_mm"]] += row["number"]

        rack.count(request.user, kind, counted)
        messages.success(request, gettext("Saved the count of “%(name)s”.") % {"name": kind})
        return redirect(request.path if "again" in request.POST else "floor:rack")

    changes = history.changes_to(kind)[:CHANGES_SHOWN]
    context = {"kind": kind, "form": form, "rows": rows, "changes": changes}
    return render(request, "floor/rack_count.html", context)
