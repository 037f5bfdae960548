"""The forms of the catalogue and of stock."""

import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from orders.book import MAX_QUANTITY
from orders.lengths import MetresField
from orders.models import BeamType, Customer, Material, MaterialUse, OrderLine, Section

YEARS = range(2000, 2100)


class DateInput(forms.DateInput):
    """The browser's date picker, which shows local dates but exchanges ISO ones."""

    input_type = "date"

    def __init__(self, attrs: dict[str, Any] | None = None) -> None:
        limits = {"min": f"{YEARS[0]}-01-01", "max": f"{YEARS[-1]}-12-31"}
        super().__init__(limits | (attrs or {}), "%Y-%m-%d")


class DayField(forms.DateField):
    widget = DateInput

    def validate(self, value: Any) -> None:
        super().validate(value)
        if value and value.year not in YEARS:
            raise forms.ValidationError(gettext("Check the year: %(year)s.") % {"year": value.year})


class QuantityField(forms.IntegerField):
    """A number of beams, in digits only: an IntegerField would read “1.000” as one."""

    widget = forms.TextInput({"inputmode": "numeric", "autocomplete": "off"})

    def __init__(self, least: int = 1, most: int = MAX_QUANTITY, **options: Any) -> None:
        super().__init__(**options)
        self.least, self.most = least, most

    def to_python(self, value: Any) -> int | None:
        if not (text := "" if value is None else str(value).strip()):
            return None
        if not (re.fullmatch(r"[0-9]{1,9}", text) and self.least <= int(text) <= self.most):
            problem = gettext("Type a whole number from %(least)d to %(most)d.")
            raise forms.ValidationError(problem % {"least": self.least, "most": self.most})
        return int(text)


class AmountField(forms.DecimalField):
    """A quantity typed with a point or a comma."""

    def __init__(self, **options: Any) -> None:
        widget = forms.TextInput(attrs={"inputmode": "decimal"})
        super().__init__(min_value=0, localize=True, widget=widget, **options)

    def prepare_value(self, value: Any) -> Any:
        return Decimal(f"{value.normalize():f}") if isinstance(value, Decimal) else value

    def to_python(self, value: Any) -> Any:
        return super().to_python(value.replace(",", ".") if isinstance(value, str) else value)


class CustomerForm(forms.ModelForm):
    class Meta:
        model = Customer
        fields = ["name", "contact"]
        widgets = {"contact": forms.Textarea({"rows": 3})}


class MaterialForm(forms.ModelForm):
    class Meta:
        model = Material
        fields = ["name", "unit"]


class SectionForm(forms.ModelForm):
    """A section with its recipe: one more field for each material."""

    gap_mm = MetresField(
        label=_("Separator gap (m)"),
        min_mm=0,
        max_mm=1000,
        initial=0,
        help_text=_("The space between two neighbouring beams: 0.01 for a 10 mm plate."),
    )
    litres_per_metre = AmountField(
        label=_("Concrete (litres per metre)"), max_digits=8, decimal_places=3, initial=0
    )

    class Meta:
        model = Section
        fields = ["name", "cure_days", "gap_mm", "litres_per_metre"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        uses = self.instance.uses.all() if self.instance.pk else []
        per_metre = {use.material_id: use.per_metre for use in uses}
        self.materials = [m for m in Material.objects.all() if m.pk in per_metre or not m.archived]
        for material in self.materials:
            self.fields[f"material_{material.pk}"] = AmountField(
                label=gettext("%(material)s (%(unit)s per metre)")
                % {"material": material.name, "unit": material.unit},
                required=False,
                max_digits=12,
                decimal_places=6,
                initial=per_metre.get(material.pk),
            )

    def save(self, commit: bool = True) -> Section:
        section = super().save()
        section.uses.all().delete()
        MaterialUse.objects.bulk_create(
            MaterialUse(section=section, material=material, per_metre=amount)
            for material in self.materials
            if (amount := self.cleaned_data[f"material_{material.pk}"])
        )
        return section


class BeamTypeForm(forms.ModelForm):
    section = forms.ModelChoiceField(Section.objects.filter(archived=False), label=_("Section"))
    length_mm = MetresField(label=_("Length (m)"))

    class Meta:
        model = BeamType
        fields = ["section", "length_mm", "stock_target"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:  # orders and stock rely on what a beam type is
            del self.fields["section"], self.fields["length_mm"]


class CountForm(forms.Form):
    section = forms.ModelChoiceField(Section.objects.filter(archived=False), label=_("Section"))
    length_mm = MetresField(label=_("Length (m)"))
    counted = QuantityField(
        least=0,
        label=_("Free beams counted"),
        help_text=_("Leave out the beams that are held for an order."),
    )
    note = forms.CharField(label=_("Note"), max_length=200, required=False)


class TakeForm(forms.Form):
    """Beams that leave a pile."""

    quantity = QuantityField(label=_("Beams"))
    note = forms.CharField(label=_("Note"), max_length=200, required=False)


class DeliveryForm(forms.Form):
    """A field for each line with beams in the yard."""

    date = DayField(label=_("Date"), required=False, initial=timezone.localdate)
    note = forms.CharField(label=_("Note"), max_length=200, required=False)

    def __init__(self, lines: Sequence[OrderLine], data: Any) -> None:
        super().__init__(data)
        beams: dict[str, forms.Field] = {
            f"line_{line.pk}": QuantityField(
                0,
                line.ready,
                label=f"{line.beam_type} {line.mark}",
                initial=line.ready,
                required=False,
            )
            for line in lines
        }
        self.fields = beams | self.fields

    def clean_date(self) -> Any:
        if (day := self.cleaned_data["date"]) and day > timezone.localdate():
            raise forms.ValidationError(gettext("A delivery cannot be recorded before its day."))
        return day
