"""What each order line is still owed: ordered − delivered − held − good beams in the forms."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from typing import NamedTuple

from django.db.models import F, Max, QuerySet, Sum
from django.utils import timezone

from orders.models import Order, OrderLine
from planner.common.dates import latest
from planner.plant.leaving import Leaving
from planner.production.models import CastBatch, Casting, castings_so_far


class Resting(NamedTuple):
    """Beams that have not had their days in the yard, and when the last of them can leave."""

    beams: int
    leave_date: date


@dataclass
class Share:
    """A number of beams, and the day on which the last of them is cured."""

    beams: int = 0
    ready_date: date | None = None

    def add(self, beams: int, ready_date: date | None) -> None:
        if beams:
            self.beams += beams
            self.ready_date = latest(self.ready_date, ready_date)


@dataclass(slots=True)
class Account:
    """Where the beams of one order line are."""

    line_id: int
    order_id: int
    beam_type_id: int
    ordered: int
    ready: int
    delivered: int
    status: str  # of its order
    cast: int = 0  # good beams in the forms
    ready_date: date | None = None  # when the last of those is cured

    @property
    def owed(self) -> int:
        """What has yet to be cast, or taken from stock."""
        if self.status == Order.Status.CANCELLED:
            return 0
        return self.ordered - self.delivered - self.ready - self.cast


class Supply(NamedTuple):
    """Beams that are on their way to one order line. Those for stock have None for both ids."""

    line_id: int
    order_id: int
    beam_type_id: int
    beams: int
    ready_date: date


class Cover(NamedTuple):
    """How some supplies meet what the lines are owed."""

    by_line: dict[int, Share]
    surplus: dict[tuple[int, int], Share]  # by order id and beam type id


def accounts(orders: QuerySet[Order]) -> list[Account]:
    """An account for each current line of these orders."""
    found = _from_the_ledger(orders)

    in_forms = share_out(_supplies_in_the_forms(), found).by_line
    for account in found:
        if share := in_forms.get(account.line_id):
            account.cast = share.beams
            account.ready_date = share.ready_date
    return found


def _from_the_ledger(orders: Iterable[Order] | Iterable[int]) -> list[Account]:
    lines = OrderLine.objects.filter(order__in=orders, archived=False)
    columns = ("pk", "order", "beam_type", "quantity", "ready", "delivered", "order__status")
    return [Account(*row) for row in lines.values_list(*columns)]


def share_out(supplies: Iterable[Supply], lines: list[Account]) -> Cover:
    """Count the supplies towards what their lines are owed.

    After an order is edited, a line may get more than it lacks. Equal lines of its order then
    take the rest, as they will when the form is stripped.
    """
    lacking = {line.line_id: line.owed for line in lines}
    by_line: dict[int, Share] = defaultdict(Share)
    spare: dict[tuple[int, int], Share] = defaultdict(Share)

    for supply in supplies:
        taken = min(supply.beams, lacking.get(supply.line_id, 0))
        if taken:
            lacking[supply.line_id] -= taken
            by_line[supply.line_id].add(taken, supply.ready_date)
        if taken < supply.beams:
            spare[supply.order_id, supply.beam_type_id].add(supply.beams - taken, supply.ready_date)

    for line in lines:
        if left_over := spare.get((line.order_id, line.beam_type_id)):
            taken = min(left_over.beams, lacking[line.line_id])
            left_over.beams -= taken
            by_line[line.line_id].add(taken, left_over.ready_date)

    surplus = {key: share for key, share in spare.items() if share.beams}
    return Cover(by_line, surplus)


def spare_in_the_forms() -> dict[int, Share]:
    """By beam type id, the good beams in the forms that will become free stock."""
    supplies = _supplies_in_the_forms()
    lines = _from_the_ledger({supply.order_id for supply in supplies})
    yesterday = timezone.localdate() - timedelta(1)  # an overdue form is still to be stripped

    spare: dict[int, Share] = defaultdict(Share)
    for (_order_id, beam_type_id), share in share_out(supplies, lines).surplus.items():
        spare[beam_type_id].add(share.beams, latest(share.ready_date, yesterday))
    return spare


def leave_dates(lines: Iterable[Account], leaving: Leaving) -> dict[int, date]:
    """By order id, when the beams made so far can leave, unless they all can now."""
    today = timezone.localdate()
    resting = resting_in_the_yard(leaving)
    dates = {order_id: each.leave_date for order_id, each in resting.items()}
    for line in lines:
        if line.ready_date:
            # A form that should have been stripped by now still has to be.
            ready_date = max(line.ready_date, today - timedelta(1))
            leave_date = leaving.after_curing(ready_date)
            dates[line.order_id] = max(leave_date, dates.get(line.order_id, leave_date))
    return dates


def resting_in_the_yard(leaving: Leaving) -> dict[int, Resting]:
    """By order id, its stripped beams that cannot leave yet."""
    today = timezone.localdate()
    rested = today - timedelta(leaving.yard_days)
    resting = Casting.objects.filter(stripped_on__gt=rested, stripped_on__lte=today)
    batches = CastBatch.objects.filter(casting__in=resting, scrapped__lt=F("count"))
    by_order = batches.exclude(line=None).order_by().values_list("line__order")
    rows = by_order.annotate(
        beams=Sum(F("count") - F("scrapped")), last=Max("casting__stripped_on")
    )
    return {
        order_id: Resting(beams, leaving.after_stripping(stripped_on))
        for order_id, beams, stripped_on in rows
    }


def _supplies_in_the_forms() -> list[Supply]:
    in_forms = castings_so_far().filter(stripped_on=None)
    rows = (
        CastBatch.objects.filter(casting__in=in_forms, scrapped__lt=F("count"))
        .order_by()
        .values_list("line", "line__order", "beam_type")
        .annotate(beams=Sum(F("count") - F("scrapped")), last=Max("casting__ready_date"))
    )
    return [Supply(*row) for row in rows]
