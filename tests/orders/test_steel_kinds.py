from decimal import Decimal

import pytest

from orders.models import Section, SteelKind
from planner.common import history
from tests import factory

TRUSS = {"name": "Truss 8", "bought": "12", "kerf_mm": "0"}
SECTION = {"name": "H8", "cure_days": 1, "gap_mm": "0", "litres_per_metre": "0"}


@pytest.mark.parametrize(
    ("typed", "bought_mm"),
    [
        ("12", [12_000]),
        ("11,5", [11_500]),
        ("10; 12;", [12_000, 10_000]),
        ("12, 10", [12_000, 10_000]),
        ("12 m 10,5 m", [12_000, 10_500]),
        ("12;12.00", [12_000]),
    ],
)
def test_bought_lengths_as_people_type_them(admin, typed, bought_mm):
    admin.post("/steel/new/", TRUSS | {"bought": typed})
    assert SteelKind.objects.get().bought_mm == bought_mm


@pytest.mark.parametrize(
    ("field", "typed", "words"),
    [
        ("bought", "", "required"),
        ("bought", "12;;10", "required"),
        ("bought", "12000", "from 1.00 to 30.00"),
        ("bought", "twelve", "not a length"),
        ("bought", "6 7 8 9 10 11", "5 lengths at most"),
        ("kerf_mm", "3", "from 0.00 to 0.05"),
        ("min_offcut_mm", "0", "from 0.001"),
        ("diameter_mm", "0.008", "from 3 to 40"),
        ("diameter_mm", "8.125", "2 decimal places"),
        ("diameter_mm", "6,30", "Another kind has this diameter"),
    ],
)
def test_a_slip_is_named(admin, field, typed, words):
    factory.steel("Bar 6.3", diameter_mm=Decimal("6.3"))
    page = admin.post("/steel/new/", TRUSS | {field: typed})
    assert words in " ".join(page.context["form"].errors[field])


def test_an_edit_shows_the_lengths_and_is_kept_in_the_history(admin):
    kind = factory.steel(bought_mm=[12_000, 10_000])
    assert 'value="12.00; 10.00"' in admin.get(f"/steel/{kind.pk}/").text

    admin.post(f"/steel/{kind.pk}/", TRUSS | {"min_offcut_mm": "1"})
    assert history.changes_to(kind).get().details == [
        ["Bought in lengths of (m)", "12.00; 10.00", "12.00"]
    ]


@pytest.mark.parametrize(
    ("typed", "allowance_mm"), [("", 0), ("0,1", 100), ("+0.1", 100), ("-0.025", -25)]
)
def test_a_section_names_its_truss_and_allowance(admin, typed, allowance_mm):
    truss = factory.steel()
    admin.post("/sections/new/", SECTION | {"truss": truss.pk, "truss_allowance_mm": typed})
    section = Section.objects.get()
    assert (section.truss, section.truss_allowance_mm) == (truss, allowance_mm)

    shown = admin.get(f"/sections/{section.pk}/").context["form"]["truss_allowance_mm"]
    assert shown.field.clean(shown.value()) == allowance_mm


def test_a_truss_in_use_stays_a_truss(admin):
    truss = factory.steel()
    factory.section(truss=truss)

    page = admin.post(f"/steel/{truss.pk}/", TRUSS | {"diameter_mm": "8"})
    assert "a truss has no diameter" in page.text
    assert "the truss of TR 08645" in factory.said(admin.post(f"/steel/{truss.pk}/remove/"))[0]


def test_a_bar_is_no_sections_truss(admin):
    bar = factory.steel("Bar 8", diameter_mm=8)
    assert (
        "truss" in admin.post("/sections/new/", SECTION | {"truss": bar.pk}).context["form"].errors
    )
