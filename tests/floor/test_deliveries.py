"""Deliveries beside the forms: beams that are still curing, and dates before their casting."""

from datetime import date

import pytest

from orders.models import Delivery
from planner.floor import reports
from planner.production import stripping
from tests import factory
from tests.floor.week import (
    FRIDAY,
    MONDAY,
    THURSDAY,
    TUESDAY,
    WEDNESDAY,
    cast_unplanned,
    progress,
    refusal,
)
from tests.orders.yard import bring_back, deliver, offered

pytestmark = pytest.mark.usefixtures("week")


@pytest.fixture
def order(manager, on):
    """Three beams, cast on Tuesday and recorded as stripped only today, on Friday."""
    order = factory.order({2000: 3})
    on(TUESDAY)
    cast_unplanned(manager, "F1", TUESDAY, {"2": 3})
    on(FRIDAY)
    stripping.strip_all(None, FRIDAY)
    return order


@pytest.mark.parametrize("day", [MONDAY, date(2001, 1, 12)])
def test_a_delivery_dated_before_its_beams_were_cast_is_refused(manager, order, day):
    assert "The earliest date for them is Tue 12 Jan" in refusal(deliver(manager, order, date=day))
    assert (progress(order), Delivery.objects.count()) == ((0, 0, 0, 3, 0), 0)


def test_a_delivery_dated_before_the_stripping_was_recorded_is_accepted(manager, order):
    deliver(manager, order, date=THURSDAY)
    order.refresh_from_db()
    assert order.delivered_on == THURSDAY


def test_older_beams_do_not_leave_twice(manager, order):
    deliver(manager, order, date=WEDNESDAY)
    second = factory.order({2000: 3})
    cast_unplanned(manager, "F2", THURSDAY, {"2": 3})
    stripping.strip_all(None, FRIDAY)
    assert "is Thu 14 Jan" in refusal(deliver(manager, second, date=TUESDAY))


def test_free_beams_are_not_filled_in_for_those_in_the_forms(manager):
    order = factory.order({2000: 5})
    cast_unplanned(manager, "F1", MONDAY, {"2": 3})
    factory.in_stock(2000, 9)
    assert offered(manager, order) == [2]

    manager.post(f"/stock/for-order/{order.pk}/")
    assert progress(order) == (0, 0, 3, 2, 0)
    assert "Take from stock" not in manager.get(order.get_absolute_url()).text

    deliver(manager, order, 5)  # the customer will not wait
    assert progress(order) == (0, 0, 0, 0, 5)


def test_beams_that_come_back_broken_are_reported_as_scrap_until_undone(manager, order):
    deliver(manager, order)
    returned = bring_back(manager, 2, "scrap", "owed")
    assert reports.report(MONDAY, FRIDAY).total.scrapped == 2
    assert progress(order) == (2, 0, 0, 0, 1)

    manager.post(f"/deliveries/returns/{returned.pk}/undo/")
    assert reports.report(MONDAY, FRIDAY).total.scrapped == 0


@pytest.mark.parametrize("outcome", ["owed", "reduced"])
def test_a_stripping_can_be_undone_once_all_its_beams_are_back(manager, order, outcome):
    deliver(manager, order)
    bring_back(manager, 3, "good", outcome)
    line = order.lines.get()
    stripping.undo(None, line.cast_batches.get().casting)

    line = order.lines.get()
    assert (line.ready, line.delivered, line.beam_type.free) == (0, 0, 0)
