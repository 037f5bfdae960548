"""Hold free beams for order lines, free them again, and keep each order's status true."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from django.db.models import F

from orders.models import Movement, Order, OrderLine
from orders.stock.ledger import beams_freed, holding, post
from planner.common.history import Actor
from planner.common.lock import factory_lock


@factory_lock()
def reserve(user: Actor, quantities: Mapping[int, int], note: str = "") -> None:
    """Hold free beams for lines, by id, as far as they lack them."""
    needs = Needs(Order.objects.filter(lines__in=quantities))

    movements = []
    for line_id, offered in quantities.items():
        taken = needs.meet(line_id, offered)
        if taken:
            movements.append(holding(needs.lines[line_id], taken, note))

    post(user, movements)


@factory_lock()
def reserve_again(user: Actor, order: Order) -> None:
    """Hold for a restored order what it freed while it was cancelled, as far as that is free."""
    for line in order.current_lines():
        line.beam_type.refresh_from_db()  # an equal line may just have taken some
        freed = beams_freed(line, after_id=order.cancelled_after)
        reserve(user, {line.pk: max(0, min(freed, line.beam_type.free))})


@factory_lock()
def give_back(user: Actor, line: OrderLine, quantity: int, note: str = "") -> None:
    """Make beams that a line holds free for any order."""
    post(user, [holding(line, -quantity, note)])


@factory_lock()
def settle(user: Actor, order: Order) -> None:
    """Free the beams that an order no longer needs, and close or reopen it by its deliveries."""
    order.refresh_from_db()
    _free_spare_beams(user, order)

    if order.status in (Order.Status.OPEN, Order.Status.DELIVERED):
        _close_or_reopen(order)


def _free_spare_beams(user: Actor, order: Order) -> None:
    needs = Needs([order])

    movements = []
    for line in needs.lines.values():
        spare = -line.lacking
        if spare > 0:
            movements.append(holding(line, -spare))
            movements.extend(needs.pass_on(line.pk, spare))

    post(user, movements)


def _close_or_reopen(order: Order) -> None:
    """An order with no lines, as when all its beams came back, is open to be edited."""
    lines = order.current_lines()
    if lines.filter(delivered__lt=F("quantity")).exists() or not lines.exists():
        order.status = Order.Status.OPEN
        order.delivered_on = None
    else:
        last_delivery = order.deliveries.filter(undone=False).latest("date")
        order.status = Order.Status.DELIVERED
        order.delivered_on = last_delivery.date

    order.save(update_fields=["status", "delivered_on"])


class Needs:
    """What the lines of some orders lack, while movements for them are being drawn up."""

    def __init__(self, orders: Iterable[Order]) -> None:
        lines = OrderLine.objects.filter(order__in=orders).select_related("order")
        self.lines = {line.pk: line for line in lines}
        self._lacking = {line.pk: max(0, line.lacking) for line in lines}

        self._alike = defaultdict(list)
        for line in lines:
            self._alike[line.order_id, line.beam_type_id].append(line)

    def meet(self, line_id: int, offered: int) -> int:
        """Give the line as many of the offered beams as it lacks, and return how many."""
        taken = min(offered, self._lacking[line_id])
        self._lacking[line_id] -= taken
        return taken

    def equal_to(self, line: OrderLine) -> list[OrderLine]:
        """The lines of its order that have its beam type, itself among them."""
        return self._alike[line.order_id, line.beam_type_id]

    def pass_on(self, line_id: int, spare: int) -> list[Movement]:
        """Hold a line's spare beams for equal lines of its order, as after a line was split."""
        movements = []
        for line in self.equal_to(self.lines[line_id]):
            taken = self.meet(line.pk, spare)
            if taken:
                movements.append(holding(line, taken))
                spare -= taken
        return movements
