"""What was typed outlasts the end of a sign-in, an expired page and a full disk."""

import shutil

import pytest
from django.contrib.sessions.models import Session
from django.db import OperationalError, connection
from django.test import Client

from orders import book
from orders.models import Customer, Order
from planner.common import disk
from tests import factory
from tests.full_disk import full_disk
from tests.html_forms import post_forms

TYPED = {
    "customer": 'Obras "Peña" & <Filhos>',
    "notes": "By crane,\r\nafter 9",
    "section": [factory.SECTION] * 2,
    "length": ["2,35", "4"],
    "quantity": ["4", "1"],
}


@pytest.fixture
def browser(plant):
    factory.user("desk", is_planner=True, is_admin=True)
    headers = {"Origin": "http://testserver", "Accept": "text/html"}
    client = Client(enforce_csrf_checks=True, raise_request_exception=False, headers=headers)
    sign_in(client, client.get("/login/"))
    return client


def press(browser, page, **typed):
    """The button of the page's first form."""
    form = post_forms(page.text)[0]
    return browser.post(form.action or page.request["PATH_INFO"], form.fields | typed)


def sign_in(browser, page, password=factory.PASSWORD):
    return press(browser, page, username="desk", password=password)


def assert_saved_as_typed():
    saved = book.draft_of(Order.objects.get())
    assert (saved.customer, saved.notes) == (TYPED["customer"], TYPED["notes"])
    assert [(line.length_mm, line.quantity) for line in saved.lines] == [(2350, 4), (4000, 1)]


def test_an_order_typed_before_the_sign_in_ended_is_there_after_signing_in(browser):
    order_page = browser.get("/orders/new/")
    Session.objects.all().delete()

    asked = press(browser, order_page, **TYPED)
    assert "Your sign-in has ended" in asked.text
    asked_again = sign_in(browser, asked, "mistyped")
    kept = sign_in(browser, asked_again)
    assert "What you entered is still here" in kept.text
    assert not Order.objects.exists()

    press(browser, kept)
    press(browser, kept)
    assert_saved_as_typed()


def test_an_order_outlasts_a_new_sign_in_in_another_tab(browser):
    order_page = browser.get("/orders/new/")
    Session.objects.all().delete()
    sign_in(browser, browser.get("/login/"))

    expired = press(browser, order_page, **TYPED)
    assert (expired.status_code, Order.objects.count()) == (403, 0)
    press(browser, expired)
    assert_saved_as_typed()


def test_a_kept_edit_is_still_checked_against_what_others_saved_meanwhile(browser):
    customer = Customer.objects.create(name="Site A")
    page = browser.get(f"/customers/{customer.pk}/")
    Session.objects.all().delete()
    asked = press(browser, page, contact="Mine")
    Customer.objects.update(contact="Theirs")

    assert "Someone else changed this" in press(browser, sign_in(browser, asked)).text
    assert Customer.objects.get().contact == "Theirs"


def test_a_password_is_never_kept_in_a_page(browser):
    page = browser.get("/users/new/")
    Session.objects.all().delete()
    assert press(browser, page, username="new", new_password="a secret 77").url == "/login/?next=/"


def test_a_form_from_another_site_is_not_offered_for_sending(browser):
    page = browser.post("/orders/new/", TYPED, headers={"Origin": "http://elsewhere.test"})
    assert (page.status_code, post_forms(page.text)) == (403, [])


def test_a_kept_form_is_never_sent_to_another_site(browser):
    kept = press(
        browser,
        browser.get("/login/"),
        username="desk",
        password=factory.PASSWORD,
        next="http://elsewhere.test/",
        unsent="a=1",
    )
    assert post_forms(kept.text)[0].action == "/"


def test_a_preview_does_not_lead_away_from_the_form_that_is_being_filled_in(browser):
    fields = post_forms(browser.get("/orders/new/").text)[0].fields
    Session.objects.all().delete()
    answer = browser.post("/plans/new/estimate/", fields, headers={"HX-Request": "true"})
    assert (answer.status_code, "HX-Redirect" in answer) == (204, False)


def test_a_full_disk_is_named_and_the_order_can_be_sent_again(browser):
    order_page = browser.get("/orders/new/")
    with full_disk():
        refused = press(browser, order_page, **TYPED)
        assert (refused.status_code, "disk is full" in refused.text) == (503, True)
        assert "disk is full" in browser.get("/orders/").text
        health = browser.get("/healthz").json()
        assert (health["disk"], health["database"]) == ("full", "ok")

        connection.execute_wrappers[-1] = lambda execute, *query: execute(*query)  # space is freed
        press(browser, refused)
        assert "disk is full" not in browser.get("/orders/").text
    assert_saved_as_typed()


def test_a_full_disk_shows_before_any_write_fails(browser, monkeypatch):
    no_room = shutil.disk_usage("/")._replace(free=4096)
    monkeypatch.setattr(shutil, "disk_usage", lambda folder: no_room)
    assert "disk is full" in browser.get("/").text
    assert browser.get("/healthz").json()["disk"] == "full"


@pytest.mark.skipif(connection.vendor != "sqlite", reason="PostgreSQL has no limit to set")
def test_sqlites_own_error_is_known_as_a_full_disk(transactional_db, monkeypatch):
    monkeypatch.setattr(disk, "_full_until", 0)
    with connection.cursor() as cursor:
        cursor.execute("PRAGMA max_page_count = 1")  # that is, as many as it has

    with pytest.raises(OperationalError) as refusal:
        Customer.objects.create(name="Site A", contact="x" * 20_000_000)
    connection.close()
    assert disk.refused_for_space(refusal.value)
