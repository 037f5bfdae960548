import json
import re

import pytest

from planner.floor import cards
from planner.site.web.access import RULES
from tests.conftest import signed_in
from tests.site.routes import busy_factory


@pytest.fixture
def everyone(db):
    return signed_in("everyone", is_planner=True, is_manager=True, is_admin=True)


def html_pages(client, addresses):
    for route, address in addresses.items():
        response = client.get(address)
        if response.status_code == 200 and response["Content-Type"].startswith("text/html"):
            yield route, response.text


@pytest.mark.sweep
@pytest.mark.parametrize("name", ["<a href=x>", '"><a href=x>', "</script><a href=x>"])
def test_users_text_stays_text_in_every_page_and_chart(everyone, name):
    shown = charted = 0
    for route, page in html_pages(everyone, busy_factory(name)):
        assert "<a href=x>" not in page, route
        shown += "&lt;a href=x&gt;" in page
        for chart in re.findall(r'<figure class="chart".*?<script[^>]*>(.*?)</script>', page):
            labels = json.dumps(json.loads(chart))
            assert "<a href=x>" not in labels, route
            charted += "&lt;a href=x&gt;" in labels
    assert shown > 30
    assert charted >= 5


@pytest.mark.sweep
@pytest.mark.parametrize("name", ["two\nlines", "=1+1", "{0} %s %(x)s {x}"])
def test_odd_names_break_no_page_or_download(everyone, name):
    for route, address in busy_factory(name).items():
        if RULES[route].roles:
            assert everyone.get(address).status_code in (200, 302, 405), route


def test_every_list_of_an_empty_factory_says_what_to_do_next(everyone):
    lists = "orders customers plans stock stock/ledger beam-types forms sections materials calendar"
    for name in [
        *lists.split(),
        "limits",
        "steel",
        "stock/rack",
        "reports",
        "plans/new",
        "deliveries",
        "deliveries/loads/new",
    ]:
        assert 'class="empty"' in everyone.get(f"/{name}/").text, name
    assert "Three steps to the first plan" in everyone.get("/").text


@pytest.mark.parametrize(
    "address",
    [
        "/?date=0001-01-01",
        "/?date=soon",
        "/reports/?from=2199-01-01&to=2000-01-01",
        "/plans/new/?copy=99999999999999999999999",
        "/orders/?q=%25_%5C&page=-1&customer=²",
        "/calendar/downtime/new/?form=x&first_day=y",
    ],
)
def test_a_mangled_query_falls_back_to_the_usual_page(everyone, address):
    assert everyone.get(address).status_code == 200


@pytest.mark.parametrize(
    ("address", "status", "words"),
    [
        ("/nowhere/", 404, "no such page"),
        ("/plans/999/days/2027-02-30/", 404, "no such page"),
        ("/orders/99999999999999999999999/", 404, "no such page"),
        ("/orders/?q=%00", 400, "could not read"),
        ("/users/", 403, "Your role"),
    ],
)
def test_error_pages_are_the_products_own(planner, address, status, words):
    page = planner.get(address)
    assert (page.status_code, words in page.text, "Castplan" in page.text) == (status, True, True)


def test_a_crash_shows_the_products_page_and_no_traceback(planner, plant, monkeypatch):
    monkeypatch.setattr(cards, "FormCard", None)
    planner.raise_request_exception = False
    page = planner.get("/")
    assert (page.status_code, "Something went wrong" in page.text) == (500, True)
    assert "Traceback" not in page.text
