"""Where each ordered beam stands: planned, cast, ready or delivered."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from django.db.models import Exists, F, Max, OuterRef, Q, QuerySet, Sum

from orders.models import Order, OrderLine
from planner.plans.models import Batch, Plan, Pour
from planner.plant import calendar
from planner.plant.models import Downtime


class Beams(NamedTuple):
    number: int
    ready_date: date | None


NOTHING = Beams(0, None)


def latest(*dates: date | None) -> date | None:
    return max(filter(None, dates), default=None)


def cast_pours() -> QuerySet[Pour]:
    """What was really poured, under any schedule."""
    return Pour.objects.filter(state__in=[Pour.State.CAST, Pour.State.STRIPPED])


def impossible(schedule: Plan) -> Q:
    """Selects the pours whose form or day was lost after the schedule was made."""
    down = Downtime.objects.filter(
        form=OuterRef("form__form"),
        first_day__lte=OuterRef("ready_date"),
        last_day__gte=OuterRef("date"),
    )
    closed = calendar.closed_dates(schedule.start_date, schedule.finish_date or schedule.start_date)
    retired = Q(form__form__active=False) | Q(form__form__archived=True)
    return Q(Exists(down)) | retired | Q(date__in=closed)


def curing() -> dict[int, Beams]:
    """Good beams that are still in their forms, by order line id."""
    in_forms = Pour.objects.filter(state=Pour.State.CAST)
    return _by_line(Batch.objects.filter(pour__in=in_forms))


def curing_for_stock() -> Counter[int]:
    """The same for beams that no order asked for, by beam type id."""
    in_forms = Pour.objects.filter(state=Pour.State.CAST)
    batches = Batch.objects.filter(pour__in=in_forms, line__line=None).order_by()
    good = batches.values_list("line__beam_type").annotate(good=Sum(F("count") - F("scrapped")))
    return Counter(dict(good))


def planned(orders: QuerySet[Order]) -> dict[int, Beams]:
    """Beams that the schedule has yet to cast, and still can, by order line id."""
    if not (schedule := Plan.schedule()):
        return {}
    lost = schedule.pours.filter(impossible(schedule))
    batches = Batch.objects.filter(
        line__in=schedule.lines.filter(line__order__in=orders),
        pour__cast_at=None,
        pour__date__gte=calendar.today(),
    )
    return _by_line(batches.exclude(pour__in=lost))


def _by_line(batches: QuerySet[Batch]) -> dict[int, Beams]:
    sums = (
        batches.filter(scrapped__lt=F("count"))
        .order_by()
        .values_list("line__line")
        .annotate(good=Sum(F("count") - F("scrapped")), last=Max("pour__ready_date"))
    )
    return {line: Beams(good, last) for line, good, last in sums if line}


@dataclass(frozen=True)
class Standing:
    """Of a line, or summed over an order. The five parts add up to `ordered`."""

    ordered: int = 0
    unplanned: int = 0
    planned: int = 0
    cast: int = 0
    ready: int = 0
    delivered: int = 0
    ready_date: date | None = None  # of the last beam that is planned or cast

    def __add__(self, other: "Standing") -> "Standing":
        return Standing(
            self.ordered + other.ordered,
            self.unplanned + other.unplanned,
            self.planned + other.planned,
            self.cast + other.cast,
            self.ready + other.ready,
            self.delivered + other.delivered,
            latest(self.ready_date, other.ready_date),
        )


def of_lines(orders: QuerySet[Order]) -> dict[int, dict[int, Standing]]:
    """By order id, then line id."""
    in_forms, coming = curing(), planned(orders)
    found: dict[int, dict[int, Standing]] = defaultdict(dict)
    lines = OrderLine.objects.filter(order__in=orders, archived=False)
    for pk, order, ordered, ready, delivered in lines.values_list(
        "pk", "order", "quantity", "ready", "delivered"
    ):
        cast, cured_date = in_forms.get(pk, NOTHING)
        scheduled, ready_date = coming.get(pk, NOTHING)
        # Beams past what the line lacks will be free stock.
        lacking = ordered - ready - delivered
        cast = min(cast, lacking)
        scheduled = min(scheduled, lacking - cast)
        last = latest(cured_date if cast else None, ready_date if scheduled else None)
        unplanned = lacking - cast - scheduled
        found[order][pk] = Standing(ordered, unplanned, scheduled, cast, ready, delivered, last)
    return found


def of_orders(orders: QuerySet[Order]) -> dict[int, Standing]:
    """By order id."""
    return {pk: sum(lines.values(), Standing()) for pk, lines in of_lines(orders).items()}


def open_orders() -> QuerySet[Order]:
    return Order.objects.filter(status=Order.Status.OPEN).select_related("customer")
