"""The forms of the catalogue and of stock."""

from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from orders.book import MAX_QUANTITY
from orders.lengths import MetresField
from orders.models import BeamType, Customer, Material, MaterialUse, Section


class DateInput(forms.DateInput):
    """The browser's date picker, which shows local dates but exchanges ISO ones."""

    input_type = "date"

    def __init__(self, attrs: dict[str, Any] | None = None) -> None:
        super().__init__({"min": "2000-01-01", "max": "2099-12-31", **(attrs or {})}, "%Y-%m-%d")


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
    counted = forms.IntegerField(
        label=_("Free beams counted"),
        min_value=0,
        max_value=MAX_QUANTITY,
        help_text=_("Leave out the beams that are held for an order."),
    )
    note = forms.CharField(label=_("Note"), max_length=200, required=False)


class TakeForm(forms.Form):
    """Beams that leave a pile."""

    quantity = forms.IntegerField(label=_("Beams"), min_value=1, max_value=MAX_QUANTITY)
    note = forms.CharField(label=_("Note"), max_length=200, required=False)
