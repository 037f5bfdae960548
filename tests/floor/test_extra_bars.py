"""Reinforced and plain beams of one section and length, on every path that a beam can take."""

from dataclasses import replace

import pytest

from orders import book, returns, stock
from orders.extra_bars import parse_extra_bars
from orders.models import BeamType
from planner.common.refusal import Refusal
from planner.floor import order_actions, recording
from planner.plans import planning
from planner.plans.schedule import release
from planner.production import stripping
from planner.production.allocation import Beams
from planner.production.castings import CastingDraft
from planner.production.models import Casting
from tests import factory
from tests.downloads import pages
from tests.floor import week as floor
from tests.floor.week import MONDAY, TUESDAY, progress

pytestmark = pytest.mark.usefixtures("week")

BARS = parse_extra_bars("2x8")


def free():
    """Free beams by their extra bars."""
    return {beam.extra_bars.code: beam.free for beam in BeamType.objects.filter(free__gt=0)}


def cast_and_strip():
    factory.released()
    recording.cast_day(None, MONDAY)
    for casting in Casting.objects.all():
        stripping.strip(None, casting, MONDAY, early=True)


def change_bars(order, text):
    order.refresh_from_db()
    draft = book.draft_of(order)
    lines = [replace(line, extra_bars=parse_extra_bars(text)) for line in draft.lines]
    book.save_order(None, replace(draft, lines=lines), order)


def test_they_share_a_form_and_are_told_apart_wherever_it_is_shown(manager):
    factory.order({2500: 2}, number="1")
    factory.order({2500: 2}, number="2", bars="2x8")
    plan = factory.released()
    assert plan.pours.count() == 1

    for address in ("/", f"/plans/{plan.pk}/days/{MONDAY}/"):
        text = manager.get(address).text.replace("\N{NBSP}", " ")
        assert "2 × 2.50 (1)" in text
        assert "2 × 2.50 with 2 × 8 mm (2)" in text

    assert pages(manager.get(f"/floor/{MONDAY}/labels.pdf"))[0].count("+ 2 × 8 mm") == 2
    assert "+ 2 × 8 mm" in pages(manager.get(f"/floor/{MONDAY}/sheet.pdf"))[0]

    rows = manager.get(f"/plans/{plan.pk}/download/csv/").text.splitlines()
    assert sorted(row.rpartition(",")[2] for row in rows) == ["", "2x8", "Extra bars"]


@pytest.mark.parametrize(("in_stock", "ordered"), [("", "2x8"), ("2x8", ""), ("2x10", "2x8")])
def test_other_beams_in_stock_are_not_planned_taken_or_delivered(in_stock, ordered):
    factory.in_stock(2500, 9, bars=in_stock)
    order = factory.order({2500: 2}, bars=ordered)

    line = factory.plan(use_stock=True).lines.get()
    assert (line.from_stock, line.to_cast) == (0, 2)
    with pytest.raises(Refusal, match="no beams that this order lacks"):
        order_actions.take_free_beams(None, order)
    with pytest.raises(Refusal, match="Free stock of"):
        stock.deliver(None, order, {line.line_id: 1})


def test_a_cancelled_orders_beams_wait_for_one_with_the_same_bars():
    order = factory.order({2500: 2}, bars="2x8")
    cast_and_strip()
    book.cancel_order(None, order)
    assert free() == {"2x8": 2}

    factory.order({2500: 2}, due=1)
    same = factory.order({2500: 2}, due=9, bars="2 Ø 8")
    factory.released(factory.plan(use_stock=True, start_date=TUESDAY))
    assert progress(same) == (0, 0, 0, 2, 0)


def test_a_casting_with_no_pour_goes_to_the_lines_that_have_its_bars():
    plain = factory.order({2500: 1}, due=1)
    reinforced = factory.order({2500: 2}, due=9, bars="2x8")
    section = plain.lines.get().beam_type.section

    laid = [Beams(2500, 3, extra_bars=BARS)]
    casting = recording.record(None, CastingDraft(floor.form("F1"), MONDAY, section, laid))
    stripping.strip(None, casting, MONDAY, early=True)

    assert (progress(plain), progress(reinforced)) == ((1, 0, 0, 0, 0), (0, 0, 0, 2, 0))
    assert free() == {"2x8": 1}


def test_beams_whose_bars_were_forgotten_are_owed_again(manager):
    order = factory.order({2500: 2}, bars="2x8")
    casting = recording.cast_as_planned(None, factory.released().pours.get())

    floor.correct(manager, casting)
    assert progress(order) == (0, 0, 2, 0, 0)

    floor.correct(manager, casting, **{"beams-0-extra_bars": ""})
    assert progress(order) == (2, 0, 0, 0, 0)
    assert not Casting.objects.get().as_planned


def test_new_bars_on_a_line_free_its_beams_and_owe_new_ones():
    order = factory.order({2500: 2})
    cast_and_strip()

    change_bars(order, "2x8")
    assert (progress(order), free()) == ((2, 0, 0, 0, 0), {"": 2})


def test_the_bars_of_delivered_beams_stay_and_come_back_with_them(manager):
    order = factory.order({2500: 3}, bars="2x8")
    cast_and_strip()
    quantities = {order.lines.get().pk: 2}
    delivery = stock.deliver(None, order, quantities)

    with pytest.raises(Refusal, match=r"2\.50 m \+ 2 × 8 mm are delivered"):
        change_bars(order, "")
    assert manager.get(delivery.get_absolute_url()).text.count("+ 2 × 8 mm") == 2  # sent, and owed

    returns.record(None, delivery, quantities, is_scrap=False, reduces_order=True)
    assert free() == {"2x8": 2}


def test_new_bars_outdate_drafts_the_schedule_and_its_paper(manager):
    order = factory.order({2500: 2})
    factory.released()
    draft = factory.plan()
    manager.post(f"/floor/{MONDAY}/sheet.pdf")

    change_bars(order, "2x8")
    (quantities,) = release.review(draft).kinds_of_change
    assert "2.50 m + 2 × 8 mm" in quantities.others[0]
    assert floor.deviations(manager).call_for_a_replan

    factory.released(factory.solve(planning.replan(None)))
    now = floor.deviations(manager)
    assert (now.call_for_a_replan, len(now.void)) == (False, 1)


def test_reinforced_beams_are_counted_and_targeted_apart(manager, planner):
    section = factory.in_stock(2500, 5).section_id
    beam = {"section": section, "length_mm": "2,5", "extra_bars": "2x8"}

    planner.post("/beam-types/new/", beam | {"stock_target": 1})
    again = planner.post("/beam-types/new/", beam | {"stock_target": 1})
    manager.post("/stock/count/", beam | {"counted": 3})

    assert "already exists" in again.text
    assert free() == {"": 5, "2x8": 3}
    assert "2 × 8 mm" in manager.get("/stock/").text
