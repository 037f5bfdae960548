"""Pages stay right when a person is quicker than the server or the network."""

from contextlib import contextmanager

import pytest
from playwright.sync_api import expect

from tests import factory
from tests.factory import SECTION
from tests.orders.importing.samples import workbook

pytestmark = pytest.mark.slow


@contextmanager
def before_script(page, name, address):
    """Open a page, and hold back one of its scripts until the block ends."""
    page.route(f"**/{name}", lambda route: None)
    with page.expect_request(f"**/{name}"):
        page.goto(address, wait_until="commit")
    yield
    page.unroute(f"**/{name}")
    page.wait_for_load_state()


def test_a_late_script_leaves_the_cursor_where_someone_is_typing(desk, live_server):
    with before_script(desk, "castplan.js", f"{live_server.url}/forms/new/"):
        desk.get_by_label("Length (m)").fill("12")

    expect(desk.get_by_label("Length (m)")).to_be_focused()


def test_a_file_chosen_before_the_script_arrives_is_previewed(desk, live_server, tmp_path):
    file = tmp_path / "order.xlsx"
    file.write_bytes(workbook(A=[["Tipo", "Compr. (m)", "Qtd"], [SECTION, 2.35, 4]]))

    with before_script(desk, "order-import.js", f"{live_server.url}/orders/import/"):
        desk.get_by_label("File", exact=True).set_input_files(file)

    expect(desk.get_by_text("9.40")).to_be_visible()


def test_a_double_click_on_a_slow_server_still_gets_its_confirmation(desk, live_server, plant):
    order = factory.order({3000: 2})
    desk.goto(f"{live_server.url}/orders/{order.pk}/edit/")
    desk.get_by_label("Quantity, line 1").fill("3")

    network = desk.context.new_cdp_session(desk)
    network.send("Network.enable")
    slow = {"offline": False, "latency": 500, "downloadThroughput": -1, "uploadThroughput": -1}
    network.send("Network.emulateNetworkConditions", slow)
    desk.get_by_role("button", name="Save the order").dblclick(delay=100)

    expect(desk.get_by_text("is saved")).to_be_visible()
