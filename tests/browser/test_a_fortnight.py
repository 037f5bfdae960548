"""A fortnight's events in six working days, with a replan every morning and a real worker."""

from datetime import UTC, date, datetime, timedelta

import pytest
import time_machine
from django.utils import translation
from playwright.sync_api import expect

from orders.models import BeamType, Order, Section
from planner.plans.steel import solving
from planner.plans.worker.jobs import Queue
from planner.plant.models import Factory
from planner.production.models import Casting
from tests import factory
from tests.browser.steps import click, figure, follow, press, release, type_order

pytestmark = pytest.mark.slow

# In the past, so that the worker's real clock never looks silent to the travelling server.
MONDAY = date(2024, 3, 4)
DESKTOP = {"width": 1280, "height": 900}
PHONE = {"width": 390, "height": 844}


@pytest.fixture
def clock():
    with time_machine.travel(datetime(2024, 3, 4, 10, tzinfo=UTC)) as traveller:
        yield traveller


@pytest.fixture
def works(clock, worker, desk, plant):
    """Three forms, a crew of two pours a day, and trusses to cut."""
    Factory.objects.create(pk=1, workdays=[0, 1, 2, 3, 4], time_zone="America/Fortaleza")
    factory.forms(1)
    Section.objects.update(truss=factory.steel())

    follow(desk, "Factory")
    follow(desk, "Daily limits")
    press(desk, "Set a limit")
    desk.get_by_label("At most").fill("2")
    press(desk, "Save")
    return desk


def in_portuguese(text):
    with translation.override("pt-br"):
        return translation.gettext(text)


def switch_language(page, name):
    click(page.locator(".account summary"))
    press(page, name)


def replan_and_release(page):
    press(page, "Replan")
    release(page)


def cut_the_steel(page):
    solving.work_for([Queue.PROMISES])  # here, since the real worker has another today
    press(page, "Steel")
    click(page.locator("button.step", has_text="Mark as cut"))
    expect(page.get_by_text("The steel is recorded as cut")).to_be_visible()
    follow(page, "Today")


def cast_the_day(page, pours):
    press(page, "Mark the whole day as cast")
    expect(page.get_by_text(f"Pours recorded as cast: {pours}.")).to_be_visible()


def print_paper(page, control):
    with page.expect_download() as download:
        control.click()
    assert download.value.path().read_bytes().startswith(b"%PDF")


def print_ahead(page, day):
    print_paper(page, page.get_by_role("button", name=f"Print for {day}"))


def deliver(page, number, beams):
    follow(page, "Today")
    ready = page.locator("#to-deliver li", has=page.get_by_role("link", name=number, exact=True))
    click(ready.get_by_role("link", name="Deliver"))
    press(page, "Deliver and show the packing list")
    expect(page.get_by_role("row", name="Total").get_by_role("cell").first).to_have_text(beams)
    follow(page, "Today")


def test_a_fortnight(clock, works):
    page = works
    factory.order({5000: 4}, number="100", due=1)
    factory.order({5500: 12}, number="101", due=4)
    void_paper = page.get_by_label("Void paper")
    to_cast = page.locator(".form-card", has_text="To cast")

    def morning(name, days_later=1):
        clock.shift(timedelta(days_later))
        follow(page, "Today")
        expect(page.get_by_role("heading", level=1)).to_contain_text(f"Today, {name}")

    morning("Mon 4 Mar", days_later=0)
    press(page, "Plan all open orders")
    release(page)
    cut_the_steel(page)
    cast_the_day(page, 2)
    print_ahead(page, "Tue 5 Mar")

    morning("Tue 5 Mar")  # an ordinary one
    press(page, "Replan")
    expect(page.get_by_text("The schedule still holds").first).to_be_visible()
    follow(page, "Today")
    expect(void_paper).to_be_hidden()
    press(page, "Mark all as stripped")
    deliver(page, "100", beams="4")
    cut_the_steel(page)
    cast_the_day(page, 2)
    print_ahead(page, "Wed 6 Mar")

    morning("Wed 6 Mar")  # a rush order takes a printed pour
    follow(page, "Orders")
    press(page, "New order")
    type_order(page, "Rush", "TR 08645", {"3.9": 3}, due=MONDAY + timedelta(3), priority="Urgent")
    follow(page, "Today")
    expect(page.locator("#order-counts")).to_contain_text("Not fully planned 1")
    replan_and_release(page)
    print_paper(page, void_paper.get_by_role("button", name="Print these again"))
    page.reload()
    expect(void_paper).to_be_hidden()
    cut_the_steel(page)
    cast_the_day(page, 2)

    page.set_viewport_size(PHONE)
    morning("Thu 7 Mar")  # on a phone: a form breaks, and a pour is short
    press(page, "Mark all as stripped")
    expect(page.get_by_role("link", name="Ready to deliver 1")).to_be_in_viewport()
    expect(page.get_by_role("button", name="Replan")).to_be_in_viewport()
    deliver(page, "102", beams="3")

    broken = to_cast.first.get_by_role("heading").inner_text().split()[0]
    follow(page, "Factory")
    add_downtime = page.get_by_role("row", name=broken).get_by_role("link", name="Add downtime")
    box = add_downtime.bounding_box()
    assert box["x"] + box["width"] <= PHONE["width"]
    click(add_downtime)
    press(page, "Save")
    follow(page, "Today")
    expect(page.get_by_text("can no longer be cast")).to_be_visible()
    replan_and_release(page)

    click(to_cast.first.get_by_role("link", name="Cast differently"))
    press(page, "One fewer")
    press(page, "Save the casting")
    cast_the_day(page, 1)
    assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]

    page.set_viewport_size(DESKTOP)
    morning("Fri 8 Mar")  # in Portuguese: a beam is bad, and the day is not recorded
    switch_language(page, "Português (Brasil)")
    click(page.locator(".links-row, footer").get_by_text(in_portuguese("Scrap"), exact=True).first)
    page.get_by_label("× 5,50 m").fill("1")
    for button in ("Record as scrap", "Replan", "Review and release", "Release as the schedule"):
        press(page, in_portuguese(button))
    switch_language(page, "English")

    morning("Mon 11 Mar", days_later=3)
    expect(page.get_by_text("record them before you replan")).to_be_visible()
    follow(page, "Fri 8 Mar (2)")
    cast_the_day(page, 2)
    follow(page, "Today")
    press(page, "Mark all as stripped")
    deliver(page, "101", beams="12")

    follow(page, "Reports")
    expect(figure(page, "Scrap")).to_contain_text("1 scrapped, 20 produced")
    expect(figure(page, "On-time delivery")).to_contain_text("2 on time, 1 late")
    assert Casting.objects.filter(as_planned=False).count() == 1
    assert {order.status for order in Order.objects.all()} == {"delivered"}
    assert {beam.free for beam in BeamType.objects.all()} == {0}
