"""Every route that takes a date, on the first and last dates that it takes, and beyond them."""

import pytest

from tests import factory
from tests.conftest import signed_in
from tests.site.routes import busy_factory, patterns


@pytest.fixture
def everyone(db):
    return signed_in("everyone", is_planner=True, is_manager=True, is_admin=True)


@pytest.mark.sweep
def test_no_date_in_an_address_is_an_error(everyone):
    addresses = busy_factory()
    dated = [route for route, pattern in patterns() if "when" in pattern.converters]
    assert "floor:steel" in dated

    for route in dated:
        for day in ("2000-01-01", "2199-12-31"):
            address = addresses[route].replace(str(factory.day(1)), day)
            # A plan has only its own days, and a button has no page.
            expected = (404, 405) if address.startswith("/plans/") else (200, 405)
            assert everyone.get(address).status_code in expected, address
            assert everyone.post(address).status_code < 500, address

        for day in ("0001-01-01", "1999-12-31", "2200-01-01", "9999-12-31", "2027-02-30"):
            address = addresses[route].replace(str(factory.day(1)), day)
            assert everyone.get(address).status_code == 404, address

    for day in ("0001-01-01", "2000-01-01", "2199-12-31", "9999-12-31"):
        for page in ("/?date={0}", "/castings/new/?date={0}", "/reports/?from={0}&to={0}"):
            assert everyone.get(page.format(day)).status_code in (200, 302), (page, day)
