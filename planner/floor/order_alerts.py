"""The orders that someone has to act on: at risk, not yet planned, or ready to deliver."""

from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from django.utils.translation import ngettext

from orders.book import open_orders
from orders.models import Order
from planner.floor import order_progress
from planner.plans import wording
from planner.plans.models import Plan


class AtRisk(NamedTuple):
    order: Order
    why: str


class UnplannedOrder(NamedTuple):
    order: Order
    beams: int


class ToDeliver(NamedTuple):
    order: Order
    leave_date: date | None  # set while its beams still rest in the yard


@dataclass(frozen=True)
class OrderAlerts:
    at_risk: list[AtRisk] = field(default_factory=list)
    unplanned: list[UnplannedOrder] = field(default_factory=list)
    to_deliver: list[ToDeliver] = field(default_factory=list)

    @property
    def can_leave_now(self) -> int:
        return sum(each.leave_date is None for each in self.to_deliver)


def order_alerts(schedule: Plan | None) -> OrderAlerts:
    """Each list is in order of due date."""
    book = order_progress.of_open_orders()
    scheduled = set(schedule.orders.values_list("order", flat=True)) if schedule else set()

    alerts = OrderAlerts()
    for order in sorted(open_orders(), key=lambda order: (order.due_date or date.max, order.pk)):
        progress = book.by_order[order.pk]
        leave_date = book.leave_dates.get(order.pk)
        risks = _risks(order, progress.unplanned, leave_date)

        if progress.unplanned and order.pk not in scheduled:
            alerts.unplanned.append(UnplannedOrder(order, progress.unplanned))
        elif risks:
            alerts.at_risk.append(AtRisk(order, "; ".join(risks)))
        elif progress.is_in_the_yard:
            alerts.to_deliver.append(ToDeliver(order, leave_date))
    return alerts


def _risks(order: Order, unplanned: int, leave_date: date | None) -> list[str]:
    risks = []
    if leave_date and order.due_date and leave_date > order.due_date:
        risks.append(wording.leaves_against(leave_date, order.due_date))
    if unplanned:
        text = ngettext("%(count)s beam has no pour", "%(count)s beams have no pour", unplanned)
        risks.append(text % {"count": unplanned})
    return risks
