"""The customer's own reference for an order."""

import pytest

from orders import book
from orders.models import Order
from tests import factory
from tests.orders.yard import deliver

pytestmark = pytest.mark.usefixtures("plant")


def test_two_orders_may_be_typed_with_one_reference(planner):
    line = {"section": factory.SECTION, "length": "2", "quantity": "1", "mark": ""}
    for number in ("7", "8"):
        header = {"number": number, "customer": "A", "priority": "1", "reference": "PO 001"}
        planner.post("/orders/new/", header | line)

    assert [order.reference for order in Order.objects.all()] == ["PO 001", "PO 001"]


def test_an_order_is_found_by_it(planner):
    wanted = factory.order({2000: 1}, reference="PO 001")
    factory.order({2000: 1}, reference="PO 002")
    assert list(planner.get("/orders/?q=po 001").context["page"]) == [wanted]


def test_it_stands_on_the_order_and_its_packing_list(manager):
    factory.in_stock(2000, 1)
    order = factory.order({2000: 1}, reference="<b>PO 1")

    assert "&lt;b&gt;PO 1" in manager.get(order.get_absolute_url()).text
    assert "&lt;b&gt;PO 1" in manager.get(deliver(manager, order).url).text


def test_a_copy_of_an_order_has_none():
    assert book.copy_of(factory.order({2000: 1}, reference="PO 1")).reference == ""
