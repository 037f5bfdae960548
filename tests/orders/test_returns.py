from dataclasses import replace

import pytest

from orders import book, returns, stock
from orders.models import CustomerReturn, Delivery, Movement, OrderLine
from planner.common.refusal import Refusal
from tests import factory
from tests.html_forms import post_forms
from tests.orders.yard import bring_back, deliver, send_return, words

ALL_DELIVERED = ("delivered", 5, 5, 0, 0)


@pytest.fixture
def order(plant, manager):
    """Five beams, all delivered."""
    factory.in_stock(2000, 5)
    order = factory.order({2000: 5})
    deliver(manager, order)
    return order


def accounts():
    """The order's status, and its beams ordered, delivered, held and free."""
    line = OrderLine.objects.first()
    return line.order.status, line.quantity, line.delivered, line.ready, line.beam_type.free


def undo(client, returned):
    return factory.said(client.post(f"/deliveries/returns/{returned.pk}/undo/"))[-1]


@pytest.mark.parametrize(
    ("condition", "outcome", "after"),
    [
        ("good", "owed", ("open", 5, 3, 2, 0)),
        ("good", "reduced", ("delivered", 3, 3, 0, 2)),
        ("scrap", "owed", ("open", 5, 3, 0, 0)),
        ("scrap", "reduced", ("delivered", 3, 3, 0, 0)),
    ],
)
def test_five_are_delivered_and_two_come_back(manager, order, condition, outcome, after):
    packing_list = Delivery.objects.get().get_absolute_url()
    printed = words(manager.get(packing_list))

    returned = bring_back(manager, 2, condition, outcome)
    assert accounts() == after
    page = manager.get(order.get_absolute_url())
    assert [each.beams for each in page.context["returns"]] == [2]
    assert "2 × TR 08645 × 2.00 m" in manager.get("/history/").text
    assert [row.held for row in manager.get("/stock/ledger/?kind=came_back").context["page"]] == [2]
    assert manager.get("/deliveries/").context["rows"][0][1:] == (5, 2)
    assert words(manager.get(packing_list)) == printed

    undo(manager, returned)
    assert undo(manager, returned) == "This is already undone."
    assert accounts() == ALL_DELIVERED


def test_no_more_comes_back_than_went_out(manager, order):
    bring_back(manager, 4)
    deliver(manager, order)  # on a second packing list
    assert "from 0 to 1" in send_return(manager, 2).text
    with pytest.raises(Refusal, match="than went out"):
        quantities = {order.lines.get().pk: 2}
        returns.record(
            None, Delivery.objects.first(), quantities, is_scrap=True, reduces_order=True
        )


def test_a_return_needs_beams_and_a_day_since_the_delivery(manager, order):
    assert "Enter how many beams came back" in send_return(manager, "").text
    for days in (-1, 1):
        assert "between the day of" in send_return(manager, 1, date=factory.day(days)).text
    assert not CustomerReturn.objects.exists()


def test_a_delivery_is_undone_only_after_its_returns(manager, order):
    returned = bring_back(manager, 2, "scrap", "reduced")
    address = f"/deliveries/{returned.delivery_id}/undo/"
    assert "Undo that return first" in factory.said(manager.post(address))[-1]
    assert accounts() == ("delivered", 3, 3, 0, 0)

    undo(manager, returned)
    manager.post(address)
    assert accounts() == ("open", 5, 0, 0, 5)
    assert "No beam of this packing list" in send_return(manager, 1).text


def test_a_line_that_comes_back_whole_leaves_the_order_until_undone(planner, manager, order):
    returned = bring_back(manager, 5, "good", "reduced")
    assert manager.get(order.get_absolute_url()).context["rows"] == []
    assert accounts() == ("open", 0, 0, 0, 5)
    for address in ("/orders/?status=all", f"/orders/{order.pk}/edit/"):
        assert planner.get(address).status_code == 200

    undo(manager, returned)
    assert (accounts(), order.current_lines().count()) == (ALL_DELIVERED, 1)


def test_a_reduction_stops_an_editor_who_has_not_seen_it(manager, planner, order):
    address = f"/orders/{order.pk}/edit/"
    fields = post_forms(planner.get(address).text)[0].fields
    bring_back(manager, 2, "good", "reduced")
    assert "Nothing was saved" in planner.post(address, fields).text


def test_a_return_stands_once_its_beams_have_left_again(manager, order):
    owed = bring_back(manager, 2)
    deliver(manager, order)
    assert "no longer owed these beams" in undo(manager, owed)

    freed = bring_back(manager, 1, "good", "reduced")
    deliver(manager, factory.order({2000: 1}))
    assert "Free stock" in undo(manager, freed)
    assert not Movement.objects.exclude(undoes=None).exists()


def test_a_return_stands_once_the_order_has_lost_its_line(manager, order):
    returned = bring_back(manager, 5, "scrap", "owed")
    other_beams = replace(book.draft_of(order), lines=[book.LineDraft(factory.SECTION, 3000, 5)])
    book.save_order(None, other_beams, order)
    assert "no longer owed these beams" in undo(manager, returned)


def test_beams_that_come_back_to_a_cancelled_order_are_free(manager, order):
    bring_back(manager, 1)
    stock.give_back(None, order.lines.get(), 1)
    book.cancel_order(None, order)

    returned = bring_back(manager, 2)
    assert accounts() == ("cancelled", 5, 2, 0, 3)
    undo(manager, returned)
    assert accounts() == ("cancelled", 5, 4, 0, 1)
