import pytest
from axe_playwright_python.sync_playwright import Axe

from tests import factory
from tests.site.routes import busy_factory

pytestmark = pytest.mark.slow


def is_page(answer):
    """Not a download, a fragment or a button's address."""
    return answer.ok and answer.body().startswith(b"<!DOCTYPE html>")


def serious_violations(page):
    page.wait_for_function(
        "() => !document.querySelector('.chart:not([data-drawn]), .htmx-request')"
    )
    found = Axe().run(page).response["violations"]
    return [
        (page.url, violation["id"], violation["nodes"][0]["html"])
        for violation in found
        if violation["impact"] in ("serious", "critical")
    ]


@pytest.mark.sweep
@pytest.mark.parametrize("width", [1280, 768])
def test_no_page_has_a_serious_violation_or_scrolls_sideways(desk, live_server, width):
    desk.set_viewport_size({"width": width, "height": 900})
    addresses = busy_factory().values()
    waiting = factory.queued()
    answers = {address: desk.request.get(live_server.url + address) for address in addresses}
    pages = [address for address, answer in answers.items() if is_page(answer)]
    assert len(pages) > 45
    faults = []
    for address in [*pages, waiting.get_absolute_url()]:
        desk.goto(live_server.url + address)
        faults += serious_violations(desk)
        if desk.evaluate("document.documentElement.scrollWidth") > width:
            faults.append((address, "wider than the screen"))
    assert faults == []
