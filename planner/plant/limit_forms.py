"""The input forms of the daily limits."""

from decimal import Decimal
from typing import Any

from django import forms
from django.utils.dates import WEEKDAYS
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from planner.common.dates import DayField
from planner.common.quantities import AmountField
from planner.plant.models import DailyLimit, Factory, LimitOnDate

Kind = DailyLimit.Kind
CREW_FIELDS = ("minutes_per_pour", "minutes_per_metre")
HIGHEST = {Kind.POURS: 10_000, Kind.METRES: 99_999, Kind.CREW: 10_000, Kind.CONCRETE: 1_000}


def _most_field(**options: Any) -> AmountField:
    return AmountField(max_digits=8, decimal_places=3, **options)


def _minutes_field(label: Any, help_text: Any) -> AmountField:
    return AmountField(
        label=label, help_text=help_text, max_value=1000, decimal_places=2, required=False
    )


def _check_most(form: forms.BaseForm, name: str, kind: str) -> None:
    most = form.cleaned_data.get(name)
    if most is None:
        return

    highest = HIGHEST[Kind(kind)]
    if kind == Kind.POURS and most % 1:
        form.add_error(name, gettext("Type a whole number of pours."))
    elif most > highest:
        form.add_error(name, gettext("Type a number up to %(most)d.") % {"most": highest})


class DailyLimitForm(forms.ModelForm):
    """A limit, with one more field for each working weekday."""

    most = _most_field(label=_("At most"))
    minutes_per_pour = _minutes_field(
        _("Crew minutes for each pour"), _("Cleaning, oiling and stripping one form, say.")
    )
    minutes_per_metre = _minutes_field(
        _("Crew minutes for each metre of beam"), _("Laying the truss and the concrete, say.")
    )

    class Meta:
        model = DailyLimit
        fields = ["kind", "most", *CREW_FIELDS]
        error_messages = {"kind": {"unique": _("This limit is set already. Change that one.")}}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["kind"].disabled = self.instance.pk is not None
        if self["kind"].value() not in (Kind.CREW, None, ""):
            for name in CREW_FIELDS:
                del self.fields[name]

        values = self.instance.weekdays
        self.weekdays = sorted({*Factory.get().workdays, *values})
        for weekday in self.weekdays:
            self.fields[f"weekday_{weekday}"] = _most_field(
                label=WEEKDAYS[weekday], initial=values.get(weekday), required=False
            )
            placeholder = gettext("Only if it differs")
            self.fields[f"weekday_{weekday}"].widget.attrs["placeholder"] = placeholder

    def clean(self) -> None:
        super().clean()
        data = self.cleaned_data
        if self.errors:
            return

        for name in ("most", *(f"weekday_{weekday}" for weekday in self.weekdays)):
            _check_most(self, name, data["kind"])
        if data.get("most") == 0:
            self.add_error("most", gettext("With 0, nothing could ever be cast."))

        if data["kind"] == Kind.CREW:
            for name in CREW_FIELDS:
                data[name] = data[name] or Decimal(0)
            if not any(data[name] for name in CREW_FIELDS):
                self.add_error(CREW_FIELDS[0], gettext("Say how long a pour or a metre takes."))

        typed = {weekday: data.get(f"weekday_{weekday}") for weekday in self.weekdays}
        self.instance.by_weekday = {
            str(weekday): str(most) for weekday, most in typed.items() if most is not None
        }


class LimitOnDateForm(forms.ModelForm):
    limit = forms.ModelChoiceField(DailyLimit.objects.all(), label=_("Limit"), empty_label=None)
    date = DayField(label=_("Date"))
    most = _most_field(label=_("At most"))

    class Meta:
        model = LimitOnDate
        fields = ["limit", "date", "most"]

    def clean(self) -> None:
        super().clean()
        if limit := self.cleaned_data.get("limit"):
            _check_most(self, "most", limit.kind)
