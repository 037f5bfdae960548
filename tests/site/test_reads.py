"""A GET writes nothing, and shows one state of the database."""

import re
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest
from django.db import DatabaseError, connection
from django.test import Client
from django.test.utils import CaptureQueriesContext

from orders import book
from orders.models import Customer, Section
from planner.common.lock import factory_lock, read_only
from planner.floor import recording
from planner.plans import planning
from planner.plans.steel import cutting_plans
from planner.plant import views as plant_views
from planner.production.models import Cutting
from tests import downloads, factory
from tests.conftest import signed_in
from tests.full_disk import full_disk
from tests.site.routes import busy_factory

READING = ("SELECT", "SAVEPOINT", "ROLLBACK", "RELEASE", "PRAGMA query_only", "SET TRANSACTION")


@pytest.fixture
def everyone(db):
    return signed_in("everyone", is_planner=True, is_manager=True, is_admin=True)


@pytest.mark.sweep
def test_no_get_or_head_of_any_route_writes(everyone):
    addresses = list(busy_factory().values())
    tomorrow = str(factory.day(1))
    dated = [address for address in addresses if tomorrow in address]
    for offset in (-1, 0, 2, 21):
        addresses += [address.replace(tomorrow, str(factory.day(offset))) for address in dated]
    addresses += [f"{address}?waiting=1" for address in addresses if "steel" in address]

    def check(execute, statement, *rest):
        assert statement.lstrip("( \n").startswith(READING)
        return execute(statement, *rest)

    with connection.execute_wrapper(check):
        for address in addresses:
            for ask in (everyone.get, everyone.head, Client().get):
                ask(address)


def test_a_view_that_tried_to_write_in_a_get_would_fail(everyone, monkeypatch):
    monkeypatch.setattr(plant_views, "render", lambda *page: Customer.objects.create(name="A"))
    with pytest.raises(DatabaseError, match=r"read-?only"):
        everyone.get("/limits/")

    Customer.objects.create(name="B")
    assert Customer.objects.get().name == "B"


def in_another_connection(work):
    def run():
        try:
            work()
        finally:
            connection.close()

    with ThreadPoolExecutor(1) as other:
        other.submit(run).result()


def test_a_page_does_not_wait_for_a_writer(transactional_db, everyone):
    pages = []
    with factory_lock():
        Customer.objects.create(name="Unfinished")
        in_another_connection(lambda: pages.append(everyone.get("/customers/")))
    assert (pages[0].status_code, "Unfinished" in pages[0].text) == (200, False)


def test_after_reading_a_transaction_takes_the_lock_for_writing_again(transactional_db):
    with read_only():
        Customer.objects.exists()
    with CaptureQueriesContext(connection) as queries, factory_lock():
        Customer.objects.exists()
    assert any(re.search("IMMEDIATE|advisory", query["sql"]) for query in queries)


def shown(response):
    """What a reader sees, without the tokens that differ from one request to the next."""
    if response["Content-Type"] == "application/pdf":
        return [re.sub(r"\d\d:\d\d", "", page) for page in downloads.pages(response)]
    return response.status_code, re.sub(r"\w{64}", "", response.text)


def assert_shows_the_state_before(client, address, write):
    """Read the address while `write` commits, halfway through the queries of the read."""
    with CaptureQueriesContext(connection) as queries:
        before = shown(client.get(address))
    to_go = len(queries) // 2 + 3  # the first three are the session's, the user's and a setting

    def write_halfway(execute, *query):
        nonlocal to_go
        to_go -= 1
        if to_go == 0:
            in_another_connection(write)
        return execute(*query)

    with connection.execute_wrapper(write_halfway):
        during = shown(client.get(address))

    assert during == before
    assert shown(client.get(address)) != before


@pytest.fixture
def order(transactional_db, plant):
    Section.objects.update(truss=factory.steel())
    return factory.order({5000: 6, 1500: 2}, due=9)


def test_steel_is_read_whole_during_a_cut_and_its_undoing(order, everyone):
    today = factory.day(0)
    factory.released()
    (plan,) = factory.cutting_plans(today)
    address = f"/floor/{today}/steel/"

    assert_shows_the_state_before(everyone, address, lambda: cutting_plans.record(None, plan.pk))
    cutting = Cutting.objects.get()
    assert_shows_the_state_before(everyone, address, lambda: cutting_plans.undo(None, cutting.pk))


def test_an_order_is_read_whole_during_an_edit(order, everyone):
    factory.released()
    edited = replace(book.draft_of(order), lines=[book.LineDraft(factory.SECTION, 3000, 1)])

    def edit():
        book.save_order(None, edited, order)

    assert_shows_the_state_before(everyone, order.get_absolute_url(), edit)


def test_a_plan_is_read_whole_during_a_move_and_its_deletion(order, everyone):
    plan = factory.plan()
    pour = plan.pours.earliest("date")
    address = plan.get_absolute_url()

    def move():
        factory.move_pour(pour, pour.form, factory.day(4))

    assert_shows_the_state_before(everyone, f"{address}board/", move)
    assert_shows_the_state_before(everyone, address, lambda: planning.delete_plan(plan))


@pytest.mark.parametrize("paper", ["sheet", "labels"])
def test_paper_is_read_whole_during_a_casting_and_its_undoing(order, everyone, paper):
    today = factory.day(0)
    pour = factory.released().pours.earliest("date")
    planned = recording.draft_of(pour)
    fewer = replace(planned, beams=[replace(planned.beams[0], count=1, length_mm=900)])
    address = f"/floor/{today}/{paper}.pdf"

    assert_shows_the_state_before(everyone, address, lambda: recording.record(None, fewer, pour))
    assert_shows_the_state_before(everyone, address, lambda: recording.undo_day(None, today))


def test_the_day_sheet_prints_when_the_disk_is_full(plant, everyone):
    factory.order({5000: 2}, number="1041")
    factory.released()
    with full_disk():
        sheet = everyone.get(f"/floor/{factory.day(0)}/sheet.pdf")
    assert "1041" in downloads.pages(sheet)[0]
