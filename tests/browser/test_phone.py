"""A day with two departures from the schedule, recorded on a phone."""

import pytest
from playwright.sync_api import expect

from planner.production.models import Casting
from tests import factory

pytestmark = pytest.mark.slow

WIDTH = 390
HEIGHT = 844


def test_a_day_with_two_deviations(desk, plant):
    factory.forms(2)
    factory.order({3500: 24}, number="100", mark="Living room", customer="Obra São João")
    factory.released()

    page = desk
    fetched = []
    page.on("request", lambda request: fetched.append(request.url))
    page.set_viewport_size({"width": WIDTH, "height": HEIGHT})
    page.reload()

    def card(name):
        return page.locator(".form-card", has=page.get_by_role("heading", name=name))

    def tap(target):
        """Each tap lands on something that is whole on a page which does not scroll sideways."""
        target.scroll_into_view_if_needed()
        box = target.bounding_box()
        assert 0 <= box["x"] <= WIDTH - box["width"]
        assert page.evaluate("document.documentElement.scrollWidth") == WIDTH
        target.click()

    first_button = card("F1").get_by_role("button", name="Mark as cast")
    expect(first_button).to_be_in_viewport(ratio=1)
    tap(first_button)
    expect(card("F1")).to_contain_text("✓ Cast")

    # A short pour, in three taps.
    tap(card("F2").get_by_role("link", name="Cast differently"))
    page.wait_for_load_state()
    tap(page.get_by_role("button", name="One fewer"))
    tap(page.get_by_role("button", name="Save the casting"))
    expect(card("F2")).to_contain_text("2 × 3.50")

    # A beam that nobody ordered.
    tap(card("F3").get_by_role("link", name="Cast differently"))
    page.wait_for_load_state()
    tap(page.get_by_role("button", name="Add a beam"))
    page.keyboard.type("1,2")
    tap(page.get_by_role("button", name="Save the casting"))
    expect(card("F3")).to_contain_text("1 × 1.20 (Stock)")

    tap(page.get_by_role("button", name="Mark the whole day as cast"))
    expect(page.get_by_text("Pours recorded as cast: 1.")).to_be_visible()

    departures = page.get_by_label("Departures from the schedule")
    expect(departures).to_contain_text("1 beam is owed and has no pour")
    expect(departures.get_by_role("button", name="Replan")).to_be_visible()
    expect(page.get_by_role("heading", name="Orders at risk")).to_be_visible()

    assert page.evaluate("document.documentElement.scrollWidth") == WIDTH
    assert [url for url in fetched if "plotly" in url] == []
    assert list(Casting.objects.order_by("form").values_list("beam_count", "as_planned")) == [
        (3, True),
        (2, False),
        (4, False),
        (3, True),
    ]
