"""What the factory makes, from what, and for whom."""

from decimal import Decimal

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from orders.extra_bars import NO_BARS, ExtraBars, ExtraBarsColumn
from orders.models.steel import SteelKind
from planner.common.lengths import metres
from planner.common.models import Named
from planner.common.refusal import Refusal


def beam_label(section: str, length_mm: int, extra_bars: ExtraBars = NO_BARS) -> str:
    """Such as "TR 08645 × 2.35 m" or "TR 12645 × 4.50 m + 2 × 8 mm", in the user's notation."""
    return f"{section} × {metres(length_mm)} m{extra_bars.suffix}"


MAX_CURE_DAYS = 60


class Customer(Named):
    contact = models.TextField(_("Address and contact"), blank=True, max_length=1000)

    class Meta(Named.Meta):
        verbose_name = _("Customer")


class Material(Named):
    unit = models.CharField(_("Unit"), max_length=12, help_text=_("Such as kg, m³ or L."))

    class Meta(Named.Meta):
        verbose_name = _("Material")


class Section(Named):
    """A beam's cross-section, with its curing time and its recipe. A pour has one section."""

    cure_days = models.PositiveSmallIntegerField(
        _("Curing days"),
        default=1,
        validators=[MinValueValidator(1), MaxValueValidator(MAX_CURE_DAYS)],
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
    truss = models.ForeignKey(
        SteelKind,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="sections",
        verbose_name=_("Truss"),
    )
    truss_allowance_mm = models.IntegerField(_("Truss allowance (m)"), default=0)

    class Meta(Named.Meta):
        verbose_name = _("Section")

    def more_facts(self) -> dict[str, str]:
        """The recipe, for the history."""
        uses = self.uses.select_related("material")
        return {
            use.material.name: f"{use.per_metre.normalize():f} {use.material.unit}/m"
            for use in uses
        }


class MaterialUse(models.Model):
    """One line of a section's recipe: how much of a material goes into a metre of beam."""

    section = models.ForeignKey(Section, models.CASCADE, related_name="uses")
    material = models.ForeignKey(Material, models.PROTECT, related_name="uses")
    per_metre = models.DecimalField(max_digits=12, decimal_places=6)

    class Meta:
        constraints = [models.UniqueConstraint("section", "material", name="one_use_a_material")]


class BeamType(models.Model):
    """A section at one length, plain or with extra bars. Stock is kept by beam type."""

    section = models.ForeignKey(
        Section, models.PROTECT, related_name="beam_types", verbose_name=_("Section")
    )
    length_mm = models.PositiveIntegerField(_("Length (m)"))
    extra_bars = ExtraBarsColumn(_("Extra bars"), default=ExtraBars, blank=True)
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
        ordering = ["section__key", "length_mm", "extra_bars"]
        constraints = [
            models.UniqueConstraint(
                fields=["section", "length_mm", "extra_bars"],
                name="one_type_a_length_and_bars",
                violation_error_message=_("This beam type already exists, perhaps in the archive."),
            )
        ]

    def __str__(self) -> str:
        return beam_label(self.section.name, self.length_mm, self.extra_bars)

    def check_removable(self) -> None:
        if self.free:
            raise Refusal(
                gettext("There are free beams of this type in stock. Count them down to 0 first.")
            )
