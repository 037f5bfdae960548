"""Where each ordered beam stands: planned, cast, ready or delivered."""

from collections import Counter, defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from django.db.models import F, Max, QuerySet, Sum
from django.utils import timezone

from orders.models import Order, OrderLine
from planner.common.dates import latest
from planner.plans.models import Batch, Plan, Pour
from planner.plans.schedule.blocked_pours import hindered


class Progress(NamedTuple):
    """Of a line, or summed over an order. The five parts add up to `ordered`."""

    ordered: int = 0
    unplanned: int = 0
    planned: int = 0
    cast: int = 0
    ready: int = 0
    delivered: int = 0
    ready_date: date | None = None  # of the last beam that is planned or cast

    @property
    def owed(self) -> int:
        """What has yet to be cast, or taken from stock."""
        return self.unplanned + self.planned


def total(lines: Collection[Progress]) -> Progress:
    *counts, dates = zip(Progress(), *lines, strict=True)
    return Progress._make([*map(sum, counts), latest(*dates)])


def open_orders() -> QuerySet[Order]:
    return Order.objects.filter(status=Order.Status.OPEN).select_related("customer")


def cast_pours() -> QuerySet[Pour]:
    """What was really poured, under any schedule."""
    return Pour.objects.filter(state__in=[Pour.State.CAST, Pour.State.STRIPPED])


def coming_pours(schedule: Plan | None, orders: QuerySet[Order] | None = None) -> QuerySet[Pour]:
    """What the schedule has yet to cast, and still can: all of it, or that with these orders."""
    if schedule is None:
        return Pour.objects.none()
    waiting = schedule.pours.filter(cast_at=None, date__gte=timezone.localdate())
    if orders is not None:
        batches = Batch.objects.filter(line__in=schedule.lines.filter(order__order__in=orders))
        waiting = waiting.filter(pk__in=batches.values("pour"))
    return waiting.exclude(
        pk__in=[*waiting.filter(hindered(schedule)).values_list("pk", flat=True)]
    )


def curing_for_stock() -> Counter[int]:
    """Good beams in the forms that no order asked for, by beam type id."""
    batches = _in_the_forms().filter(line__line=None).order_by()
    good = batches.values_list("line__beam_type").annotate(good=Sum(F("count") - F("scrapped")))
    return Counter(dict(good))


def of_orders(orders: QuerySet[Order], coming: QuerySet[Pour] | None = None) -> dict[int, Progress]:
    """By order id."""
    found = of_lines(orders, coming)
    return {pk: total(lines.values()) for pk, lines in found.items()}


def of_lines(
    orders: QuerySet[Order], coming: QuerySet[Pour] | None = None
) -> dict[int, dict[int, Progress]]:
    """By order id, then line id. What is owed counts as planned where it is in `coming`."""
    rows = OrderLine.objects.filter(order__in=orders, archived=False).values_list(
        "pk", "order", "beam_type", "quantity", "ready", "delivered"
    )
    lines = list(map(_Line._make, rows))
    lacking = {line.pk: line.ordered - line.ready - line.delivered for line in lines}
    cast = _share_out(_in_the_forms(), lines, lacking)
    scheduled = Batch.objects.none() if coming is None else Batch.objects.filter(pour__in=coming)
    planned = _share_out(scheduled, lines, lacking)

    found: dict[int, dict[int, Progress]] = defaultdict(dict)
    for pk, order, _beam_type, ordered, ready, delivered in lines:
        soon, curing = planned.get(pk, _NONE), cast.get(pk, _NONE)
        last = latest(soon.ready_date, curing.ready_date) if curing.number else soon.ready_date
        found[order][pk] = Progress(
            ordered, lacking[pk], soon.number, curing.number, ready, delivered, last
        )
    return found


class _Line(NamedTuple):
    pk: int
    order: int
    beam_type: int
    ordered: int
    ready: int
    delivered: int


@dataclass
class _Beams:
    number: int = 0
    ready_date: date | None = None

    def take(self, giver: "_Beams", most: int) -> int:
        if taken := min(most, giver.number):
            giver.number -= taken
            self.number += taken
            self.ready_date = latest(self.ready_date, giver.ready_date)
        return taken


_NONE = _Beams()


def _in_the_forms() -> QuerySet[Batch]:
    return Batch.objects.filter(pour__in=Pour.objects.filter(state=Pour.State.CAST))


def _share_out(
    batches: QuerySet[Batch], lines: list[_Line], lacking: dict[int, int]
) -> dict[int, _Beams]:
    """Count the batches' good beams towards their lines, and lower `lacking` by them.

    After an edit, a line may have more than it lacks. Equal lines of its order get the rest, as
    they will when the form is stripped.
    """
    sums = (
        batches.filter(scrapped__lt=F("count"))
        .order_by()
        .values_list("line__line", "line__order__order", "line__beam_type")
        .annotate(good=Sum(F("count") - F("scrapped")), last=Max("pour__ready_date"))
    )
    shares: dict[int, _Beams] = defaultdict(_Beams)
    spare: dict[tuple[int, int], _Beams] = defaultdict(_Beams)
    for pk, order, beam_type, good, last in sums:
        beams = _Beams(good, last)
        if pk in lacking:
            lacking[pk] -= shares[pk].take(beams, lacking[pk])
        if beams.number:
            spare[order, beam_type].take(beams, good)
    for line in lines:
        if left := spare.get((line.order, line.beam_type)):
            lacking[line.pk] -= shares[line.pk].take(left, lacking[line.pk])
    return shares
