"""A replan leaves alone what the crew has on paper."""

import pytest

from orders.models import Order
from planner.floor.models import Printout
from planner.plans import planning, wording
from planner.plans.models import Plan
from planner.plans.schedule import pour_changes
from planner.plans.snapshot.bridge import Snapshot
from planner.plant.models import Downtime, Factory, Form
from tests import factory
from tests.downloads import fetch, pages
from tests.floor.week import (
    FRIDAY,
    MONDAY,
    THURSDAY,
    TUESDAY,
    WEDNESDAY,
    cast_day,
    deviations,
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
    days = pour_changes.against_the_schedule(plan, Plan.schedule()).days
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


def test_only_the_paper_that_changed_is_void_and_printed_again(manager, schedule):
    for day in (MONDAY, TUESDAY):
        fetch(manager, "floor:sheet", day)
    fetch(manager, "floor:labels", MONDAY)
    assert deviations(manager).void == []

    factory.order({11_000: 1}, due=1, priority=Order.Priority.URGENT)
    plan = replan()
    review = " ".join(manager.get(f"/plans/{plan.pk}/review/pours/").text.split())
    assert review.count("void for these forms") == 2
    assert "11.00" in manager.get(f"/plans/{plan.pk}/review/beams/").text

    factory.released(plan)
    sheet, labels = deviations(manager).void
    assert [(each.printout.date, len(each.forms)) for each in (sheet, labels)] == [(MONDAY, 1)] * 2

    again = manager.get(f"/floor/{MONDAY}/sheet.pdf?form={sheet.forms[0].pk}")
    assert f"Changed forms only · {plan} Pours: 1. Beams: 1." in pages(again)[0]
    assert deviations(manager).void == [labels]


@pytest.mark.parametrize("paper", ["sheet", "labels"])
def test_a_reprint_names_the_form_that_is_no_longer_poured(manager, schedule, paper):
    Form.objects.filter(name="F1").update(active=False)

    again = pages(manager.get(f"/floor/{MONDAY}/{paper}.pdf?form={form('F1').pk}"))[0]
    assert "No longer poured on this day: F1." in again
    assert "No pour starts" not in again


def test_a_reprint_of_several_forms_leads_with_the_one_that_is_dropped(manager, schedule):
    Form.objects.filter(name="F1").update(active=False)
    both = f"form={form('F1').pk}&form={form('F2').pk}"

    again = pages(manager.get(f"/floor/{MONDAY}/sheet.pdf?{both}"))[0]
    assert "Pours: 1." in again
    assert again.index("No longer poured on this day: F1.") < again.index("F2")


def test_a_form_that_breaks_voids_its_part_of_the_sheet(manager, schedule):
    fetch(manager, "floor:plan-sheet", schedule.pk, TUESDAY)
    Downtime.objects.create(form=form("F1"), first_day=TUESDAY, last_day=TUESDAY)
    assert "what was printed is void for F1" in manager.get("/").text


def test_casting_a_printed_day_voids_nothing(manager, schedule):
    fetch(manager, "floor:sheet", MONDAY)
    cast_day(manager)
    assert deviations(manager).void == []


def test_a_drafts_paper_is_not_taken_for_the_floors(manager, schedule):
    fetch(manager, "floor:plan-sheet", replan().pk, MONDAY)
    assert not Printout.objects.exists()


def test_keep_improving_starts_from_the_plan_in_hand(planner, week):
    factory.order({5000: 4})
    draft = factory.plan()
    planner.post(f"/plans/{draft.pk}/keep-improving/")

    better = Plan.objects.first()
    assert (better.stop_when_stalled, better.time_limit) == (False, 30)
    assert len(better.carryover.loose_pours) == draft.pours.count()
    assert wording.verdict(factory.solve(better)).text == "Best possible"
