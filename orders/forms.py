"""The forms of the catalogue, of rooms, of stock and of returns."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from django import forms
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from orders.extra_bars import ExtraBarsField
from orders.models import (
    BeamType,
    Customer,
    Material,
    MaterialUse,
    OrderLine,
    RoomSettings,
    Section,
    SteelKind,
)
from orders.steel_forms import AllowanceField
from planner.common.dates import DayField
from planner.common.lengths import MetresField
from planner.common.quantities import AmountField, QuantityField

BARS_HELP = _("Such as 2x8 for two bars of 8 mm. Leave it empty for plain beams.")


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
    truss = forms.ModelChoiceField(
        SteelKind.objects.filter(diameter_mm=None, archived=False),
        label=_("Truss"),
        required=False,
        help_text=_("The kind of steel that is cut for each beam. Add it under Steel first."),
    )
    truss_allowance_mm = AllowanceField(
        label=_("Truss allowance (m)"),
        help_text=_("Added to the beam's length: 0.10 for a longer truss, -0.02 for a shorter."),
    )
    litres_per_metre = AmountField(
        label=_("Concrete (litres per metre)"), max_digits=8, decimal_places=3, initial=0
    )

    class Meta:
        model = Section
        fields = ["name", "cure_days", "gap_mm", "truss", "truss_allowance_mm", "litres_per_metre"]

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
    extra_bars = ExtraBarsField(label=_("Extra bars"), help_text=BARS_HELP)

    class Meta:
        model = BeamType
        fields = ["section", "length_mm", "extra_bars", "stock_target"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)

        # Orders and stock rely on what a saved beam type is.
        if self.instance.pk:
            del self.fields["section"]
            del self.fields["length_mm"]
            del self.fields["extra_bars"]


class RoomSettingsForm(forms.ModelForm):
    spacing_mm = MetresField(
        label=_("Spacing (m)"),
        min_mm=100,
        max_mm=2000,
        help_text=_("From the middle of one joist to the middle of the next."),
    )
    bearing_mm = MetresField(
        label=_("Bearing at each end (m)"),
        min_mm=0,
        max_mm=500,
        help_text=_("How far a joist rests on each wall. Twice this is added to the span."),
    )
    rounding_mm = MetresField(
        label=_("Round lengths up to (m)"),
        max_mm=500,
        help_text=_("With 0.05, a joist of 3.62 m is made 3.65 m long."),
    )

    class Meta:
        model = RoomSettings
        fields = ["spacing_mm", "bearing_mm", "rounding_mm", "counting"]


class RoomForm(forms.Form):
    """The fields of a `Room`. Their limits catch a measure that is typed in centimetres."""

    name = forms.CharField(label=_("Room"), max_length=100)
    section = forms.ChoiceField(label=_("Section"))
    span_mm = MetresField(
        label=_("Span (m)"),
        min_mm=100,
        max_mm=30_000,
        help_text=_("Between the walls, along the joists."),
    )
    other_span_mm = MetresField(
        label=_("Second span (m)"),
        min_mm=100,
        max_mm=30_000,
        required=False,
        help_text=_("Only for a skewed room."),
    )
    width_mm = MetresField(
        label=_("Width (m)"), min_mm=100, max_mm=60_000, help_text=_("Across the joists.")
    )
    extra_bars = ExtraBarsField(label=_("Extra bars"), help_text=_("If any, such as 2x8."))

    def __init__(self, data: Any = None) -> None:
        super().__init__(data, auto_id="room-%s")

        section: Any = self.fields["section"]
        section.choices = Section.objects.filter(archived=False).values_list("name", "name")


class CountForm(forms.Form):
    section = forms.ModelChoiceField(Section.objects.filter(archived=False), label=_("Section"))
    length_mm = MetresField(label=_("Length (m)"))
    extra_bars = ExtraBarsField(label=_("Extra bars"), help_text=BARS_HELP)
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


class ReturnRow(NamedTuple):
    line: OrderLine
    out: int
    field: forms.BoundField


class BeamsByLineForm(forms.Form):
    """A number of beams for each of some order lines, on one day."""

    date = DayField(label=_("Date"), required=False, initial=timezone.localdate)
    note = forms.CharField(label=_("Note"), max_length=200, required=False)

    def __init__(self, data: Any) -> None:
        super().__init__(data)
        self._names: dict[int, str] = {}

    def add_line(self, line: OrderLine, most: int, initial: int | None = None) -> forms.BoundField:
        name = f"line_{line.pk}"
        self._names[line.pk] = name
        self.fields[name] = QuantityField(
            least=0, most=most, label=line.label, initial=initial, required=False
        )
        self.fields[name].widget.attrs["aria-label"] = line.label
        return self[name]

    def quantities(self) -> dict[int, int]:
        """The beams entered, by line id."""
        entered = {line_id: self.cleaned_data[name] for line_id, name in self._names.items()}
        return {line_id: beams for line_id, beams in entered.items() if beams}


class ReturnForm(BeamsByLineForm):
    """The beams of one delivery that came back, and what becomes of them and of the order."""

    condition = forms.ChoiceField(
        label=_("The beams are"),
        widget=forms.RadioSelect,
        choices=[
            ("good", _("Good: they go back into the yard")),
            ("scrap", _("Scrap: they are written off")),
        ],
    )
    outcome = forms.ChoiceField(
        label=_("The customer"),
        widget=forms.RadioSelect,
        choices=[
            ("owed", _("Still needs them: the order is owed them again")),
            ("reduced", _("No longer needs them: the order is reduced")),
        ],
    )

    def __init__(self, returnable: Mapping[OrderLine, int], data: Any) -> None:
        super().__init__(data)
        self.rows = [
            ReturnRow(line, out, self.add_line(line, most=out)) for line, out in returnable.items()
        ]
