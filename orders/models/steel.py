"""The steel that goes into beams."""

from decimal import Decimal

from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from planner.common.lengths import in_metres
from planner.common.models import Named
from planner.common.refusal import Refusal


class SteelKind(Named):
    """A truss, or the bars of one diameter. Each kind is cut by itself, and has its own rack."""

    diameter_mm = models.DecimalField(
        _("Bar diameter (mm)"),
        max_digits=4,
        decimal_places=2,
        null=True,  # a truss
        blank=True,
        unique=True,
        error_messages={"unique": _("Another kind has this diameter, perhaps in the archive.")},
    )
    bought_mm = models.JSONField(editable=False)  # the lengths it is bought in, longest first
    kerf_mm = models.PositiveIntegerField(_("Kerf (m)"), default=0)
    min_offcut_mm = models.PositiveIntegerField(
        _("Shortest offcut to keep (m)"), null=True, blank=True
    )

    class Meta(Named.Meta):
        verbose_name = _("Kind of steel")

    @property
    def place(self) -> tuple[Decimal, str]:
        """Sorts trusses first, and then bars from thin to thick."""
        return self.diameter_mm or Decimal(0), self.key

    def more_facts(self) -> dict[str, str]:
        lengths = "; ".join(str(in_metres(length_mm)) for length_mm in self.bought_mm)
        return {str(_("Bought in lengths of (m)")): lengths}

    def check_removable(self) -> None:
        names = self.sections.filter(archived=False).values_list("name", flat=True)
        if names:
            text = gettext("This is the truss of %(sections)s. Change that under Sections first.")
            raise Refusal(text % {"sections": ", ".join(names)})
