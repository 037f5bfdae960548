"""A working week with a rush order, scrap and a broken form."""

from datetime import UTC, date, datetime, timedelta

import pytest
import time_machine
from playwright.sync_api import expect

from orders.models import BeamType, Order
from planner.plant.models import Factory
from tests import factory
from tests.browser.steps import chart, click, figure, follow, press, release, type_order

pytestmark = pytest.mark.slow

# In the past, so that the worker's real clock never looks silent to the travelling server.
MONDAY = date(2024, 3, 4)


@pytest.fixture
def clock():
    with time_machine.travel(datetime(2024, 3, 4, 10, tzinfo=UTC)) as traveller:
        yield traveller


def test_a_week(clock, worker, desk, plant):
    Factory.objects.create(pk=1, workdays=[0, 1, 2, 3, 4], time_zone="America/Fortaleza")
    factory.order({5000: 12}, number="100", due=7)
    page = desk

    def morning(name):
        clock.shift(timedelta(1))
        follow(page, "Today")
        expect(page.get_by_role("heading", level=1)).to_contain_text(f"Today, {name}")

    def cast_the_day(pours):
        press(page, "Mark the whole day as cast")
        expect(page.get_by_text(f"Pours recorded as cast: {pours}.")).to_be_visible()

    def card(title):
        return page.locator(".card", has=page.get_by_role("heading", name=title))

    page.reload()
    press(page, "Plan all open orders")
    expect(figure(page, "Finish date")).to_contain_text("Wed 6 Mar")
    release(page)
    cast_the_day(2)

    morning("Tue 5 Mar")  # a rush order takes the day
    press(page, "Mark all as stripped")
    follow(page, "Orders")
    press(page, "New order")
    type_order(page, "Rush", "TR 08645", {"3.9": 6}, due=MONDAY + timedelta(2), priority="Urgent")
    follow(page, "Today")
    expect(card("Not yet planned")).to_contain_text("101")
    press(page, "Replan")
    follow(page, "See which, and by how much")
    expect(page.get_by_role("row", name="Site A")).to_contain_text("1 day later")
    press(page, "Release as the schedule")
    expect(chart(page, "Form layouts")).to_contain_text("3.90")
    cast_the_day(2)

    morning("Wed 6 Mar")  # a beam is bad, and a form breaks
    follow(page, "Scrap")
    page.get_by_label("3 × 3.90 m").fill("1")
    press(page, "Record as scrap")
    press(page, "Mark all as stripped")
    expect(card("Orders at risk")).to_contain_text("1 beam has no pour")
    follow(page, "Factory")
    click(page.get_by_role("row", name="F2").get_by_role("link", name="Add downtime"))
    page.get_by_label("First day").fill("2024-03-06")
    press(page, "Save")
    follow(page, "Today")
    expect(page.get_by_text("can no longer be cast")).to_be_visible()
    press(page, "Replan")
    expect(figure(page, "Late orders")).to_contain_text("1")
    release(page)
    expect(chart(page, "Form layouts")).to_contain_text("Down")
    cast_the_day(1)

    morning("Thu 7 Mar")  # a slip is taken back
    cast_the_day(2)
    press(page, "Undo the day")
    cast_the_day(2)

    morning("Fri 8 Mar")
    cast_the_day(2)

    clock.shift(timedelta(2))
    morning("Mon 11 Mar")
    for _ in range(2):
        with page.expect_navigation():
            press(page, "Mark as stripped")
    for number, beams in (("100", "12"), ("101", "6")):
        follow(page, "Today")
        card("Ready to deliver").get_by_role("link", name=number).click()
        press(page, "Deliver")
        press(page, "Deliver and show the packing list")
        expect(page.get_by_role("row", name="Total").get_by_role("cell").nth(1)).to_have_text(beams)

    follow(page, "Reports")
    expect(figure(page, "Scrap")).to_contain_text("1 scrapped, 19 produced")
    expect(figure(page, "On-time delivery")).to_contain_text("1 on time, 1 late")
    assert {order.status for order in Order.objects.all()} == {"delivered"}
    assert {beam.free for beam in BeamType.objects.all()} == {0}
