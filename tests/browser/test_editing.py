import pytest
from playwright.sync_api import expect

from tests import factory
from tests.browser.steps import figure, follow, press

pytestmark = pytest.mark.slow


def test_beams_are_exchanged_by_hand_and_a_bad_move_is_refused(desk, live_server, plant):
    factory.order({7000: 2}, due=0)
    factory.order({8000: 2}, due=5)
    desk.goto(f"{live_server.url}/plans/{factory.plan().pk}/days/")
    follow(desk, "Move")
    beams = desk.locator("#beams")
    beams.get_by_label("On day").fill(str(factory.day(1)))
    expect(beams.get_by_label("In exchange for")).to_contain_text("1 × 8.00 m")
    press(desk, "Move the beams")
    expect(beams.get_by_role("alert")).to_contain_text("11.95 m")

    beams.get_by_label("In exchange for").select_option(index=1)
    press(desk, "Move the beams")
    expect(figure(desk, "Quality")).to_contain_text("Edited by hand")
    expect(desk.get_by_role("row", name="F1")).to_contain_text("7.00")
