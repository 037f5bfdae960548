from datetime import timedelta
from http import HTTPStatus

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from orders import stock
from planner.floor import recording
from planner.site.web.access import RULES
from tests import factory
from tests.conftest import signed_in
from tests.site.routes import busy_factory

# Routes that only a button reaches, with a POST.
BUTTONS = {
    "floor:record",
    "floor:record-steel",
    "orders:accept",
    "orders:beam-type-remove",
    "orders:cancel",
    "orders:customer-remove",
    "orders:material-remove",
    "orders:section-remove",
    "orders:steel-kind-remove",
    "orders:take-free",
    "orders:undo-count-sheet",
    "orders:undo-delivery",
    "orders:undo-load",
    "orders:undo-movement",
    "orders:undo-return",
    "plans:adopt",
    "plans:delete",
    "plans:estimate",
    "plans:keep-improving",
    "plans:move",
    "plans:pin",
    "plans:promise",
    "plans:release",
    "plans:replan",
    "plans:retry",
    "plans:revise",
    "plans:solve-again",
    "plans:stop",
    "plans:undo",
    "plant:downtime-remove",
    "plant:form-remove",
    "plant:holiday-remove",
    "plant:limit-date-remove",
    "plant:limit-remove",
    "plant:workday-remove",
}
REDIRECTS = {
    "floor:pour-scrap",  # to its casting's page
    "plans:days",  # to the plan's first day
    "plans:pour",  # to its day
}


def right_status(route):
    if route in BUTTONS:
        return HTTPStatus.METHOD_NOT_ALLOWED
    if route in REDIRECTS:
        return HTTPStatus.FOUND
    return HTTPStatus.OK


def grow(times):
    """More of everything, in a schedule at work and in a draft, whose id is returned."""
    factory.forms(2 * times)
    for number in range(3 * times):
        section = factory.section(f"S{times}-{number}")
        factory.order(
            {7000: 4, 1000 + number: 2}, due=0, section=section.name, customer=section.name
        )
        stock.scrap(None, factory.in_stock(1000 + number, 2, section.name), None, 1)
    factory.released(factory.plan(time_limit=1, start_date=factory.day(times > 1)))
    recording.cast_day(None, factory.day(0))

    # The solver may give the schedule again, and a review with no change asks fewer queries.
    draft = factory.plan(time_limit=1, start_date=factory.day(1))
    last = draft.pours.latest("date")
    factory.move_pour(last, last.form, last.date + timedelta(2))
    return draft.pk


@pytest.mark.sweep
def test_no_page_asks_more_queries_of_ten_times_the_data(db):
    client = signed_in("everyone", is_planner=True, is_manager=True, is_admin=True)
    addresses = {route: url for route, url in busy_factory().items() if RULES[route].roles}
    first_draft = addresses["plans:detail"]
    client.post(addresses["floor:sheet"])  # so that Today has paper to check in both rounds

    def queries(draft):
        counts = {}
        for route, address in addresses.items():
            with CaptureQueriesContext(connection) as asked:
                status = client.get(address.replace(first_draft, f"/plans/{draft}/")).status_code
            assert status == right_status(route), route
            counts[route] = len(asked)
        return counts

    few, many = queries(grow(1)), queries(grow(10))
    assert {route: (few[route], many[route]) for route in few if many[route] > few[route]} == {}
