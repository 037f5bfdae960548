from dataclasses import replace

import pytest

from orders import book
from orders.models import Order
from planner.common.refusal import Refusal
from planner.plans import promises
from planner.plans.models import Plan
from planner.plans.schedule import release
from tests import factory


@pytest.fixture
def schedule(plant):
    """Both forms are full for three days, for an order that has a week to spare."""
    factory.order({11_000: 6}, due=9)
    return factory.released()


def answer(beams, **options):
    return factory.solve(promises.ask(None, factory.order(beams, enquiry=True), **options))


def ready_date(plan, number="1"):
    return plan.orders.get(number=number).ready_date


def test_nobody_is_later_for_the_promise(planner, schedule):
    enquiry = factory.order({11_000: 2}, enquiry=True)
    planner.post(f"/orders/{enquiry.pk}/promise/")
    plan = factory.solve(Plan.objects.first())
    assert planner.get(plan.get_absolute_url()).context["promised"] == factory.day(4)
    assert ready_date(plan) == ready_date(schedule)


def test_idle_space_is_used(schedule):
    assert answer({900: 2}).promised_date() == factory.day(1)


def test_slack_buys_an_earlier_date(schedule):
    plan = answer({11_000: 2}, use_slack=True)
    assert plan.promised_date() == factory.day(1)
    assert plan.figures["late_orders"] == 0


def test_an_adopted_promise_is_an_open_order_and_a_plan_fit_to_release(schedule):
    plan = answer({11_000: 2})
    assert "only an enquiry" in release.review(plan).obstacles[0]
    promises.adopt(None, plan)
    order = Order.objects.get(number="2")
    assert (order.status, order.due_date) == ("open", factory.day(4))
    assert release.review(plan).changes == []
    assert factory.released(plan) == Plan.schedule()


def test_a_second_promise_keeps_the_first_before_it_is_released(schedule):
    promises.adopt(None, answer({11_000: 2}, use_slack=True))
    second = answer({11_000: 2})
    assert (ready_date(second, "2"), ready_date(second, "3")) == (factory.day(0), factory.day(4))


def test_two_enquiries_cannot_both_take_the_same_slot(schedule):
    first, second = answer({11_000: 2}), answer({11_000: 2})
    promises.adopt(None, first)
    with pytest.raises(Refusal, match="Ask again"):
        promises.adopt(None, second)


def test_accepted_orders_come_first_even_with_no_schedule(plant):
    factory.order({11_000: 2})
    plan = answer({11_000: 2})
    assert (ready_date(plan), plan.promised_date()) == (factory.day(0), factory.day(2))


def test_an_enquiry_that_fits_no_form_gets_the_reason(planner, schedule):
    plan = answer({13_000: 1})
    assert "13.00 m" in planner.get(plan.get_absolute_url()).text


def test_a_slot_is_lost_however_the_other_enquiry_was_accepted(schedule):
    rival, plan = factory.order({11_000: 2}, enquiry=True), answer({11_000: 2})
    book.save_order(None, replace(book.draft_of(rival), enquiry=False), rival)
    with pytest.raises(Refusal, match="Ask again"):
        promises.adopt(None, plan)


def test_a_promise_that_was_cancelled_holds_nobody_back(schedule):
    promises.adopt(None, first := answer({11_000: 2}, use_slack=True))
    book.cancel_order(None, first.enquiry)
    assert ready_date(answer({11_000: 2})) == ready_date(schedule)


def test_an_answer_cannot_be_edited_before_it_is_adopted(schedule):
    pour = answer({11_000: 2}).pours.first()
    with pytest.raises(Refusal, match="Adopt this plan"):
        factory.move_pour(pour, pour.form, factory.day(20))


def test_an_answer_warns_of_an_accepted_order_that_needs_a_replan(planner, schedule):
    factory.order({11_000: 2}, due=0, number="rush")
    assert planner.get(answer({900: 1}).get_absolute_url()).context["unscheduled"] == "rush"
