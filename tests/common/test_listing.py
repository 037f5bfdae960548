import pytest

from tests import factory

LISTS = (
    "orders customers deliveries plans stock stock/ledger beam-types forms sections users history"
)


@pytest.mark.parametrize("name", LISTS.split())
def test_a_very_long_search_is_refused_with_its_cause(admin, plant, name):
    factory.order({2000: 1})
    page = admin.get(f"/{name}/", {"q": "a" * 60_000})
    assert page.status_code == 200
    assert "A search can have 200 letters at most." in page.text


def test_the_longest_search_works_even_in_letters_that_unfold_into_many(admin, plant):
    page = admin.get("/sections/", {"q": "\ufdfa" * 200})
    assert "Nothing matches" in page.text
    assert "at most" not in page.text
