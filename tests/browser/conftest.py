import os
from urllib.parse import urlsplit

import pytest
from django.conf import settings
from django.db import connection
from playwright.sync_api import expect, sync_playwright

from planner.plans.models import Worker
from tests import factory, needs
from tests.operations.running import MANAGE, PATIENCE, Running, until

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]

expect.set_options(timeout=PATIENCE * 1000)


@pytest.fixture(scope="package")
def chromium():
    path = needs.program("chromium", "chromium-browser", "google-chrome")
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        # Playwright runs an event loop in this thread, which Django mistakes for async code.
        patch.setitem(os.environ, "DJANGO_ALLOW_ASYNC_UNSAFE", "1")
        yield playwright.chromium.launch(executable_path=path, args=[*QUIET, "--disable-quic"])


@pytest.fixture
def page(chromium):
    """A page that fails its test on a console error, or on a request to another host."""
    context = chromium.new_context(viewport={"width": 1280, "height": 900}, locale="en-GB")
    context.set_default_timeout(PATIENCE * 1000)
    page = context.new_page()
    faults = []

    def check_host(request):
        url = urlsplit(request.url)
        if url.scheme.startswith("http") and url.hostname not in ("localhost", "127.0.0.1"):
            faults.append(request.url)

    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("request", check_host)
    page.on("dialog", lambda dialog: dialog.accept())
    yield page
    context.close()
    assert faults == []


@pytest.fixture
def desk(page, live_server):
    """The page, signed in with every role on a server that shares the test's database."""
    factory.user("desk", is_planner=True, is_manager=True, is_admin=True)
    page.goto(f"{live_server.url}/login/")
    page.get_by_label("User name").fill("desk")
    page.get_by_label("Password").fill(factory.PASSWORD)
    page.get_by_role("button", name="Sign in").click()
    page.wait_for_url(f"{live_server.url}/")
    return page


@pytest.fixture
def worker(transactional_db):
    """A real worker on the test's database and embedded broker."""
    if connection.vendor != "sqlite":
        pytest.skip("the browser tests share an SQLite file with their worker")
    with Running([*MANAGE, "worker"], settings.DATA_DIR):
        until(Worker.objects.exists)
        yield
