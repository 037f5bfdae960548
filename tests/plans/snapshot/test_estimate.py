from orders.book import open_orders
from planner.plans.models import Plan
from planner.plans.snapshot.estimate import estimate
from planner.plans.snapshot.take import take_snapshot
from planner.plant.inventory import usable_forms
from tests import factory


def least_days(*, use_stock):
    plan = Plan(start_date=factory.day(0), use_stock=use_stock)
    snapshot = take_snapshot(plan, open_orders(), usable_forms())
    return estimate(snapshot).least_days


def test_beams_from_stock_need_no_days(plant):
    factory.order({11_950: 6})
    factory.in_stock(11_950, 4)

    assert least_days(use_stock=False) == 3
    assert least_days(use_stock=True) == 1
