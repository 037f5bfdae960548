"""The pages' input forms for the plant. "Form" alone, in this package, is a mould."""

from typing import Any
from zoneinfo import available_timezones

from django import forms
from django.db.models import Q
from django.utils.dates import WEEKDAYS
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from orders.models import Section
from planner.common.dates import DayField
from planner.common.lengths import MetresField
from planner.plant.models import Downtime, Factory, Form, Holiday

MAX_SPAN_DAYS = 730


def time_zones() -> list[tuple[str, str]]:
    return [(zone, zone.replace("_", " ")) for zone in sorted(_ZONES)]


_ZONES = available_timezones() - {"localtime", "Factory"}


class MouldForm(forms.ModelForm):
    length_mm = MetresField(label=_("Length (m)"))
    residual_mm = MetresField(
        label=_("Residual space (m)"),
        min_mm=0,
        initial=50,
        help_text=_("The part that concreting needs and no beam can use."),
    )
    sections = forms.ModelMultipleChoiceField(
        Section.objects.all(),
        label=_("Accepted sections"),
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text=_("With none ticked, the form accepts every section."),
    )
    how_many = forms.IntegerField(
        label=_("How many like this"),
        min_value=1,
        max_value=200,
        initial=1,
        required=False,
        help_text=_("Six forms named F1 become F1 to F6."),
    )

    class Meta:
        model = Form
        fields = ["name", "length_mm", "residual_mm", "sections", "active"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        offered = Q(archived=False)
        if self.instance.pk:
            del self.fields["how_many"]
            offered |= Q(pk__in=self.instance.sections.all())
        sections: Any = self.fields["sections"]
        sections.queryset = Section.objects.filter(offered)


class FactoryForm(forms.ModelForm):
    time_zone = forms.ChoiceField(
        label=_("Time zone"), choices=time_zones, help_text=_("It decides which day is today.")
    )
    workdays = forms.TypedMultipleChoiceField(
        label=_("Working days"),
        choices=list(WEEKDAYS.items()),
        coerce=int,
        widget=forms.CheckboxSelectMultiple,
        help_text=_("Pours start on working days only. Curing goes on through the others."),
    )

    class Meta:
        model = Factory
        fields = ["name", "time_zone", "workdays"]


class SpanForm(forms.ModelForm):
    """One day or a run of days."""

    first_day = DayField(label=_("First day"))
    last_day = DayField(label=_("Last day"), required=False, help_text=_("Empty for one day."))

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if first := data.get("first_day"):
            data["last_day"] = data.get("last_day") or first
            if not 0 <= (data["last_day"] - first).days <= MAX_SPAN_DAYS:
                text = gettext("The last day must be on or after the first, within two years.")
                self.add_error("last_day", text)
        return data


class HolidayForm(SpanForm):
    class Meta:
        model = Holiday
        fields = ["name", "first_day", "last_day"]


class DowntimeForm(SpanForm):
    form = forms.ModelChoiceField(Form.objects.filter(archived=False), label=_("Form"))

    class Meta:
        model = Downtime
        fields = ["form", "first_day", "last_day", "reason"]
