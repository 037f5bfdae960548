"""Example sections and materials. The paper names the five materials but gives no recipe."""

from decimal import Decimal

from django.utils.translation import gettext as _

from orders.models import Material, MaterialUse, Section

# A joist's base of about 12 × 3 cm.
LITRES_PER_METRE = Decimal("3.6")
# Second-hand from a Gerdau table of lattice trusses.
TRUSS_KG_PER_METRE = {"TR 08645": "0.821", "TR 12645": "0.886", "TR 16745": "1.032"}


def add_section(name: str, cure_days: int = 1, gap_mm: int = 0) -> Section:
    section = Section.objects.create(
        name=name, cure_days=cure_days, gap_mm=gap_mm, litres_per_metre=LITRES_PER_METRE
    )
    cubic_metres = LITRES_PER_METRE / 1000
    # A generic 20 MPa mix, second-hand from SINAPI 94964. Water is taken as 0.6 of the cement.
    for material, unit, per_metre in (
        (_("Gravel 3/8"), "m³", Decimal("0.587") * cubic_metres),
        (_("Cement"), "kg", 323 * cubic_metres),
        (_("River sand"), "m³", Decimal("0.756") * cubic_metres),
        (_("Water"), "L", 194 * cubic_metres),
        (_("Truss iron"), "kg", Decimal(TRUSS_KG_PER_METRE[name])),
    ):
        kept, _created = Material.objects.get_or_create(name=material, unit=unit)
        MaterialUse.objects.create(section=section, material=kept, per_metre=round(per_metre, 6))
    return section
