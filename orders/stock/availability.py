"""What the yard can give to orders now: the beams held for them, and free ones."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from django.db.models import F, Sum
from django.utils.translation import gettext as _

from orders.models import Order, OrderLine
from orders.stock.reservations import reserve
from planner.common.history import Actor
from planner.common.lock import factory_lock
from planner.common.refusal import Refusal


@dataclass(frozen=True)
class Offer:
    """For one line that is not fully delivered."""

    line: OrderLine
    in_forms: int
    from_stock: int  # its share of the free beams, for what is neither held nor in the forms

    @property
    def suggested(self) -> int:
        return self.line.ready + self.from_stock

    @property
    def most(self) -> int:
        """What can leave, if free beams also stand in for those in the forms."""
        return min(self.line.undelivered, self.line.ready + self.line.beam_type.free)

    @property
    def to_cast(self) -> int:
        return self.line.undelivered - self.suggested - self.in_forms


def offers(orders: Sequence[Order]) -> list[Offer]:
    """An offer for each undelivered line of the open orders. No free beam is offered twice."""
    open_orders = {order.pk: order for order in orders if order.status == Order.Status.OPEN}
    lines = OrderLine.objects.filter(
        order__in=open_orders, archived=False, delivered__lt=F("quantity")
    )
    in_forms = _in_the_forms(open_orders)
    offered: Counter[int] = Counter()

    found = []
    for line in lines.select_related("beam_type__section"):
        line.order = open_orders[line.order_id]
        cast = min(line.lacking, in_forms[line.order_id, line.beam_type_id])
        in_forms[line.order_id, line.beam_type_id] -= cast

        from_stock = min(line.lacking - cast, line.beam_type.free - offered[line.beam_type_id])
        offered[line.beam_type_id] += from_stock
        found.append(Offer(line, in_forms=cast, from_stock=from_stock))
    return found


@factory_lock()
def take_free_beams(user: Actor, order: Order) -> int:
    """Hold for an order the free beams that it is offered, and return how many."""
    order.refresh_from_db()
    quantities = {offer.line.pk: offer.from_stock for offer in offers([order])}
    if not any(quantities.values()):
        raise Refusal(_("Free stock has no beams that this order lacks."))

    reserve(user, quantities)
    return sum(quantities.values())


def _in_the_forms(order_ids: Iterable[int]) -> Counter[tuple[int, int]]:
    """Good beams that are cast and not yet stripped, by order id and beam type id."""
    # Castings belong to a higher layer, so they are reached through their link to the line.
    cast = OrderLine.objects.filter(
        order__in=order_ids, cast_batches__isnull=False, cast_batches__casting__stripped_on=None
    )
    good = Sum(F("cast_batches__count") - F("cast_batches__scrapped"))
    sums = cast.order_by().values_list("order", "beam_type").annotate(good=good)
    return Counter({(order_id, beam_type_id): beams for order_id, beam_type_id, beams in sums})
