"""A customer sends an order again, with a row hidden and a second due date."""

import pytest
from playwright.sync_api import expect

from orders.models import Order
from tests import factory
from tests.browser.steps import follow, press
from tests.orders.importing.spreadsheets import Page, xlsx

pytestmark = pytest.mark.slow


def test_the_planner_answers_the_questions_and_updates_the_order(desk, plant, tmp_path):
    factory.order({2000: 4, 3000: 2}, number="7")
    rows = [
        ["Order", "Customer", "Due", "Section", "Length (m)", "Qty", "Extra bars"],
        [7, "Site A", "2027-01-22", factory.SECTION, 2, 1],
        [7, "Site A", "2027-01-22", factory.SECTION, 3, 2],
        [7, "Site A", "2027-02-19", factory.SECTION, 4, 5, "2x8"],
    ]
    (tmp_path / "revised.xlsx").write_bytes(xlsx(Page(rows, hidden=[3])))

    follow(desk, "Orders")
    press(desk, "Import a file")
    desk.get_by_label("File", exact=True).set_input_files(tmp_path / "revised.xlsx")
    desk.get_by_label("Rows that are hidden").select_option(label="Leave them out")
    desk.get_by_label("Make one order for each due date").check()
    expect(desk.get_by_role("heading", name="What differs in order 7")).to_be_visible()

    desk.get_by_label("This is a revised file").check()
    expect(desk.get_by_text("The file is ready to import.")).to_be_visible()
    press(desk, "Import")

    expect(desk.get_by_text("1 order was updated")).to_be_visible()
    beams = {
        order.number: [line.quantity for line in order.current_lines()]
        for order in Order.objects.all()
    }
    assert beams == {"7": [1], "7/2": [5]}
