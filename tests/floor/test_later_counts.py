"""After a count, a correction leaves free stock alone, and an undo warns."""

from dataclasses import replace

import pytest
from django.urls import reverse

from orders import returns, stock
from orders.models import BeamType, Section
from planner.plant.models import Form
from planner.production import castings, stripping
from planner.production.allocation import Beams
from planner.production.castings import CastingDraft
from tests import factory

pytestmark = pytest.mark.usefixtures("plant")


def stripped(beams):
    draft = CastingDraft(Form.objects.first(), factory.day(-1), Section.objects.get(), [beams])
    (casting,) = castings.record(None, [draft])
    stripping.strip(None, casting, factory.day(0))
    return casting


def correct(casting, beams):
    castings.correct(None, casting, replace(castings.draft_of(casting), beams=[beams]))


def count(beams):
    return stock.count(None, BeamType.objects.get(), beams)


def warns(response):
    return any("counted since: TR 08645 × 2.00 m" in text for text in factory.said(response))


def free():
    return BeamType.objects.get().free


@pytest.mark.parametrize("really_cast", [1, 4])
def test_a_stripped_casting_is_corrected_after_a_count(really_cast):
    casting = stripped(Beams(2000, 3))
    count(really_cast)

    correct(casting, Beams(2000, 2))
    correct(casting, Beams(2000, really_cast))
    assert free() == really_cast


def test_the_ledger_says_why_a_correction_leaves_the_stock_as_counted(manager):
    casting = stripped(Beams(2000, 3))
    count(2)
    correct(casting, Beams(2000, 2))

    assert manager.get(reverse("orders:ledger")).text.count("A later count had already") == 1


@pytest.mark.parametrize("button", ["undo_stripping", "undo_casting", "undo_day"])
@pytest.mark.parametrize("is_counted", [False, True])
def test_taking_back_a_stripped_casting_warns_of_a_count_since(manager, button, is_counted):
    casting = stripped(Beams(2000, 3))
    if is_counted:
        count(3)

    undone = manager.post(f"/floor/{casting.date}/record/", {button: casting.pk})
    assert (warns(undone), free()) == (is_counted, 0)


def test_a_count_before_the_stripping_knows_nothing_of_it():
    casting = stripped(Beams(2000, 3))
    stripping.undo(None, casting)
    count(10)
    stripping.strip(None, casting, factory.day(0))

    correct(casting, Beams(2000, 2))
    assert free() == 12


def test_counted_beams_that_turn_out_to_be_an_orders_are_no_longer_free():
    casting = stripped(Beams(2000, 3, for_stock=True))
    line = factory.order({2000: 3}).lines.get()
    count(3)

    correct(casting, Beams(2000, 3, line.pk))
    line.refresh_from_db()
    assert (free(), line.ready) == (0, 3)


def test_the_correction_counts_once_the_counts_that_found_the_slip_are_undone():
    casting = stripped(Beams(2000, 3))
    first = count(7)
    second = count(9)
    correct(casting, Beams(2000, 2))

    stock.undo(None, [second])
    assert free() == 7
    stock.undo(None, [first])
    assert free() == 2


def test_a_delivery_is_undone_and_entered_again_after_a_count(manager):
    line = factory.order({2000: 3}).lines.get()
    count(10)
    delivery = stock.deliver(None, line.order, {line.pk: 3})
    count(7)

    assert warns(manager.post(f"/deliveries/{delivery.pk}/undo/"))
    stock.deliver(None, line.order, {line.pk: 3})
    assert free() == 7


def test_a_return_is_undone_and_entered_again_after_a_count(manager):
    line = factory.order({2000: 3}).lines.get()
    count(3)
    delivery = stock.deliver(None, line.order, {line.pk: 3})
    returned = returns.record(None, delivery, {line.pk: 2}, is_scrap=False, reduces_order=True)
    count(2)

    assert warns(manager.post(f"/deliveries/returns/{returned.pk}/undo/"))
    returns.record(None, delivery, {line.pk: 2}, is_scrap=False, reduces_order=True)
    assert free() == 2
