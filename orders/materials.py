"""The concrete and materials that a length of beam takes."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from django.utils.translation import gettext as _

from orders.models import Section


class Amount(NamedTuple):
    material: str
    unit: str
    quantity: Decimal


@dataclass(frozen=True)
class Recipe:
    """A section's use for one metre of beam."""

    litres: Decimal
    amounts: tuple[Amount, ...]


def recipe_of(section: Section) -> Recipe:
    """Prefetch `uses__material` when asking for many."""
    uses = section.uses.all()
    amounts = (Amount(use.material.name, use.material.unit, use.per_metre) for use in uses)
    return Recipe(section.litres_per_metre, tuple(amounts))


def needs(cast: Iterable[tuple[Recipe, int]]) -> list[Amount]:
    """Concrete volume, then each material, for these recipes and millimetres of beam."""
    litres = Decimal(0)
    totals: dict[tuple[str, str], Decimal] = defaultdict(Decimal)
    for recipe, length_mm in cast:
        litres += recipe.litres * length_mm / 1000
        for material, unit, per_metre in recipe.amounts:
            totals[material, unit] += per_metre * length_mm / 1000

    amounts = [Amount(_("Concrete"), "m³", litres / 1000)]
    for (material, unit), quantity in sorted(totals.items()):
        amounts.append(Amount(material, unit, quantity))

    return [amount for amount in amounts if amount.quantity]
