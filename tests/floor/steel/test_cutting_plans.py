from decimal import Decimal

import pytest

from orders.models import Section, SteelKind
from planner.engine import solver
from planner.plans.steel import solving
from planner.production import rack
from planner.production.models import Cutting
from tests import factory
from tests.downloads import fetch, pages
from tests.floor.steel.saw import cut, look, on_rack, plan_of, press
from tests.floor.week import MONDAY, TUESDAY, WEDNESDAY, cast_day, cast_differently, pour


@pytest.fixture
def two_days(truss):
    """Four beams of 5 m on Monday, and four on Tuesday."""
    factory.order({5000: 8})
    factory.released()


def test_a_factory_without_kinds_of_steel_keeps_the_plain_list(manager, week):
    factory.order({5000: 2}, bars="2x8")
    factory.released()

    page = " ".join(manager.get("/").text.split())
    assert "<h2>Truss cutting list</h2> <h3>TR 08645</h3>" in page
    assert "<li>2 × 5.00 m</li>" in page
    assert '<h2>Extra bars</h2> <h3>8 mm</h3> <ul class="cuts"> <li>4 × 5.00 m</li>' in page
    assert "/steel/" not in page


def test_the_case_study_in_one_day_takes_47_bars(manager, truss):
    factory.forms(50)
    factory.order({1220: 24, 1450: 60, 2350: 56, 2500: 72, 2650: 16, 2950: 17, 3300: 12})
    factory.released(factory.plan(time_limit=1, goal="finish"))

    plan = plan_of(manager, MONDAY)
    assert plan.patterns.new_bars == {12_000: 47}
    assert plan.patterns.pieces.total() == 257


def test_trusses_get_their_allowance_and_extra_bars_the_beams_length(manager, truss):
    Section.objects.update(truss_allowance_mm=-50)
    factory.steel("Bar 6.3", diameter_mm=Decimal("6.30"), kerf_mm=3)
    factory.order({4000: 2}, bars="2x6.3")
    factory.order({4000: 1})
    factory.released()

    trusses, bars = (plan.patterns for plan in look(manager, MONDAY).ready)
    assert (trusses.pieces, trusses.new_bars) == ({3950: 3}, {12_000: 1})
    # The kerfs leave room for only two in a bar.
    assert (bars.pieces, bars.new_bars, bars.kept) == ({4000: 4}, {12_000: 2}, {3994: 2})


def test_what_no_bar_can_give_is_listed_with_its_reason(manager, truss):
    SteelKind.objects.update(bought_mm=[6000])
    factory.section("H12")
    factory.order({6000: 1})
    factory.order({6010: 1}, bars="1x10")
    factory.order({3000: 2}, section="H12")
    factory.forms(1)
    factory.released()

    steel = look(manager, MONDAY)
    assert steel.ready[0].patterns.pieces == {6000: 1}
    assert [(each.name, each.lengths, each.why.name) for each in steel.unplanned] == [
        ("H12", [[3000, 2]], "NO_TRUSS"),
        ("TR 08645", [[6010, 1]], "TOO_LONG"),
        ("10 mm", [[6010, 1]], "NO_KIND"),
    ]


def test_an_allowance_that_leaves_nothing_is_named(manager, truss):
    Section.objects.update(truss_allowance_mm=-1000)
    factory.order({1000: 1})
    factory.released()
    assert [each.why.name for each in look(manager, MONDAY).unplanned] == ["NO_LENGTH"]


def test_cutting_changes_the_rack_once_and_can_be_undone(manager, truss, two_days):
    rack.count(None, truss, {6500: 2})
    plan = plan_of(manager, MONDAY)
    assert on_rack(truss) == {6500: 2}

    press(manager, MONDAY, "cut", plan.pk)
    assert on_rack(truss) == {2000: 1, 1500: 2}
    assert "already recorded" in factory.said(press(manager, MONDAY, "cut", plan.pk))[-1]
    assert on_rack(truss) == {2000: 1, 1500: 2}
    assert look(manager, MONDAY).ready == []

    cutting = Cutting.objects.get()
    press(manager, MONDAY, "undo", cutting.pk)
    assert on_rack(truss) == {6500: 2}
    assert plan_of(manager, MONDAY) == plan
    assert "already undone" in factory.said(press(manager, MONDAY, "undo", cutting.pk))[-1]


def test_casting_the_day_first_changes_nothing_for_its_steel(manager, two_days):
    plan = plan_of(manager, MONDAY)
    cast_day(manager)
    assert plan_of(manager, MONDAY) == plan


def test_once_casting_has_begun_the_plan_that_was_cut_stays(manager, truss, two_days):
    plan = plan_of(manager, MONDAY)
    cast_differently(manager, pour("F1", MONDAY), counts=[1], more={"2": 1})

    (kind,) = look(manager, MONDAY).kinds
    assert (kind.plan, kind.is_outdated, kind.not_in_plan) == (plan, True, {2000: 1})
    (paper,) = pages(fetch(manager, "floor:steel-sheet", MONDAY))
    assert "Needed too, and not in this plan: 1 × 2.00 m" in paper

    press(manager, MONDAY, "cut", plan.pk)
    steel = look(manager, MONDAY)
    assert steel.ready[0].patterns.pieces == {2000: 1}
    assert steel.kinds[0].account.passed_on == {TUESDAY: {5000: 1}}


def test_steel_may_be_cut_a_day_ahead(manager, two_days):
    cutting = cut(manager, TUESDAY)
    assert (cutting.date, cutting.cut_on) == (TUESDAY, MONDAY)


def test_two_days_that_wait_together_do_not_take_the_same_offcut(manager, truss, two_days):
    rack.count(None, truss, {10_000: 1})
    assert plan_of(manager, TUESDAY).patterns.taken == {}
    assert plan_of(manager, MONDAY).patterns.taken == {10_000: 1}
    assert "Mon 11 Jan&nbsp;(1)" in manager.get("/stock/rack/").text


def test_an_offcut_that_goes_during_the_solve_is_not_counted_on(
    manager, truss, two_days, monkeypatch
):
    rack.count(None, truss, {10_000: 1})
    real_cut = solver.cut

    def cut_while_someone_counts(*args, **options):
        rack.count(None, truss, {10_000: 0})
        return real_cut(*args, **options)

    monkeypatch.setattr(solver, "cut", cut_while_someone_counts)
    assert plan_of(manager, MONDAY).patterns.taken == {}


def test_a_plan_stays_when_the_rack_grows_until_someone_asks(manager, truss, two_days):
    plan = plan_of(manager, MONDAY)
    rack.count(None, truss, {10_000: 1})
    (kind,) = look(manager, MONDAY).kinds
    assert (kind.plan, kind.may_gain_by_the_rack) == (plan, True)

    press(manager, MONDAY, "plan_again", plan.pk)
    assert plan_of(manager, MONDAY).patterns.taken == {10_000: 1}


def test_a_plan_is_replaced_when_its_offcut_is_counted_away(manager, truss, two_days):
    rack.count(None, truss, {10_000: 1})
    old = plan_of(manager, MONDAY)
    rack.count(None, truss, {10_000: 0})

    (kind,) = look(manager, MONDAY).kinds
    assert (kind.plan.patterns.taken, kind.withdrawn) == ({}, [old])


def test_a_plan_is_replaced_when_the_bought_lengths_change(manager, two_days):
    plan_of(manager, MONDAY)
    SteelKind.objects.update(bought_mm=[10_000])
    assert plan_of(manager, MONDAY).patterns.new_bars == {10_000: 2}


def test_the_plan_that_was_worked_to_can_be_recorded_but_not_both(manager, truss, two_days):
    rack.count(None, truss, {10_000: 1})
    old = plan_of(manager, MONDAY)
    rack.count(None, truss, {10_000: 0})
    new = plan_of(manager, MONDAY)

    said = factory.said(press(manager, MONDAY, "cut", old.pk))
    assert "did not have these offcuts: 1 × 10.00 m" in said[0]
    press(manager, MONDAY, "cut", new.pk)
    assert (Cutting.objects.count(), on_rack(truss)) == (1, {2000: 1})

    press(manager, MONDAY, "undo", Cutting.objects.get().pk)
    assert on_rack(truss) == {}


def test_all_kinds_are_recorded_together_or_not_at_all(manager, truss):
    factory.steel("Bar 8", diameter_mm=8)
    factory.order({5000: 2}, bars="1x8")
    factory.released()
    first, second = look(manager, MONDAY).ready

    press(manager, MONDAY, "cut", f"{first.pk} 999")
    assert Cutting.objects.count() == 0
    press(manager, MONDAY, "cut", f"{first.pk} {second.pk} ")
    assert Cutting.objects.count() == 2


def test_a_cutting_whose_offcuts_were_cut_up_is_undone_last(manager, truss):
    factory.order({7000: 2})
    factory.order({5000: 2}, release_date=TUESDAY)
    factory.released()
    monday = cut(manager, MONDAY)
    tuesday = cut(manager, TUESDAY)
    assert tuesday.new_bars == 0

    assert "2 × 5.00 m. Undo that" in factory.said(press(manager, MONDAY, "undo", monday.pk))[-1]
    press(manager, TUESDAY, "undo", tuesday.pk)
    press(manager, MONDAY, "undo", monday.pk)
    assert (Cutting.objects.count(), on_rack(truss)) == (0, {})


def test_a_count_stands_when_an_earlier_cutting_is_undone(manager, truss, two_days):
    cutting = cut(manager, MONDAY)
    rack.count(None, truss, {2000: 1})
    press(manager, MONDAY, "undo", cutting.pk)
    assert on_rack(truss) == {2000: 1}


def test_a_day_that_nobody_recorded_keeps_its_claim_until_it_is_settled(
    manager, truss, two_days, on
):
    rack.count(None, truss, {10_000: 1})
    monday = plan_of(manager, MONDAY)
    on(TUESDAY)
    steel = look(manager, TUESDAY)
    assert (steel.unrecorded, steel.ready[0].patterns.taken) == ([MONDAY], {})

    press(manager, MONDAY, "not_cut", monday.pk)
    steel = look(manager, TUESDAY)
    assert (steel.unrecorded, steel.kinds[0].may_gain_by_the_rack) == ([], True)


def test_a_past_day_gets_a_plan_only_when_asked(manager, truss, two_days, on):
    on(WEDNESDAY)
    assert look(manager, MONDAY).ready == []
    press(manager, MONDAY, "make_plans", "")
    assert plan_of(manager, MONDAY).patterns.pieces == {5000: 4}


def test_with_no_worker_the_page_has_the_plain_list_and_waits(manager, two_days):
    address = f"/floor/{MONDAY}/steel/"
    page = manager.get(address).text
    assert "No worker is running" in page
    assert "<li>4 × 5.00 m</li>" in page
    assert manager.get(address + "?waiting").status_code == 204

    solving.make_cutting_plans()
    assert "2 × 12.00 m bar" in manager.get(address + "?waiting").text


def test_a_failure_leaves_the_plain_list_and_can_be_tried_again(
    manager, truss, two_days, monkeypatch
):
    with monkeypatch.context() as broken:
        broken.setattr(solver, "cut", None)
        look(manager, MONDAY)
    page = manager.get(f"/floor/{MONDAY}/steel/").text
    assert "No cutting plan could be made" in page
    assert "<li>4 × 5.00 m</li>" in page

    press(manager, MONDAY, "make_plans", "")
    assert plan_of(manager, MONDAY).patterns.new_bars == {12_000: 2}
