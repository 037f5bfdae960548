"""The pages' input forms for the plant. "Form" alone, in this package, is a mould."""

from typing import Any
from zoneinfo import available_timezones

from django import forms
from django.db.models import Q
from django.utils import timezone
from django.utils.dates import WEEKDAYS
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from orders.models import Section
from planner.common.dates import DayField
from planner.common.lengths import MetresField
from planner.plant.models import Downtime, ExtraWorkday, Factory, Form, Holiday

MAX_SPAN_DAYS = 730
TIME_ZONES = sorted(available_timezones() - {"localtime", "Factory"})


def time_zones() -> list[tuple[str, str]]:
    return [(zone, zone.replace("_", " ")) for zone in TIME_ZONES]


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
        fields = ["name", "time_zone", "workdays", "yard_days", "steady_days"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["yard_days"].required = False
        self.fields["steady_days"].required = False

    def clean_yard_days(self) -> int:
        return self.cleaned_data["yard_days"] or 0

    def clean_steady_days(self) -> int:
        return self.cleaned_data["steady_days"] or 0


class SpanForm(forms.ModelForm):
    """One day or a run of days."""

    first_day = DayField(label=_("First day"))
    last_day = DayField(label=_("Last day"), required=False, help_text=_("Empty for one day."))

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        first_day = data.get("first_day")
        if first_day is None:
            return data

        data["last_day"] = data.get("last_day") or first_day
        if not 0 <= (data["last_day"] - first_day).days <= MAX_SPAN_DAYS:
            text = gettext("The last day must be on or after the first, within two years.")
            self.add_error("last_day", text)
        return data


class HolidayForm(SpanForm):
    class Meta:
        model = Holiday
        fields = ["name", "first_day", "last_day"]


class ExtraWorkdayForm(forms.ModelForm):
    date = DayField(
        label=_("Date"), error_messages={"unique": _("This date is an extra working day already.")}
    )

    class Meta:
        model = ExtraWorkday
        fields = ["date", "reason"]


class DowntimeForm(SpanForm):
    form = forms.ModelChoiceField(Form.objects.filter(archived=False), label=_("Form"))
    first_day = DayField(label=_("First day"), initial=timezone.localdate)

    class Meta:
        model = Downtime
        fields = ["form", "first_day", "last_day", "reason"]
