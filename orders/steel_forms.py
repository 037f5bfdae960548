"""The form of a kind of steel, and the fields that say how a section's truss is cut."""

import re
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from orders.extra_bars import MAX_DIAMETER_MM, MIN_DIAMETER_MM
from orders.models import SteelKind
from planner.common.lengths import MetresField, metres
from planner.common.quantities import AmountField

MIN_BAR_MM = 1_000
MAX_BAR_MM = 30_000
MAX_BOUGHT_LENGTHS = 5
MAX_KERF_MM = 50
MAX_ALLOWANCE_MM = 1_000

# A comma parts two lengths only before a space, since “11,5” has a decimal one.
_BETWEEN_LENGTHS = re.compile(r"\s*;\s*|,?\s+(?=[0-9])")


class BoughtLengthsField(forms.CharField):
    """A few lengths in metres, such as "12; 10". Cleans to millimetres, longest first."""

    def prepare_value(self, value: Any) -> Any:
        if isinstance(value, list):
            return "; ".join(metres(length_mm, grouped=False) for length_mm in value)
        return value

    def clean(self, value: Any) -> list[int]:
        typed = _BETWEEN_LENGTHS.split(super().clean(value).removesuffix(";"))
        if len(typed) > MAX_BOUGHT_LENGTHS:
            problem = gettext("Type %(most)d lengths at most.")
            raise forms.ValidationError(problem % {"most": MAX_BOUGHT_LENGTHS})

        one_length = MetresField(min_mm=MIN_BAR_MM, max_mm=MAX_BAR_MM)
        lengths = {one_length.clean(text) or 0 for text in typed}
        return sorted(lengths, reverse=True)


class AllowanceField(MetresField):
    """Metres to add or, after a minus sign, to take off. Left empty, it is 0."""

    widget = forms.TextInput(attrs={"autocomplete": "off"})  # a phone's decimal pad has no minus

    def __init__(self, **options: Any) -> None:
        super().__init__(min_mm=0, max_mm=MAX_ALLOWANCE_MM, required=False, **options)

    def clean(self, value: Any) -> int:
        text = self.to_python(value) or ""
        if text.startswith(("-", "−")):
            return -(super().clean(text[1:]) or 0)
        return super().clean(text.removeprefix("+")) or 0


class SteelKindForm(forms.ModelForm):
    diameter_mm = AmountField(
        label=_("Bar diameter (mm)"),
        required=False,
        help_text=_("For extra bars, such as 8 or 6.3. Leave it empty for a truss."),
    )
    bought = BoughtLengthsField(
        label=_("Bought in lengths of (m)"), help_text=_("Such as 12, or 12; 10 for two lengths.")
    )
    kerf_mm = MetresField(
        label=_("Kerf (m)"),
        min_mm=0,
        max_mm=MAX_KERF_MM,
        initial=0,
        help_text=_("What each cut takes away: 0.003 for a 3 mm disc, 0 for shears."),
    )
    min_offcut_mm = MetresField(
        label=_("Shortest offcut to keep (m)"),
        max_mm=MAX_BAR_MM,
        required=False,
        help_text=_("A shorter remainder is scrap. Leave it empty to keep no offcuts."),
    )

    class Meta:
        model = SteelKind
        fields = ["name", "diameter_mm", "bought", "kerf_mm", "min_offcut_mm"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)

        if self.instance.pk:
            self.initial["bought"] = self.instance.bought_mm

    def clean_diameter_mm(self) -> Decimal | None:
        diameter_mm = self.cleaned_data["diameter_mm"]
        if diameter_mm is None:
            return None

        if not MIN_DIAMETER_MM <= diameter_mm <= MAX_DIAMETER_MM:
            problem = gettext("Type a diameter in millimetres, from %(least)d to %(most)d.")
            limits = {"least": MIN_DIAMETER_MM, "most": MAX_DIAMETER_MM}
            raise forms.ValidationError(problem % limits)

        if self.instance.pk and self.instance.sections.exists():
            problem = gettext("A section has this kind as its truss, and a truss has no diameter.")
            raise forms.ValidationError(problem)
        return diameter_mm

    def save(self, commit: bool = True) -> SteelKind:
        self.instance.bought_mm = self.cleaned_data["bought"]
        return super().save()
