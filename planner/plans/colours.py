"""What colour a beam has on the board and in a plan's layouts, and the legend that says so."""

from typing import NamedTuple

from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from planner.common.lengths import metres
from planner.plans.charts.style import TINTS
from planner.plans.models import Plan

STOCK_TINT = "#f3efe4"


class ColourBy(models.TextChoices):
    ORDER = "order", _("Order")
    SECTION = "section", _("Section")
    LENGTH = "length", _("Length")


class Swatch(NamedTuple):
    tint: str
    label: str
    order_id: int | None = None


class Palette:
    """The colours of one plan. They are the same on each of its days, and after every edit.

    It knows orders and sections by the factory's ids, as layouts do.
    """

    def __init__(self, plan: Plan, by: ColourBy) -> None:
        self.by = by
        lines = plan.lines.filter(to_cast__gt=0).order_by()

        self.swatches: dict[int | None, Swatch] = {}
        if by == ColourBy.ORDER:
            orders = lines.values_list("order__order", "order__number").order_by("order")
            for order_id, number in orders.distinct():
                if order_id:
                    self._add(order_id, number, order_id)
                else:
                    self.swatches[None] = Swatch(STOCK_TINT, gettext("Stock"))
        elif by == ColourBy.SECTION:
            sections = lines.values_list("section__section", "section__name").order_by("section")
            for section_id, name in sections.distinct():
                self._add(section_id, name)
        else:
            self._add_lengths(sorted(lines.values_list("length_mm", flat=True).distinct()))

    @property
    def legend(self) -> list[Swatch]:
        return list(dict.fromkeys(self.swatches.values()))

    def tint(self, order_id: int | None, section_id: int, length_mm: int) -> str:
        if self.by == ColourBy.ORDER:
            return self.swatches[order_id].tint
        if self.by == ColourBy.SECTION:
            return self.swatches[section_id].tint
        return self.swatches[length_mm].tint

    def _add(self, key: int, label: str, order_id: int | None = None) -> None:
        self.swatches[key] = Swatch(TINTS[len(self.swatches) % len(TINTS)], label, order_id)

    def _add_lengths(self, lengths_mm: list[int]) -> None:
        """Where there are more lengths than colours, those of one whole metre share a colour."""
        if len(lengths_mm) <= len(TINTS):
            for length_mm in lengths_mm:
                self._add(length_mm, f"{metres(length_mm)} m")
            return

        for length_mm in lengths_mm:
            whole = length_mm // 1000
            self.swatches[length_mm] = Swatch(TINTS[whole % len(TINTS)], f"{whole}–{whole + 1} m")
