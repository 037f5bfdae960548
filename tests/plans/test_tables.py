from planner.plans import tables
from tests import factory


def test_the_materials_of_days_and_orders_add_up_to_the_plans(case_study):
    table = tables.materials(factory.plan())
    totals = [total.quantity for total in table.totals]
    assert round(totals[0], 3) * 1000 == 2016  # 560.03 m × 3.6 litres
    for rows in (table.by_day, table.by_order):
        assert [sum(column) for column in zip(*rows.values(), strict=True)] == totals
