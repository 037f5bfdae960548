"""The date that a customer is told is the day on which the beams can leave."""

import pytest

from planner.common.refusal import Refusal
from planner.plans import promises, wording
from planner.plans.schedule import release
from planner.plant import calendar
from planner.plant.models import Factory
from planner.production.models import Casting
from tests import factory
from tests.downloads import fetch, pages
from tests.floor.outlooks import agreed
from tests.floor.week import (
    FRIDAY,
    MONDAY,
    NEXT_MONDAY,
    SATURDAY,
    SUNDAY,
    THURSDAY,
    TUESDAY,
    WEDNESDAY,
    alerts,
    cast_day,
    press,
)


def outlook(plan):
    return wording.outlook(plan.orders.get(), plan)


def test_an_order_due_on_friday_and_poured_on_friday_is_three_days_late(manager, week):
    order = factory.order({11_000: 10}, due=4)
    plan = factory.released()

    late = "Can leave Mon 18 Jan, 3 days late"
    assert (plan.finish_date, outlook(plan)) == (FRIDAY, late)
    assert (plan.figures["late_orders"], plan.figures["weighted_days_late"]) == (1, 3)
    assert "could leave on Mon 18 Jan at the earliest" in manager.get(f"/plans/{plan.pk}/").text
    assert "Can leave Mon 18 Jan" in manager.get(order.get_absolute_url()).text
    assert agreed(manager, order) == ["3 days late"]
    assert "Can leave Mon 18 Jan" in pages(fetch(manager, "floor:sheet", FRIDAY))[0]


def test_an_order_due_on_friday_is_cast_by_thursday(week):
    factory.order({11_000: 1}, due=4)
    plan = factory.plan(goal="just_in_time")

    assert plan.pours.get().date == THURSDAY
    assert outlook(plan) == "Can leave Fri 15 Jan, on its due date"


def test_an_order_due_today_is_told_why_it_is_late(week):
    factory.order({11_000: 1}, due=0)
    plan = factory.plan()
    why = wording.why_late(plan.orders.get(), plan)
    assert why == "To leave on Mon 11 Jan, it had to be cured before this plan starts."


def test_three_days_in_the_yard(admin, manager, week, on):
    settings = {"name": "Works", "time_zone": "UTC", "workdays": range(5), "yard_days": 3}
    admin.post("/calendar/settings/", settings)
    order = factory.order({11_000: 1})
    assert outlook(factory.released()) == "Can leave Fri 15 Jan"

    cast_day(manager)
    on(TUESDAY)
    press(manager, "strip_all")
    assert alerts(manager).to_deliver[order].earliest == FRIDAY
    assert alerts(manager).can_leave_now == 0
    warning = f"1 beam of order {order} rests in the yard until Fri 15 Jan"
    assert warning in manager.get(f"/orders/{order.pk}/deliver/").text
    assert outlook(factory.plan()) == "Can leave Fri 15 Jan"

    on(FRIDAY)
    assert "in the yard until" not in manager.get(f"/orders/{order.pk}/deliver/").text
    assert alerts(manager).to_deliver[order].earliest is None


def test_a_form_that_is_stripped_late_moves_the_date(manager, week, on):
    order = factory.order({11_000: 1}, due=1)
    factory.released()
    cast_day(manager)

    on(WEDNESDAY)
    assert agreed(manager, order) == ["1 day late"]


def test_a_draft_is_stale_once_the_days_in_the_yard_change(week):
    factory.order({11_000: 1})
    draft = factory.plan()
    Factory.objects.update(yard_days=2)
    assert release.review(draft).changes == ["The days in the yard changed."]


def test_stripping_on_the_day_of_casting_needs_a_confirmation(manager, week):
    factory.order({11_000: 1})
    factory.released()
    cast_day(manager)
    casting = Casting.objects.get()

    assert "Confirm that it is early" in factory.said(press(manager, "strip_cured", casting.pk))[-1]
    assert Casting.objects.get().stripped_on is None

    press(manager, "strip_early", casting.pk)
    assert Casting.objects.get().stripped_on == MONDAY


def test_one_saturday_is_worked(admin, week):
    admin.post("/calendar/workdays/new/", {"date": SATURDAY})

    closed = calendar.closed_dates(MONDAY, MONDAY.replace(day=24))
    assert closed == {SUNDAY, MONDAY.replace(day=23), MONDAY.replace(day=24)}

    factory.order({11_000: 12})
    plan = factory.plan()
    assert (plan.finish_date, outlook(plan)) == (SATURDAY, "Can leave Mon 18 Jan")


def test_a_date_promised_from_stock_is_not_accepted_a_week_later(planner, week, on):
    factory.in_stock(3000, 5)
    enquiry = factory.order({3000: 2}, enquiry=True)
    answer = factory.solve(promises.ask(None, enquiry))
    assert answer.promised_date() == MONDAY
    assert "Accept the order" in planner.get(answer.get_absolute_url()).text

    on(NEXT_MONDAY)
    page = planner.get(answer.get_absolute_url()).text
    assert "Accept the order" not in page
    assert f'action="/orders/{enquiry.pk}/promise/"' in page
    with pytest.raises(Refusal, match="Ask again"):
        promises.adopt(None, answer)

    promises.adopt(None, factory.solve(promises.ask(None, enquiry)))
    enquiry.refresh_from_db()
    assert enquiry.due_date == NEXT_MONDAY
