from orders import stock
from orders.models import Order
from planner.floor import reports
from planner.plant.models import Factory
from planner.production.models import Casting
from tests import factory
from tests.floor.week import (
    FRIDAY,
    MONDAY,
    NEXT_MONDAY,
    SATURDAY,
    THURSDAY,
    TUESDAY,
    WEDNESDAY,
    cast_day,
    cast_unplanned,
    form,
    press,
)


def test_the_report_counts_what_was_recorded(manager, week, on):
    order = factory.order({5000: 12}, due=2)
    factory.released()
    for day in (MONDAY, TUESDAY, WEDNESDAY):
        on(day)
        cast_day(manager)

    on(THURSDAY)
    press(manager, "strip_all")
    stock.deliver(None, order, {order.lines.get().pk: 12})
    stock.scrap(None, factory.in_stock(1000, 3), None, 3)

    total = manager.get(f"/reports/?from={MONDAY}").context["report"].total
    assert (total.produced, total.produced_mm, total.as_planned_share) == (12, 60_000, 100)
    assert (total.form_use, total.idle_mm, total.scrap_share) == (75, 6 * 1950, 25)
    assert (total.on_time, total.late) == (0, 1)


def test_scrap_in_a_form_counts_once_and_on_the_day_of_casting(manager, week, on):
    cast_unplanned(manager, "F1", MONDAY, {"2": 4})
    casting = Casting.objects.get()
    address = f"/castings/{casting.pk}/scrap/"
    manager.post(address, dict.fromkeys(manager.get(address).context["form"].fields, 1))
    assert reports.report(MONDAY, MONDAY).total.scrap_share == 25

    on(TUESDAY)
    press(manager, "strip_all")
    assert reports.report(MONDAY, TUESDAY).total.scrap_share == 25


def test_overdue_orders_are_late(week, on):
    for _ in range(11):
        factory.order({1000: 1}, due=1)
    factory.order({1000: 1}, due=7)  # due on the day of the report, and so not yet overdue
    delivered = Order.objects.order_by("pk").values("pk")[:9]
    Order.objects.filter(pk__in=delivered).update(status="delivered", delivered_on=TUESDAY)

    on(NEXT_MONDAY)
    total = reports.report(MONDAY, NEXT_MONDAY).total
    assert (total.on_time, total.late) == (9, 2)
    assert reports.report(FRIDAY, NEXT_MONDAY).total.late == 2
    assert reports.report(MONDAY, MONDAY).total.late == 0


def test_the_past_keeps_the_forms_and_the_week_that_it_had(manager, week, on):
    cast_unplanned(manager, "F1", MONDAY, {"2": 4})
    on(WEDNESDAY)
    retired = form("F2")
    retired.active = False
    retired.save()

    on(NEXT_MONDAY)
    factory.forms(5)
    settings = Factory.get()
    settings.workdays = list(range(6))
    settings.save()

    total = reports.report(MONDAY, SATURDAY).total
    assert (total.used_days, total.form_days) == (1, 5 + 2)
