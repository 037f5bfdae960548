from random import Random

import pytest
from playwright.sync_api import expect

from tests import factory
from tests.browser.steps import chart, figure, press

pytestmark = pytest.mark.slow


def test_stop_keeps_the_best_plan_so_far(worker, desk, live_server, plant):
    # Far too many orders for their due dates: no search proves this in the test's lifetime.
    dice = Random(3)
    factory.forms(10)
    for _ in range(80):
        beams = {dice.randrange(1200, 7000, 10): dice.randint(4, 20) for _ in range(5)}
        factory.order(beams, due=dice.randint(1, 40), priority=dice.choice([1, 3]))
    desk.goto(f"{live_server.url}/plans/{factory.queued(time_limit=600).pk}/")
    expect(desk.get_by_role("heading", name="Best plan so far")).to_be_visible()
    expect(desk.get_by_text("of at most 600 s")).to_be_visible()
    press(desk, "Stop and keep the best plan")
    chart(desk, "Forms and days")
    expect(figure(desk, "Quality")).not_to_contain_text("Best possible")
