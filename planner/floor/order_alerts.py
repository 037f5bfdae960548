"""The orders and pours that someone has to act on."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from django.db.models import Sum
from django.utils import timezone
from django.utils.translation import ngettext

from orders.models import Order
from planner.plans import wording
from planner.plans.models import Batch, Plan, Pour
from planner.plans.schedule import order_progress


@dataclass(frozen=True)
class Attention:
    at_risk: list[tuple[Order, str]]  # with why
    unplanned: list[tuple[Order, int]]  # with how many beams
    to_deliver: list[Order]
    unwanted: int  # beams in the schedule whose orders no longer need them
    lost: int  # pours of the schedule that can no longer be cast


def attention(schedule: Plan | None) -> Attention:
    orders = order_progress.open_orders()
    coming = order_progress.coming_pours(schedule)
    standings = order_progress.of_orders(orders, coming)
    scheduled = set(schedule.orders.values_list("order", flat=True)) if schedule else set()
    wanted = sum(now.planned for now in standings.values())
    for_orders = Batch.objects.filter(pour__in=coming).exclude(line__order=None)
    unwanted = for_orders.aggregate(beams=Sum("count", default=0))["beams"] - wanted
    waiting = Pour.objects.filter(plan=schedule, cast_at=None, date__gte=timezone.localdate())
    found = Attention([], [], [], unwanted, waiting.count() - coming.count())
    for order in sorted(orders, key=lambda order: (order.due_date or date.max, order.pk)):
        now = standings.get(order.pk, order_progress.Progress())
        if now.unplanned and order.pk not in scheduled:
            found.unplanned.append((order, now.unplanned))
        elif risks := [*_risks(order, now)]:
            found.at_risk.append((order, "; ".join(risks)))
        elif now.ready_date is None:
            found.to_deliver.append(order)
    return found


def _risks(order: Order, now: order_progress.Progress) -> Iterator[str]:
    if now.ready_date and order.due_date and now.ready_date > order.due_date:
        yield wording.ready_against(now.ready_date, order.due_date)
    if now.unplanned:
        text = ngettext("%(count)s beam has no pour", "%(count)s beams have no pour", now.unplanned)
        yield text % {"count": now.unplanned}
