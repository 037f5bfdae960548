"""From `start` to a drawn chart, on the real server and its real workers."""

import pytest
from playwright.sync_api import expect

from tests import factory
from tests.browser.steps import chart, figure, follow, point_at, press, type_order
from tests.operations.running import App

pytestmark = pytest.mark.slow


@pytest.fixture
def app(tmp_path):
    with App(tmp_path) as running:
        yield running


def found_factory(page, app, contents):
    page.goto(app.welcome_link)
    page.get_by_label("User name").fill("office")
    page.get_by_label("Password").fill(factory.PASSWORD)
    page.get_by_label(contents).check()
    press(page, "Create the factory")


def test_an_empty_factory_gets_from_a_typed_order_to_its_chart(app, page):
    found_factory(page, app, "An empty factory")
    follow(page, "Add the sections that you cast")
    press(page, "New section")
    page.get_by_label("Name").fill("TR 08645")
    press(page, "Save")
    follow(page, "Forms")
    press(page, "New forms")
    page.get_by_label("Name").fill("F1")
    page.get_by_label("Length (m)").fill("12,00")
    page.get_by_label("How many like this").fill("2")
    press(page, "Save")

    follow(page, "Orders")
    press(page, "New order")
    type_order(page, "<b>Site</b>", "tr08645", {"2,35": 5, "5.5": 2})
    press(page, "New plan")
    expect(figure(page, "Total length")).to_have_text("22.75 m")
    expect(figure(page, "Daily capacity")).to_have_text("23.90 m")
    press(page, "Make the plan")

    expect(figure(page, "Quality")).to_contain_text("Best possible")
    layouts = chart(page, "Form layouts")
    beams = layouts.locator(".barlayer .trace").first.locator(".point")
    assert sorted(beams.all_text_contents()) == ["2.35"] * 5 + ["5.50"] * 2
    widths = {beam.text_content(): beam.bounding_box()["width"] for beam in beams.all()}
    assert widths["5.50"] / widths["2.35"] == pytest.approx(5.5 / 2.35, rel=0.02)
    point_at(page, beams.first)
    expect(layouts.locator(".hovertext")).to_contain_text("Order 1 · <b>Site</b>")


def test_the_case_study_is_one_click_away_and_takes_the_papers_limits(app, page):
    found_factory(page, app, "The paper's case study")
    press(page, "Plan all open orders")
    expect(figure(page, "Total loss")).to_contain_text("61.17 m")
    expect(figure(page, "Pours")).to_have_text("51")

    gantt = chart(page, "Forms and days")
    point_at(page, gantt.locator(".point").last)
    last_day = figure(page, "Finish date").inner_text().splitlines()[0]
    expect(gantt.locator(".hovertext")).to_contain_text(last_day)
    page.mouse.down()
    page.mouse.up()
    expect(page.get_by_role("heading", name="Day 8:")).to_be_visible()
    press(page, "← Previous day")
    expect(page.get_by_role("heading", name="Day 7:")).to_be_visible()

    press(page, "Copy and change")
    expect(figure(page, "Least possible days")).to_contain_text("8")
    page.get_by_text("Name, limits and method").click()
    page.locator("#loss-1").fill("[1.22, 1.22, 1.22, 1.22, 3.3, 3.3, 11.95, 77.17]")
    page.keyboard.press("Tab")
    expect(page.locator("#loss-8")).to_have_value("77.17")
    press(page, "Make the plan")
    follow(page, "Loss")
    expect(chart(page, "Loss per day")).to_contain_text("Limit")
    expect(page.get_by_role("row", name="Total")).to_contain_text("61.17")


def test_the_made_up_factory_promises_a_date(app, page):
    found_factory(page, app, "made-up factory")
    expect(page.get_by_text("Made-up example factory")).to_be_visible()
    follow(page, "Orders")
    follow(page, "1032")
    press(page, "Find the date")
    expect(page.get_by_role("heading", name="Order 1032 can leave on")).to_be_visible()
    press(page, "Accept the order and adopt this plan")
    press(page, "Review and release")
    expect(page.get_by_role("row", name="1032")).to_contain_text("Newly planned")
