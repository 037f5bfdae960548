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
    # What the page showed. A row that stays so is left alone, as steel may have been cut since.
    shown_mm = forms.IntegerField(
        required=False, min_value=1, max_value=MAX_BAR_MM, widget=forms.HiddenInput
    )
    shown = forms.IntegerField(required=False, widget=forms.HiddenInput)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)

        for field in self.visible_fields():  # they stand in a table, without labels
            field.field.widget.attrs["aria-label"] = field.label


class BaseCountRows(forms.BaseFormSet):
    def counted(self) -> dict[int, int]:
        """The number of each length that a changed row has, or had."""
        rows = [row.cleaned_data for row in self if row.cleaned_data]

        numbers: Counter[int] = Counter()
        touched = set()
        for row in rows:
            numbers[row["length_mm"]] += row["number"]
            if (row["length_mm"], row["number"]) != (row["shown_mm"], row["shown"]):
                touched |= {row["length_mm"], row["shown_mm"] or row["length_mm"]}
        return {length_mm: numbers[length_mm] for length_mm in touched}


CountRows: Any = forms.formset_factory(CountRow, BaseCountRows, extra=EMPTY_ROWS, max_num=4000)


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
    initial = [
        {"length_mm": length_mm, "number": number, "shown_mm": length_mm, "shown": number}
        for length_mm, number in on_rack
    ]
    rows = CountRows(request.POST) if form.is_bound else CountRows(initial=initial)

    if form.is_valid() and rows.is_valid():
        rack.count(request.user, kind, rows.counted())
        messages.success(request, gettext("Saved the count of “%(name)s”.") % {"name": kind})
        return redirect(request.path if "again" in request.POST else "floor:rack")

    changes = history.changes_to(kind)[:CHANGES_SHOWN]
    context = {"kind": kind, "form": form, "rows": rows, "changes": changes}
    return render(request, "floor/rack_count.html", context)
