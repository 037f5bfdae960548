"""Every page gives the same answer to how an order stands."""

from dataclasses import replace

import pytest

from orders import book, returns, stock
from orders.models import BeamType, Order, Section
from planner.floor import order_actions, recording, reports
from planner.production import castings, stripping
from planner.production.allocation import Beams
from tests import factory
from tests.conftest import signed_in
from tests.floor.outlooks import Pages, agreed, text_of
from tests.floor.week import MONDAY, TUESDAY, deviations, form, progress
from tests.html_forms import post_forms
from tests.orders.yard import offered, words

pytestmark = pytest.mark.usefixtures("week")

COVERED = "Covered by free stock"


@pytest.fixture
def owner(clock, db):
    return signed_in("owner", is_planner=True, is_manager=True)


def rooms(**quantities):
    lines = [
        book.LineDraft(factory.SECTION, 2000, beams, mark) for mark, beams in quantities.items()
    ]
    return book.save_order(None, book.OrderDraft(book.next_number(), "Site A", lines))


def cast(beams, name="F1"):
    draft = castings.CastingDraft(form(name), factory.day(0), Section.objects.get(), [beams])
    return recording.record(None, draft)


def edit(order, **changes):
    return book.save_order(None, replace(book.draft_of(order), **changes), order)


def urges_a_replan(client, order):
    on_its_page = "Replan" in client.get(f"/orders/{order.pk}/").text
    assert deviations(client).call_for_a_replan == on_its_page
    return on_its_page


@pytest.mark.parametrize("due", [-1, 0])
@pytest.mark.parametrize("has_schedule", [False, True])
def test_an_order_with_no_pour_that_cannot_be_on_time_is_late(owner, due, has_schedule):
    if has_schedule:
        factory.order({5000: 1})
        factory.released()
    order = factory.order({2000: 3}, due=due)

    assert agreed(owner, order) == ["Late, and not fully planned"]


def test_free_stock_that_covers_a_scrapped_beam_needs_no_replan(owner):
    order = factory.order({5000: 6}, due=9)
    factory.released()
    recording.cast_day(None, MONDAY)
    casting = form("F1").castings.get()
    castings.set_scrap(None, casting, {casting.batches.get().pk: 1})
    assert (agreed(owner, order), urges_a_replan(owner, order)) == (["Not fully planned"], True)

    factory.in_stock(5000, 1)
    assert (agreed(owner, order)[1:], urges_a_replan(owner, order)) == ([COVERED], False)


@pytest.mark.parametrize("extra_is_for", ["stock", "a cancelled order"])
def test_an_extra_beam_that_still_cures_covers_an_order(owner, on, extra_is_for):
    factory.order({5000: 1})
    factory.released(factory.plan(start_date=TUESDAY))
    if extra_is_for == "stock":
        cast(Beams(2000, 1, for_stock=True))
    else:
        cancelled = factory.order({2000: 1})
        cast(Beams(2000, 1))
        book.cancel_order(None, cancelled)
    order = factory.order({2000: 1}, due=1)

    assert agreed(owner, order) == ["On its due date", COVERED]
    assert (Pages(owner).to_load(order), urges_a_replan(owner, order)) == (0, False)

    on(TUESDAY)
    stripping.strip_all(None, TUESDAY)
    assert agreed(owner, order) == ["Ready to deliver", COVERED]
    assert Pages(owner).to_load(order) == 1


def test_free_stock_that_could_replace_every_planned_beam_is_named(owner):
    order = factory.order({2000: 3}, due=0)
    factory.released()
    assert agreed(owner, order) == ["1 day late"]

    factory.in_stock(2000, 3)
    assert agreed(owner, order) == ["Ready to deliver", COVERED]
    assert Pages(owner).to_load(order) == 3


def test_three_rooms_do_not_count_the_same_free_beams(owner):
    factory.in_stock(2000, 6)
    order = rooms(Hall=6, Kitchen=6, Roof=6)

    assert "6 / 18" in text_of(owner.get("/deliveries/loads/new/").text)
    assert offered(owner, order) == [6, 0, 0]


def test_two_orders_do_not_count_the_same_free_beams(owner):
    factory.in_stock(2000, 6)
    later = factory.order({2000: 6}, due=9)
    sooner = factory.order({2000: 4}, due=5)

    pages = Pages(owner)
    assert (pages.to_load(sooner), pages.to_load(later)) == (4, 2)
    assert pages.agreed(sooner) == ["Ready to deliver", COVERED]
    assert pages.agreed(later) == ["Not fully planned"]
    assert (offered(owner, sooner), offered(owner, later)) == ([4], [2])
    assert order_actions.take_free_beams(None, later) == 2


def test_free_stock_goes_to_the_room_whose_beams_are_not_cast(owner):
    order = rooms(Hall=3, Kitchen=3)
    cast(Beams(2000, 3, order.lines.get(mark="Kitchen").pk))
    factory.in_stock(2000, 3)

    assert offered(owner, order) == [3, 0]


@pytest.mark.parametrize(("sold_meanwhile", "held_again"), [(0, 4), (3, 2)])
def test_a_restored_order_has_its_beams_again_as_far_as_they_are_free(sold_meanwhile, held_again):
    factory.in_stock(2000, 5)
    order = factory.order({2000: 4})
    order_actions.take_free_beams(None, order)
    book.cancel_order(None, order)
    stock.scrap(None, BeamType.objects.get(), None, sold_meanwhile)

    book.open_order(None, order)
    assert order.lines.get().ready == held_again


def test_a_restored_order_gets_what_was_stripped_meanwhile_and_no_other_stock(on):
    order = factory.order({2000: 6})
    factory.in_stock(2000, 9)
    stock.reserve(None, {order.lines.get().pk: 1})
    stock.give_back(None, order.lines.get(), 1)
    cast(Beams(2000, 2))
    book.cancel_order(None, order)
    on(TUESDAY)
    stripping.strip_all(None, TUESDAY)

    book.open_order(None, order)
    assert (order.lines.get().ready, BeamType.objects.get().free) == (2, 9)


def test_a_cancelled_order_shows_nothing_as_planned_or_owed():
    order = factory.order({5000: 9})
    factory.released()
    recording.cast_day(None, MONDAY)
    book.cancel_order(None, order)

    assert progress(order) == (0, 0, 0, 0, 0)


@pytest.fixture
def delivery():
    order = factory.order({2000: 2}, number="A-7", reference="PO 1", mark="Hall")
    factory.in_stock(2000, 2)
    return stock.deliver(None, order, {order.lines.get().pk: 2})


@pytest.fixture
def emptied(delivery):
    line = delivery.order.lines.get()
    returns.record(None, delivery, {line.pk: 2}, is_scrap=False, reduces_order=True)
    return Order.objects.get()


def test_an_order_whose_beams_all_came_back_can_be_cancelled(owner, emptied):
    assert "All its beams came back" in owner.get(f"/orders/{emptied.pk}/").text
    assert Pages(owner).on_today(emptied) == (None, [])

    owner.post(f"/orders/{emptied.pk}/cancel/")
    assert Order.objects.get().status == "cancelled"


def test_an_order_whose_beams_all_came_back_is_not_reported_as_late(owner, emptied):
    Order.objects.update(due_date=factory.day(-1))
    assert reports.report(factory.day(-5), factory.day(0)).total.late == 0


def test_an_order_whose_beams_all_came_back_can_be_edited_and_stops_no_plan(owner, emptied):
    factory.order({5000: 1})
    factory.released()
    assert owner.get("/orders/?sort=progress").status_code == 200

    address = f"/orders/{emptied.pk}/edit/"
    fields = post_forms(owner.get(address).text)[0].fields
    typed = {
        "section": factory.SECTION,
        "length": "3",
        "quantity": "1",
        "mark": "",
        "extra_bars": "",
    }
    assert owner.post(address, fields | typed).status_code == 302
    assert progress(emptied) == (1, 0, 0, 0, 0)


@pytest.mark.parametrize("as_load", [False, True])
def test_a_reprinted_packing_list_is_the_one_that_left(owner, delivery, as_load):
    address = f"/deliveries/{delivery.pk}/"
    if as_load:
        stock.undo_delivery(None, delivery)
        address = stock.deliver_load(None, {delivery.order.lines.get().pk: 2}).get_absolute_url()
    printed = words(owner.get(address))
    assert all(text in printed for text in ("A-7", "PO 1", "Site A", "Hall", factory.SECTION))

    edit(delivery.order, number="B-8", customer="Site B", reference="PO 2")
    Section.objects.update(name="TR 12")
    assert words(owner.get(address)) == printed


@pytest.mark.parametrize("address", ["/orders/{}/deliver/", "/deliveries/loads/new/?order={}"])
def test_deliver_says_that_the_order_changed_and_keeps_what_was_typed(owner, address):
    factory.in_stock(2000, 5)
    factory.in_stock(3000, 5)
    order = factory.order({2000: 5, 3000: 5})
    address = address.format(order.pk)
    fields = post_forms(owner.get(address).text)[0].fields | {"note": ["Truck 2"]}

    kept, changed = book.draft_of(order).lines
    edit(order, lines=[kept, replace(changed, length_mm=3100)])
    refused = owner.post(address, fields)
    assert "The order changed" in refused.text
    assert not order.deliveries.exists()

    owner.post(address, post_forms(refused.text)[0].fields)
    assert order.deliveries.get().note == "Truck 2"
