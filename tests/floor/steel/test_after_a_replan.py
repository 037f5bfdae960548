"""The steel is cut, and then the pours change."""

from collections import Counter
from random import Random

import pytest

from orders import book
from orders.models import Order
from planner.floor.steel_report import steel_use
from planner.plans.models import CuttingPlan
from planner.plans.steel import cutting_plans
from planner.plans.steel.claims import Claims
from planner.production import rack
from planner.production.models import Cutting, RackChange
from planner.production.patterns import total_mm
from tests import factory
from tests.floor.steel.saw import cut, look, on_rack, plan_of, press
from tests.floor.week import (
    FRIDAY,
    MONDAY,
    TUESDAY,
    WEDNESDAY,
    cast_day,
    cast_differently,
    cast_unplanned,
    pour,
)
from tests.seeds import seeds


def test_steel_follows_its_beams_to_a_later_day(manager, truss):
    factory.order({5000: 4})
    factory.released()
    cut(manager, MONDAY)
    factory.released(factory.plan(start_date=WEDNESDAY))

    steel = look(manager, WEDNESDAY)
    assert (steel.ready, steel.spare) == ([], [])
    assert steel.kinds[0].account.received == {MONDAY: {5000: 4}}
    assert look(manager, MONDAY).kinds[0].account.passed_on == {WEDNESDAY: {5000: 4}}


def test_steel_follows_its_beams_to_an_earlier_day(manager, truss):
    factory.order({5000: 4})
    factory.released(factory.plan(start_date=TUESDAY))
    cut(manager, TUESDAY)
    factory.released()
    assert look(manager, MONDAY).kinds[0].account.received == {TUESDAY: {5000: 4}}


@pytest.mark.parametrize(("days_later", "spare"), [(14, []), (15, [{5000: 2}])])
def test_steel_is_set_aside_only_for_a_day_that_will_remember_it(manager, truss, days_later, spare):
    factory.order({5000: 2})
    factory.released()
    cut(manager, MONDAY)
    factory.released(factory.plan(start_date=factory.day(days_later)))
    assert [account.spare for account in look(manager, MONDAY).spare] == spare


def test_a_missed_days_steel_is_used_once(manager, truss, on):
    factory.order({5000: 8})
    factory.released()
    cut(manager, MONDAY)

    on(TUESDAY)
    assert plan_of(manager, TUESDAY).patterns.pieces == {5000: 4}  # Monday may have been cast
    factory.released()
    assert look(manager, TUESDAY).ready == []
    cast_day(manager)

    on(WEDNESDAY)
    assert plan_of(manager, WEDNESDAY).patterns.pieces == {5000: 4}


def test_a_piece_that_is_left_over_does_not_make_a_printed_plan_void(manager, truss):
    factory.order({5000: 12})
    factory.released()
    cut(manager, MONDAY)
    printed = plan_of(manager, TUESDAY)
    manager.post(f"/floor/{TUESDAY}/steel.pdf")

    cast_differently(manager, pour("F1", MONDAY), counts=[1])
    steel = look(manager, TUESDAY)
    assert (steel.ready, steel.void) == ([printed], [])
    assert look(manager, WEDNESDAY).kinds[0].account.received == {MONDAY: {5000: 1}}


@pytest.mark.parametrize("is_printed", [False, True])
def test_a_day_whose_spare_piece_may_go_to_another_is_never_short(manager, truss, is_printed):
    factory.order({5000: 12})
    factory.released()
    cut(manager, MONDAY)
    rack.count(None, truss, {10_500: 1})
    plan_of(manager, TUESDAY)
    manager.post(f"/floor/{TUESDAY}/steel.pdf")
    cast_differently(manager, pour("F1", MONDAY), counts=[1])
    counts_on_the_piece = plan_of(manager, WEDNESDAY)
    if is_printed:
        manager.post(f"/floor/{WEDNESDAY}/steel.pdf")

    rack.count(None, truss, {10_500: 0})  # Tuesday's plan needed it, and is made again
    cutting_plans.bring_up_to_date()
    counts_on_the_piece.refresh_from_db()
    assert counts_on_the_piece.withdrawn != is_printed


def test_only_what_a_rush_order_adds_is_cut_again(manager, truss):
    factory.order({5000: 2})
    factory.released()
    cut(manager, MONDAY)
    factory.order({2000: 2})
    factory.released()

    more = plan_of(manager, MONDAY).patterns
    assert (more.pieces, more.taken) == ({2000: 2}, {2000: 1})


def test_a_casting_that_no_plan_had_needs_steel_too(manager, truss):
    cast_unplanned(manager, "F1", MONDAY, {"3": 2})
    assert plan_of(manager, MONDAY).patterns.pieces == {3000: 2}


@pytest.mark.parametrize(
    ("button", "offcuts"), [("spare_to_rack", {5000: 2, 2000: 1}), ("spare_used", {2000: 1})]
)
def test_pieces_that_no_pour_needs_are_settled_once(manager, truss, button, offcuts):
    order = factory.order({5000: 2})
    factory.released()
    cutting = cut(manager, MONDAY)
    book.cancel_order(None, order)
    factory.order({9000: 1})
    factory.released()
    assert [(each.date, each.spare) for each in look(manager, FRIDAY).spare] == [
        (MONDAY, {5000: 2})
    ]

    press(manager, MONDAY, button, truss.pk)
    assert "no longer spare" in factory.said(press(manager, MONDAY, button, truss.pk))[-1]
    assert (look(manager, FRIDAY).spare, on_rack(truss)) == ([], offcuts)

    press(manager, MONDAY, "undo", cutting.pk)
    assert on_rack(truss) == {}


def test_a_day_that_lost_its_pours_lets_go_of_its_offcuts(manager, truss):
    rack.count(None, truss, {10_000: 1})
    factory.order({5000: 2})
    factory.released(factory.plan(start_date=TUESDAY))
    plan_of(manager, TUESDAY)

    factory.released()
    assert plan_of(manager, MONDAY).patterns.taken == {10_000: 1}


def test_paper_is_void_until_the_new_plan_is_printed(manager, truss):
    factory.order({5000: 2})
    factory.released(factory.plan(start_date=TUESDAY))
    printed = plan_of(manager, TUESDAY)
    manager.post(f"/floor/{TUESDAY}/steel.pdf")
    assert look(manager, MONDAY).void == []

    factory.order({3000: 1})
    factory.released(factory.plan(start_date=TUESDAY))
    assert look(manager, MONDAY).void == [printed]
    summary = " ".join(manager.get(f"/floor/{MONDAY}/steel/summary/").text.split())
    assert "the printed cutting plan is void for Truss 8." in summary

    plan_of(manager, TUESDAY)
    manager.post(f"/floor/{TUESDAY}/sheet.pdf")
    assert look(manager, MONDAY).void == []


@pytest.mark.slow
@pytest.mark.parametrize("seed", seeds(3))
def test_the_books_balance_after_any_sequence(manager, truss, seed):
    dice = Random(seed)
    days = [MONDAY, TUESDAY, WEDNESDAY]
    factory.forms(3)  # so that any two orders take two days at most

    def replan():
        if len(orders := list(book.open_orders())) > 1:
            book.cancel_order(None, dice.choice(orders))
        factory.order({dice.choice([2000, 3500, 5000, 7000]): dice.randint(2, 5)})
        factory.released(factory.plan(start_date=dice.choice(days[:2]), time_limit=1))

    def cut_a_day():
        day = dice.choice(days)
        for kind in look(manager, day).kinds:
            if kind.plan:
                press(manager, day, "cut", dice.choice([kind.plan, *kind.withdrawn]).pk)

    def undo():
        if cuttings := list(Cutting.objects.all()):
            press(manager, MONDAY, "undo", dice.choice(cuttings).pk)

    def count():
        rack.count(None, truss, {dice.choice([*on_rack(truss), 6000]): dice.randint(0, 2)})

    def rack_the_spare():
        press(manager, dice.choice(days), "spare_to_rack", truss.pk)

    replan()
    steps = [replan, cut_a_day, undo, count, rack_the_spare]
    for step in dice.choices(steps, weights=[2, 4, 1, 2, 1], k=12):
        step()
        for day in days:
            factory.cutting_plans(day)

        sums = Counter()
        for change in RackChange.objects.all():
            sums[change.length_mm] += change.change
        assert min(sums.values(), default=0) >= 0

        plans = CuttingPlan.objects.open()
        assert sum((plan.patterns.taken for plan in plans), Counter()) <= sums

        # Every beam gets one truss, and every truss is for one beam or is spare.
        beams_mm = sum(
            line.quantity * line.beam_type.length_mm
            for order in Order.objects.filter(status="open")
            for line in order.current_lines()
        )
        cut_mm = sum(use.pieces_mm for use in steel_use(MONDAY, FRIDAY))
        planned_mm = sum(total_mm(plan.patterns.pieces) for plan in plans)
        spare = Claims().accounts.with_spare()
        spare_mm = sum(total_mm(account.spare) for account in spare)
        assert cut_mm + planned_mm - spare_mm == beams_mm
