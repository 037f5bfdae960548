import re

import pytest
from playwright.sync_api import expect

from tests import factory
from tests.browser.steps import chart, figure, press
from tests.browser.test_accessibility import serious_violations
from tests.plans.board.using import Board, lengths, pour_at

pytestmark = pytest.mark.slow


@pytest.fixture
def plan(plant, transactional_db):
    """Four pours of one beam each, on two days. Order 1 has to be first."""
    factory.order({7000: 2}, due=1)
    factory.order({8000: 2}, due=5)
    return factory.plan()


def open_board(page, live_server, plan, path="board/"):
    """Returns a function that finds a place by its form, its day and perhaps its beams' length."""
    page.goto(live_server.url + plan.get_absolute_url() + path)
    return lambda *place: page.locator(f'[data-spot="{Board(None, plan).spot(*place)}"]')


def says(page):
    return page.locator("#board-says")


def test_a_pour_is_dragged_by_mouse_and_the_move_undone(desk, live_server, plan):
    before = lengths(plan)
    at = open_board(desk, live_server, plan)

    at("F1", 0).hover()
    desk.mouse.down()
    at("F2", 2).hover()
    at("F2", 1).hover()
    expect(at("F2", 0)).to_have_attribute("data-effect", "harmless")
    expect(at("F2", 1)).to_have_attribute("data-effect", "late")
    at("F2", 1).hover()
    expect(says(desk)).to_contain_text(re.compile("Swap with .* Order 1: .* 1 day late"))
    assert serious_violations(desk) == []
    assert lengths(plan) == before

    desk.mouse.up()
    expect(figure(desk, "Late orders")).to_contain_text("1 of 2")
    assert lengths(plan)["F2", 1] == 7000

    at("F2", 0).drag_to(at("F2", 3))
    expect(at("F2", 3)).to_have_text("1")
    desk.get_by_role("button", name="Undo").dblclick(delay=150)
    expect(at("F2", 0)).to_have_text("1")
    press(desk, "Undo")
    expect(figure(desk, "Quality")).to_contain_text("Best possible")
    assert lengths(plan) == before


def test_a_draft_of_the_schedule_can_be_released_once_something_moved(desk, live_server, plan):
    desk.goto(live_server.url + factory.released(plan).get_absolute_url())
    press(desk, "Edit as a draft")
    release = desk.get_by_role("button", name="Review and release")
    expect(release).to_have_count(0)

    desk.locator("td.poured").first.click()
    desk.locator("td.empty").first.click()
    expect(release).to_be_visible()


def test_beams_are_refused_and_then_exchanged_on_a_day(desk, live_server, plan):
    at = open_board(desk, live_server, plan, f"days/{factory.day(0)}/")
    expect(chart(desk, "Form layouts")).not_to_contain_text("8.00")

    at("F1", 0, 7000).dblclick()
    at("F1", 1).click(position={"x": 5, "y": 5})
    expect(says(desk)).to_contain_text("need 15.00 m, but it holds 11.95 m")

    at("F1", 1, 8000).click()
    expect(figure(desk, "Quality")).to_contain_text("Edited by hand")
    expect(at("F1", 0, 8000)).to_be_visible()
    expect(chart(desk, "Form layouts")).to_contain_text("8.00")


def test_a_pour_is_moved_pinned_and_put_back_by_keyboard(desk, live_server, plan):
    at = open_board(desk, live_server, plan)
    desk.get_by_label("Mark an order").focus()

    def keys(*names):
        for name in names:
            desk.keyboard.press(name)

    keys("Tab", "Enter", "ArrowDown", "Escape")
    expect(desk.locator("#board [data-effect], .held")).to_have_count(0)

    keys("ArrowRight", "Enter", "ArrowRight")
    expect(says(desk)).to_contain_text(re.compile("Move to F2 .* 2 days early"))
    keys("Enter")
    expect(at("F2", 2)).to_have_text("2")
    expect(at("F2", 2)).to_be_focused()

    keys("p")
    expect(says(desk)).to_have_text("Unpinned.")
    assert not pour_at(plan, "F2", 2).pinned
    keys("Control+z")
    expect(at("F2", 1)).to_have_text("2")


def test_a_pour_is_moved_by_two_taps_and_a_delay_is_told_first(desk, live_server, plan):
    phone = desk.context.browser.new_context(
        viewport={"width": 390, "height": 844},
        has_touch=True,
        is_mobile=True,
        storage_state=desk.context.storage_state(),
    )
    with phone:
        page = phone.new_page()
        at = open_board(page, live_server, plan)
        assert page.evaluate("document.documentElement.scrollWidth") == 390

        at("F1", 0).tap()
        at("F2", 0).tap()
        expect(says(page)).to_contain_text("Moved")

        at("F1", 0).tap()
        at("F1", 2).tap()
        expect(says(page)).to_contain_text("2 days late")
        assert ("F1", 2) not in lengths(plan)
        page.get_by_role("button", name="Move it here").tap()
        expect(figure(page, "Late orders")).to_contain_text("1 of 2")


def test_one_click_pins_an_order_is_marked_and_another_planner_is_noticed(desk, live_server, plan):
    at = open_board(desk, live_server, plan)
    at("F2", 1).get_by_role("button", name="Pin").dblclick(delay=150)
    expect(at("F2", 1).get_by_role("button", pressed=True)).to_be_visible()
    desk.locator("thead .pin").first.click()
    expect(desk.locator("thead").get_by_role("button", pressed=True)).to_be_visible()
    plan.refresh_from_db()
    assert (plan.pinned_days, pour_at(plan, "F2", 1).pinned) == ([1], True)

    desk.get_by_label("Mark an order").select_option(label="2 · Site A")
    expect(desk.locator("td.marked")).to_have_text(["2", "2"])
    desk.wait_for_load_state()

    pour = pour_at(plan, "F1", 1)
    factory.move_pour(pour, pour.form, factory.day(3))
    at("F1", 1).click()
    expect(says(desk)).to_contain_text("edited in the meantime")
    expect(at("F1", 3)).to_have_class(re.compile("marked"))
