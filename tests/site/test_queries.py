from django.db import connection
from django.test.utils import CaptureQueriesContext

from orders import stock
from planner.floor import recording
from planner.site.web.access import RULES
from tests import factory
from tests.conftest import signed_in
from tests.site.routes import busy_factory


def grow(times):
    """More of everything, in a schedule at work and in a draft, whose id is returned."""
    factory.forms(2 * times)
    for number in range(3 * times):
        section = factory.section(f"S{times}-{number}")
        factory.order(
            {7000: 4, 1000 + number: 2}, due=0, section=section.name, customer=section.name
        )
        stock.scrap(None, factory.in_stock(1000 + number, 2, section.name), None, 1)
    schedule = factory.released(factory.plan(time_limit=1, start_date=factory.day(times > 1)))
    recording.cast_day(None, schedule, factory.day(0))
    return factory.plan(time_limit=1, start_date=factory.day(1)).pk


def test_no_page_asks_more_queries_of_ten_times_the_data(db):
    client = signed_in("everyone", is_planner=True, is_manager=True, is_admin=True)
    addresses = {route: url for route, url in busy_factory().items() if RULES[route].roles}
    first_draft = addresses["plans:detail"]

    def queries(draft):
        counts = {}
        for route, address in addresses.items():
            with CaptureQueriesContext(connection) as asked:
                status = client.get(address.replace(first_draft, f"/plans/{draft}/")).status_code
            assert status < 500
            counts[route] = len(asked)
        return counts

    few, many = queries(grow(1)), queries(grow(10))
    assert {route: (few[route], many[route]) for route in few if many[route] > few[route]} == {}
