"""How far each order has come: its beams not planned, planned, cast, ready or delivered."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date

from django.db.models import Max, QuerySet, Sum

from orders.models import Order
from planner.common.dates import latest
from planner.plans.models import Batch, Pour
from planner.plans.schedule import blocked_pours, scheduled_pours
from planner.plant.leaving import Leaving
from planner.production import owed


@dataclass(slots=True)
class Progress:
    """Of a line, or summed over an order. The five parts add up to `ordered`."""

    ordered: int = 0
    unplanned: int = 0
    planned: int = 0
    cast: int = 0
    ready: int = 0
    delivered: int = 0

    def add(self, other: "Progress") -> None:
        self.ordered += other.ordered
        self.unplanned += other.unplanned
        self.planned += other.planned
        self.cast += other.cast
        self.ready += other.ready
        self.delivered += other.delivered

    @property
    def made(self) -> int:
        """The beams that need no more casting: in the forms, in the yard or delivered."""
        return self.cast + self.ready + self.delivered

    @property
    def is_in_the_yard(self) -> bool:
        """Every beam is in the yard, or delivered."""
        return self.ready + self.delivered == self.ordered


@dataclass(frozen=True)
class BookProgress:
    """Some orders, held against the castings and the schedule."""

    by_order: dict[int, Progress]
    by_line: dict[int, Progress]
    # By order id, when its planned and made beams can leave. Absent where they all can now.
    leave_dates: dict[int, date]
    # By order id and beam type id: beams that no pour provides, and planned ones nobody needs.
    short: dict[tuple[int, int], int]
    surplus: dict[tuple[int, int], int]


def of_order(order: Order) -> BookProgress:
    return of_orders([order.pk])


def of_orders(order_ids: Collection[int]) -> BookProgress:
    """Reads only the pours that hold their beams."""
    coming = scheduled_pours.coming()
    batches = Batch.objects.filter(line__line__order__in=order_ids, pour__in=coming)
    pours = Pour.objects.filter(pk__in=set(batches.values_list("pour", flat=True)))
    return _progress(Order.objects.filter(pk__in=order_ids), pours, blocked_pours.find(pours))


def of_open_orders(blocked: Collection[int] | None = None) -> BookProgress:
    """A caller that knows the ids of the schedule's blocked pours passes them."""
    coming = scheduled_pours.coming()
    if blocked is None:
        blocked = blocked_pours.find(coming)
    return _progress(Order.objects.filter(status=Order.Status.OPEN), coming, blocked)


def _progress(
    orders: QuerySet[Order], coming: QuerySet[Pour], blocked: Collection[int]
) -> BookProgress:
    accounts = owed.accounts(orders)
    cover = owed.share_out(_planned_beams(coming.exclude(pk__in=list(blocked))), accounts)

    by_order: dict[int, Progress] = defaultdict(Progress)
    by_line = {}
    short: dict[tuple[int, int], int] = defaultdict(int)
    last_cured: dict[int, date | None] = {}
    for account in accounts:
        share = cover.by_line[account.line_id]
        line = _line_progress(account, share.beams)
        by_line[account.line_id] = line
        by_order[account.order_id].add(line)
        last_cured[account.order_id] = latest(last_cured.get(account.order_id), share.ready_date)
        if line.unplanned:
            short[account.order_id, account.beam_type_id] += line.unplanned

    leaving = Leaving.now()
    leave_dates = owed.leave_dates(accounts, leaving)
    for order_id, ready_date in last_cured.items():
        if ready_date:
            planned = leaving.after_curing(ready_date)
            leave_dates[order_id] = max(planned, leave_dates.get(order_id, planned))

    return BookProgress(by_order, by_line, leave_dates, short, cover.surplus)


def _line_progress(account: owed.Account, planned: int) -> Progress:
    return Progress(
        ordered=account.ordered,
        unplanned=account.owed - planned,
        planned=planned,
        cast=account.cast,
        ready=account.ready,
        delivered=account.delivered,
    )


def _planned_beams(pours: QuerySet[Pour]) -> list[owed.Supply]:
    rows = (
        Batch.objects.filter(pour__in=pours, line__line__isnull=False)
        .order_by()
        .values_list("line__line", "line__order__order", "line__beam_type")
        .annotate(beams=Sum("count"), last=Max("pour__ready_date"))
    )
    return [owed.Supply(*row) for row in rows]
