import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from orders import book, stock
from orders.models import BeamType, Delivery, Load, Order
from planner.common.refusal import Refusal
from planner.plans.models import Plan
from tests import factory
from tests.orders.yard import deliver, offered, send, words

pytestmark = pytest.mark.usefixtures("plant")


def free():
    return BeamType.objects.get(length_mm=2000).free


def load_page(*orders):
    return "/deliveries/loads/new/?" + "&".join(f"order={order.pk}" for order in orders)


def test_a_customer_at_the_counter_gets_free_beams_with_no_plan(planner, manager):
    factory.in_stock(2000, 4)
    order = factory.order({2000: 3})
    assert "Free stock covers all" in manager.get(order.get_absolute_url()).text
    assert "New plan" not in planner.get(order.get_absolute_url()).text

    packing_list = manager.get(deliver(manager, order).url)
    assert packing_list.context["list"].beams == 3
    assert "This delivery completes the order." in packing_list.text
    assert (free(), Order.objects.get().status, Plan.objects.count()) == (1, "delivered", 0)


def test_free_beams_are_taken_for_an_order_and_no_other_gets_them(manager):
    factory.in_stock(2000, 4)
    order = factory.order({2000: 6, 3000: 1})
    other = factory.order({2000: 1})
    assert "Free stock has 4 beams" in manager.get(order.get_absolute_url()).text

    manager.post(f"/stock/for-order/{order.pk}/")
    assert (free(), offered(manager, order), offered(manager, other)) == (0, [4, 0], [0])
    too_late = manager.post(f"/stock/for-order/{other.pk}/")
    assert factory.said(too_late) == ["Free stock has no beams that this order lacks."]


def test_an_enquiry_takes_no_stock(manager):
    factory.in_stock(2000, 4)
    enquiry = factory.order({2000: 1}, enquiry=True)
    manager.post(f"/stock/for-order/{enquiry.pk}/")
    assert free() == 4


def test_held_beams_go_first_and_an_undo_puts_each_back_where_it_was(manager):
    factory.in_stock(2000, 9)
    order = factory.order({2000: 5})
    stock.reserve(None, {order.lines.get().pk: 2})
    assert offered(manager, order) == [5]

    address = deliver(manager, order, 3).url
    assert (order.lines.get().ready, free()) == (0, 6)
    manager.post(f"{address}undo/")
    assert (order.lines.get().ready, free()) == (2, 7)


def test_no_more_leaves_than_is_owed(manager):
    factory.in_stock(2000, 9)
    order = factory.order({2000: 5})
    assert "from 0 to 5" in deliver(manager, order, 6).text
    with pytest.raises(Refusal, match="is owed only 5"):
        stock.deliver(None, order, {order.lines.get().pk: 6})


def test_beams_that_went_while_the_page_was_open_stop_the_whole_delivery(manager):
    factory.in_stock(3000, 1)
    order = factory.order({2000: 1, 3000: 1})
    page = deliver(manager, order, 1, 1)
    assert (page.status_code, "2.00 m is less than 1" in page.text) == (200, True)
    assert not Delivery.objects.exists()


@pytest.mark.parametrize(("days", "deliveries"), [(-30, 1), (-31, 0), (-9000, 0), (1, 0)])
def test_counted_beams_can_have_left_up_to_a_month_before_the_count(manager, days, deliveries):
    factory.in_stock(2000, 1)
    deliver(manager, factory.order({2000: 1}), date=factory.day(days))
    assert (Delivery.objects.count(), free()) == (deliveries, 1)


def test_a_reprint_shows_what_was_owed_when_the_load_left(manager):
    factory.in_stock(2000, 5)
    order = factory.order({2000: 5, 3000: 4}, mark="Hall")
    address = deliver(manager, order, 2).url
    printed = words(manager.get(address))
    assert "Still owed after this delivery: 7 3 × 2.00 m · TR 08645 Hall 4 × 3.00 m" in printed

    deliver(manager, order, 3)
    book.cancel_order(None, order)
    assert words(manager.get(address)) == printed


def test_a_list_with_no_record_of_what_was_owed_claims_nothing(manager):
    factory.in_stock(2000, 2)
    address = deliver(manager, factory.order({2000: 5})).url
    Delivery.objects.update(still_owed=None)
    printed = words(manager.get(address))
    assert ("owed" in printed, "completes" in printed) == (False, False)


def test_one_truck_takes_three_orders(manager):
    factory.in_stock(2000, 8)
    orders = [factory.order({2000: 3}, customer=name) for name in ("Ana", "Bia", "Cid")]
    factory.order({3000: 1})
    assert [order for order, _ in manager.get("/deliveries/loads/new/").context["orders"]] == orders

    page = manager.get(send(manager, load_page(*orders), 1, note="Lorry 2").url)
    lists = [
        (each.delivery.customer, each.beams, each.beams_owed) for each in page.context["lists"]
    ]
    assert lists == [("Ana", 1, 2), ("Bia", 3, 0), ("Cid", 2, 1)]
    assert words(page).count("Still owed after this delivery") == 2
    assert (page.context["beams"], free()) == (6, 2)

    manager.post(f"/deliveries/{Delivery.objects.last().pk}/undo/")
    assert manager.get(Load.objects.get().get_absolute_url()).context["beams"] == 4
    manager.post(f"/deliveries/loads/{Load.objects.get().pk}/undo/")
    assert (free(), book.open_orders().count()) == (8, 4)


def test_a_load_leaves_whole_or_not_at_all(manager):
    factory.in_stock(2000, 4)
    orders = [factory.order({2000: 3}), factory.order({2000: 3})]
    assert "Free stock of TR 08645 × 2.00 m is less" in send(manager, load_page(*orders), 3, 3).text

    book.cancel_order(None, orders[1])
    assert "no longer open" in send(manager, load_page(*orders), 3).text
    assert (free(), Delivery.objects.count(), Load.objects.count()) == (4, 0, 0)


def test_deliveries_are_listed_searched_and_paged_in_constant_queries(manager):
    def listed(query=""):
        with CaptureQueriesContext(connection) as asked:
            rows = manager.get(f"/deliveries/{query}").context["rows"]
        return [(delivery.customer, sent) for delivery, sent, _returned in rows], len(asked)

    factory.in_stock(2000, 200)
    deliver(manager, factory.order({2000: 7}, customer="São João"))
    _rows, few = listed()
    order = factory.order({2000: 60})
    for _ in range(55):
        stock.deliver(None, order, {order.lines.get().pk: 1})

    assert listed() == ([("Site A", 1)] * 50, few)
    assert listed("?page=2")[0][-1] == ("São João", 7)
    assert listed("?q=sao+joao")[0] == [("São João", 7)]
