"""Which orders would leave on another date if a draft were released."""

from dataclasses import dataclass
from datetime import date

from django.db.models import Max, QuerySet
from django.utils import timezone

from orders.book import open_orders
from orders.models import Order
from planner.common.dates import latest
from planner.plans.models import Batch, Plan, Pour
from planner.plans.schedule import scheduled_pours
from planner.plant.leaving import Leaving
from planner.production import owed


@dataclass(frozen=True)
class OrderShift:
    """When an order can leave, in the schedule and in the plan. None: not planned there."""

    order: Order
    before: date | None
    after: date | None
    dropped: bool

    @property
    def days(self) -> int:
        """How many days later the order can leave."""
        if self.before is None or self.after is None:
            return 0
        return (self.after - self.before).days

    @property
    def days_gained(self) -> int:
        return -self.days


def against_the_schedule(plan: Plan) -> list[OrderShift]:
    """The dropped orders first, then the most delayed."""
    schedule = Plan.schedule()
    if schedule is None:
        return []

    waiting = scheduled_pours.left_of(schedule)
    untouched = waiting.filter(date__gte=plan.start_date, date__lt=timezone.localdate())
    before = _last_cured(waiting)
    after = _last_cured(untouched, scheduled_pours.still_to_cast(plan))
    from_stock = set(plan.lines.filter(from_stock__gt=0).values_list("order__order", flat=True))

    orders = open_orders().filter(pk__in=before.keys() | after.keys() | from_stock)
    accounts = owed.accounts(orders)
    owed_ids = {account.order_id for account in accounts if account.owed}
    # An order that lacks only scrapped beams has no pour left, but the schedule gave it a date.
    for order_id, ready_date in schedule.orders.values_list("order", "ready_date"):
        if ready_date:
            before.setdefault(order_id, ready_date)

    # Both sides go by the calendar and the days in the yard of now, which no release changes.
    leaving = Leaving.now()
    made = owed.leave_dates(accounts, leaving)

    def leave_date(order: Order, cured: dict[int, date]) -> date | None:
        if order.pk not in cured:
            return None
        return latest(leaving.after_curing(cured[order.pk]), made.get(order.pk))

    found = []
    for order in orders.filter(pk__in=owed_ids).order_by("pk"):
        old, new = leave_date(order, before), leave_date(order, after)
        if new is None or new != old:
            found.append(
                OrderShift(order, old, new, dropped=not new and order.pk not in from_stock)
            )
    return sorted(found, key=lambda shift: (not shift.dropped, -shift.days))


def _last_cured(*groups: QuerySet[Pour]) -> dict[int, date]:
    """By order id, when the last of these pours with its beams is cured."""
    cured: dict[int, date] = {}
    for pours in groups:
        batches = Batch.objects.filter(pour__in=pours, line__order__isnull=False).order_by()
        for pk, day in batches.values_list("line__order__order").annotate(Max("pour__ready_date")):
            cured[pk] = max(day, cured.get(pk, day))
    return cured
