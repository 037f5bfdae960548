from dataclasses import replace

import pytest

from orders import book, stock
from orders.models import Customer, Order, Section
from planner.common import history
from planner.common.refusal import Refusal
from tests import factory

pytestmark = pytest.mark.usefixtures("plant")


def edit(order, *lines, **fields):
    order.refresh_from_db()
    drafts = [book.LineDraft(factory.SECTION, *line) for line in lines]
    return book.save_order(None, replace(book.draft_of(order), lines=drafts, **fields), order)


def holding(quantity, held):
    order = factory.order({2000: quantity})
    factory.in_stock(2000, held)
    stock.reserve(None, {order.lines.get().pk: held})
    return order


def test_a_customer_is_created_once_however_it_is_spelt():
    factory.order({2000: 1}, customer="Obras Peña")
    factory.order({2000: 1}, customer="obras  pena")
    assert [customer.name for customer in Customer.objects.all()] == ["Obras Peña"]


def test_a_number_cannot_be_used_twice():
    factory.order({2000: 1}, number="A-7")
    with pytest.raises(Refusal, match="already exists"):
        factory.order({2000: 1}, number="a7")


def test_a_mistyped_section_is_refused_and_nothing_is_kept():
    with pytest.raises(Refusal, match="no section “TR 8645”"):
        factory.order({2000: 1}, section="TR 8645")
    assert not Customer.objects.exists()


def test_the_next_number_follows_the_latest_plain_one():
    factory.order({2000: 1}, number="1041")
    factory.order({2000: 1}, number="B2")
    assert book.next_number() == "1042"


def test_an_edit_keeps_each_line_that_is_still_there():
    order = factory.order({2000: 1, 3000: 1})
    kept = order.lines.get(beam_type__length_mm=3000)
    edit(order, (3000, 4, "Hall"), (1000, 2))
    assert [line.pk == kept.pk for line in order.current_lines()] == [True, False]
    assert order.lines.get(archived=True).beam_type.length_mm == 2000


def test_the_history_says_what_an_edit_changed():
    order = factory.order({2000: 1})
    edit(order, (2000, 3), priority=Order.Priority.URGENT)
    assert history.changes_to(order)[0].details == [
        ["Priority", "Normal", "Urgent"],
        ["TR 08645 × 2.00 m", "1", "3"],
    ]


def test_beams_that_an_order_no_longer_needs_become_free():
    order = holding(5, held=4)
    edit(order, (2000, 3))
    line = order.lines.get()
    assert (line.ready, line.beam_type.free) == (3, 1)
    book.cancel_order(None, order)
    line = order.lines.get()
    assert (line.ready, line.beam_type.free) == (0, 4)


def test_an_order_cannot_shrink_below_what_was_delivered():
    order = holding(5, held=3)
    stock.deliver(None, order, {order.lines.get().pk: 3})
    for lines in ([(2000, 2)], [(2500, 5)]):
        with pytest.raises(Refusal, match="are delivered"):
            edit(order, *lines)
    assert edit(order, (2000, 3)).status == Order.Status.DELIVERED


def test_a_copy_has_the_beams_but_no_dates(planner):
    order = factory.order({2000: 4}, due=3, mark="Hall")
    page = planner.get(f"/orders/new/?copy={order.pk}").context
    assert (page["form"]["number"].value(), page["form"]["due_date"].value()) == ("2", None)
    assert [*page["rows"][0].typed.values()] == ["TR 08645", "2.00", "4", "Hall", ""]
    assert Order.objects.count() == 1


def test_a_cancelled_order_leaves_the_list_and_can_be_restored(planner):
    order = factory.order({2000: 4})
    planner.post(f"/orders/{order.pk}/cancel/")
    assert not planner.get("/orders/").context["page"]
    assert list(planner.get("/orders/?status=cancelled").context["page"]) == [order]
    planner.post(f"/orders/{order.pk}/accept/")
    assert list(planner.get("/orders/").context["page"]) == [order]


def test_the_list_is_searched_filtered_sorted_and_paged(planner):
    for number in range(1, 54):
        customer = "São João" if number == 7 else "Other"
        factory.order({2000: 1}, due=60 - number, customer=customer, priority=1 + 2 * (number == 9))

    def numbers(query):
        return [order.number for order in planner.get(f"/orders/?{query}").context["page"]]

    assert numbers("q=sao+joao") == ["7"]
    assert numbers("priority=3") == ["9"]
    assert numbers("sort=due")[:2] == ["53", "52"]
    assert numbers("sort=due&page=2") == ["3", "2", "1"]
    assert len(numbers("sort=nonsense&page=x&customer=x")) == 50


def test_an_enquiry_stays_one_when_copied_or_restored():
    enquiry = factory.order({2000: 1}, enquiry=True)
    book.cancel_order(None, enquiry)
    book.save_order(None, book.copy_of(enquiry))
    book.open_order(None, enquiry)
    assert [order.status for order in Order.objects.all()] == ["enquiry", "enquiry"]


def test_numbers_sort_as_numbers(planner):
    for number in ("10", "9", "100"):
        factory.order({2000: 1}, number=number)
    page = planner.get("/orders/?sort=number").context["page"]
    assert [order.number for order in page] == ["9", "10", "100"]


def test_the_history_translates_its_labels_but_not_users_words(planner):
    order = edit(factory.order({2000: 1}), (2000, 1), notes="Today", priority=Order.Priority.HIGH)
    page = planner.get(order.get_absolute_url(), headers={"Accept-Language": "pt-BR"}).text
    words = " ".join(page.split())
    assert "Observações: Today" in words
    assert "→ Alta" in words


def test_an_order_does_not_restore_an_archived_section():
    Section.objects.update(archived=True)
    factory.order({2000: 1})
    assert Section.objects.get().archived
