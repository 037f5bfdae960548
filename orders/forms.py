"""The forms of the catalogue and of stock."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from orders.models import BeamType, Customer, Material, MaterialUse, OrderLine, Section
from planner.common.dates import DayField
from planner.common.lengths import MetresField
from planner.common.quantities import AmountField, QuantityField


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
        # An archived material keeps its field for as long as this recipe uses it.
        self.materials = [
            material
            for material in Material.objects.all()
            if material.pk in per_metre or not material.archived
        ]

        label = gettext("%(material)s (%(unit)s per metre)")
        for material in self.materials:
            self.fields[f"material_{material.pk}"] = AmountField(
                label=label % {"material": material.name, "unit": material.unit},
                required=False,
                max_digits=12,
                decimal_places=6,
                initial=per_metre.get(material.pk),
            )

    def save(self, commit: bool = True) -> Section:
        section = super().save()

        uses = []
        for material in self.materials:
            amount = self.cleaned_data[f"material_{material.pk}"]
            if amount:
                uses.append(MaterialUse(section=section, material=material, per_metre=amount))

        section.uses.all().delete()
        MaterialUse.objects.bulk_create(uses)
        return section


class BeamTypeForm(forms.ModelForm):
    section = forms.ModelChoiceField(Section.objects.filter(archived=False), label=_("Section"))
    length_mm = MetresField(label=_("Length (m)"))

    class Meta:
        model = BeamType
        fields = ["section", "length_mm", "stock_target"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)

        # Orders and stock rely on what a saved beam type is.
        if self.instance.pk:
            del self.fields["section"]
            del self.fields["length_mm"]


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
    """Beams to scrap, or to give back to free stock."""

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
                least=0,
                most=line.ready,
                label=line.label,
                initial=line.ready,
                required=False,
            )
            for line in lines
        }
        self.fields = beams | self.fields

    def clean_date(self) -> Any:
        day = self.cleaned_data["date"]
        if day and day > timezone.localdate():
            raise forms.ValidationError(gettext("A delivery cannot be recorded before its day."))
        return day
