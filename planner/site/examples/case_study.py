"""Tables 1 and 2 of Prata, Pitombeira-Neto and Sales (2015)."""

from django.utils.translation import gettext as _

from orders import book
from planner.common.lock import factory_lock
from planner.plant.models import Factory, Form, every_day
from planner.site.examples.recipes import add_section

QUANTITY_BY_LENGTH_MM = {1220: 24, 1450: 60, 2350: 56, 2500: 72, 2650: 16, 2950: 17, 3300: 12}
FORM_LENGTHS_MM = [12_000] * 6 + [6_000]
RESIDUAL_MM = 50


@factory_lock()
def load() -> None:
    """Fill an empty factory with the paper's forms and its one order."""
    # The paper counts eight days in a row, with no weekend.
    settings = {"name": _("Case study (example materials)"), "workdays": every_day()}
    Factory.objects.update_or_create(pk=1, defaults=settings)

    section = add_section("TR 08645")
    for number, length_mm in enumerate(FORM_LENGTHS_MM, start=1):
        Form.objects.create(name=f"F{number}", length_mm=length_mm, residual_mm=RESIDUAL_MM)

    lines = [
        book.LineDraft(section.name, length_mm, quantity, f"T{number}")
        for number, (length_mm, quantity) in enumerate(QUANTITY_BY_LENGTH_MM.items(), start=1)
    ]
    notes = _(
        "The case study of Prata, Pitombeira-Neto and Sales (2015). The paper gives no section "
        "and no recipe, so those are example values."
    )
    order = book.OrderDraft("1", _("Case study contractor"), lines, notes=notes)
    book.save_order(None, order)
