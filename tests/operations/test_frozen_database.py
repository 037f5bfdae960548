"""PostgreSQL stops answering, but closes no connection."""

import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.operations.deployment import down
from tests.operations.running import PATIENCE, fetch, until
from tests.operations.services import Relay
from tests.operations.visitor import Visitor

pytestmark = [pytest.mark.slow, pytest.mark.parametrize("site", ["postgresql"], indirect=True)]

PROMISED_SECONDS = 10


@pytest.fixture(scope="module")
def relay(site):
    with Relay(site.database) as relay:
        yield relay


@pytest.fixture(scope="module")
def app(site, relay):
    with site.app(env=relay.env) as app:
        yield app


@pytest.fixture
def desk(app):
    until(lambda: not down(app))
    return Visitor(app.url).sign_in()


def test_sixty_requests_get_the_error_page_and_health_answers(site, relay, app, desk):
    cookie = {"Cookie": f"sessionid={desk.session.cookies['sessionid']}"}

    with relay.frozen(), ThreadPoolExecutor(60) as browsers:
        pages = [browsers.submit(fetch, f"{app.url}/orders/", cookie) for _ in range(60)]
        health = fetch(f"{app.url}/healthz")
        pages = [page.result() for page in pages]

    assert health.json()["database"] == "down"
    assert all("The database does not answer" in page.text for page in pages)
    assert {answer.status_code for answer in [health, *pages]} == {503}
    assert max(answer.elapsed for answer in [health, *pages]).total_seconds() < PROMISED_SECONDS

    until(lambda: not down(app))
    site.wait_for(desk.plan(site.ids["small"], site.ids["forms"]), "done")


def test_a_link_that_is_dropped_in_silence_is_made_again(relay, desk):
    for _ in range(16):  # so that each of the server's threads has one
        desk.get("/password/")
    relay.drop_links_silently()
    assert "Orders" in desk.get("/orders/")


def test_a_request_that_waits_for_a_lock_is_not_cut_off(site, app, desk):
    fields = desk.plan_fields(site.ids["small"], site.ids["forms"])

    with ThreadPoolExecutor() as background:
        with site.database.holding_writes_to("plans_planform"):
            request = background.submit(desk.post, "/plans/new/", fields)
            time.sleep(6)  # longer than a frozen server is waited for
            assert not request.done()
        assert request.result(PATIENCE).startswith("/plans/")
