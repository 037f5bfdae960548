"""What the factory makes, from what, and for whom."""

from decimal import Decimal

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from planner.common.lengths import metres
from planner.common.models import Named
from planner.common.refusal import Refusal


class Customer(Named):
    contact = models.TextField(_("Address and contact"), blank=True, max_length=1000)

    class Meta(Named.Meta):
        verbose_name = _("Customer")


class Material(Named):
    unit = models.CharField(_("Unit"), max_length=12, help_text=_("Such as kg, m³ or L."))

    class Meta(Named.Meta):
        verbose_name = _("Material")


class Section(Named):
    cure_days = models.PositiveSmallIntegerField(
        _("Curing days"),
        default=1,
        validators=[MinValueValidator(1), MaxValueValidator(60)],
        help_text=_("How long a pour keeps its form. With 1, the form is free the next day."),
    )
    gap_mm = models.PositiveIntegerField(_("Separator gap (m)"), default=0)
    litres_per_metre = models.DecimalField(
        _("Concrete (litres per metre)"),
        max_digits=8,
        decimal_places=3,
        default=Decimal(0),
        validators=[MinValueValidator(0)],
    )

    class Meta(Named.Meta):
        verbose_name = _("Section")

    def more_facts(self) -> dict[str, str]:
        uses = self.uses.select_related("material")
        return {
            use.material.name: f"{use.per_metre.normalize():f} {use.material.unit}/m"
            for use in uses
        }


class MaterialUse(models.Model):
    section = models.ForeignKey(Section, models.CASCADE, related_name="uses")
    material = models.ForeignKey(Material, models.PROTECT, related_name="uses")
    per_metre = models.DecimalField(max_digits=12, decimal_places=6)

    class Meta:
        constraints = [models.UniqueConstraint("section", "material", name="one_use_a_material")]


class BeamType(models.Model):
    section = models.ForeignKey(
        Section, models.PROTECT, related_name="beam_types", verbose_name=_("Section")
    )
    length_mm = models.PositiveIntegerField(_("Length (m)"))
    stock_target = models.PositiveIntegerField(
        _("Stock target"),
        default=0,
        validators=[MaxValueValidator(10_000)],
        help_text=_("Plans may fill idle space with this beam until this many are free in stock."),
    )
    # The ledger's running total of beams that no order holds. Only orders.stock writes it.
    free = models.PositiveIntegerField(default=0, editable=False)
    archived = models.BooleanField(default=False, editable=False)

    class Meta:
        verbose_name = _("Beam type")
        ordering = ["section__key", "length_mm"]
        constraints = [
            models.UniqueConstraint(
                fields=["section", "length_mm"],
                name="one_type_a_length",
                violation_error_message=_("This beam type already exists, perhaps in the archive."),
            )
        ]

    def __str__(self) -> str:
        return f"{self.section} × {metres(self.length_mm)} m"

    def check_removable(self) -> None:
        if self.free:
            raise Refusal(
                gettext("There are free beams of this type in stock. Count them down to 0 first.")
            )
