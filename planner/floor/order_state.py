"""How an order stands: where its beams are, when it can leave, and its risk.

Every page, file and route asks here, so that no two of them can disagree.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from operator import attrgetter

from django.db.models import Max, Q, QuerySet, Sum, TextChoices
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from orders.book import MOST_URGENT_FIRST
from orders.models import BeamType, Order, OrderLine
from planner.common.dates import latest
from planner.plans.models import Batch, Pour
from planner.plans.schedule import blocked_pours, scheduled_pours
from planner.plant.leaving import Leaving
from planner.production import owed


class Risk(TextChoices):
    """The gravest first."""

    LATE = "late", _("Late")
    UNPLANNED = "unplanned", _("Not fully planned")
    ON_TIME = "on-time", _("On time")
    READY = "ready", _("Ready to deliver")


class Stage(TextChoices):
    NOT_BEGUN = "not-begun", _("Not begun")
    PARTLY_MADE = "partly-made", _("Partly made")
    ALL_MADE = "all-made", _("All made")


@dataclass(slots=True)
class Progress:
    """Of a line, or summed over an order. Unless it is cancelled, six parts add up to `ordered`."""

    ordered: int = 0
    unplanned: int = 0
    covered: int = 0  # by free stock, or by extra beams that still cure
    planned: int = 0
    cast: int = 0  # in the forms
    ready: int = 0  # held in the yard
    delivered: int = 0
    # The free beams in the yard that count for it: as `covered`, or in place of planned ones.
    offered: int = 0

    @classmethod
    def sum_of(cls, lines: Collection["Progress"]) -> "Progress":
        return cls(*(sum(map(attrgetter(part), lines)) for part in cls.__slots__))

    @property
    def made(self) -> int:
        return self.cast + self.ready + self.delivered

    @property
    def undelivered(self) -> int:
        return self.ordered - self.delivered

    @property
    def in_yard(self) -> int:
        """What a truck can take now, without beams that count for another order."""
        return self.ready + self.offered


@dataclass
class OrderState:
    is_open: bool
    due_date: date | None
    lines: dict[int, Progress] = field(default_factory=dict)  # by line id
    total: Progress = field(default_factory=Progress)
    # The first day on which all its beams can have left. None when they can leave now.
    earliest: date | None = None

    @property
    def leave_date(self) -> date | None:
        """Not known while some beams have no pour."""
        return None if self.total.unplanned else self.earliest or timezone.localdate()

    @property
    def days_late(self) -> int:
        """Negative when early. While some beams have no pour, it is at least this late."""
        earliest = self.earliest or timezone.localdate()
        return (earliest - self.due_date).days if self.due_date else 0

    @property
    def days_early(self) -> int:
        return max(0, -self.days_late)

    @property
    def risk(self) -> Risk | None:
        """Only an open order that has beams has one."""
        if not (self.is_open and self.lines):
            return None
        if self.earliest is None:
            return Risk.READY
        if self.days_late > 0:
            return Risk.LATE
        if self.total.unplanned:
            return Risk.UNPLANNED
        return Risk.ON_TIME

    @property
    def is_covered(self) -> bool:
        """Whether free stock has all that the schedule lacks, or all that is still to be cast."""
        total = self.total
        return not total.unplanned and bool(total.covered or 0 < total.planned == total.offered)

    @property
    def stage(self) -> Stage:
        if self.total.made == self.total.ordered:
            return Stage.ALL_MADE
        if self.total.made:
            return Stage.PARTLY_MADE
        return Stage.NOT_BEGUN


@dataclass(frozen=True)
class OrderBook:
    states: dict[int, OrderState]  # by order id, the most urgent first
    # By order id and beam type id: beams that nothing provides, and planned ones nobody needs.
    short: Counter[tuple[int, int]]
    surplus: dict[tuple[int, int], int]


def of_order(order: Order) -> OrderState:
    return of_orders([order.pk])[order.pk]


def of_orders(order_ids: Collection[int]) -> dict[int, OrderState]:
    """By id. Reads only these orders and those that could want the same free beams."""
    if not order_ids:
        return {}

    spare = owed.spare_in_the_forms()
    in_stock = Q(beam_type__free__gt=0) | Q(beam_type__in=list(spare))
    contested = OrderLine.objects.filter(in_stock, order__in=order_ids).values("beam_type")
    rivals = OrderLine.objects.filter(beam_type__in=contested, order__status=Order.Status.OPEN)
    orders = Order.objects.filter(pk__in={*order_ids, *rivals.values_list("order", flat=True)})

    batches = Batch.objects.filter(line__line__order__in=orders, pour__in=scheduled_pours.coming())
    pours = Pour.objects.filter(pk__in=set(batches.values_list("pour", flat=True)))
    states = _work_out(orders, pours, blocked_pours.find(pours), spare).states
    return {pk: states[pk] for pk in order_ids}


def of_open_orders(blocked: Collection[int] | None = None) -> OrderBook:
    """A caller that knows the ids of the schedule's blocked pours passes them."""
    coming = scheduled_pours.coming()
    if blocked is None:
        blocked = blocked_pours.find(coming)
    orders = Order.objects.filter(status=Order.Status.OPEN)
    return _work_out(orders, coming, blocked, owed.spare_in_the_forms())


def beams_made(order_ids: Collection[int]) -> dict[int, int]:
    """By line id, the beams that are in the forms, in the yard or delivered."""
    states = of_orders(order_ids).values()
    return {pk: line.made for state in states for pk, line in state.lines.items()}


def _work_out(
    orders: QuerySet[Order],
    coming: QuerySet[Pour],
    blocked: Collection[int],
    spare: Mapping[int, owed.Share],
) -> OrderBook:
    rows = orders.order_by(*MOST_URGENT_FIRST).values_list("pk", "status", "due_date")
    states = {pk: OrderState(status == Order.Status.OPEN, due) for pk, status, due in rows}
    rank = {pk: place for place, pk in enumerate(states)}
    accounts = sorted(owed.accounts(orders), key=lambda account: rank[account.order_id])
    planned = owed.share_out(_planned_beams(coming.exclude(pk__in=list(blocked))), accounts)

    lines = []
    for account in accounts:
        line = _progress(account, planned.by_line[account.line_id].beams)
        states[account.order_id].lines[account.line_id] = line
        if states[account.order_id].is_open:
            lines.append((account, line))
    last_cured = _share_free_stock(lines, spare)

    short: Counter[tuple[int, int]] = Counter()
    for account, line in lines:
        short[account.order_id, account.beam_type_id] += line.unplanned
        if line.offered < line.covered + line.planned:  # or it need not wait for its pours
            ready_date = planned.by_line[account.line_id].ready_date
            last_cured[account.order_id] = latest(last_cured.get(account.order_id), ready_date)

    _add_up(states, accounts, last_cured)
    surplus = {key: share.beams for key, share in planned.surplus.items()}
    return OrderBook(states, +short, surplus)


def _progress(account: owed.Account, planned: int) -> Progress:
    return Progress(
        ordered=account.ordered,
        unplanned=account.owed - planned,
        planned=planned,
        cast=account.cast,
        ready=account.ready,
        delivered=account.delivered,
    )


def _share_free_stock(
    lines: Collection[tuple[owed.Account, Progress]], spare: Mapping[int, owed.Share]
) -> dict[int, date | None]:
    """Count each free beam for one line: first where no pour is planned, and then where one is.

    Returns, by order id, when the last of the extra beams that count for it is cured.
    """
    free = Counter(dict(BeamType.objects.filter(free__gt=0).values_list("pk", "free")))
    curing = Counter({type_id: share.beams for type_id, share in spare.items()})

    last_cured: dict[int, date | None] = {}
    for account, line in lines:
        line.offered = _take(free, account.beam_type_id, line.unplanned)
        from_forms = _take(curing, account.beam_type_id, line.unplanned - line.offered)
        line.covered = line.offered + from_forms
        line.unplanned -= line.covered
        if from_forms:
            ready_date = spare[account.beam_type_id].ready_date
            last_cured[account.order_id] = latest(last_cured.get(account.order_id), ready_date)

    for account, line in lines:
        line.offered += _take(free, account.beam_type_id, line.planned)
    return last_cured


def _take(stock: Counter[int], beam_type_id: int, wanted: int) -> int:
    taken = min(wanted, stock[beam_type_id])
    stock[beam_type_id] -= taken
    return taken


def _add_up(
    states: Mapping[int, OrderState],
    accounts: Iterable[owed.Account],
    last_cured: Mapping[int, date | None],
) -> None:
    """Give each order its total, and the day on which the last of its beams can leave."""
    leaving = Leaving.now()
    made_leave_dates = owed.leave_dates(accounts, leaving)
    first_chance = leaving.first_working_day(timezone.localdate())

    for pk, state in states.items():
        state.total = Progress.sum_of(state.lines.values())
        cured = latest(last_cured.get(pk), first_chance if state.total.unplanned else None)
        state.earliest = latest(made_leave_dates.get(pk), cured and leaving.after_curing(cured))


def _planned_beams(pours: QuerySet[Pour]) -> list[owed.Supply]:
    rows = (
        Batch.objects.filter(pour__in=pours, line__line__isnull=False)
        .order_by()
        .values_list("line__line", "line__order__order", "line__beam_type")
        .annotate(beams=Sum("count"), last=Max("pour__ready_date"))
    )
    return [owed.Supply(*row) for row in rows]
