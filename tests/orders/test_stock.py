import pytest

from orders import stock
from orders.models import BeamType, Customer, Delivery, Movement, Order, Section
from planner.common.refusal import Refusal
from tests import factory

pytestmark = pytest.mark.usefixtures("plant")


@pytest.fixture
def line():
    """Five beams ordered, and all of them in the yard."""
    line = factory.order({2000: 5}).lines.get()
    factory.in_stock(2000, 5)
    stock.reserve(None, {line.pk: 5})
    return line


def test_a_count_posts_the_difference_with_who_counted(manager):
    factory.in_stock(2350, 10)
    section = Section.objects.get()
    manager.post("/stock/count/", {"section": section.pk, "length_mm": "2,35", "counted": 7})
    movement = Movement.objects.first()
    assert (movement.free, movement.user, movement.beam_type.free) == (-3, manager.user, 7)


def test_held_beams_cannot_be_promised_again(line):
    with pytest.raises(Refusal, match="Free stock"):
        stock.reserve(None, {factory.order({2000: 1}).lines.get().pk: 1})


def test_more_scrap_than_stock_is_refused_with_the_typing_kept(manager):
    beam_type = factory.in_stock(2000, 2)
    page = manager.post(
        f"/stock/free/{beam_type.pk}/",
        {"after_count": factory.day(0), "quantity": 3, "note": "cracked"},
    )
    assert "is less than 3" in page.text
    assert 'value="cracked"' in page.text
    assert BeamType.objects.get().free == 2


def test_a_slip_is_undone_once(manager):
    beam_type = factory.in_stock(2000, 5)
    slip = stock.scrap(None, beam_type, None, 4)
    manager.post(f"/stock/ledger/{slip.pk}/undo/")
    again = manager.post(f"/stock/ledger/{slip.pk}/undo/")
    assert BeamType.objects.get().free == 5
    assert factory.said(again)[-1] == "This is already undone."


def test_the_last_delivery_closes_the_order_and_its_undo_reopens_it(manager, line):
    address = f"/orders/{line.order_id}/deliver/"
    packing_list = manager.post(address, {f"line_{line.pk}": 2}, follow=True).context["list"]
    assert (packing_list.beams, packing_list.length_mm) == (2, 4000)
    assert Order.objects.get().status == Order.Status.OPEN
    manager.post(address, {f"line_{line.pk}": 3})
    assert Order.objects.values_list("status", "delivered_on").get() == (
        "delivered",
        factory.day(0),
    )

    manager.post(f"/deliveries/{Delivery.objects.last().pk}/undo/")
    line.refresh_from_db()
    assert (line.ready, line.delivered, Order.objects.get().status) == (3, 2, "open")


def test_a_double_click_delivers_once(manager, line):
    data = {f"line_{line.pk}": 2, "csrfmiddlewaretoken": "the same page"}
    first, second = (manager.post(f"/orders/{line.order_id}/deliver/", data) for _ in range(2))
    assert first.url == second.url
    assert Delivery.objects.count() == 1


def test_held_beams_can_be_freed_for_another_order(manager, line):
    manager.post(f"/stock/held/{line.pk}/", {"quantity": 2, "give_back": ""})
    ((beam_type, held),) = manager.get("/stock/").context["rows"]
    assert (beam_type.free, held) == (2, 3)


def test_a_thousand_with_its_mark_is_not_counted_as_one(manager):
    data = {"section": Section.objects.get().pk, "length_mm": "2", "counted": "1.000"}
    assert "Type a whole number" in manager.post("/stock/count/", data).text


def test_a_delivery_can_be_entered_late_and_its_packing_list_never_changes(manager, line):
    data = {f"line_{line.pk}": 5, "date": factory.day(-2)}
    address = manager.post(f"/orders/{line.order_id}/deliver/", data).url
    Customer.objects.update(name="Renamed")
    assert "Site A" in manager.get(address).text
    assert Order.objects.get().delivered_on == factory.day(-2)
