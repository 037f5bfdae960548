from datetime import timedelta

from planner.engine import solver
from planner.plans.models import SteelForecast
from planner.plans.steel import solving
from planner.production import rack
from tests import factory
from tests.floor.week import MONDAY, NEXT_MONDAY, cast_day


def test_each_week_has_the_bars_that_its_days_will_take(manager, truss):
    factory.order({7000: 12})  # two a day, each from its own bar
    factory.order({5000: 2}, release_date=NEXT_MONDAY + timedelta(1))  # from those offcuts
    plan = factory.plan()

    assert "Work out the bars to buy" in manager.get(f"/plans/{plan.pk}/steel/").text
    assert not SteelForecast.objects.exists()

    assert "No worker is running" in manager.post(f"/plans/{plan.pk}/steel/", follow=True).text
    assert manager.get(f"/plans/{plan.pk}/steel/?waiting").status_code == 204
    solving.forecast()

    to_buy = manager.get(f"/plans/{plan.pk}/steel/?waiting").context["to_buy"]
    assert (to_buy.bars, to_buy.totals) == ([(truss, 12_000)], [12])
    assert to_buy.weeks == {MONDAY: [10], NEXT_MONDAY: [2]}


def test_the_rack_and_the_steel_that_is_cut_need_no_buying(truss):
    factory.order({5000: 8})
    schedule = factory.released()
    assert factory.bars_to_buy(schedule).totals == [4]

    factory.cut_steel(MONDAY)
    assert factory.bars_to_buy(schedule).totals == [2]
    assert factory.bars_to_buy(factory.plan(start_date=NEXT_MONDAY)).totals == [2]

    rack.count(None, truss, {10_000: 1})
    assert factory.bars_to_buy(schedule).totals == [1]


def test_pieces_that_no_kind_gives_are_listed(truss):
    factory.order({5000: 8}, bars="2x8")
    (left_out,) = factory.bars_to_buy(factory.plan()).unplanned
    assert (left_out.name, left_out.lengths) == ("8 mm", [[5000, 16]])


def test_a_failure_is_tried_again_by_the_button(manager, truss, monkeypatch):
    factory.order({5000: 2})
    plan = factory.plan()
    monkeypatch.setattr(solver, "cut", None)
    factory.bars_to_buy(plan)

    assert "could not be worked out" in manager.get(f"/plans/{plan.pk}/steel/?waiting").text
    manager.post(f"/plans/{plan.pk}/steel/")
    assert SteelForecast.objects.get().is_queued


def test_a_drafts_pours_that_were_cast_meanwhile_count_once(manager, truss):
    factory.order({5000: 8})
    factory.released()
    draft = factory.plan()
    cast_day(manager)
    assert factory.bars_to_buy(draft).totals == [4]
