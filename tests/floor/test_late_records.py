"""Castings that are recorded or corrected after the factory has changed, or its clock has."""

from dataclasses import replace
from datetime import timedelta

import pytest

from orders import returns, stock
from orders.models import BeamType, Section
from planner.floor import recording
from planner.plans.models import Plan
from planner.plant.models import Form
from planner.production import castings, stripping
from planner.production.allocation import Beams
from planner.production.models import Casting
from tests import factory
from tests.floor.outlooks import text_of
from tests.floor.week import (
    MONDAY,
    THURSDAY,
    TUESDAY,
    WEDNESDAY,
    correct,
    form,
    press,
    progress,
    refusal,
)

pytestmark = pytest.mark.usefixtures("week")

NEXT_YEAR = TUESDAY + timedelta(364)


def cast(beams):
    draft = castings.CastingDraft(form("F1"), factory.day(0), Section.objects.get(), [beams])
    return recording.record(None, draft)


def test_an_old_casting_keeps_its_loss_when_its_form_is_lengthened(manager, on):
    casting = cast(Beams(5000, 2))
    on(THURSDAY)
    Form.objects.update(length_mm=15_000)

    assert correct(manager, casting).status_code == 302
    assert Casting.objects.get().capacity_mm == casting.capacity_mm


def test_a_casting_that_needed_the_longer_form_gets_it(manager):
    casting = cast(Beams(5000, 2))
    Form.objects.update(length_mm=15_100)

    assert correct(manager, casting, counts=[3]).status_code == 302
    assert Casting.objects.get().capacity_mm == form("F1").capacity_mm


def test_past_pours_are_recorded_with_the_figures_of_their_days(on):
    factory.order({5950: 8})
    factory.released()
    capacity_mm = form("F1").capacity_mm
    on(WEDNESDAY)
    Form.objects.update(length_mm=15_000)
    Section.objects.update(cure_days=3, gap_mm=500)

    for pour in Plan.schedule().pours.order_by("date"):
        recording.cast_as_planned(None, pour)
    figures = Casting.objects.values_list("capacity_mm", "cure_days", "gap_mm")
    assert list(figures) == [(capacity_mm, 1, 0)] * 4


@pytest.mark.parametrize(("day", "is_refused"), [(TUESDAY, False), (WEDNESDAY, True)])
def test_a_casting_cannot_move_to_after_its_beams_were_delivered(manager, on, day, is_refused):
    line = factory.order({5000: 2}).lines.get()
    casting = cast(Beams(5000, 2))
    on(TUESDAY)
    stripping.strip_all(None, TUESDAY)
    delivery = stock.deliver(None, line.order, {line.pk: 2})
    on(THURSDAY)

    saved = correct(manager, casting, date=day)
    assert Casting.objects.get().date == (MONDAY if is_refused else day)
    if is_refused:
        assert f"left on Tue 12 Jan, with packing list {delivery.pk}" in refusal(saved)


@pytest.fixture
def order(on):
    """Two beams are cast on Monday. Tuesday is recorded with the clock a year ahead."""
    order = factory.order({5000: 4})
    cast(Beams(5000, 2))

    on(NEXT_YEAR)
    cast(Beams(5000, 2))
    line = order.lines.get()
    delivery = stock.deliver(None, order, {line.pk: 2})
    returns.record(None, delivery, {line.pk: 1}, is_scrap=True, reduces_order=False)
    factory.in_stock(2000, 7)
    on(TUESDAY)
    return order


def test_records_in_the_future_are_named_and_can_be_taken_back(manager, planner, order):
    notice = text_of(manager.get("/").text)
    for record in ("Casting in F1", "Stripping of F1", "Packing list", "Return to", "Count or"):
        assert record in notice
    assert (
        "2028" not in text_of(manager.get(order.get_absolute_url()).text).partition("Materials")[0]
    )
    assert "Take these back" not in planner.get("/").text

    press(manager, "take_back_future", day=NEXT_YEAR)
    assert "dated after today" not in manager.get("/").text
    assert list(Casting.objects.values_list("date", "stripped_on")) == [(MONDAY, None)]
    assert (progress(order), BeamType.objects.get(length_mm=2000).free) == ((2, 0, 2, 0, 0), 0)


def test_the_button_takes_back_no_day_that_has_come(manager, order):
    assert "already undone" in factory.said(press(manager, "take_back_future", day=MONDAY))[0]
    assert Casting.objects.filter(date=MONDAY).exists()


def test_todays_records_are_not_touched_by_those_in_the_future(on, order):
    casting = cast(Beams(5000, 2))
    casting.refresh_from_db()
    assert (casting.stripped_on, casting.batches.get().line) == (None, order.lines.get())

    castings.correct(None, casting, replace(castings.draft_of(casting), beams=[Beams(2000, 1)]))
    on(WEDNESDAY)
    stripping.strip_all(None, WEDNESDAY)
    assert BeamType.objects.get(length_mm=2000).free == 8
    stripping.undo(None, casting)


def test_a_future_stripping_that_later_work_rests_on_gets_a_true_date(manager, on):
    first = cast(Beams(5000, 2))
    on(NEXT_YEAR)
    stripping.strip_all(None, NEXT_YEAR)
    on(TUESDAY)
    cast(Beams(5000, 2))
    on(THURSDAY)

    press(manager, "take_back_future", day=NEXT_YEAR)
    first.refresh_from_db()
    assert (first.stripped_on, BeamType.objects.get().free) == (TUESDAY, 2)
