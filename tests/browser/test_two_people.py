"""What was typed outlasts another person's save, and the end of a sign-in."""

import pytest
from django.contrib.sessions.models import Session
from playwright.sync_api import expect

from orders.models import Order, Section
from tests import factory
from tests.conftest import signed_in

pytestmark = pytest.mark.slow


def test_the_second_to_save_is_told_and_can_then_save(desk, live_server, plant):
    address = f"/sections/{Section.objects.get().pk}/"
    desk.goto(live_server.url + address)
    desk.get_by_label("Curing days").fill("2")
    theirs = {"name": factory.SECTION, "cure_days": 3, "gap_mm": 0, "litres_per_metre": 0}
    signed_in("bruno", is_admin=True).post(address, theirs)

    desk.get_by_role("button", name="Save").click()
    expect(desk.get_by_role("alert")).to_contain_text("Someone else changed this")
    expect(desk.locator(".notice.warn")).to_contain_text("bruno")
    expect(desk.get_by_label("Curing days")).to_have_value("2")

    desk.get_by_role("button", name="Save").click()
    expect(desk.get_by_role("status")).to_contain_text("Saved")
    assert Section.objects.get().cure_days == 2


def test_an_order_is_saved_after_signing_in_again(desk, live_server, plant):
    desk.goto(f"{live_server.url}/orders/new/")
    desk.get_by_label("Customer", exact=True).fill("Obra São João")
    desk.get_by_label("Notes").fill("By crane,\nafter 9")
    for column, text in {"section": factory.SECTION, "length": "2,35", "quantity": "4"}.items():
        desk.locator(f'#order-form [name="{column}"]').first.fill(text)
    Session.objects.all().delete()

    desk.get_by_role("button", name="Save the order").click()
    expect(desk.get_by_text("Your sign-in has ended")).to_be_visible()
    desk.get_by_label("User name").fill("desk")
    desk.get_by_label("Password").fill(factory.PASSWORD)
    desk.get_by_role("button", name="Sign in").click()
    desk.get_by_role("button", name="Send it again").click()

    expect(desk.get_by_role("status")).to_contain_text("is saved")
    order = Order.objects.get()
    assert (order.customer.name, order.notes) == ("Obra São João", "By crane,\r\nafter 9")
    assert order.lines.get().quantity == 4
