"""From a customer's two rooms to the cut steel, with a real worker."""

import re
from io import BytesIO
from pathlib import Path

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from planner.production.models import Cutting
from tests import factory
from tests.browser.steps import click, figure, follow, press, release

pytestmark = pytest.mark.slow

PHONE = {"width": 390, "height": 844}


def fill(page, fields):
    page.wait_for_load_state()
    for label, text in fields.items():
        page.get_by_label(label, exact=True).fill(text)


def add_kind(page, name, diameter=""):
    press(page, "New kind of steel")
    fields = {
        "Name": name,
        "Bar diameter (mm)": diameter,
        "Bought in lengths of (m)": "12",
        "Shortest offcut to keep (m)": "1",
    }
    fill(page, fields)
    press(page, "Save")


def add_room(page, name, span, width, extra_bars=""):
    press(page, "Add a room")
    dialog = page.get_by_role("dialog")
    dialog.locator("input").first.fill(name)
    dialog.get_by_label("Span (m)", exact=True).fill(span)
    dialog.get_by_label("Width (m)").fill(width)
    dialog.get_by_label("Extra bars").fill(extra_bars)
    press(page, "Add its lines")
    expect(dialog).to_be_hidden()


def test_from_two_rooms_to_the_cut_steel(worker, desk, plant):
    factory.forms(2)
    page = desk

    follow(page, "Factory")
    follow(page, "Steel")
    add_kind(page, "Truss 8")
    add_kind(page, "Bar 8", diameter="8")
    follow(page, "Sections")
    follow(page, factory.SECTION)
    page.get_by_label("Truss", exact=True).select_option(label="Truss 8")
    press(page, "Save")

    follow(page, "Stock")
    follow(page, "Rack")
    click(page.get_by_role("region", name="Truss 8").get_by_role("button", name="Count"))
    page.get_by_label("Length (m)").first.fill("3,7")
    page.get_by_label("Offcuts").first.fill("1")
    press(page, "Save")

    # Seven joists of 3.65 m, and three of 4.20 m with two extra bars each.
    follow(page, "Orders")
    press(page, "New order")
    fill(page, {"Customer": "Obras Peña"})
    add_room(page, "Hall", span="3,42", width="2,9")
    add_room(page, "Garage", span="4", width="1,2", extra_bars="2x8")
    expect(page.locator("#total-beams")).to_have_text("10")
    press(page, "Save the order")

    follow(page, "Today")
    press(page, "Plan all open orders")
    expect(figure(page, "Finish date")).to_be_visible()
    follow(page, "Steel")
    press(page, "Work out the bars to buy")
    expect(page.get_by_role("row", name="In all").get_by_role("cell")).to_have_text(["3", "3"])
    release(page)

    # The cutter has a phone.
    page.set_viewport_size(PHONE)
    follow(page, "Today")
    press(page, "Steel")
    trusses = page.get_by_role("region", name="Truss 8")
    expect(trusses).to_contain_text(re.compile(r"Take from the rack\s+1\s×\s3.70\sm"))
    expect(trusses.get_by_role("listitem")).to_contain_text(["1 × 3.70 m offcut", "3 × 12.00 m"])
    expect(page.get_by_role("region", name="Bar 8")).to_contain_text("Keep 3.60")
    assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]

    offcut, bar = (drawing.bounding_box()["width"] for drawing in trusses.locator(".drawing").all())
    assert offcut / bar == pytest.approx(3.7 / 12, abs=0.01)

    with page.expect_download() as download:
        page.get_by_role("button", name="Print").click()
    paper = PdfReader(BytesIO(Path(download.value.path()).read_bytes()))
    assert "Put on the rack: 3 × 3.60 m" in paper.pages[0].extract_text()

    press(page, "Mark all the steel as cut")
    press(page, "After: change the stock")  # the rack was counted today
    expect(page.get_by_text("✓ Cut")).to_have_count(2)
    assert [cutting.new_bars for cutting in Cutting.objects.all()] == [3, 3]

    press(page, "Rack")
    expect(page.get_by_role("region", name="Truss 8")).to_contain_text("No offcuts")
    expect(
        page.get_by_role("region", name="Bar 8").get_by_role("row", name="3.60 3")
    ).to_be_visible()

    follow(page, "Reports")
    expect(page.get_by_role("row", name="Truss 8")).to_contain_text("38.15")
