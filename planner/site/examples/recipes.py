"""Example sections and materials. The paper names the five materials but gives no recipe."""

from decimal import Decimal

from django.utils.translation import gettext as _

from orders.models import Material, MaterialUse, Section

# A joist's base of about 12 × 3 cm.
LITRES_PER_METRE = Decimal("3.6")

# These weights are attributed to Gerdau's table of lattice trusses. They were not read from that
# table, and were not checked against it.
TRUSS_KG_PER_METRE = {
    "TR 08645": Decimal("0.821"),
    "TR 12645": Decimal("0.886"),
    "TR 16745": Decimal("1.032"),
}

# A generic 20 MPa mix, for each cubic metre. The figures are attributed to composition 94964 of
# SINAPI, Brazil's table of building costs. They were not read from it, nor checked against it.
GRAVEL_CUBIC_METRES = Decimal("0.587")
SAND_CUBIC_METRES = Decimal("0.756")
CEMENT_KG = 323
WATER_LITRES = 194  # our own assumption: 0.6 of the cement


def add_section(name: str, cure_days: int = 1, gap_mm: int = 0) -> Section:
    """Create one of the sections in TRUSS_KG_PER_METRE, with its recipe."""
    section = Section.objects.create(
        name=name, cure_days=cure_days, gap_mm=gap_mm, litres_per_metre=LITRES_PER_METRE
    )

    cubic_metres = LITRES_PER_METRE / 1000
    _add_use(section, _("Gravel 3/8"), "m³", GRAVEL_CUBIC_METRES * cubic_metres)
    _add_use(section, _("Cement"), "kg", CEMENT_KG * cubic_metres)
    _add_use(section, _("River sand"), "m³", SAND_CUBIC_METRES * cubic_metres)
    _add_use(section, _("Water"), "L", WATER_LITRES * cubic_metres)
    _add_use(section, _("Truss iron"), "kg", TRUSS_KG_PER_METRE[name])
    return section


def _add_use(section: Section, material_name: str, unit: str, per_metre: Decimal) -> None:
    material, _created = Material.objects.get_or_create(name=material_name, unit=unit)
    MaterialUse.objects.create(section=section, material=material, per_metre=round(per_metre, 6))
