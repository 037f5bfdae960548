"""A pasted count, a sale at the counter and a load, on a phone."""

import pytest
from playwright.sync_api import expect

from orders.models import BeamType
from tests import factory
from tests.browser.steps import follow, press

pytestmark = pytest.mark.slow

WIDTH = 390


def test_stock_is_counted_sold_at_the_counter_and_loaded(desk, plant, live_server):
    page = desk
    page.set_viewport_size({"width": WIDTH, "height": 844})

    def shows(text):
        expect(page.get_by_text(text).first).to_be_visible()
        assert page.evaluate("document.documentElement.scrollWidth") <= WIDTH

    follow(page, "Stock")
    press(page, "Paste or import a count")
    page.get_by_label("Rows from a spreadsheet").fill("TR 08645\t2,35\t4\nTR 08645\t3,10\t9")
    shows("Their free beams go from 0 to 13.")
    press(page, "Save the count")
    shows("The count is saved.")

    page.goto(live_server.url + factory.order({2350: 3}).get_absolute_url())
    shows("Free stock covers all that this order lacks.")
    press(page, "Deliver")
    shows("Going out")
    press(page, "Deliver and show the packing list")
    shows("This delivery completes the order.")

    factory.order({3100: 5}, number="A-1")
    factory.order({3100: 6}, number="B-2")
    follow(page, "Orders")
    follow(page, "Deliveries")
    press(page, "New load")
    page.get_by_label("A-1").check()
    page.get_by_label("B-2").check()
    press(page, "Show their beams")
    shows("Order B-2")
    press(page, "Deliver and show the load")
    shows("Still owed after this delivery: 2")
    assert list(BeamType.objects.values_list("free", flat=True)) == [1, 0]
