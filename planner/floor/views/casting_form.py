"""The input form of a casting: where and when, and a row for each run of equal beams."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.db.models import Q
from django.http import QueryDict
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from orders.extra_bars import ExtraBars, ExtraBarsField
from orders.models import OrderLine, Section
from planner.common.dates import DayField
from planner.common.lengths import MetresField
from planner.common.quantities import QuantityField
from planner.common.views.addresses import as_id
from planner.plant.models import Form
from planner.production.allocation import Beams
from planner.production.castings import CastingDraft


class BeamsRow(forms.Form):
    length_mm = MetresField(label=_("Length (m)"), required=False)
    count = QuantityField(least=0, label=_("Beams"), required=False, initial=1)
    scrapped = QuantityField(least=0, label=_("Scrap"), required=False)
    extra_bars = ExtraBarsField(label=_("Extra bars"))
    line_id = forms.IntegerField(
        required=False, min_value=1, max_value=10**17, widget=forms.HiddenInput
    )
    for_stock = forms.CharField(required=False, widget=forms.HiddenInput)  # which beam, if any

    owner = ""  # whom the beams were meant for, in words

    def clean(self) -> None:
        data = self.cleaned_data
        if self.errors:
            return

        if data["length_mm"] and data["count"] is None:
            self.add_error("count", gettext("Type how many beams were laid, or 0."))
        elif data["count"] and not data["length_mm"]:
            self.add_error("length_mm", gettext("Type the length of these beams."))
        elif (data["scrapped"] or 0) > (data["count"] or 0):
            self.add_error("scrapped", gettext("This is more than were laid."))

    def beams(self) -> Beams | None:
        """None for a row that was left empty."""
        data = self.cleaned_data
        if not data.get("count"):
            return None

        # Beams of another length, or with other bars, are not the ones that were meant for stock.
        return Beams(
            length_mm=data["length_mm"],
            count=data["count"],
            line_id=data["line_id"],
            for_stock=data["for_stock"] == _beam_code(data["length_mm"], data["extra_bars"]),
            scrapped=data["scrapped"] or 0,
            extra_bars=data["extra_bars"],
        )


class CastingForm(forms.Form):
    date = DayField(label=_("Cast on"))
    form = forms.ModelChoiceField(Form.objects.none(), label=_("Form"), empty_label=None)
    section = forms.ModelChoiceField(Section.objects.none(), label=_("Section"), empty_label=None)

    def __init__(self, start: CastingDraft, data: QueryDict | None) -> None:
        """The page opens on `start`."""
        today = timezone.localdate()
        initial = {"date": min(start.date, today), "form": start.form, "section": start.section}
        super().__init__(data, initial=initial)

        self.fields["date"].widget.attrs["max"] = today.isoformat()
        self._offer("form", start.form)
        self._offer("section", start.section)

        row_set = forms.formset_factory(BeamsRow, extra=0 if start.beams else 1)
        # Posted rows stand alone, since the casting may have other rows by now.
        opened_on = None if data else [_row_of(beams) for beams in start.beams]
        self.rows = row_set(data, initial=opened_on, prefix="beams")
        _name_owners(self.rows.forms)

    def _offer(self, name: str, current: Form | Section) -> None:
        """Whatever is not archived, and the one that the page opens on."""
        field: Any = self.fields[name]
        field.queryset = type(current).objects.filter(Q(archived=False) | Q(pk=current.pk))

    def is_valid(self) -> bool:
        return super().is_valid() and self.rows.is_valid()

    def draft(self) -> CastingDraft:
        laid = [beams for row in self.rows if (beams := row.beams())]
        return CastingDraft(beams=laid, **self.cleaned_data)


def _row_of(beams: Beams) -> dict[str, Any]:
    for_stock = _beam_code(beams.length_mm, beams.extra_bars) if beams.for_stock else ""
    return vars(beams) | {"for_stock": for_stock}


def _beam_code(length_mm: int, extra_bars: ExtraBars) -> str:
    return f"{length_mm}:{extra_bars.code}"


def _name_owners(rows: Sequence[BeamsRow]) -> None:
    line_ids = [as_id(str(row["line_id"].value())) for row in rows]
    lines = OrderLine.objects.select_related("order").in_bulk(filter(None, line_ids))

    for row, line_id in zip(rows, line_ids, strict=True):
        if line := lines.get(line_id):
            order = gettext("Order %(order)s") % {"order": line.order.number}
            row.owner = f"{order} {line.mark}".strip()
        elif row["for_stock"].value():
            row.owner = gettext("Stock")
