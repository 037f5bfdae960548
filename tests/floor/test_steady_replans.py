"""A replan leaves alone what the crew has on paper."""

import pytest

from orders.models import Order
from planner.plans import planning, wording
from planner.plans.models import Plan
from planner.plans.schedule import pour_changes
from planner.plans.snapshot.bridge import Snapshot
from planner.plant.models import Factory, Form
from tests import factory
from tests.floor.week import (
    FRIDAY,
    MONDAY,
    THURSDAY,
    TUESDAY,
    WEDNESDAY,
    cast_day,
    form,
)


@pytest.fixture
def schedule(week):
    """Two orders that fill both forms from Monday to Friday, with two weeks to spare."""
    factory.order({5000: 10}, due=20)
    factory.order({3500: 15}, due=21)
    return factory.released()


def replan():
    return factory.solve(planning.replan(None))


def changed(plan):
    days = pour_changes.against_the_schedule(plan).days
    return {day.date: len(day.changed + day.dropped + day.added) for day in days}


def test_with_nothing_new_the_schedule_still_holds(planner, manager, schedule, on):
    cast_day(manager)
    on(TUESDAY)
    plan = replan()

    assert changed(plan) == {}
    assert "The schedule still holds" in planner.get(plan.get_absolute_url()).text
    assert planner.get("/").context["draft"] is None


def test_an_order_that_can_wait_leaves_the_steady_days_alone(planner, schedule):
    factory.order({4000: 2}, due=9)
    plan = replan()

    assert plan.figures["late_orders"] == 0
    assert min(changed(plan)) > WEDNESDAY
    assert "The schedule still holds" not in planner.get(plan.get_absolute_url()).text


def test_a_rush_order_changes_as_few_steady_pours_as_it_can(planner, schedule):
    factory.order({11_000: 1}, due=1, priority=Order.Priority.URGENT)
    plan = replan()

    assert plan.figures["late_orders"] == 0
    assert {day: count for day, count in changed(plan).items() if day <= WEDNESDAY} == {MONDAY: 1}
    assert "1 pour of the steady days changes" in planner.get(plan.get_absolute_url()).text


@pytest.mark.parametrize(("working_days", "calendar_days"), [(3, 5), (1, 1), (0, 0)])
def test_steady_days_are_working_days(schedule, on, working_days, calendar_days):
    Factory.objects.update(steady_days=working_days)
    on(THURSDAY)
    assert planning.replan(None).steady_days == calendar_days


def test_new_stock_replaces_later_pours_and_not_steady_ones(schedule):
    factory.in_stock(5000, 10)
    factory.in_stock(3500, 15)
    plan = replan()
    assert (changed(plan), plan.finish_date) == ({THURSDAY: 2, FRIDAY: 2}, WEDNESDAY)


def test_a_replan_keeps_the_schedules_choice_of_forms(week):
    factory.order({5000: 8})
    factory.released(factory.plan(forms=[form("F2")]))
    factory.forms(1)
    assert [each.name for each in replan().forms.all()] == ["F2", "F3"]


def test_a_replan_falls_back_on_all_forms_when_the_chosen_ones_are_gone(week):
    factory.order({5000: 8})
    factory.released(factory.plan(forms=[form("F2")]))
    Form.objects.filter(name="F2").update(active=False)
    assert [each.name for each in replan().forms.all()] == ["F1"]


def test_orders_that_are_begun_are_marked_for_the_engine(manager, schedule):
    cast_day(manager)
    begun = set(schedule.pours.filter(date=MONDAY).values_list("batches__line__order__number"))

    orders = Snapshot.load(planning.replan(None)).problem().orders
    assert {(order.id,) for order in orders if order.started} == begun


def test_keep_improving_starts_from_the_plan_in_hand(planner, week):
    factory.order({5000: 4})
    draft = factory.plan()
    planner.post(f"/plans/{draft.pk}/keep-improving/")

    better = Plan.objects.first()
    assert (better.stop_when_stalled, better.time_limit) == (False, 30)
    assert len(better.carryover.loose_pours) == draft.pours.count()
    assert wording.verdict(factory.solve(better)).text == "Best possible"
