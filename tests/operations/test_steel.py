"""A real worker makes the steady days' cutting plans, though nobody asks and no message is sent."""

import json

import pytest

from tests.operations.running import until

pytestmark = pytest.mark.slow


def bars_by_day(site):
    """For each open plan that is made, the lengths of the bars and offcuts that it cuts up."""
    rows = site.database.sql(
        "SELECT CAST(answer AS TEXT) FROM plans_cuttingplan"
        " WHERE state = 'done' AND NOT withdrawn ORDER BY date"
    )
    return [{pattern["bar_mm"] for pattern in json.loads(answer)} for (answer,) in rows]


def test_the_steady_days_are_planned_after_a_release_a_count_and_a_restart(site):
    with site.worker("--queue", "promises"):
        until(lambda: site.count("plans_worker"))
        site.call("release_a_week_with_steel")
        until(lambda: bars_by_day(site) == [{12_000}] * 3)

        site.broker.freeze()
        site.call("count_the_rack", 7_500)
        until(lambda: bars_by_day(site) == [{12_000}, {7_500}, {12_000}])
        site.broker.thaw()

    site.database.sql("UPDATE orders_steelkind SET bought_mm = '[10000]'")
    with site.worker():
        until(lambda: bars_by_day(site) == [{7_500}, {10_000}, {10_000}])
