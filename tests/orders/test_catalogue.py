from decimal import Decimal

import pytest

from orders.materials import Amount
from orders.models import BeamType, Customer, Material, Section
from tests import factory


def test_a_section_is_saved_with_its_recipe_and_gives_an_order_its_needs(admin):
    cement = Material.objects.create(name="Cement", unit="kg")
    fields = {"name": "V12", "cure_days": 2, "gap_mm": "0,01", "litres_per_metre": "3,6"}
    admin.post("/sections/new/", fields | {f"material_{cement.pk}": "1.25"})
    assert Section.objects.values_list("cure_days", "gap_mm").get() == (2, 10)

    order = factory.order({2500: 4}, section="v 12")
    assert admin.get(order.get_absolute_url()).context["needs"] == [
        Amount("Concrete", "m³", Decimal("0.036")),
        Amount("Cement", "kg", Decimal("12.5")),
    ]


def test_a_second_spelling_of_a_section_is_refused(admin, plant):
    fields = {"name": "tr08645", "cure_days": 1, "gap_mm": "0", "litres_per_metre": "0"}
    assert "“TR 08645” already exists." in admin.post("/sections/new/", fields).text


def test_a_second_equal_beam_type_is_refused(planner, plant):
    fields = {"section": Section.objects.get().pk, "length_mm": "2,5", "stock_target": 3}
    assert planner.post("/beam-types/new/", fields).status_code == 302
    assert "already exists" in planner.post("/beam-types/new/", fields).text
    assert BeamType.objects.values_list("length_mm", "stock_target").get() == (2500, 3)


def test_a_record_in_use_is_archived_and_an_unused_one_deleted(planner, plant):
    used = factory.order({2000: 1}).customer
    unused = Customer.objects.create(name="Unused")
    for customer in (used, unused):
        planner.post(f"/customers/{customer.pk}/remove/")
    assert list(Customer.objects.values_list("pk", "archived")) == [(used.pk, True)]
    planner.post(f"/customers/{used.pk}/remove/", {"restore": ""})
    assert not Customer.objects.get().archived


@pytest.mark.parametrize(("length_mm", "flagged"), [(11_950, False), (11_951, True)])
def test_a_beam_that_fits_no_form_is_flagged(planner, plant, length_mm, flagged):
    order = factory.order({length_mm: 1})
    for address in (order.get_absolute_url(), "/beam-types/"):
        assert ("Fits no form" in planner.get(address).text) == flagged
