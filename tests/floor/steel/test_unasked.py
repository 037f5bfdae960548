"""The worker plans the steady days' steel unasked. Looking at a day changes nothing."""

from datetime import timedelta

import pytest
from django.utils import timezone

from orders.models import SteelKind
from planner.floor import printouts
from planner.plans.models import CuttingPlan, Worker
from planner.plans.steel import solving
from planner.plans.worker.jobs import Queue
from planner.plant.models import Factory
from planner.production import rack
from tests import factory
from tests.downloads import pages
from tests.floor.steel.saw import cut, look, plan_of, press
from tests.floor.week import (
    FRIDAY,
    MONDAY,
    NEXT_MONDAY,
    SATURDAY,
    THURSDAY,
    TUESDAY,
    WEDNESDAY,
    cast_unplanned,
)
from tests.full_disk import full_disk

IN_THREE_WEEKS = MONDAY + timedelta(21)


@pytest.fixture
def four_weeks(truss):
    """Four beams of 5 m on each working day."""
    factory.order({5000: 80})
    factory.released()


def planned_days():
    solving.make_cutting_plans()
    return sorted(plan.date for plan in CuttingPlan.objects.open() if plan.is_done)


def stored():
    return list(CuttingPlan.objects.values())


def test_the_steady_days_are_planned_and_each_new_day_adds_one(four_weeks, on):
    assert planned_days() == [MONDAY, TUESDAY, WEDNESDAY]
    on(TUESDAY)
    assert planned_days() == [MONDAY, TUESDAY, WEDNESDAY, THURSDAY]


def test_the_steady_days_are_working_days(four_weeks, on):
    on(SATURDAY)
    assert planned_days() == [NEXT_MONDAY + timedelta(offset) for offset in range(3)]


def test_with_no_steady_days_today_is_planned(four_weeks):
    Factory.objects.update(steady_days=0)
    assert planned_days() == [MONDAY]


def test_today_is_the_factorys_and_not_the_servers(four_weeks, clock):
    Factory.objects.update(steady_days=0, time_zone="Pacific/Auckland")
    clock.shift(timedelta(hours=6))
    solving.work_for([Queue.PROMISES])
    assert [plan.date for plan in CuttingPlan.objects.all()] == [TUESDAY]


def test_a_worker_with_nothing_to_do_writes_nothing(truss, four_weeks):
    rack.count(None, truss, {10_000: 1, 5500: 2})
    solving.make_cutting_plans()
    before = stored()

    with full_disk():
        solving.work_for(list(Queue))
    assert stored() == before


def test_a_casting_that_no_plan_had_is_planned_for(manager, truss):
    cast_unplanned(manager, "F1", MONDAY, {"3": 2})
    assert planned_days() == [MONDAY]


@pytest.mark.slow
def test_leafing_through_days_three_weeks_ahead_leaves_tomorrows_cutting_the_same(
    manager, truss, four_weeks
):
    rack.count(None, truss, {10_000: 4})
    for offset in range(21, 1, -1):
        for address in ("steel/", "steel/summary/", "steel.pdf"):
            assert manager.get(f"/floor/{MONDAY + timedelta(offset)}/{address}").status_code == 200
    assert stored() == []

    assert plan_of(manager, TUESDAY).patterns.taken == {10_000: 2}
    assert planned_days() == [MONDAY, TUESDAY, WEDNESDAY]


def test_another_day_has_its_pieces_and_a_button(manager, four_weeks):
    solving.make_cutting_plans()
    page = manager.get(f"/floor/{FRIDAY}/steel/").text
    assert "<li>4 × 5.00 m</li>" in page
    assert "Make the cutting plans" in page

    press(manager, FRIDAY, "make_plans", "")
    plan = plan_of(manager, FRIDAY)
    press(manager, FRIDAY, "make_plans", "")  # from a page that was opened earlier
    assert plan_of(manager, FRIDAY) == plan

    SteelKind.objects.update(bought_mm=[10_000])
    assert plan_of(manager, FRIDAY).patterns.new_bars == {10_000: 2}


@pytest.mark.parametrize(("is_printed", "tomorrow_takes"), [(False, 2), (True, 0)])
def test_a_later_day_keeps_offcuts_from_an_earlier_one_only_once_it_is_printed(
    manager, truss, four_weeks, on, is_printed, tomorrow_takes
):
    Factory.objects.update(steady_days=0)
    rack.count(None, truss, {10_000: 4})
    press(manager, IN_THREE_WEEKS, "make_plans", "")
    assert plan_of(manager, IN_THREE_WEEKS).patterns.taken == {10_000: 2}
    if is_printed:
        manager.post(f"/floor/{IN_THREE_WEEKS}/steel.pdf")

    on(TUESDAY)
    assert plan_of(manager, TUESDAY).patterns.taken[10_000] == tomorrow_takes
    assert plan_of(manager, IN_THREE_WEEKS).patterns.taken[10_000] == 2 - tomorrow_takes


@pytest.fixture
def tomorrow_could_use_todays_offcuts(truss):
    factory.order({7000: 2})
    factory.order({5000: 2}, release_date=TUESDAY)
    factory.released()


def test_tomorrow_takes_the_offcuts_that_today_leaves(manager, tomorrow_could_use_todays_offcuts):
    shown = plan_of(manager, TUESDAY)
    cut(manager, MONDAY)
    assert plan_of(manager, TUESDAY).patterns.taken == {5000: 2}

    assert f'name="cut" value="{shown.pk}"' in manager.get(f"/floor/{TUESDAY}/steel/").text
    press(manager, TUESDAY, "cut", shown.pk)
    assert [each.new_bars for each in look(manager, TUESDAY).kinds[0].account.cuttings] == [1]


def test_a_printed_plan_stays_until_someone_plans_again(manager, tomorrow_could_use_todays_offcuts):
    printed = plan_of(manager, TUESDAY)
    manager.post(f"/floor/{TUESDAY}/steel.pdf")
    cut(manager, MONDAY)
    assert plan_of(manager, TUESDAY) == printed

    press(manager, TUESDAY, "plan_again", printed.pk)
    better = plan_of(manager, TUESDAY)
    assert (better.patterns.taken, look(manager, TUESDAY).void) == ({5000: 2}, [printed])

    press(manager, TUESDAY, "plan_again", printed.pk)  # from someone else's page
    assert plan_of(manager, TUESDAY) == better


def test_a_plan_shows_as_void_before_any_worker_has_looked(manager, four_weeks):
    printed = plan_of(manager, TUESDAY)
    manager.post(f"/floor/{TUESDAY}/steel.pdf")
    SteelKind.objects.update(bought_mm=[10_000])

    steel = manager.get(f"/floor/{TUESDAY}/steel/").context["steel"]
    assert (steel.ready, steel.void, steel.is_waiting) == ([], [printed], True)
    assert "no cutting plan yet" in pages(manager.get(f"/floor/{TUESDAY}/steel.pdf"))[0]


@pytest.mark.parametrize("paper", ["sheet", "steel"])
def test_void_steel_stays_void_until_someone_prints_it_for_the_floor(manager, four_weeks, paper):
    address = f"/floor/{TUESDAY}/{paper}.pdf"
    printed = plan_of(manager, TUESDAY)
    manager.post(address)
    SteelKind.objects.update(bought_mm=[10_000])

    assert str(plan_of(manager, TUESDAY)) in pages(manager.get(address))[0]
    assert look(manager, MONDAY).void == [printed]
    manager.post(address)
    assert look(manager, MONDAY).void == []


def test_printing_another_day_waits_for_its_plans(manager, four_weeks, monkeypatch):
    Worker("here", [Queue.PROMISES], timezone.now() + timedelta(hours=1)).save()
    monkeypatch.setattr(printouts.time, "sleep", lambda seconds: solving.make_cutting_plans())

    (paper,) = pages(manager.post(f"/floor/{FRIDAY}/steel.pdf", follow=True))
    assert f"{CuttingPlan.objects.exclude(printed_at=None).get(date=FRIDAY)} New bars" in paper


def test_with_the_disk_full_the_day_sheet_has_its_cutting_plan(manager, four_weeks):
    plan = plan_of(manager, MONDAY)
    with full_disk():
        assert str(plan) in pages(manager.post(f"/floor/{MONDAY}/sheet.pdf", follow=True))[0]
