"""The open orders that someone has to act on."""

from dataclasses import dataclass
from datetime import date

from django.utils.translation import ngettext

from orders.models import Order
from planner.plans import standing, wording
from planner.plans.models import Plan


@dataclass(frozen=True)
class Attention:
    at_risk: list[tuple[Order, str]]  # with why
    unplanned: list[tuple[Order, int]]  # with how many beams
    to_deliver: list[Order]


def attention(schedule: Plan | None) -> Attention:
    orders = standing.open_orders()
    standings = standing.of_orders(orders)
    scheduled = set(schedule.orders.values_list("order", flat=True)) if schedule else set()
    found = Attention([], [], [])
    for order in sorted(orders, key=lambda order: (order.due_date or date.max, order.pk)):
        now = standings.get(order.pk, standing.Standing())
        if now.unplanned and order.pk not in scheduled:
            found.unplanned.append((order, now.unplanned))
        elif now.unplanned:
            text = ngettext(
                "%(count)s beam has no pour", "%(count)s beams have no pour", now.unplanned
            )
            found.at_risk.append((order, text % {"count": now.unplanned}))
        elif now.ready_date is None:
            found.to_deliver.append(order)
        elif order.due_date and now.ready_date > order.due_date:
            found.at_risk.append((order, wording.ready_against(now.ready_date, order.due_date)))
    return found
